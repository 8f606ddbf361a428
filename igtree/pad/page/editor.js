// The text: edits, automatic spaces and capitals, undo, and the count of keystrokes.

import { state } from "./store.js";

const MOST_UNDOS = 500;
const CLOSING = /^[\p{Terminal_Punctuation})\]}”»…]$/u;
const SENTENCE_START = /(^|\n|(?<!(^|[^\p{L}'’])\p{L}(?<!I))\.["”')]*\s|[!?…]["”')]*\s)[\s"“(¿¡]*$/u;
const graphemes = new Intl.Segmenter();

export class Editor {
  #undos = [];
  #redos = [];
  #held = null;
  #ourSpace = -1; // Where a space ends that the writer did not type.

  // `changed` is told the range that the writer has just written, if any.
  constructor(area, changed) {
    Object.assign(this, { area, changed });
    area.value = state.text;
    area.addEventListener("beforeinput", (event) => this.#before(event));
    area.addEventListener("input", (event) => {
      const isOwn = event.inputType?.startsWith("insert") && !event.inputType.startsWith("insertFrom");
      state.typed += isOwn ? 1 : 0;
      this.#done(isOwn ? this.caret - (event.data?.length ?? 1) : null);
    });
  }

  get caret() {
    return this.#held?.[0] ?? this.area.selectionStart;
  }

  // Chromium loses the caret while a dialog is open.
  hold() {
    this.#held ??= [this.area.selectionStart, this.area.selectionEnd];
  }

  release() {
    if (!this.#held) return;
    if (document.activeElement === this.area) {
      this.area.blur();
      this.area.focus();
    }
    this.area.setSelectionRange(...this.#held);
    this.#held = null;
  }

  before(length = 2200) {
    return this.area.value.slice(Math.max(0, this.caret - length), this.caret);
  }

  type(character) {
    const before = this.before(40);
    const afterOurs = this.#ourSpace === this.caret;
    if (!state.automatic) return this.#write(this.caret, character, false);
    if (CLOSING.test(character)) {
      // A mark after a digit or a single letter may be inside a number or an abbreviation.
      const isInside = /(\d|(^|[^\p{L}'’])\p{L}(?<!I))$/u.test(before) && ".,:".includes(character);
      return this.#write(this.caret - before.endsWith(" "), character, !isInside);
    }
    if (afterOurs && /^\s$/.test(character)) {
      state.saved--; // Our space saved nothing after all.
      state.typed++;
      return this.#write(this.caret - 1, character, false, 0);
    }
    const closesQuote = character === '"' && this.before().split("\n").pop().split('"').length % 2 === 0;
    if (afterOurs && /^["'’/-]$/.test(character) && (closesQuote || character !== '"')) {
      return this.#write(this.caret - 1, character, closesQuote);
    }
    this.#write(this.caret, SENTENCE_START.test(before) ? character.toUpperCase() : character, false);
  }

  // Puts a word or a completion in place of the text from `start` on. `presses` is what choosing it cost.
  accept(start, words, presses = 1) {
    const before = this.area.value[start - 1] ?? "";
    const needsGap = state.automatic && CLOSING.test(before) && /^\p{L}/u.test(words);
    const attaches = this.#ourSpace === start && CLOSING.test(words[0]);
    this.#write(start - attaches, (needsGap ? " " : "") + words, state.automatic, presses);
  }

  replaceLast(character) {
    const last = this.before(1);
    this.#write(this.caret - 1, last === last.toLowerCase() ? character : character.toUpperCase(), false);
  }

  backspace() {
    const last = [...graphemes.segment(this.before(40))].pop()?.segment ?? "";
    this.#remember();
    const start = this.caret - (this.caret === this.area.selectionEnd ? last.length : 0);
    this.area.setRangeText("", start, this.area.selectionEnd, "end");
    this.#done(null);
  }

  moveByWord(forward) {
    const text = this.area.value;
    const step = forward ? text.slice(this.caret).match(/^\s*\S*/) : this.before(200).match(/\S*\s*$/);
    const place = this.caret + (forward ? 1 : -1) * step[0].length;
    this.area.setSelectionRange(place, place);
    this.#done(null);
  }

  clear() {
    this.#remember();
    this.area.value = "";
    Object.assign(state, { typed: 0, saved: 0, learned: {} });
    this.#done(null);
  }

  undo() {
    this.#travel(this.#undos, this.#redos);
  }

  redo() {
    this.#travel(this.#redos, this.#undos);
  }

  #before(event) {
    const isCharacter = event.inputType === "insertText" && [...(event.data ?? "")].length === 1;
    const action = {
      historyUndo: () => this.undo(),
      historyRedo: () => this.redo(),
      insertLineBreak: () => this.type("\n"),
      insertText: isCharacter && !event.isComposing && (() => this.type(event.data)),
    }[event.inputType];
    if (!action || !event.cancelable) return this.#remember();
    event.preventDefault();
    action();
  }

  #write(start, text, withSpace, presses = 1) {
    this.#remember();
    const end = this.area.selectionEnd;
    const grown = text.length + withSpace - (this.caret - start);
    const hasSpace = withSpace && this.area.value[end] === " ";
    this.area.setRangeText(text + (withSpace ? " " : ""), start, end + hasSpace, "end");
    state.typed += presses;
    state.saved += grown - presses;
    this.#done(start, withSpace ? this.caret : -1);
  }

  #done(from, ourSpace = -1) {
    this.#ourSpace = ourSpace;
    state.text = this.area.value;
    this.changed(from);
  }

  #snapshot() {
    const { typed, saved, learned } = state;
    return { text: this.area.value, caret: this.caret, ourSpace: this.#ourSpace, counts: { typed, saved, learned } };
  }

  #remember() {
    this.#undos.push(this.#snapshot());
    if (this.#undos.length > MOST_UNDOS) this.#undos.shift();
    this.#redos = [];
  }

  #travel(from, to) {
    if (!from.length) return;
    const { text, caret, ourSpace, counts } = from.pop();
    to.push(this.#snapshot());
    this.area.value = text;
    this.area.setSelectionRange(caret, caret);
    Object.assign(state, counts);
    this.#done(null, ourSpace);
  }
}
