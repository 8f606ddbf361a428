// Row-and-column scanning over every row of buttons in view, so that a switch reaches all that a pointer does.

import { state } from "./store.js";

const FIRST_STEP = 1.5; // The first row or key stays lit longer, since it comes without warning.

export class Scanner {
  #row = null;
  #key = null;
  #timer;

  // `missed` is called when a whole row goes by unchosen, and `chosen` after each key.
  constructor({ missed, chosen, announce }) {
    Object.assign(this, { missed, chosen, announce });
  }

  restart() {
    this.#light(state.switches === "0" ? null : this.#rows()[0], null, FIRST_STEP);
  }

  wait() {
    clearTimeout(this.#timer);
  }

  resume() {
    this.#light(this.#row, this.#key, 1);
  }

  // When the menu has changed: a row that has just appeared must not be skipped.
  settle() {
    if (this.#row && !this.#key && this.#rows().indexOf(this.#row) === 1 && this.#row.isFirst) this.restart();
  }

  move() {
    const rows = this.#rows();
    if (!this.#key) return this.#light(rows[(rows.indexOf(this.#row) + 1) % rows.length], null, 1);
    const keys = keysOf(this.#row);
    const next = keys[keys.indexOf(this.#key) + 1];
    if (next) return this.#light(this.#row, next, 1);
    this.missed();
    this.restart();
  }

  choose() {
    if (!this.#rows().includes(this.#row)) return this.restart();
    const keys = keysOf(this.#row);
    const key = this.#key ?? (keys.length === 1 ? keys[0] : null);
    if (!key) return this.#light(this.#row, keys[0], FIRST_STEP);
    key.click();
    this.chosen(key);
    this.restart();
  }

  #rows() {
    const layer = [...document.querySelectorAll("dialog[open]")].pop() ?? document.body;
    const rows = [...layer.querySelectorAll("[data-row]")].filter((row) => keysOf(row).length);
    return [...rows.filter((row) => !("last" in row.dataset)), ...rows.filter((row) => "last" in row.dataset)];
  }

  #light(row, key, steps) {
    clearTimeout(this.#timer);
    document.querySelector(".scanned")?.classList.remove("scanned");
    this.#row = row;
    this.#key = key;
    if (!row) return;
    row.isFirst = steps === FIRST_STEP;
    (key ?? row).classList.add("scanned");
    (key ?? row).scrollIntoView({ block: "nearest" });
    const first = keysOf(row)[0];
    this.announce(key ? (key.ariaLabel ?? key.textContent) : (row.ariaLabel ?? `Row ${first?.textContent}`));
    if (state.switches === "1") this.#timer = setTimeout(() => this.move(), state.pace * steps);
  }
}

function keysOf(row) {
  return [...row.querySelectorAll("button:enabled")].filter((button) => button.offsetParent);
}
