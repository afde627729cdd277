// Names the unsaved changes of chapters that `book` has taken out of the book.
import { byId, element, reporting } from "./common.js";
import { titleOf } from "./files.js";

function changesIn({ base, mine }) {
  const [before, after] = [base, mine].map(({ corrections }) => corrections.at);
  const changed = Object.keys({ ...before, ...after }).filter((index) => JSON.stringify(before[index]) !== JSON.stringify(after[index]));
  const lines = new Set(base.text.split("\n"));
  const written = mine.text.split("\n").filter((line) => !lines.has(line)).map((line) => `the line “${line}”`);
  const edits = written.length || base.text === mine.text ? written : ["a deletion"];
  return [...changed.map((index) => `the marks of “${mine.corrections.words[index]?.trim()}”`), ...edits];
}

export function setUpStranded(session) {
  function notice([key, { changes }]) {
    const names = [...new Set(changes.flatMap(changesIn))].join(", ") || "a change";
    const text = `“${titleOf(changes.at(-1).mine)}” is no longer in the book. This waits in the browser until it returns: ${names}. `;
    const discard = element("button", { onclick: reporting(() => session.discard([key])) }, "Discard");
    return element("p", { className: "notice" }, text, discard);
  }

  function show() {
    const notices = session.stranded.map(notice);
    if (notices.map(({ textContent }) => textContent).join("") !== byId("stranded").textContent) byId("stranded").replaceChildren(...notices);
  }

  for (const name of ["saving", "shelf"]) session.addEventListener(name, show);
}
