// The on-screen keyboard and keypad.

export const COLUMNS = 8;
const NAMES = {
  " ": "Space", "\n": "New line", backspace: "Delete", shift: "Capital", symbols: "123", letters: "abc",
  left: "Word left", right: "Word right", next: "Other word", spell: "Spell",
};
const SPOKEN = { ".": "full stop", ",": "comma", "?": "question mark", "!": "exclamation mark", "'": "apostrophe" };
// Shown in place of the names on a narrow screen.
const ICONS = { " ": "␣", "\n": "↵", backspace: "⌫", shift: "⇧", left: "←", right: "→" };
const QWERTY = ["qwertyuiop", "asdfghjkl'", "zxcvbnm"];
const EDITING = ["\n", "left", "right"];

export function lettersInOrder(letters) {
  return [" ", "backspace", ...letters, ".", ",", "'", "?"];
}

function inRows(keys, columns) {
  return Array.from({ length: Math.ceil(keys.length / columns) }, (_, row) =>
    keys.slice(row * columns, (row + 1) * columns),
  );
}

// Letters of the model's language that QWERTY lacks get rows of their own.
function qwertyRows(keys) {
  const [top, home, bottom] = QWERTY.map((row) => [...row]);
  const others = keys.filter((key) => /^\p{L}$/u.test(key) && !QWERTY.join("").includes(key)).sort();
  const rowsOfOthers = Math.ceil(others.length / (top.length + 2));
  return [
    ...(others.length ? inRows(others, Math.ceil(others.length / rowsOfOthers)) : []),
    top,
    home,
    ["shift", ...bottom, "backspace"],
    ["symbols", ",", " ", ".", "?", ...EDITING],
  ];
}

// `view` says what to show; `press` is given a character or the name of an action.
export function drawBoard(board, view, press) {
  const { kind, keys, layout, isOn } = view;
  const rows = {
    none: () => [],
    letters: () => [...inRows(keys, COLUMNS), ["shift", "symbols", ...EDITING]],
    qwerty: () => qwertyRows(keys),
    symbols: () => [...inRows([" ", "backspace", ..."1234567890.,!?:;-\"()/@&%+=€$¿¡"], COLUMNS), ["letters", ..."_#*", ...EDITING]],
    keypad: () => [...inRows([...layout.keys()], 3), ["next", " ", "backspace"], [...".,?!", "\n", "spell"]],
  }[kind]();

  function button(key) {
    const element = document.createElement("button");
    const letters = kind === "keypad" && layout.get(key);
    element.textContent = letters ? `${key} ${letters}` : (NAMES[key] ?? (isOn.shift ? key.toUpperCase() : key));
    element.className = key in NAMES ? "named" : "";
    element.dataset.press = key;
    if (key in SPOKEN && !letters) element.ariaLabel = SPOKEN[key];
    if (key in ICONS) [element.dataset.icon, element.ariaLabel] = [ICONS[key], NAMES[key]];
    if (key in isOn) element.ariaPressed = isOn[key];
    element.onclick = () => press(key);
    return element;
  }

  const focused = board.contains(document.activeElement) && document.activeElement.dataset.press;
  board.dataset.kind = kind;
  board.replaceChildren(
    ...rows.map((keys) => {
      const row = document.createElement("div");
      row.dataset.row = "";
      row.append(...keys.map(button));
      return row;
    }),
  );
  if (focused) [...board.querySelectorAll("button")].find((each) => each.dataset.press === focused)?.focus();
}
