// The five suggestions, and the grey completion.

import { call } from "./server.js";
import { state } from "./store.js";

const SIZE = 5;
const SHOWINGS = 2; // A word that was passed over this often is dropped until the next word.
const byId = (id) => document.getElementById(id);
const NOTHING = { words: [], prefix: "", suffix: "", completion: "", before: null, caret: -1, keys: "" };

export class Menu {
  shown = NOTHING;
  cursor = 0; // In the keypad's list.
  asked = -1; // The caret that the latest menu was asked for.
  #latest = 0;
  #passed = new Map();

  constructor(editor, { pick, complete, fail }) {
    Object.assign(this, { editor, fail });
    this.buttons = Array.from({ length: SIZE }, (_, at) => {
      const button = document.createElement("button");
      button.setAttribute("aria-keyshortcuts", `F${at + 1} Alt+${at + 1}`);
      button.onclick = () => pick(at);
      return button;
    });
    const rest = Object.assign(document.createElement("button"), { id: "complete", textContent: "Complete" });
    rest.dataset.key = "Tab";
    rest.onclick = complete;
    byId("menu").append(...this.buttons, rest);
    editor.area.addEventListener("scroll", () => (byId("mirror").scrollTop = editor.area.scrollTop));
  }

  async refresh(keys = "") {
    const number = ++this.#latest;
    const asked = { before: this.editor.before(), caret: this.editor.caret, keys };
    asked.remaining = this.editor.area.value.length - this.editor.end;
    this.asked = asked.caret;
    const exclude = state.drops ? this.#passedOver(asked) : [];
    const replied = call("menu", { text: asked.before, after: this.editor.after(), keys, exclude, subjects: state.subjects });
    this.#drawGhost("");
    byId("menu").setAttribute("aria-busy", "true");
    const reply = await replied.catch((error) => {
      this.fail(error);
      return { words: [], prefix: "", suffix: "", completion: "" };
    });
    if (number !== this.#latest) return;
    Object.assign(this, { shown: { ...reply, ...asked }, cursor: 0 });
    this.draw();
  }

  // The word that the menu is for, or null if the writer has moved on from it.
  span() {
    const { caret, prefix, suffix, remaining } = this.shown;
    const text = this.editor.area.value;
    const start = caret - prefix.length;
    const typedSince = text.slice(caret, this.editor.caret);
    if (caret < 0 || start > this.editor.caret || !/^[\p{L}\p{M}\p{N}'’]*$/u.test(typedSince)) return null;
    // Counted from the end of the text, which letters typed since do not change.
    const end = text.length - remaining + suffix.length;
    const isSameWord = text.slice(0, end).endsWith(suffix) && !/\s/.test(text.slice(this.editor.end, end));
    return { start, end: isSameWord ? Math.max(end, this.editor.end) : this.editor.end };
  }

  wordAt(place) {
    return this.shown.words[this.cursor - (this.cursor % SIZE) + place];
  }

  get completion() {
    return this.shown.keys ? "" : byId("ghost").textContent;
  }

  dismiss() {
    this.shown = { ...this.shown, completion: "" };
    this.draw();
  }

  draw() {
    const { keys, words, completion } = this.shown;
    const area = this.editor.area;
    this.buttons.forEach((button, at) => {
      const word = this.wordAt(at);
      Object.assign(button, { textContent: word ?? "", disabled: !word, ariaLabel: word ?? "No suggestion" });
      button.classList.toggle("long", word?.length > 11);
      button.dataset.key = state.digits && state.board !== "keypad" ? at + 1 : `F${at + 1}`;
      button.ariaCurrent = keys && word && at === this.cursor % SIZE ? "true" : null;
    });
    const gap = /[\p{L}\p{N}]$/u.test(this.editor.before(2)) ? " " : "";
    const atLineEnd = (area.value[this.editor.caret] ?? "\n") === "\n" && area.selectionEnd === this.editor.caret;
    this.#drawGhost(!atLineEnd ? "" : keys ? gap + (words[this.cursor] ?? keys) : completion);
    byId("menu").setAttribute("aria-busy", "false");
    const listed = this.buttons.map((button) => button.textContent).filter(Boolean).join(", ");
    byId("spoken").textContent = keys ? (words[this.cursor] ?? "No word") : listed;
  }

  #drawGhost(text) {
    const { area, caret } = this.editor;
    // Earlier paragraphs are a block of their own, which the browser need not lay out again.
    const lineStart = caret && area.value.lastIndexOf("\n", caret - 1) + 1;
    const parts = {
      above: area.value.slice(0, lineStart),
      written: area.value.slice(lineStart, caret),
      ghost: text,
      rest: `${area.value.slice(caret)}\n`,
    };
    for (const [id, part] of Object.entries(parts)) if (byId(id).textContent !== part) byId(id).textContent = part;
    byId("ghost").className = this.shown.keys ? "pending" : "";
    // Edits by script do not scroll to the caret.
    const line = byId("ghost").offsetTop;
    if (area.selectionEnd === caret && (line < area.scrollTop || line > area.scrollTop + area.clientHeight - 50)) {
      area.scrollTop = line - area.clientHeight / 2;
    }
    byId("mirror").scrollTop = area.scrollTop;
    Object.assign(byId("complete"), { disabled: !this.completion, ariaLabel: `Complete ${this.completion}`.trim() });
  }

  #passedOver({ before, caret }) {
    if (caret === this.shown.caret + 1 && /[\p{L}\p{N}'’]$/u.test(before) && this.span()) {
      for (const word of this.shown.words) this.#passed.set(word, (this.#passed.get(word) ?? 0) + 1);
    } else if (caret !== this.shown.caret) {
      this.#passed.clear();
    }
    return [...this.#passed].filter(([, times]) => times >= SHOWINGS).map(([word]) => word);
  }
}
