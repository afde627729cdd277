import { ask, byId, listen, say } from "./common.js";
import { fill } from "./settings.js";

const LARGEST_FILE = 35e6;

/** The title of a book's chapter is the first line of its draft. */
export const titleOf = ({ text }) => text.split("\n")[0].replace(/^# /, "");

/** The list of chapters, and opening and closing a file. Gives the function that shows the list anew. */
export function setUpFiles(session, extensions) {
  const { shelf } = session;

  function show() {
    const choices = shelf.items.map(({ key, title }) => [key, title]);
    const isGone = shelf.book && session.draft && !choices.some(([key]) => key === session.key);
    if (isGone) choices.push([session.key, `No longer in the book: ${titleOf(session.draft.value)}`]);
    fill("chapter", choices, session.key);
    byId("chapters").hidden = choices.length < 2;
    byId("close").hidden = Boolean(shelf.book) || (session.key ?? "own") === "own";
  }

  async function open() {
    const [file] = byId("file").files;
    byId("file").value = "";
    if (file.size > LARGEST_FILE) throw new Error(`${file.name} is larger than the studio's limit of ${LARGEST_FILE / 1e6} MB.`);
    say(`Opening ${file.name}…`);
    const address = await new Promise((onload) => Object.assign(new FileReader(), { onload }).readAsDataURL(file));
    const { lang, langFrom } = session.draft.value;
    const languages = { lang: langFrom === "user" ? lang : null, shown_lang: lang };
    const opened = await ask("/studio/open", { name: file.name, data: address.target.result.split(",")[1] ?? "", ...languages });
    await session.open(shelf.add(opened.chapters, opened.lang, opened.lang_from));
  }

  async function close() {
    const keys = shelf.fileOf(session.key).map(({ key }) => key);
    const hasWork = !session.draft.isSaved || keys.some((key) => shelf.hasWork(key));
    if (hasWork && !confirm("Closing this file deletes your changes to it from the browser. Close it?")) return;
    await session.close(keys);
    await session.open(shelf.items[0].key);
  }

  byId("file").accept = extensions.join(",");
  byId("open").hidden = Boolean(shelf.book);
  for (const name of ["draft", "shelf"]) session.addEventListener(name, show);
  listen({
    open: { click: () => byId("file").click() },
    file: { change: open },
    close: { click: close },
    chapter: { change: () => session.open(byId("chapter").value).finally(show) },
  });
  show();
  return show;
}
