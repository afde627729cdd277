// The lists to choose from. Each remembers its choice in the browser.
import { byId, element, memory } from "./common.js";

const MODELS = {
  fast: "Fast", best: "Best (slower)", eclipse: "ECLIPSE rules", pros: "PROS rules",
  mbl: "Memory-based", cart: "Decision tree", punctuation: "Punctuation only",
};
const DIALECTS = {
  w3c: "Standard SSML", espeak: "eSpeak NG", polly: "Polly, standard", "polly-neural": "Polly, neural",
  "polly-generative": "Polly, generative", azure: "Azure", google: "Google", rhvoice: "RHVoice", flite: "Flite", pico: "Pico",
};

let options, voicesAreFor;
const value = (id) => byId(id).value;

export function fill(id, choices, chosen) {
  const shown = [...byId(id).options].map((option) => [option.value, option.text]);
  if (JSON.stringify(shown) !== JSON.stringify(choices)) byId(id).replaceChildren(...choices.map(([name, label]) => element("option", { value: name }, label)));
  choose(id, chosen);
}

function choose(id, name) {
  if ([...byId(id).options].some((option) => option.value === name)) byId(id).value = name;
}

export const showModels = (names, chosen) => fill("model", names.map((name) => [name, MODELS[name] ?? name]), chosen);

/** A book has its own model and language. */
export function setUpSettings(offered, book) {
  options = offered;
  showModels(book ? [book.model] : options.models, options.defaults.model);
  fill("dialect", options.dialects.map((name) => [name, DIALECTS[name] ?? name]));
  for (const id of ["model", "tune", "format", "dialect"]) {
    choose(id, memory.get(`studio:${id}`));
    byId(id).addEventListener("change", () => memory.set(`studio:${id}`, value(id)));
  }
  byId("voice").addEventListener("change", () => memory.set(`studio:voice:${voicesAreFor}`, value("voice")));
  byId("choosing").checked = memory.get("studio:choosing") ?? false;
  byId("choosing").addEventListener("change", () => memory.set("studio:choosing", byId("choosing").checked));
  byId("follow").parentElement.hidden = byId("lang").disabled = byId("model").disabled = Boolean(book);
}

/** Shows the language with its region, and the voices that speak it. Version 1 kept one voice for all languages. */
export function showLanguage({ lang, langFrom }) {
  const [code, names] = [lang.split("-")[0], options.language_names];
  fill("lang", [...Object.entries(names), ...(lang === code ? [] : [[lang, `${names[code]} (${lang})`]])], lang);
  [byId("text").lang, byId("follow").checked] = [lang, langFrom === "text"];
  if (lang === voicesAreFor) return;
  const voices = options.voices.filter((voice) => voice.lang === code);
  const usual = lang === code ? memory.get("studio:voice") : voices.find(({ tag }) => tag === lang)?.name;
  fill("voice", voices.map(({ name }) => [name, name]), memory.get(`studio:voice:${lang}`) ?? usual);
  voicesAreFor = lang;
}

/** The fields of a request for a chapter's sound. */
export function voice({ language, rate }) {
  const plain = value("tune") === "plain";
  return { voice: value("voice") || null, lang: language, rate, plain, tune: (!plain && value("tune")) || null };
}
