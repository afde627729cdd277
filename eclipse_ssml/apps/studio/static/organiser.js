import { ask, byId, drawing, element, reporting, request, saveFile, say } from "./common.js";

const [WIDTH, MARGIN, ROW] = [340, 16, 50];

const withToken = (path) =>
  request(path, undefined, "GET", { Authorization: `Bearer ${encodeURIComponent(byId("token").value.trim())}` }).catch((error) => {
    throw error.status === 401 ? new Error("That is not this test's token.") : error;
  });

function plot({ points, axis, lowest, highest }) {
  const across = (value) => MARGIN + ((value - lowest) / (highest - lowest)) * (WIDTH - 2 * MARGIN);
  const most = Math.max(4, ...points.flatMap(({ people }) => people.map(([, count]) => count)));
  const rows = points.flatMap(({ label, value, people }, row) => {
    const y = ROW * row + 34;
    return [
      drawing("text", { x: MARGIN, y: y - 16 }, `${label}: ${value}`),
      drawing("line", { x1: across(lowest), x2: across(highest), y1: y, y2: y }),
      ...people.map(([own, count]) => drawing("circle", { class: "people", cx: across(own), cy: y, r: 2 + 9 * Math.sqrt(count / most) })),
      drawing("circle", { class: "mean", cx: across(value), cy: y, r: 4 }),
    ];
  });
  const bottom = ROW * points.length + 12;
  const ticks = [...new Set([lowest, 0, highest])].map((value) => drawing("text", { x: across(value), y: bottom, "text-anchor": "middle" }, value));
  return drawing("svg", { class: "plot", viewBox: `0 0 ${WIDTH} ${bottom + 6}`, role: "img", "aria-label": axis }, ...ticks, ...rows);
}

const finding = ({ title, verdict, plot: figures }) =>
  element("section", { className: "finding" }, element("h2", {}, title), element("p", {}, verdict),
    ...(figures ? [plot(figures), element("p", { className: "hint" }, figures.axis)] : []));

byId("form").onsubmit = reporting(async (event) => {
  event.preventDefault();
  byId("results").hidden = true;
  const { verdict, findings, ...rest } = await (await withToken("results")).json();
  say("");
  byId("verdict").replaceChildren(...findings.map(finding));
  byId("count").textContent = `${rest.finished} of the ${rest.started} who started have finished. There are ${rest.answers} answers.`;
  byId("figures").textContent = JSON.stringify(rest, null, 2);
  byId("results").hidden = false;
  byId("verdict").focus();
});
byId("csv").onclick = reporting(async () => saveFile(await (await withToken("results.csv")).blob(), "answers.csv"));
await reporting(async () => (byId("title").textContent = `Results: ${(await ask("about")).title}`))();
