// Puts the studio's parts together.
import { ask, byId, reporting } from "./common.js";
import { setUpExports } from "./exports.js";
import { setUpFiles } from "./files.js";
import { Marking } from "./marking.js";
import { setUpPronunciation } from "./pronunciation.js";
import { setUpSaying } from "./saying.js";
import { Session } from "./session.js";
import { setUpSettings, showModels } from "./settings.js";
import { BookShelf, BrowserShelf, LEXICON } from "./shelves.js";
import { setUpStranded } from "./stranded.js";
import { setUpTransport } from "./transport.js";
import { setUpWriting, takesText } from "./writing.js";

function setUpKeys(marking) {
  document.addEventListener("keydown", (event) => {
    if (event.key === "Escape") byId("cancel").click();
    if (event.target.matches("textarea:not([readonly]), #said")) return;
    const letter = event.key.toLowerCase();
    const withControl = { z: event.shiftKey ? "redo" : "undo", y: "redo" };
    const plain = { p: "sentence", n: "next", h: "hear", r: "record", g: event.shiftKey ? "last-guess" : "next-guess" };
    const takesLetters = (event.target.cell || event.target.id === "record") && !event.altKey;
    const id = (event.ctrlKey || event.metaKey ? withControl : takesLetters ? plain : {})[letter];
    if (letter === "escape") marking.showReason();
    if (!id) return;
    event.preventDefault();
    if (!event.repeat || id !== "record") byId(id).click();
  });
}

/** Another tab shows that it has saved by taking its change out of the storage. A book may also be changed by hand. */
function followOthers(session, showFiles) {
  const { shelf } = session;
  addEventListener("storage", reporting(async ({ key, newValue }) => {
    const isSaved = (name) => newValue === null && key?.startsWith(`${shelf.place}unsaved:${name}:`);
    if (key === "studio:items" && !shelf.book) {
      showFiles();
      if (!shelf.fileOf(session.key).length && session.draft.isSaved) await session.open(shelf.items[0].key);
    } else if (isSaved(session.key) || isSaved(LEXICON)) session.outdate(false);
  }));
  if (shelf.book) addEventListener("focus", () => session.outdate(false));
}

reporting(async () => {
  const options = await ask("/v1/options");
  const shelf = options.has_book ? await BookShelf.open() : new BrowserShelf(options.defaults.lang, options.samples[options.defaults.lang]);
  setUpSettings(options, shelf.book);
  const session = new Session(shelf, byId("model").value, takesText);
  const marking = new Marking(session);
  setUpPronunciation(session, marking, setUpTransport(session, marking));
  setUpWriting(session, marking.history);
  setUpSaying(session, marking);
  setUpKeys(marking);
  setUpStranded(session);
  if (shelf.book) session.addEventListener("shelf", () => showModels([shelf.book.model]));
  const [outdateExport, showFiles] = [setUpExports(session), setUpFiles(session, options.extensions)];
  for (const name of ["draft", "chapter"]) session.addEventListener(name, outdateExport);
  marking.addEventListener("correct", outdateExport);
  byId("text").addEventListener("input", outdateExport);
  session.addEventListener("saving", () => {
    const [note, isBad] = session.saving;
    if (byId("saved").textContent !== note) byId("saved").textContent = note;
    byId("saved").classList.toggle("error", isBad);
  });
  addEventListener("beforeunload", (event) => session.isAtRisk && event.preventDefault());
  session.addEventListener("draft", () => followOthers(session, showFiles), { once: true });
  await session.start();
})();
