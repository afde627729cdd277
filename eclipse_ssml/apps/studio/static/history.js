import { byId, listen } from "./common.js";

/** Undo and Redo. A step is a draft or lexicon `before` and `after`. Undoing it is a change like any other, so it spares other tabs' work. */
export class History {
  #undoing = [];
  #redoing = [];

  /** `correct` shows corrections at once, which is possible while the words are still the same. */
  constructor(session, correct) {
    Object.assign(this, { session, correct });
    listen({
      undo: { click: () => this.#travel(this.#undoing, this.#redoing) },
      redo: { click: () => this.#travel(this.#redoing, this.#undoing) },
    });
    session.addEventListener("draft", () => ((this.#undoing.length = this.#redoing.length = 0), this.#show()));
    session.addEventListener("chapter", () => this.#undoing.at(-1) && (this.#undoing.at(-1).isTyping = false));
  }

  /** Makes a change that can be undone. What is typed without a rest is one step. */
  change(kept, fields, isTyping = false) {
    const before = isTyping && this.#undoing.at(-1)?.isTyping ? this.#undoing.pop().before : kept.value;
    this.session.change(kept, fields);
    this.#note(kept, before, isTyping);
  }

  /** Gives several words their corrections, in one step. */
  correctAtOnce(edits) {
    const { draft } = this.session;
    const before = draft.value;
    this.correct(edits);
    this.#note(draft, before);
  }

  #note(kept, before, isTyping = false) {
    this.#undoing.push({ kept, before, after: kept.value, isTyping });
    this.#redoing.length = 0;
    this.#show();
  }

  async #travel(from, to) {
    const { session } = this;
    const { kept, before, after } = from.pop();
    to.push({ kept, before: after, after: before });
    this.#show();
    if (before.text === after.text && before.corrections && before.corrections.words === session.chapter?.corrections.words) {
      const [earlier, later] = [before.corrections.at, after.corrections.at];
      const changed = Object.keys({ ...earlier, ...later }).filter((index) => earlier[index] !== later[index]);
      return this.correct(Object.fromEntries(changed.map((index) => [index, earlier[index] ?? {}])));
    }
    kept.add(after, before);
    session.outdate();
    await session.current();
  }

  #show() {
    [byId("undo").disabled, byId("redo").disabled] = [!this.#undoing.length, !this.#redoing.length];
  }
}
