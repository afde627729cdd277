import { byId, element, reporting, request, say } from "./common.js";
import { Editor } from "./editor.js";

const audio = byId("audio");
let analysed = { version: 1, language: "nl", paragraphs: [] };
let options, selected;
// Counters, so that a slow answer never replaces a later one.
const turns = { analysis: 0, output: 0, playing: 0 };

const editor = new Editor(byId("editor"), { onChange: reporting(showOutput), onSelect: showReasons });
const corrected = () => ({ text: JSON.stringify(analysed), from: "json", lang: analysed.language });

function fill(id, names, chosen) {
  byId(id).replaceChildren(...names.map((name) => element("option", { selected: name === chosen }, name)));
}

function fillVoices() {
  fill("voice", options.voices.filter(({ lang }) => lang === byId("lang").value).map(({ name }) => name));
}

async function analyse(event) {
  event?.preventDefault();
  const turn = ++turns.analysis;
  say("Analysing…");
  const [text, lang, model] = ["text", "lang", "model"].map((id) => byId(id).value);
  const answer = await (await request("/v1/prosody", { text, lang, model, format: "json", explain: true })).json();
  if (turn !== turns.analysis) return;
  stop();
  analysed = answer;
  byId("accent").disabled = true;
  editor.show(answer.paragraphs.map(({ sentences }) => sentences.flatMap(({ words }) => words)), lang);
  await showOutput();
  say(`${editor.cells.length} words.`);
}

function showReasons(word, inPassing = false) {
  const decisions = [word.attachment && `attached to the ${word.attachment}`, word.preceded_by && `after: ${word.preceded_by}`];
  const reasons = [...(word.why ?? []), ...decisions.filter(Boolean)].join("; ").replaceAll("_", " ");
  byId("why").textContent = `${word.text}: ${reasons || "no reason for an accent or a boundary"}`;
  if (inPassing) return;
  selected = word;
  Object.assign(byId("accent"), { value: word.accent ?? "", disabled: false });
}

async function showOutput() {
  const turn = ++turns.output;
  byId("undo").disabled = !editor.history.length;
  const body = { ...corrected(), format: byId("format").value, dialect: byId("dialect").value };
  const text = await (await request("/v1/prosody", body)).text();
  if (turn === turns.output) byId("output").value = text;
}

async function synthesise(plain) {
  const body = { ...corrected(), voice: byId("voice").value || null, plain, timings: true };
  const answer = await (await request("/v1/speech", body)).json();
  const bytes = Uint8Array.from(atob(answer.audio), (character) => character.charCodeAt(0));
  return { sound: new Blob([bytes], { type: "audio/wav" }), words: answer.words };
}

function stop() {
  turns.playing++;
  audio.pause();
  editor.light(-1);
}

async function play(...versions) {
  stop();
  const turn = turns.playing;
  for (const plain of versions) {
    say("Synthesising…");
    const { sound, words } = await synthesise(plain);
    if (turn !== turns.playing) return;
    URL.revokeObjectURL(audio.src);
    audio.src = URL.createObjectURL(sound);
    say(plain ? "Playing the engine's own prosody." : "Playing ours.");
    await audio.play();
    while (turn === turns.playing && !audio.ended) {
      editor.light(words.findIndex(({ start, end }) => start <= audio.currentTime && audio.currentTime < end));
      await new Promise((resolve) => setTimeout(resolve, 30));
    }
    if (turn !== turns.playing) return;
  }
  say("");
}

function save(content, name) {
  const href = URL.createObjectURL(new Blob([content]));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

async function copy() {
  byId("output").select();
  // The clipboard interface exists only on loopback and over HTTPS.
  await (navigator.clipboard?.writeText(byId("output").value) ?? document.execCommand("copy"));
  say("Copied.");
}

const clicks = {
  play: () => play(false),
  plain: () => play(true),
  both: () => play(false, true),
  stop: () => (stop(), say("")),
  undo: () => editor.undo(),
  copy,
  download: () => save(byId("output").value, `prosody.${byId("format").value}`),
  sound: async () => save((await synthesise(false)).sound, "prosody.wav"),
};
for (const [id, action] of Object.entries(clicks)) byId(id).onclick = reporting(action);
byId("input").onsubmit = byId("model").onchange = reporting(analyse);
byId("lang").onchange = reporting(() => (fillVoices(), analyse()));
byId("format").onchange = byId("dialect").onchange = reporting(showOutput);
byId("accent").onchange = () => editor.set(selected, "accent", byId("accent").value || null);

reporting(async () => {
  options = await (await request("/v1/options")).json();
  fill("lang", options.languages, options.defaults.lang);
  fill("model", options.models, options.defaults.model);
  fill("dialect", options.dialects);
  fillVoices();
  await analyse();
})();
