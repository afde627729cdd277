import { byId, element, reporting, request, say } from "./common.js";
import { BOUNDARIES, Editor } from "./editor.js";

const QUESTIONS = {
  compare: "Listen to both. Which sounds better?",
  rate: "How acceptable are the accents and pauses, from 0 (bad) to 3 (good)?",
  judge: "A reader pauses at each slash. How is this phrasing?",
  place: "Click the gaps where you would pause when reading this aloud.",
  annotate: "Click the words that you would accent, and the gaps: / is a weak boundary, // medium, /// strong.",
};
const PREFERENCES = ["first much better", "first better", "first a little better", "no difference",
  "second a little better", "second better", "second much better"];
const CHOICES = {
  compare: PREFERENCES.map((label, index) => [label, index - 3]),
  rate: [0, 1, 2, 3].map((score) => [String(score), score]),
  judge: ["good", "acceptable", "unacceptable"].map((verdict) => [verdict, verdict]),
};
const SOUNDS = { compare: ["first", "second"], rate: ["first"] };

// The key is in the address, so a participant can go on from another device too.
let key = location.hash.slice(1) || localStorage.getItem(location.pathname);

async function start() {
  key ||= (await (await request("participants", {})).json()).key;
  try {
    show(await (await request(`participants/${encodeURIComponent(key)}`)).json());
  } catch (error) {
    if (error.status === 404) key = null;
    throw error;
  }
  localStorage.setItem(location.pathname, key);
  history.replaceState(null, "", `#${key}`);
}

async function send(trial, answer) {
  try {
    show(await (await request(`participants/${key}/trials/${trial.position}`, { answer }, "PUT")).json());
  } catch (error) {
    if (error.status !== 409) throw error;
    await start(); // It was answered in another window.
  }
}

function show(trial) {
  say("");
  byId("title").textContent = trial.title;
  byId("progress").textContent = `${trial.done} of ${trial.total} done`;
  byId("question").textContent = QUESTIONS[trial.task] ?? "That was all. Thank you!";
  byId("trial").replaceChildren(...(!trial.task ? [] : trial.task in CHOICES ? choosing(trial) : marking(trial)));
  byId("question").focus();
}

function choosing(trial) {
  const slash = (index) => (trial.breaks?.[index] && index + 1 < trial.words.length ? " /" : "");
  const text = trial.words.map((parts, index) => parts.join("") + slash(index)).join(" ");
  const unheard = new Set(SOUNDS[trial.task]);
  const buttons = CHOICES[trial.task].map(([label, answer]) =>
    element("button", { disabled: unheard.size > 0, onclick: reporting(() => send(trial, answer)) }, label));
  const players = [...unheard].map((which) => {
    const audio = element("audio", { controls: true, src: `participants/${key}/trials/${trial.position}/${which}.wav` });
    audio.setAttribute("aria-label", `${which} sound`);
    audio.onended = () => {
      unheard.delete(which);
      for (const button of buttons) button.disabled = unheard.size > 0;
    };
    return element("label", {}, trial.task === "compare" ? which : "", audio);
  });
  return [
    element("p", { className: "sentence", lang: trial.language }, text),
    element("div", { className: "row" }, ...players),
    element("div", { className: "row" }, ...buttons),
  ];
}

function marking(trial) {
  const words = trial.words.map(([before, text, after]) => ({ before, text, after, accent: null, boundary: "none" }));
  words.at(-1).boundary = "strong";
  const root = element("div", { className: "editor" });
  const settings = trial.task === "place" ? { accents: false, boundaries: ["none", "weak"] } : {};
  new Editor(root, settings).show([words], trial.language);
  const marks = () => words.map(({ boundary, accent }) => [BOUNDARIES.indexOf(boundary), accent ? 1 : 0]);
  return [root, element("button", { className: "main", onclick: reporting(() => send(trial, marks())) }, "Next")];
}

byId("start").onclick = reporting(start);
if (key) reporting(start)();
