import { ask, byId, listen, say } from "./common.js";
import { fill } from "./settings.js";

const MOST_MEGABYTES = 35;

/** The title of a book's chapter is the first line of its draft. */
export const titleOf = ({ text }) => text.split("\n")[0].replace(/^# /, "");

/** The input is emptied, so that the same file can be chosen again. */
export function chosenFile(id) {
  const [file] = byId(id).files;
  byId(id).value = "";
  return file;
}

/** A file as the fields of a request. */
export async function sentFile(file, mostMegabytes) {
  const { name, size } = file;
  if (size > mostMegabytes * 1e6) throw new Error(`${name} is larger than the studio's limit of ${mostMegabytes} MB.`);
  const { target } = await new Promise((onloadend) => Object.assign(new FileReader(), { onloadend }).readAsDataURL(file));
  if (target.error) throw new Error(`The browser cannot read ${name}.`);
  return { name, data: target.result.split(",")[1] ?? "" };
}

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
    const file = chosenFile("file");
    say(`Opening ${file.name}…`);
    const { lang, langFrom } = session.draft.value;
    const languages = { lang: langFrom === "user" ? lang : null, shown_lang: lang };
    const opened = await ask("/studio/open", { ...(await sentFile(file, MOST_MEGABYTES)), ...languages });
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
