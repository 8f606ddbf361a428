// The draft and the settings. They are kept in the browser at once, and in the profile a moment later.

import { call } from "./server.js";

const DELAY_MS = 400;
const prefers = (feature) => matchMedia(`(${feature})`).matches;
let key, timer;

export const state = {
  text: "",
  typed: 0,
  saved: 0,
  learned: {}, // How often each sentence of the draft has been learned.
  unsent: [],
  board: prefers("pointer: coarse") ? "letters" : "none",
  switches: "0",
  pace: 1000,
  keys: null,
  uses: {},
  theme: prefers("prefers-contrast: more") ? "contrast" : prefers("prefers-color-scheme: dark") ? "dark" : "light",
  size: "large",
  automatic: true,
  digits: false,
  drops: false,
  paused: false,
  subjects: [],
  stamp: 0,
};

export function restore(profile, kept) {
  key = `igtree-pad-${profile}`;
  let local = null;
  try {
    local = JSON.parse(localStorage.getItem(key));
  } catch {
    // Storage may be switched off. The profile has a copy.
  }
  Object.assign(state, (local?.stamp ?? 0) > (kept?.stamp ?? -1) ? local : kept);
}

export function keep(onError) {
  state.stamp = Math.max(Date.now(), state.stamp + 1);
  try {
    localStorage.setItem(key, JSON.stringify(state));
  } catch {
    // As above.
  }
  clearTimeout(timer);
  timer = setTimeout(() => call("keep", state).catch(onError), DELAY_MS);
}

// So that two tabs do not write over each other's draft.
export function onOtherTab(changed) {
  addEventListener("storage", (event) => {
    if (event.key !== key || !event.newValue) return;
    Object.assign(state, JSON.parse(event.newValue));
    changed();
  });
}
