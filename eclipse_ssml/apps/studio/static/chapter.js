import { request, warningsOf } from "./common.js";
import { BOUNDARIES } from "./editor.js";

const ACCENTS = [null, "pointed", "flat-rise", "flat-fall"];
const UNSURE = 0.12;

/**
 * A draft is all that must be kept: `text`, and the `fixes` that the user or a file has made to some of its `words`.
 * The other marks come from the model again. In storage, a word's fixes take two characters.
 */
export function packed({ fixes, words, ...rest }) {
  const code = (list, value) => (value === undefined ? "." : list.indexOf(value));
  const marks = fixes.map(({ accent, boundary }) => `${code(ACCENTS, accent)}${code(BOUNDARIES, boundary)}`).join("");
  const comments = fixes.flatMap((fix, index) => (fix.comments ? [[index, fix.comments]] : []));
  return { ...rest, version: 1, words: words.join("\n"), marks, comments };
}

export function unpacked({ words, marks, comments, ...rest }) {
  const fixes = (marks.match(/../g) ?? []).map(([accent, boundary]) => ({ accent: ACCENTS[accent], boundary: BOUNDARIES[boundary] }));
  for (const [index, own] of comments) fixes[index].comments = own;
  return { ...rest, words: words ? words.split("\n") : [], fixes };
}

export const countFixes = (fixes) => fixes.filter(({ accent, boundary }) => accent !== undefined || boundary).length;

/** A text with the model's marks, and the fixes on top of them. */
export class Chapter {
  static async analyse(draft, settings) {
    const response = await request("/studio/analyse", { ...settings, shown_lang: draft.lang, text: draft.text, earlier: draft.words, explain: true });
    return new Chapter(draft, settings, await response.json(), warningsOf(response));
  }

  constructor(draft, settings, { document, contours, moved }, warnings) {
    Object.assign(this, { text: draft.text, langFrom: draft.langFrom, settings, contours, warnings, moved, language: document.language });
    this.paragraphs = document.paragraphs.map(({ sentences }) => sentences.map(({ words }) => words));
    this.sentences = this.paragraphs.flat();
    this.kinds = document.paragraphs.map(({ kind }) => kind);
    const all = document.paragraphs.flatMap(({ sentences }) => sentences);
    this.afterSceneBreak = new Set(all.filter((sentence) => sentence.after_scene_break).map(({ words }) => words));
    this.words = this.sentences.flat();
    this.words.forEach((word, index) => Object.assign(word, { index, why: word.why ?? [], model: { accent: word.accent, boundary: word.boundary } }));
    this.sentences.forEach((words, sentence) => words.forEach((word) => (word.sentence = sentence)));
    this.takeFixes(draft.fixes);
  }

  /** Moves the fixes of the draft that was analysed to the same words in this text. */
  takeFixes(earlier) {
    this.fixes = this.words.map(() => ({}));
    for (const [from, to] of this.moved) this.fixes[to] = earlier[from];
    this.lost = countFixes(earlier) - countFixes(this.fixes);
    this.sentences.forEach((_, number) => this.#settle(number));
  }

  get draft() {
    return { text: this.text, words: this.words.map((word) => word.text), fixes: this.fixes };
  }

  /** Gives the edits that undo it. A flat hat is asked for as a whole: its other half is the nearest accent. */
  edit(index, change) {
    const edits = [[index, { ...this.fixes[index], ...change }]];
    if (change.accent?.startsWith("flat")) {
      const rises = change.accent === "flat-rise";
      const other = this.#nextAccent(index, rises ? 1 : -1);
      if (!other) throw new Error(`That needs another accent ${rises ? "after" : "before"} it, with no pause between the two.`);
      edits.push([other.index, { ...this.fixes[other.index], accent: rises ? "flat-fall" : "flat-rise" }]);
    }
    return this.apply(edits);
  }

  apply(edits) {
    const inverse = edits.map(([index]) => [index, this.fixes[index]]);
    for (const [index, fix] of edits) this.fixes[index] = fix;
    this.#settle(this.words[edits[0][0]].sentence);
    return inverse;
  }

  /** The whole chapter, or only these sentences, as our JSON. The server adds the tones and pauses that fit the marks. */
  json(sentences) {
    const bare = ({ text, before, after, accent, boundary, spoken, pronunciation }) =>
      ({ text, before, after, accent, boundary, spoken, pronunciation });
    const paragraphs = (sentences ? [sentences] : this.paragraphs).map((own, number) => ({
      kind: sentences ? undefined : this.kinds[number],
      comments: sentences ? [] : own.flat().flatMap(({ index }) => this.fixes[index].comments ?? []),
      sentences: own.map((words) => ({ words: words.map(bare), after_scene_break: this.afterSceneBreak.has(words) })),
    }));
    return JSON.stringify({ version: 1, language: this.language, paragraphs });
  }

  /** Works out what a sentence's words show. Half of a flat hat becomes a pointed one, as it does in the sound. */
  #settle(number) {
    const words = this.sentences[number];
    for (const word of words) {
      const fix = this.fixes[word.index];
      [word.unsure, word.corrected] = [{}, {}];
      for (const mark of ["accent", "boundary"]) {
        word[mark] = fix[mark] === undefined ? word.model[mark] : fix[mark];
        word.corrected[mark] = word[mark] !== word.model[mark];
        word.unsure[mark] = !word.corrected[mark] && Math.abs(word[`${mark}_probability`] - 0.45) < UNSURE;
      }
    }
    const isWhole = ({ accent, index }) =>
      accent === "flat-rise" ? this.#nextAccent(index, 1)?.accent === "flat-fall" : this.#nextAccent(index, -1)?.accent === "flat-rise";
    for (const word of words.filter((word) => word.accent?.startsWith("flat") && !isWhole(word))) word.accent = "pointed";
  }

  #nextAccent(index, step) {
    const { sentence } = this.words[index];
    for (let at = index + step; this.words[at]?.sentence === sentence; at += step) {
      if (this.words[step > 0 ? at - 1 : at].boundary !== "none") return null;
      if (this.words[at].accent) return this.words[at];
    }
    return null;
  }
}
