export const MARKS = ["accent", "boundary"];
const isSame = (one, other) => JSON.stringify(one) === JSON.stringify(other);
const sentencesOf = (document) => document.paragraphs.flatMap(({ sentences }) => sentences.map(({ words }) => words));

/** Whether the model's choice was a close call. Its thresholds lie a little under a half. */
function isUnsure({ reasoned }, mark) {
  return Boolean(reasoned) && Math.abs(reasoned[`${mark}_probability`] - 0.45) < 0.12;
}

/** A text with its marks as the server gave them, and the corrections that have been made since. */
export class Chapter {
  constructor(view) {
    this.sentences = sentencesOf(view.document).map((words, sentence) => words.map(() => ({ sentence, uncorrected: {} })));
    this.words = this.sentences.flat();
    this.words.forEach((word, index) => (word.index = index));
    this.corrections = view.corrections;
    this.update(view);
  }

  /** Takes new marks and sounds in place, so that nobody loses their place. Says no to a view of other words. */
  update({ document, corrections, contours, warnings, aside, unfinished, rate, has_reasons }) {
    const sentences = sentencesOf(document);
    const lengths = (own) => own.map((words) => words.length);
    if (!isSame(corrections.words, this.corrections.words) || !isSame(lengths(sentences), lengths(this.sentences))) return false;
    Object.assign(this, { contours, warnings, aside, unfinished, rate, language: document.language });
    this.corrections = { ...corrections, words: this.corrections.words };
    sentences.flat().forEach((given, index) => {
      const word = Object.assign(this.words[index], { given, text: given.text, before: given.before, after: given.after });
      if (has_reasons) word.reasoned = given;
      for (const mark of MARKS) if (!(mark in (corrections.at[index] ?? {}))) word.uncorrected[mark] = given[mark];
    });
    let number = 0;
    this.paragraphs = document.paragraphs.map((paragraph) => ({
      ...paragraph,
      sentences: paragraph.sentences.map((sentence) => ({ ...sentence, words: this.sentences[number++] })),
    }));
    this.sentences.forEach((words) => this.#settle(words));
    return true;
  }

  /** Takes each word's reasons, if they are for these words. */
  explain({ words, reasons }) {
    if (!isSame(words, this.corrections.words)) return;
    reasons.forEach((reasoned, index) => (this.words[index].reasoned = reasoned));
    this.sentences.forEach((own) => this.#settle(own));
  }

  /**
   * The corrections that a change of a word's marks asks for, by word. A mark that is put back as it was is withdrawn.
   * A flat hat is asked for as a whole: its other half is the nearest accent.
   */
  edits(index, change) {
    const correction = { ...this.corrections.at[index], ...change };
    if (!change.accent?.startsWith("flat")) {
      for (const mark in change) if (change[mark] === this.words[index].uncorrected[mark]) delete correction[mark];
      return { [index]: correction };
    }
    const rises = change.accent === "flat-rise";
    const other = this.#nextAccent(index, rises ? 1 : -1);
    if (!other) throw new Error(`That needs another accent ${rises ? "after" : "before"} it, with no pause between the two.`);
    return { [index]: correction, [other.index]: { ...this.corrections.at[other.index], accent: rises ? "flat-fall" : "flat-rise" } };
  }

  /** The corrections as they would be with these marks of these words. */
  with(changes) {
    const changed = Object.entries(changes).map(([index, change]) => [index, { ...this.corrections.at[index], ...change }]);
    return { ...this.corrections, at: { ...this.corrections.at, ...Object.fromEntries(changed) } };
  }

  apply(edits) {
    const at = Object.entries({ ...this.corrections.at, ...edits }).filter(([, correction]) => MARKS.some((mark) => correction[mark] !== undefined));
    this.corrections = { ...this.corrections, at: Object.fromEntries(at) };
    for (const index in edits) this.#settle(this.sentences[this.words[index].sentence]);
  }

  /** The whole chapter, or these words as one sentence, as our JSON. The server adds the tones and pauses that fit the marks. */
  json(only) {
    const bare = ({ accent, boundary, given: { text, before, after, spoken, pronunciation, delivery, sense, quoted } }) =>
      ({ text, before, after, accent, boundary, spoken, pronunciation, delivery, sense, quoted });
    const paragraphs = (only ? [{ sentences: [{ words: only }] }] : this.paragraphs).map((paragraph) => ({
      ...paragraph,
      sentences: paragraph.sentences.map((sentence) => ({ ...sentence, words: sentence.words.map(bare) })),
    }));
    return JSON.stringify({ version: 1, language: this.language, paragraphs });
  }

  /** Works out what a sentence's words show. Half of a flat hat becomes a pointed one, as it does in the sound. */
  #settle(words) {
    for (const word of words) {
      const correction = this.corrections.at[word.index] ?? {};
      Object.assign(word, { accent: word.given.accent, boundary: word.given.boundary, unsure: {}, corrected: {} }, word.uncorrected, correction);
      for (const mark of MARKS) {
        word.corrected[mark] = mark in correction;
        word.unsure[mark] = !word.corrected[mark] && isUnsure(word, mark);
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
