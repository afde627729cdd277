import { byId, listen, say } from "./common.js";
import { Player } from "./player.js";
import { voice } from "./settings.js";

/** The buttons that play the chapter. Gives the function that plays lists of its words. */
export function setUpTransport(session, marking) {
  const player = new Player(byId("audio"), { onWord: (index) => marking.editor.light(index), onState: show });

  function play(parts) {
    const { chapter } = session;
    marking.showReason();
    return player.play(parts, (words) => ({ ...voice(chapter), text: chapter.json(words) }));
  }

  async function playSentences(count) {
    const { sentences } = await session.current();
    if (!sentences.length) throw new Error("There is no text to play.");
    const first = marking.chosen?.sentence ?? 0;
    await play(sentences.slice(first, first + count));
  }

  function show(state) {
    byId("play").textContent = { stopped: "Play on", paused: "Resume" }[state] ?? "Pause";
    const wasStopped = byId("stop").disabled;
    byId("stop").disabled = state === "stopped";
    if (state !== "stopped" || !wasStopped) say({ waiting: "Making the sound…", playing: "Playing.", paused: "Paused." }[state] ?? "");
  }

  session.addEventListener("draft", () => player.stop());
  session.addEventListener("chapter", ({ detail }) => detail.isNew && player.stop());
  listen({
    play: { click: () => (player.state === "stopped" ? playSentences(Infinity) : player.pauseOrResume()) },
    sentence: { click: () => playSentences(1) },
    stop: { click: () => player.stop() },
  });
  return play;
}
