import { byId, debounced, listen, reporting, request, saveFile, say, warningsOf } from "./common.js";
import { voice } from "./settings.js";

const EXTENSIONS = { spoken: "txt" };
const sentence = (text) => `${text[0].toUpperCase()}${text.slice(1)}.`;

/** The export card. Gives the function to call when the chapter has changed. */
export function setUpExports(session) {
  let turn = 0;

  async function exported(more = {}) {
    const chapter = await session.current();
    const format = byId("format").value;
    const body = { text: chapter.json(), format, dialect: byId("dialect").value, rate: chapter.rate, ...more };
    const response = await request("/studio/export", body);
    const content = await response.blob();
    const isZip = content.type === "application/zip";
    const notes = [...warningsOf(response).map(sentence), ...(isZip ? ["It is too long for one request to this service, so it comes as a ZIP of parts."] : [])];
    return { content, isZip, note: notes.join(" "), name: `prosody.${isZip ? "zip" : (more.format ?? EXTENSIONS[format] ?? format)}` };
  }

  const refresh = debounced(reporting(async () => {
    const own = turn;
    if (!(await session.current()).words.length) return void (byId("loss").textContent = "There is no text to export.");
    const { content, isZip, note } = await exported();
    const text = isZip ? "" : await content.text();
    if (own === turn) [byId("output").value, byId("loss").textContent] = [text, note];
  }), 400);

  /** What was there is gone at once, so that nothing old can be copied. */
  function outdate() {
    turn++;
    byId("output").value = "";
    byId("dialect").disabled = byId("format").value !== "ssml";
    refresh();
  }

  byId("download").onclick = reporting(async () => {
    const { content, name, note } = await exported();
    saveFile(content, name);
    say(`Downloaded. ${note}`);
  });
  byId("copy").onclick = reporting(async () => {
    const { content, isZip, note } = await exported();
    if (isZip) throw new Error("It is too long for one request to this service. Download gives it in parts.");
    byId("output").value = await content.text();
    // The clipboard interface exists only on loopback and over HTTPS.
    if (navigator.clipboard) await navigator.clipboard.writeText(byId("output").value);
    else if ((byId("output").select(), !document.execCommand("copy"))) throw new Error("Press Ctrl+C to copy the selected text.");
    say(`Copied. ${note}`);
  });
  byId("sound").onclick = reporting(async () => {
    say("Making the sound…");
    const { content, name } = await exported({ ...voice(await session.current()), format: "wav" });
    saveFile(content, name);
    say("Downloaded.");
  });
  listen({ format: { change: outdate }, dialect: { change: outdate } });
  return outdate;
}
