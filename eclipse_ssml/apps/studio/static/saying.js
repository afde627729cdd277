// Say it like this: the user records or uploads the chosen sentence, and its marks become corrections.
import { ask, byId, listen } from "./common.js";
import { chosenFile, sentFile } from "./files.js";
import { takeOver } from "./heard.js";
import { record } from "./microphone.js";

const BUTTON = { idle: "Say it like this", waiting: "Working…", recording: "Done" };

function tell(message, isError = false) {
  byId("heard").textContent = message;
  byId("heard").classList.toggle("error", isError);
}

function show(state, message) {
  Object.assign(byId("record"), { textContent: BUTTON[state], ariaDisabled: state === "waiting" });
  byId("saying").dataset.state = state;
  const hadFocus = byId("saying").contains(document.activeElement);
  [byId("upload").hidden, byId("cancel").hidden, byId("level").hidden] = [state !== "idle", state === "idle", state !== "recording"];
  if (hadFocus) byId("record").focus();
  if (message) tell(message);
}

/** The server fetches nothing for a recording unless the user agrees. */
async function fetchIfAgreed({ name, megabytes }) {
  const question = `To hear a recording, the server needs ${name}: a download of ${megabytes} MB, once. Fetch it now?`;
  if (!confirm(question)) throw new Error(`Without ${name}, no recording can be heard.`);
  tell(`Fetching ${name}, ${megabytes} MB. This can take some minutes…`);
  await ask("/studio/hearing/fetch", {});
}

export function setUpSaying(session, marking) {
  /** The controllers of the take that is under way: one ends its recording, and one gives it up. */
  let take;

  /** Shows which sentence is meant, until the signal. */
  function light(words, signal) {
    const boxes = words.map(({ index }) => marking.editor.cells[index].box);
    for (const box of boxes) box.classList.add("asked");
    for (const box of [boxes.at(-1), boxes[0]]) box.scrollIntoView({ block: "nearest" });
    signal.addEventListener("abort", () => boxes.forEach((box) => box.classList.remove("asked")));
    marking.showReason();
  }

  function fromMicrophone({ done, over }, mostSeconds) {
    byId("stop").click();
    tell("Waiting for the microphone…");
    return record(AbortSignal.any([done.signal, over.signal]), mostSeconds, (seconds, loudness) => {
      if (!seconds) show("recording", "Recording. Say the shaded sentence, then press Done.");
      [byId("record").textContent, byId("level").value] = [`${BUTTON.recording} (${Math.floor(seconds)} s)`, loudness];
    });
  }

  /** Without a file, it records one. */
  async function hear(own, file) {
    const { signal } = own.over;
    const unlessOver = (promise) => promise.finally(() => signal.throwIfAborted());
    const [chapter, terms] = await unlessOver(Promise.all([session.current(), ask("/studio/hearing")]));
    const words = chapter.sentences[marking.chosen?.sentence ?? 0];
    if (!words) throw new Error("There is no text to say.");
    light(words, signal);
    file ??= await unlessOver(fromMicrophone(own, terms.seconds));
    show("waiting");
    const sent = await unlessOver(sentFile(file, terms.megabytes));
    if (terms.download) await unlessOver(fetchIfAgreed(terms.download));
    tell("Working out how you said it…");
    const answer = await unlessOver(ask("/studio/hear", { ...sent, text: chapter.json(words) }));
    return takeOver(session, marking.history, { chapter, words }, answer, signal);
  }

  async function start(file) {
    const own = (take = { done: new AbortController(), over: new AbortController() });
    show("waiting", "One moment…");
    await hear(own, file).then(
      (report) => end(own, report),
      ({ message }) => end(own, `${message.replace(/(?<![.…])$/, ".")} Nothing has changed.`, true),
    );
  }

  function end(own, message, isError) {
    if (!own || own !== take) return;
    take = null;
    own.over.abort();
    show("idle");
    tell(message, isError);
    marking.showReason();
  }

  const cancel = () => end(take, "The recording is dropped. Nothing has changed.");
  const forget = () => take || tell("");
  marking.addEventListener("correct", forget);
  // A draft that has cut a take short says so, and that must outlast the coming of its chapter.
  let hasCutShort = false;
  session.addEventListener("draft", () => ((hasCutShort = Boolean(take)) ? cancel() : forget()));
  session.addEventListener("chapter", ({ detail }) => {
    if (detail.isNew && !hasCutShort) forget();
    hasCutShort = false;
  });
  addEventListener("pagehide", cancel);
  listen({
    record: { click: () => (take ? byId("saying").dataset.state === "recording" && take.done.abort() : start()) },
    upload: { click: () => byId("recording").click() },
    recording: { change: () => (cancel(), start(chosenFile("recording"))) },
    cancel: { click: cancel },
    editor: { click: forget },
  });
}
