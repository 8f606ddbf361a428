// The text: edits, undo, and the count of keystrokes.

import { state } from "./store.js";
import { followEdit, withOccurrences } from "./stretches.js";

const MOST_UNDOS = 500;
const graphemes = new Intl.Segmenter();

export class Editor {
  #undos = [];
  #redos = [];
  #held = null;
  #spacing;
  #lastCaret = -1; // Where the last edit left it. What `#spacing` remembers holds only there.

  // `changed` is told the range that the writer has just written, if any.
  constructor(area, spacing, changed) {
    Object.assign(this, { area, changed });
    this.#spacing = spacing;
    area.value = state.text;
    area.addEventListener("beforeinput", (event) => this.#before(event));
    area.addEventListener("input", (event) => {
      const isOwn = event.inputType?.startsWith("insert") && !event.inputType.startsWith("insertFrom");
      state.typed += isOwn ? 1 : 0;
      this.#spacing.reset();
      this.#done(isOwn ? this.caret - (event.data?.length ?? 1) : null);
    });
  }

  get caret() {
    return this.#held?.[0] ?? this.area.selectionStart;
  }

  get end() {
    return this.#held?.[1] ?? this.area.selectionEnd;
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

  after(length = 300) {
    return this.area.value.slice(this.end, this.end + length);
  }

  type(character) {
    if (!state.automatic) return this.#write(() => ({ removed: 0, added: character }));
    this.#write(() => this.#spacing.typed(this.before(), character));
  }

  // Puts a word or a completion in place of the text from `start` to `end`. `presses` is what choosing it cost.
  accept(words, { start = this.caret, end = this.end, presses = 1 } = {}) {
    const removed = this.caret - start;
    const edit = () => (state.automatic ? this.#spacing.picked(this.before(), removed, words) : { removed, added: words });
    this.#write(edit, end, presses);
  }

  replaceLast(character) {
    const last = this.before(1);
    this.#write(() => {
      this.#spacing.reset();
      return { removed: 1, added: last === last.toLowerCase() ? character : character.toUpperCase() };
    });
  }

  // It undoes what the last key changed automatically, or else deletes.
  backspace() {
    const last = [...graphemes.segment(this.before(40))].pop()?.segment ?? "";
    this.#remember();
    const { removed, added } = this.#spacing.backspace() ?? { removed: this.caret === this.end ? last.length : 0, added: "" };
    this.area.setRangeText(added, this.caret - removed, this.end, "end");
    this.#done(null);
  }

  moveByWord(forward) {
    const text = this.area.value;
    const step = forward ? text.slice(this.caret).match(/^\s*\S*/) : this.before(200).match(/\S*\s*$/);
    const place = this.caret + (forward ? 1 : -1) * step[0].length;
    this.area.setSelectionRange(place, place);
    this.#spacing.reset();
    this.#done(null);
  }

  clear() {
    this.#remember();
    this.area.value = "";
    Object.assign(state, { typed: 0, saved: 0, learned: {} });
    this.#spacing.reset();
    this.#done(null);
  }

  // As `clear`, but for good.
  erase() {
    state.unsent = [];
    this.clear();
    this.#undos = [];
  }

  // So that editing a sentence that has these words does not teach them again.
  neverLearn(words) {
    for (const each of [state, ...this.#undos, ...this.#redos]) {
      each.unlearnable = withOccurrences(each.unlearnable, each.text, words);
    }
    state.unsent = state.unsent.filter((sentence) => !withOccurrences([], sentence, words).length);
  }

  undo() {
    this.#travel(this.#undos, this.#redos);
  }

  redo() {
    this.#travel(this.#redos, this.#undos);
  }

  #before(event) {
    const isCharacter = event.inputType === "insertText" && [...(event.data ?? "")].length === 1;
    const hasAutomaticChange = this.#isInPlace() && (this.#spacing.undo || this.#spacing.asTyped);
    const action = {
      historyUndo: () => this.undo(),
      historyRedo: () => this.redo(),
      insertLineBreak: () => this.type("\n"),
      deleteContentBackward: hasAutomaticChange && (() => this.backspace()),
      insertText: isCharacter && !event.isComposing && (() => this.type(event.data)),
    }[event.inputType];
    if (!action || !event.cancelable) return this.#remember();
    event.preventDefault();
    action();
  }

  // `makeEdit` is called once the state before it has been remembered.
  #write(makeEdit, end = this.end, presses = 1) {
    this.#remember();
    const { removed, added } = makeEdit();
    const start = this.caret - removed;
    // An automatic space is not put before a mark, and takes the place of a space that is there.
    const next = this.#spacing.hasAddedSpace ? (this.area.value[end] ?? "") : "";
    const isBeforeMark = /[\p{Pe}\p{Pf}\p{Terminal_Punctuation}-]/u.test(next);
    if (isBeforeMark) this.#spacing.reset();
    this.area.setRangeText(isBeforeMark ? added.trimEnd() : added, start, next === " " ? end + 1 : end, "end");
    state.typed += presses;
    state.saved += added.length - removed - presses;
    this.#done(start);
  }

  #isInPlace() {
    return this.caret === this.#lastCaret && this.end === this.caret;
  }

  #done(from) {
    this.#lastCaret = this.caret;
    state.unlearnable = followEdit(state.unlearnable, state.text, this.area.value, state.paused);
    state.text = this.area.value;
    this.changed(from);
  }

  #snapshot() {
    const { text, typed, saved, learned, unlearnable } = state;
    return { text, typed, saved, learned, unlearnable, caret: this.caret, memory: this.#spacing.memory };
  }

  #remember() {
    if (!this.#isInPlace() || !state.automatic) this.#spacing.reset();
    this.#undos.push(this.#snapshot());
    if (this.#undos.length > MOST_UNDOS) this.#undos.shift();
    this.#redos = [];
  }

  #travel(from, to) {
    if (!from.length) return;
    const { caret, memory, ...earlier } = from.pop();
    to.push(this.#snapshot());
    this.area.value = earlier.text;
    this.area.setSelectionRange(caret, caret);
    Object.assign(state, earlier);
    this.#spacing.reset(memory);
    this.#done(null);
  }
}
