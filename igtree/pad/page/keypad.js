// One key for each letter. The word stays in the menu until it is accepted.

export class Keypad {
  keys = "";
  spelling = false; // Multi-tap, for a word that no lexicon has.
  #tap = null;
  #queue = Promise.resolve();

  constructor(layout, editor, menu) {
    Object.assign(this, { layout, editor, menu });
  }

  // A press may need the list for the keys before it, so presses take turns.
  inTurn(action) {
    this.#queue = this.#queue.then(action).catch(reportError);
  }

  async press(key) {
    if (!this.spelling) return this.menu.refresh((this.keys += key));
    const letters = [...this.layout.get(key)];
    const again = this.#tap?.key === key && this.#tap.caret === this.editor.caret;
    const place = again ? (this.#tap.place + 1) % letters.length : 0;
    if (again) this.editor.replaceLast(letters[place]);
    else this.editor.type(letters[place]);
    this.#tap = { key, place, caret: this.editor.caret };
  }

  next() {
    this.#tap = null;
    if (!this.keys || !this.menu.shown.words.length) return;
    this.menu.cursor = (this.menu.cursor + 1) % this.menu.shown.words.length;
    this.menu.draw();
  }

  // Returns whether there was a word. Keys that spell none stay, to be mended.
  accept(word = this.menu.shown.words[this.menu.cursor]) {
    if (!this.keys || !word) return false;
    const presses = this.keys.length + this.menu.cursor + 1;
    const gap = /[\p{L}\p{N}]$/u.test(this.editor.before(2)) ? " " : "";
    this.keys = "";
    this.editor.accept(gap + word, { presses });
    return true;
  }

  async backspace() {
    this.#tap = null;
    if (this.keys) await this.menu.refresh((this.keys = this.keys.slice(0, -1)));
    else this.editor.backspace();
  }

  async toggleSpelling() {
    this.spelling = !this.spelling;
    await this.menu.refresh((this.keys = ""));
  }
}
