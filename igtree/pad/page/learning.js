// Each sentence is learned once, when the writer finishes it.

import { Offline, call } from "./server.js";
import { state } from "./store.js";
import { overlaps } from "./stretches.js";

const SENTENCE = /[^\n]*?(?:[.!?…]["”')]*[ \n]|[。！？]|\n)/gu;
const REACH = 3000;
let isSending = false;

// The finished sentences of a draft that has been restored were learned when they were written.
export function noteRestored(text) {
  state.learned = {};
  for (const [sentence] of text.matchAll(SENTENCE)) {
    const name = `:${sentence.trim()}`;
    state.learned[name] = (state.learned[name] ?? 0) + 1;
  }
}

export function noteSentences(text, from, to) {
  const start = Math.max(text.lastIndexOf("\n", from - 1) + 1, from - REACH, 0);
  for (const match of (text.slice(Math.min(start, from), to) + "\n").matchAll(SENTENCE)) {
    const end = Math.min(start, from) + match.index + match[0].length;
    const sentence = match[0].trim();
    const name = `:${sentence}`;
    if (end <= from || end > to || !/[\p{L}\p{N}]/u.test(sentence)) continue;
    // Deleting its full stop and typing it again does not make it a second sentence.
    if (text.split(sentence).length - 1 <= (state.learned[name] ?? 0)) continue;
    state.learned[name] = (state.learned[name] ?? 0) + 1;
    const first = end - match[0].trimStart().length;
    if (!state.paused && !overlaps(state.unlearnable, first, first + sentence.length)) state.unsent.push(sentence);
  }
}

// What cannot be sent now stays in the draft until the server is back.
export async function sendSentences() {
  if (isSending) return;
  isSending = true;
  try {
    while (state.unsent.length) {
      const sentence = state.unsent.shift();
      await call("learn", { text: sentence }).catch((error) => {
        if (error instanceof Offline) state.unsent.unshift(sentence);
        throw error;
      });
    }
  } finally {
    isSending = false;
  }
}
