// Joins the parts of the page.

import { noteChoice, noteError, paceTimes } from "./adapting.js";
import { drawBoard, lettersInOrder } from "./board.js";
import { Editor } from "./editor.js";
import { Keypad } from "./keypad.js";
import { noteSentences, sendSentences } from "./learning.js";
import { Menu } from "./menu.js";
import { copy, save, speak } from "./output.js";
import { Scanner } from "./scanner.js";
import { Offline, call, connection } from "./server.js";
import { keep, onOtherTab, restore, state } from "./store.js";

const byId = (id) => document.getElementById(id);
const all = (selector) => [...document.querySelectorAll(selector)];
const area = byId("text");
connection.addEventListener("offline", () => (byId("offline").hidden = false));
connection.addEventListener("online", () => (byId("offline").hidden = true));

const start = await call("start");
restore(start.profile, start.kept);
if (start.switches !== null) state.switches = String(start.switches);
state.subjects = [...new Set([...state.subjects, ...start.given])];
const inOrder = lettersInOrder(start.letters);
if ([...(state.keys ?? [])].sort().join() !== [...inOrder].sort().join()) state.keys = inOrder;

const layout = new Map(start.keypad);
const editor = new Editor(area, changed);
const menu = new Menu(editor, { pick, complete, fail });
const keypad = new Keypad(layout, editor, menu);
const scanner = new Scanner({ missed: noteError, chosen, announce: (text) => (byId("spoken").textContent = text) });
const view = { shift: false, symbols: false };

function say(text) {
  byId(byId("words").open ? "words-status" : "status").textContent = text;
}

function fail(error) {
  if (!(error instanceof Offline)) say(error.message);
}

async function changed(from = null) {
  if (from !== null) noteSentences(area.value, from, editor.caret);
  if (from !== null) say("");
  const share = state.saved > 0 ? ` (${Math.round((100 * state.saved) / (state.saved + state.typed))}%)` : "";
  byId("saved").textContent = `${state.paused ? "Learning is paused · " : ""}Keystrokes saved: ${Math.max(state.saved, 0)}${share}`;
  const refreshed = menu.refresh(keypad.keys);
  if (state.unsent.length) sendSentences().catch(fail);
  keep(fail);
  await refreshed;
  scanner.settle();
}

function pick(place) {
  const [word, from] = [menu.wordAt(place), menu.start()];
  if (keypad.keys) keypad.inTurn(() => word && keypad.accept(word));
  else if (word && from !== null) editor.accept(from, word);
}

function complete() {
  if (menu.completion) editor.accept(editor.caret, menu.completion);
}

// A key of the on-screen keyboard, or a real one that stands for it.
function press(key) {
  const action = {
    backspace: () => keypad.backspace(),
    next: () => keypad.next(),
    spell: () => keypad.toggleSpelling().then(draw),
    left: () => editor.moveByWord(false),
    right: () => editor.moveByWord(true),
    shift: () => show({ shift: !view.shift }),
    symbols: () => show({ symbols: true }),
    letters: () => show({ symbols: false }),
  }[key];
  if (state.board !== "keypad") return action ? action() : typeOnScreen(key);
  keypad.inTurn(() => {
    if (action || layout.has(key)) return action ? action() : keypad.press(key);
    if (keypad.keys && !keypad.accept()) return say("No word has those keys. Delete some, or choose Spell.");
    if (key !== " " || !editor.before(1).endsWith(" ")) editor.type(key);
  });
}

function typeOnScreen(key) {
  editor.type(view.shift ? key.toUpperCase() : key);
  if (view.shift) show({ shift: false });
}

function show(change) {
  Object.assign(view, change);
  draw();
}

function set(change) {
  Object.assign(state, change);
  if ("board" in change) keypad.keys = "";
  draw();
  changed();
  scanner.restart();
}

function chosen(button) {
  if (button.dataset.press === "backspace" || button.dataset.do === "undo") noteError();
  const proposal = noteChoice(state.board === "keypad" ? null : button.dataset.press, state.keys);
  if (!proposal) return;
  byId("proposed").textContent = proposal.text;
  byId("proposal").hidden = false;
  say("There is a proposal for you, after the last row.");
  byId("decline").onclick = () => (byId("proposal").hidden = true);
  byId("agree").onclick = () => {
    byId("proposal").hidden = true;
    set(proposal.change);
  };
}

function confirmed(question, action) {
  byId("asked").textContent = question;
  byId("yes").onclick = () => {
    byId("question").close();
    closed();
    action();
  };
  openDialog("question");
}

function openDialog(id) {
  editor.hold();
  byId(id).showModal();
  scanner.restart();
}

function closed() {
  if (!document.querySelector("dialog[open]")) {
    editor.release();
    menu.draw();
  }
  scanner.restart();
}

function button(text, onclick, ariaPressed = null) {
  return Object.assign(document.createElement("button"), { textContent: text, onclick, ariaPressed });
}

function draw() {
  const scans = state.switches !== "0";
  const kind = state.board === "none" && scans ? "letters" : state.board;
  Object.assign(document.documentElement.dataset, { theme: state.theme, size: state.size });
  area.inputMode = kind === "none" ? "text" : "none";
  const isOn = { shift: view.shift, spell: keypad.spelling };
  drawBoard(byId("board"), { kind: kind === "letters" && view.symbols ? "symbols" : kind, keys: state.keys, layout, isOn }, press);
  for (const each of all("[data-set]")) each.ariaPressed = state[each.dataset.set] === each.value;
  for (const each of all("[data-toggle]")) each.ariaPressed = state[each.dataset.toggle];
  byId("pace").textContent = `${state.pace / 1000} s a step`;
  byId("switches").hidden = !scans;
  byId("move").hidden = state.switches !== "2";
  byId("choose").textContent = state.switches === "2" ? "Choose (Enter)" : "Choose (Space or Enter)";
  byId("hint").textContent = scans ? "Choose a row, then a key."
    : kind === "keypad" ? "One key a letter. * is another word, 0 a space, # spells."
    : "F1 to F5 pick a word. Tab accepts the grey text, and Esc hides it.";
}

function drawWords() {
  const toggle = (name) => ({ target }) => {
    target.ariaPressed = !state.subjects.includes(name);
    set({ subjects: state.subjects.includes(name) ? state.subjects.filter((each) => each !== name) : [...state.subjects, name] });
  };
  byId("subjects").replaceChildren(...start.subjects.map((name) => button(name, toggle(name), state.subjects.includes(name))));
  const last = editor.before(200).match(/[\p{L}\p{M}\p{N}]+(?:['’][\p{L}\p{M}]+)*/gu)?.slice(-2) ?? [];
  const words = new Set([...last.reverse(), ...menu.shown.words.slice(0, 5)]);
  byId("forgettable").replaceChildren(...[...words].map((word) => button(word, () => forget(word))));
}

function forget(word) {
  confirmed(`Forget “${word}”? It will not be suggested until you write it again.`, () =>
    call("forget", { word }).then(() => (say(`Forgot “${word}”.`), changed()), (error) => say(error.message)),
  );
}

const actions = {
  undo: () => editor.undo(),
  speak: () => say(speak(area.value.slice(area.selectionStart, area.selectionEnd) || area.value, say)),
  copy: () => copy(area.value).then(say),
  save: () => say(save(area.value)),
  clear: () =>
    confirmed("Clear the text and start anew?", () => {
      noteSentences(`${area.value}\n`, area.value.length, area.value.length + 1);
      editor.clear();
    }),
  close: ({ target }) => {
    target.closest("dialog").close();
    closed();
  },
  slower: () => set({ pace: paceTimes(1.25) }),
  faster: () => set({ pace: paceTimes(0.8) }),
  resetKeys: () => set({ keys: inOrder }),
  forgetTyped: () => byId("unwanted").value.trim() && forget(byId("unwanted").value.trim()),
  addSubject: () =>
    call("subject", { text: area.value }).then(({ name }) => {
      start.subjects.push(name);
      set({ subjects: [...state.subjects, name] });
      drawWords();
    }, (error) => say(error.message)),
};

for (const each of all("[data-do]")) each.onclick = actions[each.dataset.do];
for (const each of all("[data-toggle]")) each.onclick = () => set({ [each.dataset.toggle]: !state[each.dataset.toggle] });
for (const each of all("[data-set]")) {
  const apply = () => set({ [each.dataset.set]: each.value });
  const endsScanning = () => each.dataset.set === "switches" && state.switches !== "0" && each.value !== state.switches;
  each.onclick = () => (endsScanning() ? confirmed("Your switch will no longer work as it does now. Go on?", apply) : apply());
}
for (const each of all("[data-open]")) {
  each.onclick = () => {
    drawWords();
    openDialog(each.dataset.open);
  };
}
for (const each of all("dialog")) each.addEventListener("close", closed);
byId("move").onclick = () => scanner.move();
byId("choose").onclick = () => scanner.choose();

// A pointer leaves the caret in the text.
for (const each of all("header, #menu, #board, #switches, #proposal")) {
  each.addEventListener("mousedown", (event) => {
    event.preventDefault();
    area.focus({ preventScroll: true });
  });
}

function actionFor({ key, code, altKey, ctrlKey, metaKey, shiftKey, target, repeat }) {
  if (state.switches !== "0" && (key === " " || key === "Enter")) {
    // A switch that is held down is one press.
    return () => repeat || (state.switches === "2" && key === " " ? scanner.move() : scanner.choose());
  }
  if (document.querySelector("dialog[open]")) return null;
  const command = ctrlKey || metaKey;
  const plainDigits = state.digits && state.board !== "keypad" && target === area;
  const place = key.match(/^F([1-5])$/) ?? (altKey ? code.match(/^Digit([1-5])$/) : plainDigits && key.match(/^([1-5])$/));
  if (place && !command) return () => pick(place[1] - 1);
  if (target !== area) return null;
  if (command && /^[zy]$/i.test(key)) return () => (shiftKey || key === "y" ? editor.redo() : editor.undo());
  if (key === "Tab" && !shiftKey && menu.completion) return complete;
  if (key === "Escape") return () => menu.dismiss();
  if (state.board !== "keypad" || command || altKey) return null;
  const named = layout.has(key) ? key : { "*": "next", 0: " ", "#": "spell", Backspace: "backspace", Enter: "\n" }[key];
  return named || key.length === 1 ? () => press(named ?? key) : null;
}

addEventListener("keydown", (event) => {
  const action = !event.isComposing && actionFor(event);
  if (!action) return;
  event.preventDefault();
  action();
});
// Firefox clicks a focused button when Space comes up.
addEventListener("keyup", (event) => state.switches !== "0" && event.key === " " && event.preventDefault());
for (const type of ["keyup", "click"]) {
  area.addEventListener(type, () => editor.caret !== menu.asked && menu.refresh(keypad.keys));
}
connection.addEventListener("online", () => changed());
onOtherTab(() => {
  area.value = state.text;
  draw();
  menu.refresh();
});

area.disabled = false;
area.focus();
area.setSelectionRange(area.value.length, area.value.length);
set({});
