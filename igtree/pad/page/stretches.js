// Stretches of the draft, as [start, end] in order, that move with the text as it is edited.

export function overlaps(stretches, start, end) {
  return stretches.some(([from, to]) => from < end && start < to);
}

// After `before` has become `after`. With `marksNew`, what was put in becomes a stretch too.
export function followEdit(stretches, before, after, marksNew) {
  if (!stretches.length && !marksNew) return stretches;
  const most = Math.min(before.length, after.length);
  let head = 0;
  while (head < most && before[head] === after[head]) head++;
  let tail = 0;
  while (tail < most - head && before.at(-1 - tail) === after.at(-1 - tail)) tail++;
  const [oldEnd, growth] = [before.length - tail, after.length - before.length];
  const kept = stretches.flatMap(([from, to]) => [
    [from, Math.min(to, head)],
    [Math.max(from, oldEnd) + growth, to + growth],
  ]);
  return joined(marksNew ? [...kept, [head, oldEnd + growth]] : kept);
}

// With each place where `text` has `words`, in any case.
export function withOccurrences(stretches, text, words) {
  const escaped = words.replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&").replace(/['’]/g, "['’]");
  const found = text.matchAll(new RegExp(`(?<![\\p{Cased}\\p{N}])${escaped}(?![\\p{Cased}\\p{N}])`, "giu"));
  return joined([...stretches, ...[...found].map((match) => [match.index, match.index + match[0].length])]);
}

export function textOutside(stretches, text) {
  const starts = [0, ...stretches.map(([, to]) => to)];
  return starts.map((start, at) => text.slice(start, stretches[at]?.[0])).join("\n");
}

function joined(stretches) {
  const result = [];
  for (const [from, to] of stretches.filter(([from, to]) => from < to).sort(([one], [other]) => one - other)) {
    const last = result.at(-1);
    if (last && from <= last[1]) last[1] = Math.max(last[1], to);
    else result.push([from, to]);
  }
  return result;
}
