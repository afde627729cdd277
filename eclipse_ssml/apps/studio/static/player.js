import { ask } from "./common.js";

/** Plays a sentence at a time, and fetches the next one meanwhile. */
export class Player {
  #turn = 0;

  /** `onState` gets stopped, waiting, playing or paused. */
  constructor(audio, { onWord, onState }) {
    Object.assign(this, { audio, onWord, onState, state: "stopped" });
  }

  /** Each part is a list of words. `order` makes its request only when it is due, so that a change made while listening is heard. */
  async play(parts, order) {
    this.stop();
    const turn = this.#turn;
    const bodyOf = (words) => ({ ...order(words), from: "json", timings: true });
    const fetched = (body) => {
      const answer = ask("/v1/speech", body);
      answer.catch(() => {}); // It is reported only if its turn comes.
      return { key: JSON.stringify(body), answer };
    };
    this.#set("waiting");
    try {
      let ahead;
      for (let number = 0; number < parts.length && turn === this.#turn; number++) {
        const body = bodyOf(parts[number]);
        const { audio, words } = await (ahead?.key === JSON.stringify(body) ? ahead : fetched(body)).answer;
        if (turn !== this.#turn) return;
        ahead = parts[number + 1] && fetched(bodyOf(parts[number + 1]));
        await this.#sound(audio, words, parts[number][0].index, turn);
      }
    } finally {
      if (turn === this.#turn) this.stop();
    }
  }

  pauseOrResume() {
    this.#set(this.state === "paused" ? "playing" : "paused");
    if (this.state === "paused") this.audio.pause();
  }

  stop() {
    this.#turn++;
    this.audio.pause();
    this.onWord(-1);
    this.#set("stopped");
  }

  async #sound(base64, times, firstWord, turn) {
    const { audio } = this;
    URL.revokeObjectURL(audio.src);
    audio.src = URL.createObjectURL(new Blob([Uint8Array.from(atob(base64), (byte) => byte.charCodeAt(0))], { type: "audio/wav" }));
    if (this.state === "waiting") this.#set("playing");
    while (turn === this.#turn && !audio.ended) {
      if (this.state === "playing" && audio.paused) {
        await audio.play().catch((error) => {
          if (error.name !== "AbortError") throw new Error("The browser could not play the sound.");
        });
      }
      const heard = times.findLastIndex(({ start }) => start <= audio.currentTime);
      if (turn === this.#turn) this.onWord(firstWord + Math.max(heard, 0));
      await new Promise((resolve) => setTimeout(resolve, 30));
    }
  }

  #set(state) {
    this.state = state;
    this.onState(state);
  }
}
