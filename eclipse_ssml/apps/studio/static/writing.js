// The boxes for the text and the lexicon, and what the page says about them.
import { byId, counted, element, listen, memory, say } from "./common.js";
import { showLanguage } from "./settings.js";

const LISTED = 200;
const FEWEST_ROWS = 4, MOST_ROWS = 14, ROW_LENGTH = 80;
/** The boxes that have been typed in since the last chapter came. */
const typedIn = new Set();
/** Whether the box that is in use has been spared another text. */
let isBehind = false;
const wordsOf = (text) => text.match(/\S+/g)?.join(" ");
const plainWarning = (text) => `${text[0].toUpperCase()}${text.slice(1).replace(/; if so, use `lang`.*/, ". If so, change the language")}.`;

/** A new text takes a box's own Undo away, so the box that is in use gets one only for another's edit. */
export function takesText(id, text) {
  if (document.activeElement !== byId(id)) return true;
  const differs = wordsOf(text) !== wordsOf(byId(id).value);
  isBehind ||= differs && typedIn.has(id);
  return differs && !typedIn.has(id);
}

function put(id, text) {
  const box = Object.assign(byId(id), { disabled: false });
  if (box.value === text.replace(/\r\n?/g, "\n")) return;
  const { selectionStart, selectionEnd, scrollTop } = box;
  Object.assign(box, { value: text, selectionStart, selectionEnd, scrollTop });
}

function fitText() {
  const rows = byId("text").value.split("\n").reduce((sum, line) => sum + Math.ceil((line.length || 1) / ROW_LENGTH), 0);
  byId("text").rows = Math.min(Math.max(rows, FEWEST_ROWS), MOST_ROWS);
}

const sayCount = ({ words }) => say(words.length ? `${counted(words.length, "word")}.` : "There is no text.");

function showNotes({ warnings, aside, unfinished }) {
  byId("warning").textContent = warnings.map(plainWarning).join(" ");
  byId("warning").hidden = !warnings.length;
  byId("unfinished").textContent = unfinished.map((line) => `Not used yet: “${line}”`).join("\n");
  const [summary, list] = byId("aside").children;
  if (byId("aside").hidden) byId("aside").open = aside.length <= 5 && !memory.get("studio:aside-folded");
  byId("aside").hidden = !aside.length;
  summary.textContent = `${counted(aside.length, "correction")} kept aside, to come back with ${aside.length === 1 ? "its word" : "their words"}`;
  list.replaceChildren(...[...aside.slice(0, LISTED), ...(aside.length > LISTED ? ["…"] : [])].map((name) => element("li", {}, name)));
}

export function setUpWriting(session, history) {
  function chooseLanguage(langFrom) {
    session.change(session.draft, { lang: byId("lang").value, langFrom });
    showLanguage(session.draft.value);
    return session.current();
  }

  function catchUp() {
    if (isBehind) session.outdate(false);
    isBehind = false;
  }

  function showDraft() {
    put("text", session.draft.value.text);
    fitText();
    showLanguage(session.draft.value);
  }

  session.addEventListener("lexicon", () => put("lexicon", session.lexicon.value.text));
  session.addEventListener("draft", () => {
    showDraft();
    byId("source").open = session.draft.value.text.length < 2_000;
    showNotes({ warnings: [], aside: [], unfinished: [] });
  });
  session.addEventListener("chapter", ({ detail: { isNew, wasAsked, hasRecovered } }) => {
    typedIn.clear();
    showDraft();
    showNotes(session.chapter);
    if (isNew || wasAsked || hasRecovered) sayCount(session.chapter);
  });
  listen({
    input: { submit: async (event) => (event.preventDefault(), sayCount(await session.current())) },
    text: { input: () => (typedIn.add("text"), fitText(), history.change(session.draft, { text: byId("text").value }, true)), blur: catchUp },
    lexicon: { input: () => (typedIn.add("lexicon"), session.change(session.lexicon, { text: byId("lexicon").value })), blur: catchUp },
    aside: { click: ({ target }) => target.matches("summary") && memory.set("studio:aside-folded", byId("aside").open) },
    lang: { change: () => chooseLanguage("user") },
    follow: { change: () => chooseLanguage(byId("follow").checked ? "text" : "user") },
    model: { change: () => ((session.model = byId("model").value), session.outdate(), session.current()) },
  });
}
