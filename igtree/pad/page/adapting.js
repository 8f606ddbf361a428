// Proposals for a scanning speed and for the places of keys. Nothing here changes a setting.

import { COLUMNS } from "./board.js";
import { state } from "./store.js";

const CHOICES_JUDGED = 30;
const MANY_ERRORS = 0.2;
const FEW_ERRORS = 0.04;
const USES_JUDGED = 150;
const WORTHWHILE = 0.9; // Of the steps that the keys take now.
let choices = 0;
let errors = 0;
let uses = 0;

export function paceTimes(factor) {
  return Math.min(Math.max(Math.round((state.pace * factor) / 50) * 50, 200), 6000);
}

export function noteError() {
  errors++;
}

// `key` is what the chosen button types, if anything. Returns a proposal, or null.
export function noteChoice(key, keys) {
  if (keys.includes(key)) {
    state.uses[key] = (state.uses[key] ?? 0) + 1;
    if (++uses % USES_JUDGED === 0) return proposeKeys(keys);
  }
  return ++choices >= CHOICES_JUDGED ? proposePace() : null;
}

function proposePace() {
  const rate = errors / choices;
  choices = errors = 0;
  const pace = rate >= MANY_ERRORS ? paceTimes(1.25) : rate <= FEW_ERRORS ? paceTimes(0.85) : state.pace;
  if (pace === state.pace || state.switches !== "1") return null;
  const reason = pace > state.pace ? "You have had to correct a lot. Scan more slowly" : "Hardly any slips. Scan faster";
  return { text: `${reason}, at ${pace / 1000} seconds a step?`, change: { pace } };
}

function proposeKeys(keys) {
  const steps = (place) => Math.floor(place / COLUMNS) + (place % COLUMNS) + 2;
  const used = (key) => state.uses[key] ?? 0;
  const cost = (order) => order.reduce((sum, key, place) => sum + used(key) * steps(place), 0);
  const byUse = [...keys].sort((one, other) => used(other) - used(one));
  const better = [];
  [...keys.keys()].sort((one, other) => steps(one) - steps(other)).forEach((place, rank) => (better[place] = byUse[rank]));
  if (cost(better) > WORTHWHILE * cost(keys)) return null;
  const saving = Math.round(100 * (1 - cost(better) / cost(keys)));
  return { text: `Move the keys that you use most to quicker places? It would save ${saving}% of the steps.`, change: { keys: better } };
}
