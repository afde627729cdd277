// The controls of one trial. Each maker gets the trial and its page.
// The page's `shown` is the answer to start from. Its `note` takes each change, and its `send` the whole answer.
import { element, say } from "./common.js";
import { BOUNDARIES, Editor } from "./editor.js";

const ANSWERS = { compare: [-3, -2, -1, 0, 1, 2, 3], judge: ["good", "acceptable", "unacceptable"] };
const SOUNDS = { compare: ["first", "second"], rate: ["first"], judge: [] };
const audio = new Audio(); // Only one, so that no two sounds overlap.
const heard = new Set();

export const filled = (template, ...values) => template.replace(/\{\}/g, () => values.shift());
export const silence = () => (audio.pause(), (audio.onended = audio.onerror = null));

export function controls(trial, page) {
  if (!(trial.task in SOUNDS)) return marking(trial, page);
  const slash = (index) => (trial.breaks?.[index] && index + 1 < trial.words.length ? " /" : "");
  const text = trial.words.map((parts, index) => parts.join("") + slash(index)).join(" ");
  const answers = element("fieldset", { className: "scale" }, ...(trial.task === "rate" ? rating : choosing)(trial, page));
  return [element("p", { className: "sentence" }, text), ...players(trial, page, answers), answers];
}

/** No seeking, and no length on show. The answers open when each sound has been heard to its end. */
function players(trial, { words, soundAddress }, answers) {
  const sounds = SOUNDS[trial.task];
  const nameOf = (which) => `${trial.isPractice ? "practice" : trial.position} ${which}`;
  const isHeard = (which) => "answer" in trial || heard.has(nameOf(which));
  const hint = element("p", { className: "hint" }, words.listen_first);
  const update = (playing) => {
    answers.disabled = !sounds.every(isHeard);
    hint.style.visibility = answers.disabled ? "visible" : "hidden";
    buttons.forEach((button, number) => {
      const state = playing === sounds[number] ? words.playing : isHeard(sounds[number]) ? words.heard : "";
      button.textContent = `${words.play}${sounds.length > 1 ? ` ${"AB"[number]}` : ""}${state && ` (${state})`}`;
    });
  };
  const play = (which) => {
    say("");
    audio.onended = () => (heard.add(nameOf(which)), update());
    audio.onerror = () => (say(words.no_sound, true), update());
    audio.src = soundAddress(trial, which);
    audio.play().catch((error) => error.name === "AbortError" || audio.onerror?.());
    update(which);
  };
  const buttons = sounds.map((which, number) => element("button", { className: "main", onclick: () => play(which) }));
  buttons.forEach((button, number) => (button.dataset.key = "ab"[number]));
  update();
  return sounds.length ? [element("div", { className: "row players" }, ...buttons), hint] : [];
}

function choosing(trial, { words, send, button }) {
  const choices = ANSWERS[trial.task].map((answer, number) => {
    const choice = button(words[trial.task][number], () => send(answer));
    choice.prepend(element("kbd", { ariaHidden: "true" }, String(number + 1)));
    choice.dataset.key = number + 1;
    if (trial.answer === answer) choice.setAttribute("aria-pressed", "true");
    return choice;
  });
  const keep = "answer" in trial ? [button(words.keep, () => send(trial.answer), "main")] : [];
  return [element("div", { className: "choices" }, ...choices), element("div", { className: "row" }, ...keep)];
}

/** The digits belong to one scale at a time, and only that scale shows them. */
function rating(trial, { words, shown, note, send, button, ratesParts }) {
  const given = [shown ?? []].flat();
  const scales = words.rated.slice(0, ratesParts ? 3 : 1).map((question, part) => {
    const steps = words.rate.map((label, score) => {
      const input = element("input", { type: "radio", name: `part${part}`, value: score, checked: given[part] === score, onchange: change });
      input.addEventListener("shortcut", () => moveOn(part));
      return element("label", {}, input, element("kbd", { ariaHidden: "true" }, String(score)), label);
    });
    const scale = element("fieldset", { className: "scale" }, element("legend", {}, question), ...steps);
    for (const name of ["focusin", "change"]) scale.addEventListener(name, () => giveDigitsTo(scale));
    return scale;
  });
  const checked = (scale) => scale.querySelector(":checked");
  const scores = () => scales.map((scale) => checked(scale) && Number(checked(scale).value));
  const answer = () => (ratesParts ? scores() : scores()[0]);
  const firstOpen = () => scales.find((scale) => !checked(scale));
  const next = button("answer" in trial ? words.keep : words.next, () => send(answer()), "main");

  function giveDigitsTo(current) {
    for (const scale of scales) {
      scale.classList.toggle("current", scale === current);
      for (const input of scale.elements) input.dataset.key = scale === current ? input.value : "";
    }
  }
  function moveOn(part) {
    const scale = scales[part + 1] ?? firstOpen();
    giveDigitsTo(scale);
    (scale ? checked(scale) ?? scale.elements[0] : next).focus();
  }
  function change() {
    next.disabled = Boolean(firstOpen());
    note(answer());
  }
  next.disabled = Boolean(firstOpen());
  giveDigitsTo(firstOpen() ?? scales[0]);
  return [...scales, next];
}

function marking(trial, { words: said, shown, note, send, button }) {
  const words = trial.words.map(([before, text, after], index) => {
    const [boundary, accent] = shown?.[index] ?? [index + 1 === trial.words.length ? 3 : 0, 0];
    return { before, text, after, accent: accent ? "pointed" : null, boundary: BOUNDARIES[boundary] };
  });
  const root = element("div", { className: "editor" });
  const editor = new Editor(root, {
    ...(trial.task === "place" ? { accents: false, boundaries: ["none", "weak"] } : {}),
    labels: {
      word: (word) => word.text + (word.accent ? `, ${said.accented}` : ""),
      gap: (word) => `${filled(said.gap_after, word.text)}: ${said.pauses[BOUNDARIES.indexOf(word.boundary)]}`,
    },
    onEdit: (index, change) => (Object.assign(words[index], change), editor.draw(index), note(marks())),
  });
  editor.show([words], trial.language);
  const marks = () => words.map(({ boundary, accent }) => [BOUNDARIES.indexOf(boundary), accent ? 1 : 0]);
  return [root, button("answer" in trial ? said.keep : said.next, () => send(marks()), "main")];
}
