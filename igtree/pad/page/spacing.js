// Automatic spaces and capitals, by the rules in igtree/entry/spacing.toml. This file mirrors spacing.py.
// An edit is a change at the end of the text before the caret: how much is `removed`, and what is `added`.

const LOOK_BACK = 300; // The characters that a pattern sees.
const finds = (pattern, text) => new RegExp(pattern, "u").test(text);
const ends = (pattern, text) => finds(`(?:${pattern})$`, text.slice(-LOOK_BACK));

export class Spacing {
  hasAddedSpace = false; // At the caret.
  asTyped = ""; // The last word without its capital, if that was automatic.
  undo = null;

  constructor({ keys, patterns }, capitals) {
    Object.assign(this, { keys, patterns, capitals });
  }

  reset(memory = { hasAddedSpace: false, asTyped: "", undo: null }) {
    Object.assign(this, memory);
  }

  // What `reset` needs to come back to this moment.
  get memory() {
    return { hasAddedSpace: this.hasAddedSpace, asTyped: this.asTyped, undo: this.undo };
  }

  typed(before, key) {
    const rule = this.keys.find((each) => this.#fits(each, before, key)) ?? {};
    let word = this.asTyped && key.trim() ? this.asTyped + key : "";
    this.reset();
    if (finds(this.patterns.literal, word)) return { removed: word.length - key.length, added: word };
    const removed = rule.takes_space ? " " : "";
    let added = rule.capital ? this.#capital(key) : key;
    if (added !== key) word = key;
    if (rule.adds_space) {
      added += " ";
      word = "";
      this.hasAddedSpace = true;
    }
    if (rule.undoable && added !== removed + key) this.undo = { removed: added.length, added: removed + key };
    this.asTyped = word;
    return { removed: removed.length, added };
  }

  // `word` takes the place of the last `replaced` characters.
  picked(before, replaced, word) {
    const kept = before.slice(0, before.length - replaced);
    if (!replaced && this.hasAddedSpace && finds(this.patterns.clings, word)) replaced = 1;
    else if (!replaced && /^[\p{L}\p{N}]/u.test(word) && ends(this.patterns.needs_gap, kept)) word = ` ${word}`;
    this.reset();
    if (ends(this.patterns.takes_no_space, word) || ends(this.patterns.inside_address, kept)) {
      return { removed: replaced, added: word };
    }
    this.hasAddedSpace = true;
    return { removed: replaced, added: `${word} ` };
  }

  // What undoes the last automatic change, or null if the last character is just to be deleted.
  backspace() {
    const { undo, asTyped } = this;
    this.reset();
    this.asTyped = [...asTyped].slice(0, -1).join("");
    return undo;
  }

  #fits(rule, before, key) {
    if (rule.takes_space && !this.hasAddedSpace) return false;
    return finds(`^(?:${rule.key})$`, key) && ends(rule.before ?? "", before);
  }

  #capital(letter) {
    const capital = this.capitals[letter] ?? letter.toUpperCase();
    return capital.length === letter.length ? capital : letter; // ß has none.
  }
}
