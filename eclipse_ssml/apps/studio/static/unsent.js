import { memory } from "./common.js";

/** A participant's marks and ratings that the server does not have yet, by the position of their trial. */
export class Unsent {
  #name;
  /** They are here while the browser's storage refuses them. */
  #unstored;

  constructor(key) {
    this.#name = `unsent:${key}`;
  }

  get #all() {
    return this.#unstored ?? memory.get(this.#name) ?? {};
  }

  get positions() {
    return Object.keys(this.#all).map(Number);
  }

  get(position) {
    return this.#all[position];
  }

  set(position, answer) {
    this.#save({ ...this.#all, [position]: answer });
  }

  delete(position) {
    const { [position]: _, ...rest } = this.#all;
    this.#save(rest);
  }

  #save(all) {
    this.#unstored = memory.set(this.#name, Object.keys(all).length ? all : null) ? null : all;
  }
}
