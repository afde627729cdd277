// Where drafts and the lexicon are stored: in this browser, or in a book's work folder. Both shelves have the same methods.
// A draft has a `text`, its `corrections`, a `lang`, and `langFrom`: the "text", the "file" or the "user". The lexicon has only a `text`.
import { ask, memory, request, warningsOf } from "./common.js";
import { fromVersion1 } from "./version1.js";

export const LEXICON = "lexicon";
const VERSION = 2;
const NO_ROOM = "This browser cannot keep your work. Close a file, or download it as marked text.";

async function viewFrom(path, body) {
  const response = await request(path, body);
  return { ...(await response.json()), warnings: warningsOf(response) };
}

export class BrowserShelf {
  place = "studio:";
  savedNote = "Kept in this browser";

  constructor(lang, sample) {
    this.sample = { text: sample, corrections: null, lang, langFrom: "text" };
  }

  /** The list is read anew for each use, since another tab may have changed it. */
  get items() {
    return memory.get("studio:items") ?? [{ key: "own", title: "Your text" }];
  }

  /** The chapters of the file that this one is from. */
  fileOf(key) {
    return this.items.filter((item) => item.key.split("-")[0] === key.split("-")[0]);
  }

  async load(key) {
    if (key === LEXICON) return { text: memory.get("studio:lexicon") ?? "" };
    const { text, corrections, lang, langFrom } = this.#stored(key);
    return { text, corrections, lang, langFrom };
  }

  async save(key, base, mine) {
    const before = JSON.stringify(memory.get(this.place + key));
    const stored = key === LEXICON ? await this.load(key) : this.#stored(key, base);
    const { lang, langFrom } = mine.lang !== base.lang || mine.langFrom !== base.langFrom || stored.langFrom === "text" ? mine : stored;
    const merged = await ask(key === LEXICON ? "/studio/merge-lexicon" : "/studio/merge", { base, mine, stored, lang });
    if (before !== JSON.stringify(memory.get(this.place + key))) return this.save(key, base, mine);
    const record = key === LEXICON ? merged.text : { ...stored, ...merged, lang, langFrom, version: VERSION };
    if (!memory.set(this.place + key, record)) throw Object.assign(new Error(NO_ROOM), { isRefusal: true });
    // Another tab has closed the file while this one was still working on it.
    if (key !== LEXICON && !this.fileOf(key).length) memory.set("studio:items", [...this.items, { key, title: merged.text.slice(0, 30) }]);
  }

  /** The stored draft with its marks, or else the `unsaved` one. */
  async view(key, { model, lexicon, shownLang }, unsaved) {
    const { text, corrections, lang, langFrom, markup } = { ...this.#stored(key), ...unsaved };
    const languages = langFrom === "text" ? { shown_lang: shownLang } : { lang };
    return { ...(await viewFrom("/studio/analyse", { text, corrections, markup, model, lexicon, ...languages })), text, langFrom };
  }

  async guesses(key, lang, lexicon) {
    const chapters = this.fileOf(key);
    const found = await ask("/studio/guesses", { chapters: chapters.map(({ key }) => this.#stored(key)), lang, lexicon });
    return found.map((word) => ({ ...word, key: chapters[word.chapter].key }));
  }

  /** An opened file's chapters come beside what is there already. Gives the first one's key. */
  add(chapters, lang, langFrom) {
    const file = `${Date.now()}${Math.random().toString(36).slice(2, 6)}`;
    const added = chapters.map(({ title }, number) => ({ key: `${file}-${number}`, title }));
    const keep = ({ key }, number) => memory.set(this.place + key, { ...chapters[number], corrections: null, lang, langFrom, version: VERSION });
    if (added.every(keep) && memory.set("studio:items", [...this.items, ...added])) return added[0].key;
    for (const { key } of added) memory.set(this.place + key, null);
    throw new Error("This browser has no room for that file. Close another, or use `eclipse-ssml book --work` and `serve --work`.");
  }

  /** Whether the user may have changed this chapter. */
  hasWork(key) {
    return this.#stored(key).corrections !== null;
  }

  close(keys) {
    memory.set("studio:items", this.items.filter(({ key }) => !keys.includes(key)));
    for (const key of keys) memory.set(this.place + key, null);
  }

  #stored(key, otherwise = this.sample) {
    const record = memory.get(this.place + key) ?? otherwise;
    return record.version === 1 ? fromVersion1(record) : record;
  }
}

export class BookShelf {
  savedNote = "Saved in the book";

  static open() {
    return new BookShelf().#update();
  }

  /** A title may have been edited, and `book` may have run with other chapters or another model. */
  async #update() {
    const { id, chapters, ...book } = await ask("/studio/book");
    const items = chapters.map(({ file, title }) => ({ key: file, title }));
    return Object.assign(this, { book, items, place: `book:${id}:` });
  }

  async load(key) {
    return { ...(await ask(this.#path(key))), ...(key === LEXICON ? {} : { lang: this.book.lang, langFrom: "file" }) };
  }

  async save(key, base, mine) {
    await request(this.#path(key), { base, mine }, "PUT");
  }

  async view(key, settings, unsaved, failure) {
    try {
      if (unsaved) throw failure;
      return { ...(await viewFrom(`${this.#path(key)}/marks`)), langFrom: "file" };
    } finally {
      await this.#update();
    }
  }

  /** These take the model's time, so they come after the marks. */
  reasons(key) {
    return ask(`${this.#path(key)}/reasons`);
  }

  async guesses() {
    return (await ask("/studio/book-guesses")).map((word) => ({ ...word, key: word.file }));
  }

  /** Turns an unsaved draft of version 1 into a change. Its text may be older than the chapter's. */
  async recover({ key, title }, kept) {
    const record = memory.get(this.place + key);
    if (record?.version !== 1) return;
    const { base, mine, is_outdated } = await ask(`${this.#path(key)}/recover`, { ...fromVersion1(record), revision: record.revision });
    const question = `The text of “${title}” differs from your last, unsaved draft of it. Use the draft's text? Its marks are kept either way.`;
    kept.add(base, is_outdated && !confirm(question) ? { ...mine, text: base.text } : mine);
    if (kept.isBackedUp) memory.set(this.place + key, null);
  }

  #path(key) {
    return `/studio/book/${key === LEXICON ? "lexicon.txt" : encodeURIComponent(key)}`;
  }
}
