import { Chapter } from "./chapter.js";
import { ask, byId, debounced, element, memory, reporting, say } from "./common.js";
import { Editor } from "./editor.js";
import { setUpExports } from "./exports.js";
import { Player } from "./player.js";
import { reasonFor } from "./reasons.js";
import { BookShelf, BrowserShelf } from "./shelves.js";

const MODELS = {
  fast: "Fast", best: "Best (slower)", eclipse: "ECLIPSE rules", pros: "PROS rules",
  mbl: "Memory-based", cart: "Decision tree", punctuation: "Punctuation only",
};
const DIALECTS = {
  w3c: "Standard SSML", espeak: "eSpeak NG", polly: "Polly, standard", "polly-neural": "Polly, neural",
  "polly-generative": "Polly, generative", azure: "Azure", google: "Google", rhvoice: "RHVoice", flite: "Flite", pico: "Pico",
};
const LARGEST_FILE = 35e6;

let options, shelf, key, chapter, analysing;
/** The words that the fixes were made on, until `chapter` has been analysed. */
let loaded = { words: [], fixes: [] };
/** Who has settled the language: the "text", the "file" or the "user". A draft that does not say keeps its language. */
let langFrom;
const [undoing, redoing] = [[], []];

const value = (id) => byId(id).value;
const settings = () => ({ lang: langFrom === "text" ? null : value("lang"), model: value("model"), lexicon: value("lexicon") });
const draft = () => ({ ...(chapter?.draft ?? loaded), text: value("text"), lang: value("lang"), langFrom });
const voice = () => {
  const plain = value("tune") === "plain";
  return { voice: value("voice") || null, lang: value("lang"), plain, tune: (!plain && value("tune")) || null };
};

const editor = new Editor(byId("editor"), {
  tapChanges: false,
  onEdit: (index, change) => reporting(() => edit(index, change))(),
  onSelect: showSelected,
  onPoint: showReason,
});
const player = new Player(byId("audio"), { onWord: (index) => editor.light(index), onState: showPlaying });
const outdateExport = setUpExports(current, voice);

// Analysing

/** The chapter for the text and the settings on the screen, analysed anew if it has to be. */
async function current() {
  while (!chapter || chapter.text !== value("text") || JSON.stringify(chapter.settings) !== JSON.stringify(settings())) {
    analysing ??= analyse().finally(() => (analysing = null));
    await analysing;
  }
  return chapter;
}

async function analyse() {
  const [own, before] = [key, chapter];
  say("Analysing…");
  const next = await Chapter.analyse(draft(), settings());
  if (own !== key || before !== chapter) return;
  next.takeFixes(draft().fixes); // The user may have made more while the server worked.
  show(next);
  if (before) {
    remember({ chapter: before });
    keep();
  }
  const lost = next.lost ? ` ${next.lost} of your corrections stood on words that are gone; Undo brings them back.` : "";
  say(`${next.words.length.toLocaleString(document.documentElement.lang)} words.${lost}`, Boolean(lost));
  await shelf.saveLexicon(next.settings.lexicon);
}

function show(next) {
  player.stop();
  chapter = next;
  if (langFrom === "text") showLanguage(chapter.language, "text");
  editor.show(chapter.paragraphs.map((sentences) => sentences.flat()), chapter.language);
  chapter.contours.forEach((points, index) => editor.drawPitch(index, points));
  drawPitch(chapter.sentences.filter((words) => words.some(({ corrected }) => corrected.accent || corrected.boundary)));
  byId("warning").textContent = chapter.warnings.map(plainWarning).join(" ");
  byId("warning").hidden = !chapter.warnings.length;
  showSelected();
  outdateExport();
}

const plainWarning = (text) => `${text[0].toUpperCase()}${text.slice(1).replace(/; if so, use `lang`.*/, ". If so, change the language")}.`;

/** The server draws the contour, with the code that makes the sound. */
const drawPitch = reporting(async (sentences) => {
  if (!sentences.length) return;
  const [own, text] = [chapter, chapter.json(sentences)];
  const contours = await ask("/studio/contours", { text });
  if (own !== chapter || text !== chapter.json(sentences)) return;
  sentences.flat().forEach(({ index }, place) => editor.drawPitch(index, (chapter.contours[index] = contours[place])));
});

// Correcting

function edit(index, change) {
  try {
    remember({ edits: chapter.edit(index, change) });
  } finally {
    showChange(index);
  }
}

function showChange(index) {
  const words = chapter.sentences[chapter.words[index].sentence];
  for (const word of words) editor.draw(word.index);
  showSelected(editor.selected?.index);
  drawPitch([words]);
  outdateExport();
  keep();
}

function remember(step) {
  undoing.push(step);
  redoing.length = 0;
  showHistory();
}

/** Takes a step from one list, and puts its opposite on the other. */
function travel(from, to) {
  const step = from.pop();
  if (step?.edits) {
    const [[index]] = step.edits;
    to.push({ edits: chapter.apply(step.edits) });
    editor.select(index);
    editor.selected.box.scrollIntoView({ block: "nearest" });
    showChange(index);
  } else if (step) {
    to.push({ chapter });
    const { settings: { model, lexicon }, text, language } = step.chapter;
    for (const [id, own] of Object.entries({ model, lexicon, text })) byId(id).value = own;
    showLanguage(language, step.chapter.langFrom);
    show(step.chapter);
    keep();
    say("");
  }
  showHistory();
}

function showHistory() {
  [byId("undo").disabled, byId("redo").disabled] = [!undoing.length, !redoing.length];
}

function keep() {
  byId("saved").textContent = shelf.keep(key, draft());
  saveSoon();
}

const save = async () => {
  const note = chapter && (await shelf.save(key, await current()));
  if (note) byId("saved").textContent = note;
};
const saveSoon = debounced(reporting(save), 300);

function showSelected(index) {
  const word = chapter?.words[index];
  for (const id of ["accent-of", "boundary-after"]) byId(id).textContent = word ? `“${word.text}”` : "…";
  Object.assign(byId("accent"), { value: word?.accent ?? "", disabled: !word });
  Object.assign(byId("boundary"), { value: word?.boundary ?? "none", disabled: !word });
  if (word) editor.stop.setAttribute("aria-describedby", "why");
  showReason(index);
}

function showReason(index) {
  const why = byId("why");
  why.hidden = !chapter?.words[index];
  if (why.hidden) return;
  why.textContent = reasonFor(chapter.words[index]);
  const { left, top, bottom } = editor.cells[index].box.getBoundingClientRect();
  const fitsBelow = bottom + why.offsetHeight < document.querySelector("footer").getBoundingClientRect().top;
  why.style.left = `${Math.max(8, Math.min(left, document.documentElement.clientWidth - why.offsetWidth - 8))}px`;
  why.style.top = `${scrollY + (fitsBelow ? bottom + 2 : top - why.offsetHeight)}px`;
}

function nextUnsure() {
  const places = editor.stops.filter((button) => button.classList.contains("unsure"));
  const next = places.find(({ place }) => !editor.selected || place > editor.stop.place) ?? places[0];
  next?.scrollIntoView({ block: "center" });
  next?.focus();
  say(next ? `Unsure place ${places.indexOf(next) + 1} of ${places.length}.` : "The model is unsure nowhere.");
}

// Listening

async function play(isOneSentence) {
  const chosen = editor.selected?.word;
  const { sentences, words } = await current();
  const first = words[chosen?.index]?.sentence ?? 0;
  showReason();
  if (sentences.length) await player.play(chapter, first, isOneSentence ? first : sentences.length - 1, voice);
}

function showPlaying(state) {
  byId("play").textContent = { stopped: "Play on", paused: "Resume" }[state] ?? "Pause";
  const wasStopped = byId("stop").disabled;
  byId("stop").disabled = state === "stopped";
  if (state !== "stopped" || !wasStopped) say({ waiting: "Making the sound…", playing: "Playing.", paused: "Paused." }[state] ?? "");
}

// Chapters and files

async function open(next) {
  if (byId("saved").textContent === "Saving…") await save();
  const opened = await shelf.load(next);
  [key, chapter, loaded, undoing.length, redoing.length] = [next, null, opened, 0, 0];
  memory.set(`${shelf.place}last`, key);
  fill("chapter", shelf.items.map(({ key, title }) => [key, title]), key);
  byId("chapters").hidden = shelf.items.length < 2;
  byId("text").value = opened.text;
  showLanguage(opened.lang, opened.langFrom);
  byId("source").open = opened.text.length < 2_000;
  editor.show([], opened.lang);
  showHistory();
  await current();
  if (opened.isUnsaved) keep();
}

async function openFile() {
  const [file] = byId("file").files;
  if (file.size > LARGEST_FILE) throw new Error(`${file.name} is larger than the studio's limit of ${LARGEST_FILE / 1e6} MB.`);
  say(`Opening ${file.name}…`);
  const address = await new Promise((onload) => Object.assign(new FileReader(), { onload }).readAsDataURL(file));
  byId("file").value = "";
  const languages = { lang: langFrom === "user" ? value("lang") : null, shown_lang: value("lang") };
  const opened = await ask("/studio/open", { name: file.name, data: address.target.result.split(",")[1] ?? "", ...languages });
  await open(shelf.add(opened.chapters, opened.lang, opened.lang_from));
}

function fill(id, choices, chosen) {
  byId(id).replaceChildren(...choices.map(([name, label]) => element("option", { value: name, selected: name === chosen }, label ?? name)));
}

/** Shows the language, and the voices that speak it. */
function showLanguage(tag, from) {
  const code = tag.split("-")[0];
  [byId("lang").value, byId("follow").checked, langFrom] = [code, from === "text", from];
  const names = options.voices.filter(({ lang }) => lang === code).map(({ name }) => name);
  if (!names.includes(value("voice"))) fill("voice", names.map((name) => [name]), memory.get("studio:voice"));
}

function chooseLanguage(from) {
  showLanguage(value("lang"), from);
  keep();
  return current();
}

// Wiring

const analyseSoon = debounced(reporting(current), 900);
const handlers = {
  play: { click: () => (player.state === "stopped" ? play(false) : player.pauseOrResume()) },
  sentence: { click: () => play(true) },
  stop: { click: () => player.stop() },
  undo: { click: () => travel(undoing, redoing) },
  redo: { click: () => travel(redoing, undoing) },
  next: { click: nextUnsure },
  open: { click: () => byId("file").click() },
  file: { change: openFile },
  chapter: { change: () => open(value("chapter")).finally(() => (byId("chapter").value = key)) },
  input: { submit: async (event) => (event.preventDefault(), say(`${(await current()).words.length.toLocaleString(document.documentElement.lang)} words.`)) },
  text: { input: () => (outdateExport(), keep()) },
  lexicon: { input: analyseSoon },
  lang: { change: () => chooseLanguage("user") },
  follow: { change: () => chooseLanguage(byId("follow").checked ? "text" : "user") },
  model: { change: () => (memory.set("studio:model", value("model")), current()) },
  voice: { change: () => memory.set("studio:voice", value("voice")) },
  accent: { change: () => edit(editor.selected.index, { accent: value("accent") || null }) },
  boundary: { change: () => edit(editor.selected.index, { boundary: value("boundary") }) },
  editor: { pointerleave: (event) => event.pointerType === "touch" || showReason() },
};
for (const [id, own] of Object.entries(handlers)) {
  for (const [name, handler] of Object.entries(own)) byId(id).addEventListener(name, reporting(handler));
}

document.addEventListener("keydown", (event) => {
  if (event.target.matches("textarea:not([readonly])")) return;
  const letter = event.key.toLowerCase();
  const withControl = { z: event.shiftKey ? "redo" : "undo", y: "redo" };
  const inEditor = event.target.cell && !event.altKey ? { p: "sentence", n: "next" } : {};
  const id = (event.ctrlKey || event.metaKey ? withControl : inEditor)[letter];
  if (letter === "escape") showReason();
  if (!id) return;
  event.preventDefault();
  byId(id).click();
});
// Another tab has changed this very draft.
addEventListener("storage", reporting((event) => !options.has_book && event.key === shelf.place + key && open(key)));

reporting(async () => {
  options = await ask("/v1/options");
  shelf = options.has_book ? await BookShelf.open() : new BrowserShelf(options.defaults.lang, options.samples[options.defaults.lang]);
  fill("lang", Object.entries(options.language_names));
  fill("model", options.models.map((name) => [name, MODELS[name]]), memory.get("studio:model") ?? options.defaults.model);
  fill("dialect", options.dialects.map((name) => [name, DIALECTS[name]]));
  byId("file").accept = options.extensions.join(",");
  byId("lexicon").value = shelf.lexicon;
  byId("open").hidden = byId("follow").parentElement.hidden = byId("lang").disabled = options.has_book;
  const last = memory.get(`${shelf.place}last`);
  await open((shelf.items.find(({ key }) => key === last) ?? shelf.items[0]).key);
  byId("text").disabled = false; // Until now, what was typed would have been replaced by the stored text.
})();
