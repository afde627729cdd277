import { ask, byId, listen, oneAtATime, reporting, say } from "./common.js";
import { Editor } from "./editor.js";
import { History } from "./history.js";
import { reasonFor } from "./reasons.js";

/** The words with their marks, their pitch and their reasons, and the ways to correct them. Its events are "choose" and "correct". */
export class Marking extends EventTarget {
  /** The word whose reason is shown. */
  #explained;

  constructor(session) {
    super();
    this.session = session;
    this.history = new History(session, (edits) => this.#restore(edits));
    this.editor = new Editor(byId("editor"), {
      onlyChooses: (event, isTouch) => isTouch || event.shiftKey || byId("choosing").checked,
      onEdit: (index, change) => reporting(() => this.#edit(index, change))(),
      onSelect: (index) => (this.#showChosen(), this.showReason(index)),
      onPoint: (index) => this.showReason(index),
    });
    listen({
      accent: { change: () => this.#edit(this.chosen.index, { accent: byId("accent").value || null }) },
      boundary: { change: () => this.#edit(this.chosen.index, { boundary: byId("boundary").value }) },
      withdraw: { click: () => this.#correct({ [this.chosen.index]: {} }) },
      next: { click: () => this.#nextUnsure() },
      editor: {
        pointerleave: (event) => event.pointerType === "touch" || this.showReason(),
        contextmenu: (event) => event.target.cell && (event.preventDefault(), event.target.focus({ preventScroll: true })),
      },
    });
    session.addEventListener("draft", () => (this.editor.show([], session.draft.value.lang), this.#showChosen(), this.showReason()));
    session.addEventListener("chapter", ({ detail }) => this.#show(detail));
  }

  get chosen() {
    return this.editor.selected?.word;
  }

  /** Chooses a word, and brings it into view. */
  goTo(index) {
    this.editor.cells[index].box.scrollIntoView({ block: "center" });
    this.editor.select(index);
    this.editor.stop.focus({ preventScroll: true });
  }

  showReason(index) {
    const [why, cell] = [byId("why"), this.editor.cells[index]];
    [this.#explained, why.hidden] = [index, !cell];
    if (!cell) return;
    why.textContent = reasonFor(cell.word);
    const { left, top, bottom } = cell.box.getBoundingClientRect();
    const fitsBelow = bottom + why.offsetHeight < document.querySelector("footer").getBoundingClientRect().top;
    why.style.left = `${Math.max(8, Math.min(left, document.documentElement.clientWidth - why.offsetWidth - 8))}px`;
    why.style.top = `${scrollY + (fitsBelow ? bottom + 2 : top - why.offsetHeight)}px`;
  }

  #show({ isNew, wasAsked }) {
    const { chapter, shelf } = this.session;
    const { editor, chosen } = this;
    if (isNew) {
      editor.show(chapter.paragraphs.map(({ sentences }) => sentences.flatMap(({ words }) => words)), chapter.language);
      if (chosen && chapter.words[chosen.index]?.text === chosen.text) editor.select(chosen.index);
      this.showReason();
    }
    editor.root.lang = chapter.language;
    this.#draw(chapter.words);
    const lacksReasons = isNew || wasAsked || chapter.words.some(({ corrected, reasoned }) =>
      !corrected.accent && !corrected.boundary && reasoned?.why?.includes("your_correction"));
    if (shelf.reasons && lacksReasons) this.#fetchReasons();
  }

  #fetchReasons = oneAtATime(reporting(async () => {
    const { shelf, key, chapter } = this.session;
    chapter?.explain(await shelf.reasons(key));
    if (chapter && chapter === this.session.chapter) this.#draw(chapter.words);
  }));

  /** Only what has changed is drawn, since a chapter may have tens of thousands of words. */
  #draw(words) {
    const { contours } = this.session.chapter;
    for (const { index, accent, boundary, unsure, corrected } of words) {
      const [cell, look] = [this.editor.cells[index], JSON.stringify([accent, boundary, unsure, corrected, contours[index]])];
      if (cell.look === look) continue;
      cell.look = look;
      this.editor.draw(index);
      this.editor.drawPitch(index, contours[index]);
    }
    this.#showChosen();
    this.showReason(this.#explained);
  }

  #edit(index, change) {
    try {
      this.#correct(this.session.chapter.edits(index, change));
    } finally {
      this.#showChosen();
    }
  }

  #correct(edits) {
    this.history.change(this.session.draft, { corrections: this.#apply(edits) });
  }

  #restore(edits) {
    this.session.change(this.session.draft, { corrections: this.#apply(edits) });
    for (const index of Object.keys(edits).slice(0, 1)) {
      this.editor.cells[index].box.scrollIntoView({ block: "nearest" });
      this.editor.select(Number(index));
    }
  }

  #apply(edits) {
    const { chapter } = this.session;
    chapter.apply(edits);
    for (const index in edits) {
      const words = chapter.sentences[chapter.words[index].sentence];
      this.#draw(words);
      this.#drawPitch(chapter, words);
    }
    this.dispatchEvent(new Event("correct"));
    return chapter.corrections;
  }

  /** The server draws the contour, with the code that makes the sound. If it is away, saving says so. */
  async #drawPitch(chapter, words) {
    const text = chapter.json(words);
    const contours = await ask("/studio/contours", { text }).catch(() => null);
    if (!contours || chapter !== this.session.chapter || text !== chapter.json(words)) return;
    words.forEach(({ index }, place) => (chapter.contours[index] = contours[place]));
    this.#draw(words);
  }

  #showChosen() {
    const word = this.chosen;
    Object.assign(byId("accent"), { value: word?.accent ?? "", disabled: !word });
    Object.assign(byId("boundary"), { value: word?.boundary ?? "none", disabled: !word });
    byId("withdraw").disabled = !(word?.corrected.accent || word?.corrected.boundary);
    if (word) this.editor.stop.setAttribute("aria-describedby", "why");
    this.dispatchEvent(new Event("choose"));
  }

  #nextUnsure() {
    const { editor } = this;
    const places = editor.stops.filter((button) => button.classList.contains("unsure"));
    const next = places.find(({ place }) => !editor.selected || place > editor.stop.place) ?? places[0];
    next?.scrollIntoView({ block: "center" });
    next?.focus();
    say(next ? `Unsure place ${places.indexOf(next) + 1} of ${places.length}.` : "The model is unsure nowhere.");
  }
}
