// One switch. However it bounces, and however long it is held, a press counts once.

import { state } from "./store.js";

const LOST_RELEASE_MS = 1500; // A key that is held repeats sooner than this.

export class Switch {
  #isDown = false;
  #lastSignal = -Infinity;
  #hasCounted = false; // The press, with all of its bounces.
  #timer = null;

  // The scan stands still from `wait` to `resume`, while a press is not yet long enough to `act`.
  constructor({ act, wait, resume }) {
    Object.assign(this, { act, wait, resume });
  }

  down(isRepeat = false) {
    const quiet = performance.now() - this.#lastSignal;
    const isHeld = isRepeat || (this.#isDown && quiet < LOST_RELEASE_MS);
    const isBounce = this.#hasCounted && quiet < state.bounce;
    this.#isDown = true;
    this.#lastSignal = performance.now();
    if (isHeld || isBounce || this.#timer !== null) return;
    this.#hasCounted = false;
    if (!state.acceptance) return this.#count();
    this.wait();
    this.#timer = setTimeout(() => this.#count(), state.acceptance);
  }

  up() {
    if (!this.#isDown) return;
    this.#isDown = false;
    this.#lastSignal = performance.now();
    if (this.#timer === null) return;
    clearTimeout(this.#timer);
    this.#timer = null;
    this.resume();
  }

  // For a switch that acts as a mouse button.
  listenTo(button) {
    button.addEventListener("pointerdown", () => this.down());
    button.addEventListener("contextmenu", (event) => event.preventDefault()); // A long touch opens one.
    for (const type of ["pointerup", "pointercancel"]) addEventListener(type, () => this.up());
    // A screen reader clicks without a pointer.
    button.addEventListener("click", (event) => event.detail === 0 && this.act());
  }

  #count() {
    this.#timer = null;
    this.#hasCounted = true;
    this.act();
  }
}
