// Ways out for the text. Each returns what to tell the writer.

export async function copy(text) {
  try {
    await navigator.clipboard.writeText(text);
    return "Copied.";
  } catch {
    return "The browser did not allow copying. Select the text and press Ctrl+C.";
  }
}

export function save(text) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([text], { type: "text/plain;charset=utf-8" }));
  link.download = "writing.txt";
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  return "Saved as writing.txt, among your downloads.";
}

export function speak(text, modelLanguage, report) {
  if (!window.speechSynthesis) return "This browser has no voice.";
  if (speechSynthesis.speaking) {
    speechSynthesis.cancel();
    return "Stopped speaking.";
  }
  const utterance = new SpeechSynthesisUtterance(text);
  // Some browsers' first voice sends the text to a server.
  const local = speechSynthesis.getVoices().filter((voice) => voice.localService);
  const language = modelLanguage ?? navigator.language.split("-")[0];
  const native = local.filter((voice) => voice.lang.startsWith(language));
  const voices = native.length ? native : local;
  utterance.voice = voices.find((voice) => voice.default) ?? voices[0] ?? null;
  utterance.onerror = ({ error }) => ["canceled", "interrupted"].includes(error) || report("This browser has no voice.");
  utterance.onend = () => report("");
  speechSynthesis.speak(utterance);
  return "Speaking. Choose Speak again to stop.";
}
