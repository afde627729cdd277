import { Chapter } from "./chapter.js";
import { debounced, memory, oneAtATime, reporting, say } from "./common.js";
import { Kept } from "./kept.js";
import { LEXICON } from "./shelves.js";

const RETRY_MILLISECONDS = 2_000;

/**
 * The open draft and the lexicon. It saves each change, and then fetches the chapter as it has become.
 * The draft's corrections are always on the words of `chapter`: only the server moves them to other words.
 * Its events are "saving", "draft", "lexicon", "chapter" and "shelf".
 */
export class Session extends EventTarget {
  chapter = null;
  #kept = new Map();
  /** Whether anything has happened since the chapter was asked for, and whether that could change its words. */
  #isOutdated = true;
  #needsWords = true;
  #failure = null;
  #hasFailed = false;

  /** `takesText` says whether the box of "text" or "lexicon" can be given another text now. */
  constructor(shelf, model, takesText) {
    super();
    Object.assign(this, { shelf, model, takesText });
    this.lexicon = this.#keptAs(LEXICON);
  }

  async start() {
    this.lexicon.value ??= await this.shelf.load(LEXICON);
    this.#tell("lexicon");
    for (const item of this.shelf.items) {
      const kept = this.#keptAs(item.key);
      await this.shelf.recover?.(item, kept);
    }
    const prefix = `${this.shelf.place}unsaved:`;
    for (const name of memory.keys()) if (name.startsWith(prefix)) this.#keptAs(name.slice(prefix.length, name.lastIndexOf(":")));
    const last = memory.get(`${this.shelf.place}last`);
    await this.open((this.shelf.items.find(({ key }) => key === last) ?? this.shelf.items[0]).key).finally(this.#save);
  }

  async open(key) {
    const [draft, stored] = [this.#keptAs(key), await this.shelf.load(key)];
    draft.value = { ...stored, ...(draft.isSaved ? {} : draft.value) };
    Object.assign(this, { key, draft, chapter: null });
    memory.set(`${this.shelf.place}last`, key);
    this.#tell("draft");
    this.outdate();
    await this.current();
  }

  /** Drops what has not been saved of these drafts. */
  async discard(keys) {
    for (const key of keys) this.#keptAs(key).forget();
    await this.#save();
  }

  async close(keys) {
    await this.discard(keys);
    this.shelf.close(keys);
  }

  /** `kept` is the draft or the lexicon. A change of marks alone is on the screen already. */
  change(kept, fields) {
    kept.change({ ...kept.value, ...fields });
    this.outdate(!fields.corrections);
  }

  outdate(needsWords = true) {
    this.#isOutdated = true;
    this.#needsWords ||= needsWords;
    this.#tell("saving");
    this.#soon();
  }

  /** The chapter for the text and the settings on the screen. */
  async current() {
    while (this.#needsWords) await this.#refresh();
    return this.chapter;
  }

  /** Gives the function that tells how the text of now would be marked with other corrections. In a book they move no other mark. */
  previewer() {
    const { shelf, key, model, draft: { value }, lexicon } = this;
    const settings = { model, lexicon: lexicon.value.text, shownLang: value.lang };
    return async (corrections) => (shelf.book ? null : new Chapter(await shelf.view(key, settings, { ...value, corrections })));
  }

  /** What the header says, and whether that is bad news. */
  get saving() {
    const unsaved = [...this.#kept.values()].filter((kept) => !kept.isSaved);
    const isSafe = this.shelf.book ? !unsaved.length : unsaved.every((kept) => kept.isBackedUp);
    if (isSafe) return [this.shelf.savedNote, false];
    if (!this.#failure) return ["Saving…", false];
    if (this.stranded.length === unsaved.length) return ["Not saved: changes to a chapter that has left the book", true];
    return [`Not saved: ${this.#failure.isCut ? "the server does not answer. Trying again…" : this.#failure.message}`, true];
  }

  /** The unsaved drafts, with their keys, of chapters that the book no longer has. */
  get stranded() {
    const isGone = (key) => key !== LEXICON && !this.shelf.items.some((item) => item.key === key);
    return this.shelf.book ? [...this.#kept].filter(([key, kept]) => !kept.isSaved && isGone(key)) : [];
  }

  /** Whether leaving the page now would lose something. */
  get isAtRisk() {
    return [...this.#kept.values()].some((kept) => !kept.isSaved && !kept.isBackedUp);
  }

  #soon = debounced(reporting(() => (this.#save(), this.#refresh())), 400);
  #retry = debounced(() => this.outdate(false), RETRY_MILLISECONDS);

  /** One file that cannot be saved holds up no other. */
  #save = oneAtATime(async () => {
    const failures = [];
    for (const kept of this.#kept.values()) await kept.save().catch((error) => failures.push(error));
    this.#failure = failures[0];
    if (failures.some((error) => !error.isRefusal)) this.#retry();
    this.#tell("saving");
  });

  #refresh = oneAtATime(async () => {
    if (!this.#isOutdated) return;
    this.#isOutdated = false;
    if (this.#needsWords) say("Analysing…");
    try {
      await this.#save();
      await this.#fetch();
    } catch (error) {
      if (this.#isOutdated) return; // What failed is not what is on the screen any more.
      this.#isOutdated = this.#hasFailed = true;
      if (!error.isCut) throw error;
      this.#retry();
      throw new Error(`${error.message} Trying again…`);
    } finally {
      this.#tell("shelf");
    }
  });

  /** An answer is dropped if the user has done more meanwhile, since another is then on its way. */
  async #fetch() {
    const { shelf, key, draft, lexicon, model } = this;
    if (!draft) throw new Error("No chapter is open.");
    const words = lexicon.isSaved ? await shelf.load(LEXICON) : lexicon.value;
    if (this.#isOutdated) return;
    const settings = { model, lexicon: words.text, shownLang: draft.value.lang };
    const view = await shelf.view(key, settings, draft.isSaved ? null : draft.value, this.#failure);
    if (this.#isOutdated) return;
    const isNew = !this.chapter?.update(view);
    if (isNew) this.chapter = new Chapter(view);
    const { corrections, language: lang } = this.chapter;
    const text = this.takesText("text", view.text) ? view.text : draft.value.text;
    draft.value = { text, corrections, lang, langFrom: view.langFrom };
    if (this.takesText("lexicon", words.text)) lexicon.value = words;
    const detail = { isNew, wasAsked: this.#needsWords, hasRecovered: this.#hasFailed };
    this.#needsWords = this.#hasFailed = false;
    this.#tell("lexicon");
    this.#tell("chapter", detail);
  }

  #keptAs(key) {
    const { shelf } = this;
    if (!this.#kept.has(key)) this.#kept.set(key, new Kept(`${shelf.place}unsaved:${key}:`, (base, mine) => shelf.save(key, base, mine)));
    return this.#kept.get(key);
  }

  #tell(name, detail) {
    this.dispatchEvent(new CustomEvent(name, { detail }));
  }
}
