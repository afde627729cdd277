import { ask, byId, drawing, reporting, request, saveFile, say } from "./common.js";

const [WIDTH, MARGIN, ROW] = [420, 24, 52];

const withToken = (path) =>
  request(path, undefined, "GET", { Authorization: `Bearer ${encodeURIComponent(byId("token").value.trim())}` }).catch((error) => {
    throw error.status === 401 ? new Error("That is not this test's token.") : error;
  });

function plot({ points, axis }) {
  const ends = points.flatMap(({ value, margin }) => [value - (margin ?? 0), value + (margin ?? 0)]);
  const [lowest, highest] = [Math.min(0, ...ends), Math.max(0.1, ...ends)];
  const across = (value) => MARGIN + ((value - lowest) / (highest - lowest)) * (WIDTH - 2 * MARGIN);
  const bottom = ROW * points.length;
  const rows = points.flatMap(({ label, value, margin }, row) => {
    const y = ROW * row + 32;
    return [
      drawing("text", { x: MARGIN + 4, y: y - 12 }, `${label}: ${value}`),
      drawing("line", { x1: across(value - (margin ?? 0)), x2: across(value + (margin ?? 0)), y1: y, y2: y }),
      drawing("circle", { cx: across(value), cy: y, r: 5 }),
    ];
  });
  const ticks = [lowest, highest].map((value) => drawing("text", { x: across(value), y: bottom + 16, "text-anchor": "middle" }, value.toFixed(1)));
  const base = drawing("line", { class: "axis", x1: MARGIN, x2: WIDTH - MARGIN, y1: bottom, y2: bottom });
  return drawing("svg", { class: "plot", viewBox: `0 0 ${WIDTH} ${bottom + 22}`, role: "img", "aria-label": axis }, base, ...ticks, ...rows);
}

byId("form").onsubmit = reporting(async (event) => {
  event.preventDefault();
  byId("results").hidden = true;
  const { verdict, plot: figures, ...rest } = await (await withToken("results")).json();
  say("");
  byId("verdict").textContent = verdict;
  byId("count").textContent = `${rest.finished} of the ${rest.started} who started have finished. There are ${rest.answers} answers.`;
  byId("plot").replaceChildren(...(figures ? [plot(figures)] : []));
  byId("axis").textContent = figures?.axis ?? "";
  byId("figures").textContent = JSON.stringify(rest, null, 2);
  byId("results").hidden = false;
  byId("verdict").focus();
});
byId("csv").onclick = reporting(async () => saveFile(await (await withToken("results.csv")).blob(), "answers.csv"));
byId("title").textContent = `Results: ${(await ask("about")).title}`;
