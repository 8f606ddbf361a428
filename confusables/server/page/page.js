const [text, language, status, list, template] = ["text", "language", "status", "findings", "finding"].map(
  (id) => document.getElementById(id),
);
const PAUSE_MS = 250;
const ignored = new Set();
let timer;
let latest = 0;

async function check() {
  clearTimeout(timer);
  const number = ++latest;
  const checked = text.value;
  try {
    const body = new URLSearchParams({ text: checked, language: language.value });
    const reply = await fetch("v2/check", { method: "POST", body });
    const result = reply.ok ? await reply.json() : await reply.text();
    if (number !== latest) return;
    if (reply.ok) show(checked, result.matches);
    else fail(result);
  } catch {
    if (number === latest) fail("The server does not answer. Your text is still here.");
  }
}

function fail(cause) {
  list.replaceChildren();
  status.textContent = cause;
}

function show(checked, matches) {
  const shown = matches.filter((match) => !ignored.has(identity(match)));
  const hadFocus = list.contains(document.activeElement);
  list.replaceChildren(...shown.map((match) => card(checked, match)));
  const count = shown.length === 1 ? "1 finding" : `${shown.length || "No"} findings`;
  status.textContent = checked.trim() ? count : "";
  if (hadFocus) (list.querySelector("button") ?? text).focus();
}

function identity({ rule, context }) {
  return `${rule.id} ${context.offset} ${context.text}`;
}

function card(checked, match) {
  const item = template.content.cloneNode(true);
  const { text: context, offset, length } = match.context;
  const parts = [context.slice(0, offset), context.slice(offset, offset + length), context.slice(offset + length)];
  [...item.querySelector(".context").children].forEach((part, at) => (part.textContent = parts[at]));
  item.querySelector(".evidence").textContent = match.message;
  const ignore = item.querySelector(".ignore");
  ignore.onclick = () => {
    ignored.add(identity(match));
    check();
  };
  for (const { value } of match.replacements) {
    const button = Object.assign(document.createElement("button"), { type: "button", className: "accept" });
    button.textContent = `Use “${value}”`;
    button.onclick = () => accept(checked, match, value);
    ignore.before(button);
  }
  return item;
}

function accept(checked, { offset, length }, word) {
  // After an edit, the offsets are of a text that is gone.
  if (text.value === checked) {
    text.focus();
    text.setSelectionRange(offset, offset + length);
    // Only this way of editing can be undone.
    if (!document.execCommand("insertText", false, word)) text.setRangeText(word);
  }
  check();
}

text.oninput = () => {
  latest++;
  clearTimeout(timer);
  timer = setTimeout(check, PAUSE_MS);
};
language.onchange = check;
check();
for (const { name, code, longCode } of await (await fetch("v2/languages")).json()) {
  if (![...language.options].some((option) => option.value.split("-")[0] === code)) {
    language.add(new Option(name, longCode));
  }
}
