const ACCENTS = [null, "pointed", "flat-rise", "flat-fall"];
const BOUNDARIES = ["none", "weak", "medium", "strong"];

/** A stored draft of version 1 has bare words, and two characters for each: its accent's and its boundary's number, or a dot. */
export function fromVersion1({ text, lang, langFrom = "user", words: lines, marks, comments }) {
  const words = lines ? lines.split("\n") : [];
  const at = {};
  for (const [index, [accent, boundary]] of (marks.match(/../g) ?? []).entries()) {
    if (accent + boundary !== "..") at[index] = { accent: ACCENTS[accent], boundary: BOUNDARIES[boundary] };
  }
  const commented = Object.fromEntries(comments.map(([index, own]) => [index, { comments: own }]));
  return { text, lang, langFrom, corrections: { words, at, aside: [] }, markup: comments.length ? { words, at: commented } : null };
}
