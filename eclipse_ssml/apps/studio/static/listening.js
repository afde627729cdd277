import { ask, byId, element, memory, say } from "./common.js";
import { controls, filled, silence } from "./trials.js";

const SETTLING = 350; // Milliseconds in which a new page takes no answer: that would be the rest of a double click.

const about = await ask("about").catch((error) => (say(error.message, true), Promise.reject(error)));
const { words } = about;
const newKey = () => [...crypto.getRandomValues(new Uint8Array(12))].map((byte) => byte.toString(16).padStart(2, "0")).join("");
const proposedKey = newKey();
let key, isBusy, shownAt, lastClick;

const own = (path = "") => `participants/${key}${path}`;
const paragraph = (text, className = "") => element("p", { className }, text);

/** Firefox starts its count of clicks again when the button under the pointer is replaced, so the place counts too. */
function isSecondClick(event) {
  const [before, { detail, timeStamp, x, y }] = [lastClick, event];
  lastClick = event;
  if (detail > 1) return performance.now() - shownAt < 2 * SETTLING;
  return detail === 1 && before?.detail > 0 && timeStamp - before.timeStamp < SETTLING && Math.hypot(x - before.x, y - before.y) < 4;
}

/** It does one thing at a time, once. */
function button(label, action, className = "") {
  async function onclick(event) {
    if (isSecondClick(event) || isBusy) return;
    isBusy = true;
    try {
      await action();
    } catch (error) {
      say(`${words.failed} (${error.message})`, true);
    } finally {
      isBusy = false;
    }
  }
  return element("button", { className, onclick }, label);
}

function page(question, parts, progress = "") {
  silence();
  say("");
  byId("progress").textContent = progress;
  byId("question").textContent = question;
  byId("trial").replaceChildren(...parts);
  byId("question").focus();
  shownAt = performance.now();
}

function welcome() {
  const isHeard = ["paired", "rating"].includes(about.kind);
  page(filled(words.duration, about.minutes), [
    ...(about.instructions ? [paragraph(about.instructions, "own-text")] : []),
    paragraph(isHeard ? words.listen_for : words.read_for),
    paragraph(isHeard ? words.keys_choosing : words.keys_marking, "hint"),
    button(words.start, async () => enter((await ask("participants", { key: proposedKey })).key), "main"),
  ]);
}

/** The key goes into the address, so that a participant can go on from another device, and without storage. */
async function enter(known) {
  const trial = await ask(`participants/${known}`);
  key = known;
  memory.set(`key:${location.pathname}`, key);
  history.replaceState(null, "", `#${key}`);
  byId("personal").textContent = words.personal;
  if (trial.done) show(trial);
  else show(await ask(own("/practice")), () => show(trial));
}

/** `afterPractice` makes it a trial that does not count. */
function show(trial, afterPractice) {
  const send = afterPractice ?? ((answer) => store(trial, answer, "answer" in trial));
  const soundAddress = ({ position }, which) => own(`/trials/${position}/${which}.wav`);
  const parts = trial.task ? controls(trial, { words, send, button, soundAddress, ratesParts: about.rates_parts }) : [];
  const previous = (trial.position ?? trial.total) - 1;
  const moves = [
    !afterPractice && previous >= 0 && button(words.back, async () => show(await ask(own(`/trials/${previous}`)))),
    "answer" in trial && button(words.keep, async () => show(await ask(own()))),
  ];
  const progress = afterPractice ? words.practice : filled(words.progress, trial.done, trial.total);
  page(words[`ask_${trial.task}`] ?? words.thanks, [...parts, element("div", { className: "row" }, ...moves.filter(Boolean))], progress);
}

async function store(trial, answer, replace) {
  try {
    show(await ask(own(`/trials/${trial.position}`), { answer, replace }, "PUT"));
  } catch (error) {
    if (error.status !== 409) throw error;
    // An earlier answer did arrive, though its reply did not; or it came from another window.
    const choices = [button(words.new_answer, () => store(trial, answer, true), "main"), button(words.earlier_answer, async () => show(await ask(own())))];
    page(words.conflict, [element("div", { className: "row" }, ...choices)], byId("progress").textContent);
  }
}

function savedKey() {
  try {
    return memory.get(`key:${location.pathname}`) ?? localStorage.getItem(location.pathname); // Where release 0.1 kept it.
  } catch {
    return null;
  }
}

const progressOf = (key) =>
  /^\w+$/.test(key ?? "") && ask(`participants/${key}`).catch((error) => (error.status === 404 ? null : Promise.reject(error)));

async function arrive() {
  const [addressed, saved] = [location.hash.slice(1), savedKey()];
  if (await progressOf(addressed)) return enter(addressed);
  const begun = await progressOf(saved);
  if (begun) {
    const choices = [button(words.me, () => enter(saved), "main"), button(words.someone_else, welcome)];
    page(filled(words.who, begun.done, begun.total), [element("div", { className: "row" }, ...choices)]);
  } else {
    welcome();
  }
  if (addressed) say(words.damaged, true);
}

/** A digit answers the first scale that has no answer yet. */
document.addEventListener("keydown", ({ key: pressed, repeat, ctrlKey, metaKey, altKey }) => {
  if (repeat || ctrlKey || metaKey || altKey || !/^\w$/.test(pressed) || performance.now() - shownAt < SETTLING) return;
  const matching = [...document.querySelectorAll(`[data-key="${pressed.toLowerCase()}"]:enabled`)];
  const target = matching.find((control) => !control.closest("fieldset")?.querySelector(":checked")) ?? matching.at(-1);
  target?.focus();
  target?.click();
});
addEventListener("hashchange", () => location.reload());

document.documentElement.lang = about.language;
document.title = byId("title").textContent = about.title;
await arrive().catch((error) => say(`${words.failed} (${error.message})`, true));
