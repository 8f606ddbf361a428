// Joins the parts of the page.

import { noteChoice, noteError, paceTimes } from "./adapting.js";
import { drawBoard, lettersInOrder } from "./board.js";
import { Editor } from "./editor.js";
import { Keypad } from "./keypad.js";
import { noteRestored, noteSentences, sendSentences } from "./learning.js";
import { Menu } from "./menu.js";
import { copy, save, speak } from "./output.js";
import { Scanner } from "./scanner.js";
import { Offline, call, connection } from "./server.js";
import { Spacing } from "./spacing.js";
import { keep, onOtherTab, restore, state } from "./store.js";
import { textOutside } from "./stretches.js";
import { Switch } from "./switch.js";

// In milliseconds. The longest still let a writer who chose them by mistake get back to the settings.
const SWITCH_TIMES = [0, 50, 100, 150, 200, 300, 400, 500, 750, 1000, 1500, 2000];
const byId = (id) => document.getElementById(id);
const all = (selector) => [...document.querySelectorAll(selector)];
const area = byId("text");
connection.addEventListener("offline", () => (byId("offline").hidden = false));
connection.addEventListener("online", () => (byId("offline").hidden = true));

const start = await call("start");
restore(start.profile, start.kept);
noteRestored(state.text);
// So that screen readers pronounce the words in their own language.
if (start.language) for (const id of ["text", "menu", "spoken"]) byId(id).lang = start.language;
if (start.switches !== null) state.switches = String(start.switches);
state.subjects = [...new Set([...state.subjects, ...start.given])];
const inOrder = lettersInOrder(start.letters);
if ([...(state.keys ?? [])].sort().join() !== [...inOrder].sort().join()) state.keys = inOrder;

const layout = new Map(start.keypad);
const editor = new Editor(area, new Spacing(start.spacing, start.capitals), changed);
const menu = new Menu(editor, { pick, complete, fail });
const keypad = new Keypad(layout, editor, menu);
const scanner = new Scanner({ missed: noteError, chosen, announce: (text) => (byId("spoken").textContent = text) });
const switchTo = (act) => new Switch({ act, wait: () => scanner.wait(), resume: () => scanner.resume() });
const switches = { move: switchTo(() => scanner.move()), choose: switchTo(() => scanner.choose()) };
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
  const [word, span] = [menu.wordAt(place), menu.span()];
  if (keypad.keys) keypad.inTurn(() => word && keypad.accept(word));
  else if (word && span) editor.accept(word, span);
}

function complete() {
  if (menu.completion) editor.accept(menu.completion);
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
  const hasMovableKeys = state.board !== "keypad" && state.board !== "qwerty";
  const proposal = noteChoice(hasMovableKeys && !state.paused ? button.dataset.press : null, state.keys);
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
  placeSwitches();
  scanner.restart();
}

// A dialog makes the page behind it inert, so the buttons for a switch that acts as a mouse move into it.
function placeSwitches() {
  const home = all("dialog[open]").pop() ?? document.querySelector("main");
  if (byId("switches").parentNode === home) return;
  const { left, top, width, height } = byId("switches").getBoundingClientRect();
  const place = home.matches("dialog") && width ? { left, top, width, height } : {};
  byId("switches").style.cssText = "";
  for (const [side, pixels] of Object.entries(place)) byId("switches").style[side] = `${pixels}px`;
  home.append(byId("switches"));
}

function closed() {
  placeSwitches();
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
  const showsSymbols = view.symbols && ["letters", "qwerty"].includes(kind);
  drawBoard(byId("board"), { kind: showsSymbols ? "symbols" : kind, keys: state.keys, layout, isOn }, press);
  for (const each of all("[data-set]")) each.ariaPressed = state[each.dataset.set] === each.value;
  for (const each of all("[data-toggle]")) each.ariaPressed = state[each.dataset.toggle];
  byId("pace").textContent = `${state.pace / 1000} s a step`;
  byId("acceptance").textContent = `Hold for ${state.acceptance / 1000} s`;
  byId("bounce").textContent = `Rest for ${state.bounce / 1000} s`;
  byId("draft-place").textContent = state.keepsDraft
    ? `The draft is kept in this browser and in ${start.draft}, even while learning is paused.`
    : "The draft is kept nowhere. It is lost when this page is closed.";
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
  const last = editor.before(200).match(/[\p{L}\p{M}\p{N}]+(?:(?:['’@.+-]|:\/\/|\/)[\p{L}\p{M}\p{N}]+)*/gu)?.slice(-2) ?? [];
  const words = new Set([...last.reverse(), ...menu.shown.words.slice(0, 5)]);
  byId("forgettable").replaceChildren(...[...words].map((word) => button(word, () => forget(word))));
}

function forget(word) {
  confirmed(`Forget “${word}”? It will not be suggested until you write it again.`, () =>
    call("forget", { word }).then(({ subjects }) => forgot(word, subjects), (error) => say(error.message)),
  );
}

// A subject is named after its first words, so forgetting one of them renames it.
function forgot(word, subjects) {
  const wasActive = state.subjects.some((name) => !subjects.includes(name));
  const isActive = (name) => (start.subjects.includes(name) ? state.subjects.includes(name) : wasActive);
  state.subjects = subjects.filter(isActive);
  start.subjects = subjects;
  editor.neverLearn(word);
  byId("unwanted").value = "";
  say(`Forgot “${word}”.`);
  changed().then(drawWords);
}

function stepTime(name, step) {
  const place = SWITCH_TIMES.findLastIndex((time) => time <= state[name]) + step;
  set({ [name]: SWITCH_TIMES[place] ?? state[name] });
}

const actions = {
  undo: () => editor.undo(),
  speak: () => say(speak(area.value.slice(area.selectionStart, area.selectionEnd) || area.value, start.language, say)),
  copy: () => copy(area.value).then(say),
  save: () => say(save(area.value)),
  clear: () =>
    confirmed("Clear the text and start anew?", () => {
      noteSentences(`${area.value}\n`, area.value.length, area.value.length + 1);
      editor.clear();
    }),
  erase: () =>
    confirmed("Erase the draft, without learning from it? This cannot be undone.", () => {
      editor.erase();
      keep(fail, 0);
      say("The draft is erased.");
    }),
  close: ({ target }) => {
    target.closest("dialog").close();
    closed();
  },
  slower: () => set({ pace: paceTimes(1.25) }),
  faster: () => set({ pace: paceTimes(0.8) }),
  holdLess: () => stepTime("acceptance", -1),
  holdMore: () => stepTime("acceptance", 1),
  restLess: () => stepTime("bounce", -1),
  restMore: () => stepTime("bounce", 1),
  resetKeys: () => set({ keys: inOrder }),
  forgetTyped: () => byId("unwanted").value.trim() && forget(byId("unwanted").value.trim()),
  addSubject: () =>
    call("subject", { text: textOutside(state.unlearnable, area.value) }).then(({ name }) => {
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
for (const [id, each] of Object.entries(switches)) each.listenTo(byId(id));

// A pointer leaves the caret in the text.
for (const each of all("header, #menu, #board, #switches, #proposal")) {
  each.addEventListener("mousedown", (event) => {
    event.preventDefault();
    area.focus({ preventScroll: true });
  });
}

function switchFor(key) {
  if (state.switches === "0" || (key !== " " && key !== "Enter")) return null;
  return state.switches === "2" && key === " " ? switches.move : switches.choose;
}

function actionFor({ key, code, altKey, ctrlKey, metaKey, shiftKey, target, repeat }) {
  if (switchFor(key)) return () => switchFor(key).down(repeat);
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
addEventListener("keyup", (event) => {
  if (!switchFor(event.key)) return;
  event.preventDefault(); // Firefox clicks a focused button when Space comes up.
  switchFor(event.key).up();
});
addEventListener("blur", () => Object.values(switches).forEach((each) => each.up()));
for (const type of ["keyup", "click"]) {
  area.addEventListener(type, () => editor.caret !== menu.asked && menu.refresh(keypad.keys));
}
connection.addEventListener("online", () => changed());
onOtherTab(() => {
  area.value = state.text;
  noteRestored(state.text);
  draw();
  menu.refresh();
});

area.disabled = false;
area.focus();
area.setSelectionRange(area.value.length, area.value.length);
set({});
