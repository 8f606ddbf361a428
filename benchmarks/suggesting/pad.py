"""How soon the pad's menu follows a keystroke, in headless Chromium."""

import sys

from benchmarks.clients import chromium, find_chromium, serving
from benchmarks.harness import header, percentile, row, workspace

KEYSTROKES, PAUSE_MS = 600, 60
# From the key going down to the new words being in the page, and on to the next frame.
WATCH = """() => {
  Object.assign(window, { changed: [], framed: [] });
  let pressed = null;
  const menu = document.getElementById("menu");
  addEventListener("keydown", (event) => (pressed = event.timeStamp), true);
  new MutationObserver(() => {
    if (pressed === null || menu.ariaBusy === "true") return;
    const since = pressed;
    pressed = null;
    changed.push(performance.now() - since);
    requestAnimationFrame(() => framed.push(performance.now() - since));
  }).observe(menu, { attributeFilter: ["aria-busy"] });
}"""

if __name__ == "__main__":
    with workspace(__doc__) as data:
        program = find_chromium() or sys.exit("Chromium is not installed: apt-get install chromium")
        text = (data / "typing/textbook.txt").read_text(encoding="utf-8").replace("’", "'")
        keys = "".join(filter(str.isascii, text))[:KEYSTROKES]
        header("words in the draft", "median, ms", "95th percentile, ms", "the same, to the next frame")
        for draft in ("", text):
            with serving("igtree", "pad", "--profile", "profile") as server, chromium(program) as browser:
                page = browser.new_page()
                page.goto(server.url)
                page.get_by_label("Your text").fill(draft)
                page.wait_for_timeout(3000)
                page.evaluate(WATCH)
                page.keyboard.type(keys, delay=PAUSE_MS)
                changed, framed = page.evaluate("[changed, framed]")
            assert len(changed) > 0.95 * KEYSTROKES
            row(len(draft.split()), percentile(changed, 50), percentile(changed, 95), percentile(framed, 95))
