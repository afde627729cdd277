import { memory } from "./common.js";

const TAB = Math.random().toString(36).slice(2);

/**
 * A draft or a lexicon that is edited here and stored elsewhere. Each change is a `base` and what the user made of it, `mine`.
 * The store merges it with whatever it holds by then. Until that has happened, the change waits in the browser's storage.
 */
export class Kept {
  #changes;
  /** The last change, for as long as it has not been sent. One whose answer was lost is sent again as it was. */
  #open = null;

  /** Takes over the changes that earlier pages have left. */
  constructor(prefix, store) {
    Object.assign(this, { name: prefix + TAB, store, isBackedUp: true });
    const left = memory.keys().filter((key) => key.startsWith(prefix));
    this.#changes = left.flatMap((key) => memory.get(key) ?? []).sort((one, other) => one.time - other.time);
    this.value = this.#changes.at(-1)?.mine;
    if (left.length && this.#backUp()) for (const key of left) memory.set(key, null);
  }

  get isSaved() {
    return !this.#changes.length;
  }

  get changes() {
    return [...this.#changes];
  }

  change(mine) {
    if (!this.#open) this.#changes.push((this.#open = { base: this.value, time: Date.now() }));
    this.value = this.#open.mine = mine;
    this.#backUp();
  }

  /** A change to another version than the one on the screen. */
  add(base, mine) {
    this.#open = null;
    this.#changes.push({ base, mine, time: Date.now() });
    this.#backUp();
  }

  forget() {
    [this.#changes, this.#open] = [[], null];
    this.#backUp();
  }

  /** A change that is refused goes into the next one, which may mend it. */
  async save() {
    let refusal;
    for (const change of [...this.#changes]) {
      if (change === this.#open) this.#open = null;
      try {
        await this.store(change.base, change.mine);
      } catch (error) {
        if (!error.isRefusal) throw error;
        const next = this.#changes[this.#changes.indexOf(change) + 1];
        if (!next && change.mine === this.value) this.#open = change;
        if (next?.base.text !== change.mine.text) {
          refusal = error;
          continue;
        }
        next.base = change.base;
      }
      this.#changes = this.#changes.filter((other) => other !== change);
      this.#backUp();
    }
    if (refusal) throw refusal;
  }

  #backUp() {
    return (this.isBackedUp = memory.set(this.name, this.isSaved ? null : this.#changes));
  }
}
