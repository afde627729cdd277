import { ask as askServer, byId, element, memory, say } from "./common.js";
import { exclusively, noteNewPage, takesKeys } from "./slips.js";
import { controls, filled, silence } from "./trials.js";
import { Unsent } from "./unsent.js";

const PATIENCE = 15_000; // Milliseconds. The page takes no click while it waits for the server.
const KEY_NAME = `key:${location.pathname}`;

const about = JSON.parse(document.body.dataset.about);
const { words } = about;
let key, unsent;

const newKey = () => [...crypto.getRandomValues(new Uint8Array(12))].map((byte) => byte.toString(16).padStart(2, "0")).join("");
const own = (path = "") => `participants/${key}${path}`;
const paragraph = (text, className = "") => element("p", { className }, text);
const row = (...parts) => element("div", { className: "row" }, ...parts);
const isSame = (one, other) => JSON.stringify(one) === JSON.stringify(other);

const ask = (...what) =>
  Promise.race([askServer(...what), new Promise((_, reject) => setTimeout(reject, PATIENCE, { isCut: true }))]);

/** The server's own messages are in English, so they stay in the console. */
function report(error) {
  console.warn(error);
  const known = { 404: words.gone, 409: !key && words.full, 507: words.not_stored }[error.status];
  say(known || (error.isCut ? words.unreachable : words.failed), true);
}

const button = (label, action, className = "") =>
  element("button", { className, onclick: () => (say(""), exclusively(action).catch(report)) }, label);

function page(question, parts, progress = "") {
  silence();
  say("");
  byId("progress").textContent = progress;
  byId("question").textContent = question;
  byId("trial").replaceChildren(...parts);
  byId("question").focus({ preventScroll: true });
  scrollTo(0, 0);
  noteNewPage();
}

/** `othersKey` is that of someone else who has used this device. */
function welcome(othersKey) {
  const keys = { paired: words.keys_choosing, rating: words.keys_rating }[about.kind];
  const proposed = newKey();
  page(filled(words.duration, about.minutes), [
    ...(about.instructions ? [paragraph(about.instructions, "own-text")] : []),
    paragraph(keys ? words.listen_for : words.read_for),
    paragraph(keys ?? words.keys_marking, "hint"),
    button(words.start, () => start(proposed, othersKey), "main"),
  ]);
}

/** Another tab may have started meanwhile. The key is stored before it is sent, so that all tabs propose the same. */
async function start(proposed, othersKey) {
  const saved = savedKey();
  const isFromOtherTab = /^[0-9a-f]{24}$/.test(saved) && ![proposed, othersKey].includes(saved);
  if (isFromOtherTab && (await askWho(saved))) return;
  const chosen = isFromOtherTab ? saved : proposed;
  memory.set(KEY_NAME, chosen);
  await enter((await ask("participants", { key: chosen })).key);
}

/** It says whether there was anyone to ask about. */
async function askWho(saved) {
  const begun = await progressOf(saved);
  if (!begun) return false;
  const choices = [button(words.me, () => enter(saved), "main"), button(words.someone_else, () => welcome(saved))];
  page(filled(words.who, begun.done, begun.total), [row(...choices)]);
  return true;
}

/** The key goes into the address, so that a participant can go on from another device, and without storage. */
async function enter(known) {
  const trial = await ask(`participants/${known}`);
  [key, unsent] = [known, new Unsent(known)];
  memory.set(KEY_NAME, key);
  history.replaceState(null, "", `#${key}`);
  byId("personal").textContent = words.personal;
  if (trial.done || unsent.positions.length) await goOn(trial);
  else practise(await ask(own("/practice")));
}

function practise(trial) {
  page(words[`ask_${trial.task}`], trialControls({ ...trial, isPractice: true }, { note() {}, send: () => goOn() }), words.practice);
}

function trialControls(trial, handling) {
  const soundAddress = ({ position }, which) => own(`/trials/${position}/${which}.wav`);
  return controls(trial, { words, button, soundAddress, ratesParts: about.rates_parts, ...handling });
}

/** A correction that was left without being kept comes before the `next` trial, so that none is passed over. */
async function goOn(next) {
  next ??= await ask(own());
  if (next.is_final) return showResult();
  for (const position of unsent.positions.filter((position) => position < (next.position ?? next.total))) {
    const trial = await ask(own(`/trials/${position}`));
    if (!isSame(trial.answer, unsent.get(position))) return show(trial);
    unsent.delete(position);
  }
  show(next);
}

function show(trial) {
  if (trial.is_final) return showResult();
  const previous = (trial.position ?? trial.total) - 1;
  const back = previous < 0 ? [] : [button(words.back, async () => show(await ask(own(`/trials/${previous}`))))];
  const parts = trial.task ? answering(trial) : ending();
  page(words[`ask_${trial.task}`] ?? words.thanks, [...parts, row(...back)], filled(words.progress, trial.done, trial.total));
}

function answering(trial) {
  const isCorrection = "answer" in trial;
  const reminder = paragraph(words.unsaved, "hint");
  const remind = (answer) => (reminder.style.visibility = isSame(answer, trial.answer) ? "hidden" : "visible");
  const shown = unsent.get(trial.position) ?? trial.answer;
  remind(shown);
  const parts = trialControls(trial, {
    shown,
    note: (answer) => (unsent.set(trial.position, answer), remind(answer)),
    send: (answer) => store(trial, answer, isCorrection),
  });
  return isCorrection ? [...parts, reminder] : parts;
}

function leave(trial, next) {
  unsent.delete(trial.position);
  return goOn(next);
}

async function store(trial, answer, replace) {
  try {
    await leave(trial, await ask(own(`/trials/${trial.position}`), { answer, replace }, "PUT"));
  } catch (error) {
    if (error.status !== 409) throw error;
    if (replace) return leave(trial); // The result has been shown in another window.
    // An earlier answer did arrive, though its reply did not; or it came from another window.
    const choices = [button(words.new_answer, () => store(trial, answer, true), "main"), button(words.earlier_answer, () => leave(trial))];
    page(words.conflict, [row(...choices)], byId("progress").textContent);
  }
}

const ending = () => (about.is_ready_made ? [row(button(words.see_result, showResult, "main")), paragraph(words.final, "hint")] : []);

async function showResult() {
  const { names, tallies } = await ask(own("/result"), {});
  const tables = tallies.map((counts, scale) => {
    const lines = [...names, words.neither].map((name, place) =>
      element("tr", {}, element("th", { scope: "row" }, name), element("td", {}, counts[place])));
    const caption = tallies.length > 1 ? [element("caption", {}, words.rated[scale])] : [];
    return element("table", { className: "tallies" }, ...caption, ...lines);
  });
  page(words.result, [...tables, paragraph(words.one_person), element("a", { href: "organiser" }, words.all_results)]);
}

function savedKey() {
  try {
    return memory.get(KEY_NAME) ?? localStorage.getItem(location.pathname); // Where release 0.1 kept it.
  } catch {
    return null;
  }
}

const progressOf = (key) =>
  /^\w+$/.test(key ?? "") && ask(`participants/${key}`).catch((error) => (error.status === 404 ? null : Promise.reject(error)));

async function arrive() {
  const addressed = location.hash.slice(1);
  if (await progressOf(addressed)) return enter(addressed);
  if (!(await askWho(savedKey()))) welcome();
  if (addressed) say(words.damaged, true);
}

document.addEventListener("keydown", (event) => {
  const { key: pressed, repeat, ctrlKey, metaKey, altKey } = event;
  if (repeat || ctrlKey || metaKey || altKey || !/^\w$/.test(pressed) || !takesKeys()) return;
  const target = document.querySelector(`[data-key="${pressed.toLowerCase()}"]:enabled`);
  target?.focus();
  target?.click();
  target?.dispatchEvent(new Event("shortcut"));
});
addEventListener("hashchange", () => location.reload());

document.title = byId("title").textContent = about.title;
await arrive().catch((error) => (page("", [button(words.again, arrive, "main")]), report(error)));
