// The draft and the settings. They are kept in the browser at once, and in the profile a moment later.

import { call } from "./server.js";

const DELAY_MS = 400;
const prefers = (feature) => matchMedia(`(${feature})`).matches;
const NO_DRAFT = { text: "", unlearnable: [], unsent: [] };
let key, timer;

export const state = {
  text: "",
  typed: 0,
  saved: 0,
  learned: {}, // How often each sentence of the draft has been learned. It is never stored.
  unsent: [], // Sentences that wait for the server. Only the browser stores them.
  unlearnable: [], // The stretches of the text that were written in a pause, or forgotten.
  keepsDraft: true,
  board: prefers("pointer: coarse") ? "qwerty" : "none",
  switches: "0",
  pace: 1000,
  acceptance: 0, // How long a switch must be held, in milliseconds.
  bounce: 150, // How long it must rest before the next press.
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
  const latest = (local?.stamp ?? 0) > (kept?.stamp ?? -1) ? local : kept;
  Object.assign(state, latest);
  // Without a list of stretches, any of a paused draft may have been written in the pause.
  if (state.paused && !latest.unlearnable) state.unlearnable = [[0, state.text.length]];
}

function stored() {
  return { ...state, ...(state.keepsDraft ? {} : NO_DRAFT), learned: undefined };
}

export function keep(onError, delay = DELAY_MS) {
  state.stamp = Math.max(Date.now(), state.stamp + 1);
  try {
    localStorage.setItem(key, JSON.stringify(stored()));
  } catch {
    // As above.
  }
  clearTimeout(timer);
  timer = setTimeout(() => call("keep", stored()).catch(onError), delay);
}

// So that two tabs do not write over each other's draft.
export function onOtherTab(changed) {
  addEventListener("storage", (event) => {
    if (event.key !== key || !event.newValue) return;
    const other = JSON.parse(event.newValue);
    const { text, unlearnable, unsent } = state;
    Object.assign(state, other, other.keepsDraft ? {} : { text, unlearnable, unsent });
    changed();
  });
}
