// Where drafts are kept: in this browser, or in a book's work folder. Both kinds of shelf have the same methods.
import { ask, memory } from "./common.js";
import { packed, unpacked } from "./chapter.js";

export class BrowserShelf {
  constructor(lang, sample) {
    [this.lang, this.sample] = [lang, sample];
    this.items = memory.get("studio:items") ?? [{ key: "own", title: "Your text" }];
    this.lexicon = memory.get("studio:lexicon") ?? "";
    this.place = "studio:";
  }

  async load(key) {
    const kept = memory.get(this.place + key);
    return kept ? unpacked(kept) : { text: this.sample, words: [], fixes: [], lang: this.lang, langFrom: "text" };
  }

  /** Gives what to tell the user. */
  keep(key, draft) {
    if (!memory.set(this.place + key, packed(draft))) throw new Error("This browser cannot keep your work. Download it as marked text.");
    return "Kept in this browser";
  }

  async save() {}

  async saveLexicon(text) {
    memory.set("studio:lexicon", text);
  }

  /** An opened file's chapters come beside what is there already. Gives the first one's key. */
  add(chapters, lang, langFrom) {
    const added = chapters.map(({ title }, number) => ({ key: `${Date.now()}-${number}`, title }));
    try {
      added.forEach(({ key }, number) => this.keep(key, { ...chapters[number], lang, langFrom }));
    } catch {
      for (const { key } of added) memory.set(this.place + key, null);
      throw new Error("This browser has no room for that file. Use `eclipse-ssml book --work` and `serve --work` for it.");
    }
    this.items.push(...added);
    memory.set("studio:items", this.items);
    return added[0].key;
  }
}

export class BookShelf {
  static async open() {
    const [book, lexicon] = await Promise.all([ask("/studio/book"), ask("/studio/book/lexicon.txt")]);
    const items = book.chapters.map(({ file, title }) => ({ key: file, title }));
    const revisions = { "lexicon.txt": lexicon.revision };
    return Object.assign(new BookShelf(), { lang: book.lang, items, lexicon: lexicon.text, place: `book:${book.id}:`, revisions });
  }

  #saving = Promise.resolve();

  /** Changes that never reached the file come back, unless it has changed since. */
  async load(key) {
    await this.#saving;
    const { chapters, revision } = await ask(`/studio/book/${encodeURIComponent(key)}`);
    const kept = memory.get(this.place + key);
    this.revisions[key] = revision;
    if (kept && (kept.revision === revision || confirm("This chapter's file has changed since your last, unsaved corrections. Replace it with your version?"))) {
      return { ...unpacked(kept), isUnsaved: true };
    }
    memory.set(this.place + key, null);
    return { ...chapters[0], lang: this.lang };
  }

  keep(key, draft) {
    this.kept = { ...packed(draft), revision: this.revisions[key] };
    memory.set(this.place + key, this.kept);
    return "Saving…";
  }

  async save(key, chapter) {
    const { kept } = this;
    await this.#put(key, chapter.json());
    const isLatest = kept === this.kept && kept?.text === chapter.text;
    const later = memory.get(this.place + key);
    memory.set(this.place + key, isLatest || !later ? null : { ...later, revision: this.revisions[key] });
    return isLatest ? "Saved in the book" : undefined;
  }

  async saveLexicon(text) {
    if (text !== this.lexicon) await this.#put("lexicon.txt", text);
    this.lexicon = text;
  }

  /** One at a time, since each must name the revision that the one before it made. */
  #put(name, text) {
    const done = this.#saving.then(async () => {
      const body = { text, revision: this.revisions[name] };
      this.revisions[name] = (await ask(`/studio/book/${encodeURIComponent(name)}`, body, "PUT")).revision;
    });
    this.#saving = done.catch(() => {});
    return done.catch((error) => {
      throw new Error(`Not saved: ${error.message}${error.status === 409 ? ". Reload the page to choose a version." : ""}`);
    });
  }
}
