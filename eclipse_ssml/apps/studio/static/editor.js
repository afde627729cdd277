import { element } from "./common.js";

export const BOUNDARIES = ["none", "weak", "medium", "strong"];
const [LOW, HELD, HIGH] = [22, 13, 3];
const SVG = "http://www.w3.org/2000/svg";

/** Words and the gaps after them, as buttons that share one tab stop, with the hat contour above. */
export class Editor {
  constructor(root, { accents = true, boundaries = BOUNDARIES, onChange = () => {}, onSelect = () => {} } = {}) {
    Object.assign(this, { root, accents, boundaries, onChange, onSelect, cells: [], stops: [], history: [] });
    root.addEventListener("keydown", (event) => this.#key(event));
  }

  /** Each paragraph is a list of words as in our JSON, which the editor changes in place. */
  show(paragraphs, lang) {
    [this.cells, this.history] = [[], []];
    this.root.lang = lang;
    this.root.replaceChildren(...paragraphs.map((words) => element("p", {}, ...words.map((word) => this.#cell(word)))));
    this.stops = [...this.root.querySelectorAll("button")];
    if (this.stops.length) this.stops[0].tabIndex = 0;
    this.#draw();
  }

  set(word, field, value) {
    this.history.push([word, field, word[field]]);
    word[field] = value;
    this.#changed(word);
  }

  undo() {
    if (!this.history.length) return;
    const [word, field, value] = this.history.pop();
    word[field] = value;
    this.#changed(word);
  }

  light(index) {
    this.cells.forEach(({ text }, place) => text.classList.toggle("spoken", place === index));
  }

  #changed(word) {
    this.#draw();
    this.onSelect(word);
    this.onChange();
  }

  #cell(word) {
    const written = word.before + word.text + word.after;
    const text = element(this.accents ? "button" : "span", { className: "word" }, written);
    const gap = element("button", { className: "gap" });
    const toggle = () => this.set(word, "accent", word.accent ? null : "pointed");
    const next = () => this.boundaries[(this.boundaries.indexOf(word.boundary) + 1) % this.boundaries.length];
    if (this.accents) this.#activate(text, word, toggle);
    this.#activate(gap, word, () => this.set(word, "boundary", next()));
    const picture = document.createElementNS(SVG, "svg");
    const line = picture.appendChild(document.createElementNS(SVG, "polyline"));
    picture.setAttribute("viewBox", "0 0 100 28");
    picture.setAttribute("preserveAspectRatio", "none");
    picture.setAttribute("aria-hidden", "true");
    this.cells.push({ word, text, gap, line });
    return element("span", { className: "cell" }, ...(this.accents ? [picture] : []), text, gap);
  }

  #activate(button, word, change) {
    Object.assign(button, { type: "button", tabIndex: -1, onclick: change });
    button.onpointerenter = () => this.onSelect(word, true);
    button.onfocus = () => {
      for (const stop of this.stops) stop.tabIndex = stop === button ? 0 : -1;
      this.onSelect(word);
    };
  }

  #key(event) {
    const place = this.stops.indexOf(document.activeElement);
    const moves = { ArrowRight: place + 1, ArrowLeft: place - 1, Home: 0, End: this.stops.length - 1 };
    if (event.key in moves) this.stops[moves[event.key]]?.focus();
    else if (event.key === "z" && (event.ctrlKey || event.metaKey)) this.undo();
    else return;
    event.preventDefault();
  }

  #draw() {
    let high = false;
    for (const { word, text, gap, line } of this.cells) {
      const start = high ? HIGH : LOW;
      if (word.accent) high = word.accent === "flat-rise";
      const level = high ? HIGH : LOW;
      const hat = word.accent ? `15,${start} 30,${HIGH} 42,${HIGH} 57,${level}` : "";
      const final = word.after.includes("?") ? HIGH : 27;
      const tail = { none: `100,${level}`, weak: `72,${HELD} 100,${HELD}`, medium: `86,${HELD - 3}`, strong: `82,${final}` };
      line.setAttribute("points", `0,${start} ${hat} 64,${level} ${tail[word.boundary]}`);
      high &&= word.boundary === "none";
      text.classList.toggle("accented", Boolean(word.accent));
      if (this.accents) text.setAttribute("aria-label", `${word.text}, ${word.accent ?? "no"} accent`);
      gap.textContent = "/".repeat(BOUNDARIES.indexOf(word.boundary));
      gap.setAttribute("aria-label", `boundary after ${word.text}: ${word.boundary}`);
    }
  }
}
