// From the marks that were heard in a sentence to corrections, and to a report of them.
import { MARKS } from "./chapter.js";
import { PAUSES } from "./reasons.js";

const LISTED = 6;
const textOf = (words) => words.map(({ before, text, after }) => before + text + after).join(" ");
const marksOf = ({ accent, boundary }) => ({ accent, boundary });
const shortened = (items, rest) => (items.length > LISTED ? [...items.slice(0, LISTED - 1), rest(items.length - LISTED + 1)] : items);
const listed = (texts) => shortened(texts.map((text) => `“${text}”`), (count) => `and ${count} more`).join(", ");

/** The sentence in a chapter that may have been edited. If either version has it twice, nothing tells which was meant. */
function findAgain(said, chapter) {
  if (chapter === said.chapter) return said.words;
  const [earlier, now] = [said.chapter, chapter].map(({ sentences }) => sentences.filter((words) => textOf(words) === textOf(said.words)));
  if (earlier.length !== 1 || now.length !== 1) throw new Error("The text was edited meanwhile, so say the sentence again.");
  return now[0];
}

/** The marks that differ. The model fits its other marks to these, so any that it would move are corrected too. */
async function changesFor(session, chapter, words, marks) {
  const [changes, preview] = [{}, session.previewer()];
  const wanted = words.flatMap((word, place) => MARKS.map((mark) => [word.index, mark, { ...word, ...marks[place] }[mark]]));
  for (let shown = chapter; shown; shown = await preview(chapter.with(changes))) {
    const differing = wanted.filter(([index, mark, value]) => shown.words[index][mark] !== value && !(mark in (changes[index] ?? {})));
    if (!differing.length) break;
    for (const [index, mark, value] of differing) changes[index] = { ...changes[index], [mark]: value };
  }
  return changes;
}

function report(words, before, unheard) {
  const groups = new Map();
  const note = (what, { text }) => groups.set(what, [...(groups.get(what) ?? []), text]);
  words.forEach((word, place) => {
    const { accent, boundary } = before[place];
    if (word.accent !== accent) note(!word.accent ? "No accent on" : accent ? "Another melody on" : "An accent on", word);
    if (word.boundary !== boundary) note(`${PAUSES[word.boundary]} after`, word);
  });
  const changes = [...groups].map(([what, texts]) => `${what} ${listed(texts)}.`).join(" ");
  const missed = listed(unheard.map((texts) => shortened(texts, () => "…").join(" ")));
  const outcome = changes ? `Changed: ${changes}` : "Nothing has changed: you said it as it is marked.";
  return missed ? `${outcome} Not heard, and left as it is: ${missed}.` : outcome;
}

/** Corrects the sentence that was `said`, as one step of the history. Gives the report. */
export async function takeOver(session, history, said, { marks, unheard }, signal) {
  const chapter = await session.current();
  const words = findAgain(said, chapter);
  const changes = await changesFor(session, chapter, words, marks);
  const isOutdated = chapter !== (await session.current());
  signal.throwIfAborted();
  if (isOutdated) return takeOver(session, history, said, { marks, unheard }, signal);
  const before = words.map(marksOf);
  const { at } = chapter.with(changes);
  if (Object.keys(changes).length) history.correctAtOnce(Object.fromEntries(Object.keys(changes).map((index) => [index, at[index]])));
  return report(words, before, unheard);
}
