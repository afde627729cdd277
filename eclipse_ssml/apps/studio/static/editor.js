import { drawing, element } from "./common.js";

export const BOUNDARIES = ["none", "weak", "medium", "strong"];
const ACCENTS = { null: "no accent", pointed: "accent", "flat-rise": "accent, stays high", "flat-fall": "accent, falls" };
const LABELS = {
  word: (word) => `${word.text}, ${ACCENTS[word.accent]}`,
  gap: (word) => `boundary after ${word.text}: ${word.boundary}`,
};

/** Words and the gaps after them, as buttons that share one tab stop. It shows marks, and leaves changing them to `onEdit`. */
export class Editor {
  constructor(root, settings) {
    const defaults = { accents: true, boundaries: BOUNDARIES, labels: LABELS, onlyChooses: () => false, onSelect() {}, onPoint() {} };
    Object.assign(this, defaults, settings, { root, cells: [], stops: [] });
    root.addEventListener("keydown", (event) => this.#key(event));
    root.addEventListener("pointerdown", (event) => (this.isTouch = event.pointerType === "touch"));
    root.addEventListener("click", (event) => this.#click(event));
    root.addEventListener("focusin", ({ target }) => target.cell && this.select(target.cell.index, target));
    root.addEventListener("pointerover", ({ target, pointerType }) => pointerType === "touch" || this.onPoint(target.cell?.index));
  }

  /** Each paragraph is a list of words as in our JSON. */
  show(paragraphs, lang) {
    [this.cells, this.stops, this.selected, this.lit] = [[], [], null, null];
    this.root.lang = lang;
    this.root.replaceChildren(...paragraphs.map((words) => element("p", {}, ...words.map((word) => this.#cell(word)))));
    this.stop = this.stops[0];
    if (this.stop) this.stop.tabIndex = 0;
  }

  draw(index) {
    const { word, box, text, gap } = this.cells[index];
    const { unsure = {}, corrected = {} } = word;
    text.classList.toggle("accented", Boolean(word.accent));
    box.toggleAttribute("data-pause", BOUNDARIES.indexOf(word.boundary) > 1);
    gap.textContent = "/".repeat(BOUNDARIES.indexOf(word.boundary));
    for (const [button, mark, label] of [[text, "accent", this.labels.word], [gap, "boundary", this.labels.gap]]) {
      button.classList.toggle("unsure", Boolean(unsure[mark]));
      button.classList.toggle("corrected", Boolean(corrected[mark]));
      if (button.cell) button.ariaLabel = label(word) + (unsure[mark] ? ", unsure" : corrected[mark] ? ", yours" : "");
    }
  }

  /** Each point is a percentage of the word's width, and semitones. */
  drawPitch(index, points) {
    const cell = this.cells[index];
    if (!cell.line) {
      cell.line = drawing("polyline");
      cell.box.prepend(drawing("svg", { viewBox: "0 -10 100 13", preserveAspectRatio: "none", "aria-hidden": true }, cell.line));
    }
    cell.line.setAttribute("points", points.map(([across, height]) => `${across},${-height}`).join(" "));
  }

  select(index, button = this.cells[index].text) {
    this.selected?.text.classList.remove("selected");
    this.selected = this.cells[index];
    this.selected.text.classList.add("selected");
    [this.stop.tabIndex, this.stop, button.tabIndex] = [-1, button, 0];
    this.onSelect(index);
  }

  /** Marks the word that is being heard, and keeps it in view. */
  light(index) {
    if (this.lit === this.cells[index]) return;
    this.lit?.text.classList.remove("spoken");
    this.lit = this.cells[index];
    this.lit?.text.classList.add("spoken");
    this.lit?.box.scrollIntoView({ block: "nearest" });
  }

  #cell(word) {
    const text = element(this.accents ? "button" : "span", { className: "word" }, word.before + word.text + word.after);
    const gap = element("button", { className: "gap" });
    const cell = { word, text, gap, index: this.cells.length, box: element("span", { className: "cell" }, text, gap) };
    for (const button of this.accents ? [text, gap] : [gap]) {
      Object.assign(button, { type: "button", tabIndex: -1, cell, place: this.stops.length });
      this.stops.push(button);
    }
    this.cells.push(cell);
    this.draw(cell.index);
    return cell.box;
  }

  #click(event) {
    const { target, detail } = event;
    if (!target.cell) return;
    const { word, index, gap } = target.cell;
    target.focus({ preventScroll: true });
    this.select(index, target);
    if (detail && this.onlyChooses(event, this.isTouch)) return;
    const next = this.boundaries[(this.boundaries.indexOf(word.boundary) + 1) % this.boundaries.length];
    this.onEdit(index, target === gap ? { boundary: next } : { accent: word.accent ? null : "pointed" });
  }

  #key(event) {
    const { place } = event.target;
    const moves = {
      ArrowRight: () => place + 1,
      ArrowLeft: () => place - 1,
      ArrowDown: () => this.#onNextLine(place, 1),
      ArrowUp: () => this.#onNextLine(place, -1),
      Home: () => 0,
      End: () => this.stops.length - 1,
    };
    if (!(event.key in moves) || event.altKey) return;
    event.preventDefault();
    this.stops[moves[event.key]()]?.focus();
  }

  /** The nearest button of the same kind, on the line below or above. */
  #onNextLine(place, direction) {
    const from = this.stops[place].getBoundingClientRect();
    const step = direction * (this.accents ? 2 : 1);
    let best = { place, distance: Infinity };
    for (let other = place + step; this.stops[other]; other += step) {
      const { top, left } = this.stops[other].getBoundingClientRect();
      if (Math.abs(top - from.top) < 8) continue;
      if (Math.abs(top - (best.top ?? top)) > 8) break;
      if (Math.abs(left - from.left) < best.distance) best = { place: other, distance: Math.abs(left - from.left), top };
    }
    return best.place;
  }
}
