import { ask, byId, counted, element, listen, reporting, say } from "./common.js";

/** The chosen word's sounds, its respelling, and the walk through the words whose sound is a guess. */
export function setUpPronunciation(session, marking, play) {
  /** The list stays as it is while words are respelled, so that the walk keeps its order. */
  let guesses, guessedFor, place = -1;
  let shown, shownWord;

  /** A guessed word is respelled without its possessive ending, so that the entry covers both forms. */
  function entryOf(word) {
    const guess = guesses?.[place];
    return guess?.key === session.key && guess.index === word.index ? guess.text : word.text;
  }

  async function show() {
    const word = marking.chosen;
    const { spoken, pronunciation, sense, delivery } = word?.given ?? {};
    const lang = session.chapter?.language;
    const body = word && { text: word.text, entry: entryOf(word), spoken, pronunciation, sense, lang, own_lang: delivery?.lang, lexicon: session.lexicon.value.text };
    const own = JSON.stringify(body) ?? "";
    if (own === shown && word === shownWord) return;
    if (word !== shownWord) {
      byId("said").value = "";
      byId("sounds").replaceChildren(element("b", {}, word?.text ?? ""));
    }
    [shown, shownWord] = [own, word];
    for (const id of ["hear", "said", "keep"]) byId(id).disabled = !word;
    if (!word) return void byId("sounds").replaceChildren(element("small", {}, "Choose a word to see its sounds."));
    const typed = byId("said").value;
    const { ipa, is_guess, said } = await ask("/studio/sounds", body);
    if (own !== shown) return;
    const note = said ? "yours" : is_guess ? "a guess" : "";
    byId("sounds").replaceChildren(element("b", {}, word.text), ipa ? ` /${ipa}/ ` : " is silent ", element("small", {}, note));
    if (byId("said").value === typed) byId("said").value = said;
  }

  /** The word on its own, as a statement. */
  async function hear() {
    await session.current();
    const { chosen } = marking;
    if (!chosen) return;
    const delivery = { ...chosen.given.delivery, pause: undefined, pause_before: undefined };
    await play([[{ ...chosen, accent: "pointed", boundary: "strong", given: { ...chosen.given, before: "", after: ".", delivery } }]]);
  }

  async function respell(event) {
    event.preventDefault();
    const [word, said] = [marking.chosen, byId("said").value.trim()];
    const { text } = await ask("/studio/respell", { lexicon: session.lexicon.value.text, entry: entryOf(word), said });
    const [isChange, before] = [text !== session.lexicon.value.text, word.given];
    if (isChange) marking.history.change(session.lexicon, { text });
    byId("lexicon").value = text;
    await session.current();
    const { spoken, pronunciation } = word.given;
    const isOverruled = isChange && said && spoken === before.spoken && pronunciation === before.pronunciation && spoken !== said;
    if (isOverruled) throw new Error("It is in your own words, but here the file or a longer entry says how this word sounds.");
    await hear();
  }

  async function step(direction) {
    const { language, words } = await session.current();
    if (guessedFor !== words) {
      say("Looking for guessed words…");
      const last = guesses?.[place]?.text;
      guesses = await session.shelf.guesses(session.key, language, session.lexicon.value.text);
      place = guesses.findIndex(({ text }) => text === last);
    }
    byId("last-guess").hidden = guesses.length < 2;
    if (!guesses.length) return say("No word's sound is a guess.");
    place = (Math.max(place + direction, -1) + guesses.length) % guesses.length;
    const guess = guesses[place];
    const { key, text, count } = guess;
    if (key !== session.key) await session.open(key);
    guessedFor = session.chapter.words;
    // The chapter may have been edited since the list was made.
    const isIt = (word) => word?.text.replaceAll("’", "'").toLowerCase().startsWith(text.toLowerCase());
    if (!isIt(guessedFor[guess.index])) guess.index = guessedFor.findIndex(isIt);
    if (guess.index >= 0) marking.goTo(guess.index);
    marking.showReason();
    say(`Guessed word ${place + 1} of ${guesses.length}: “${text}”, ${counted(count, "time")}.`);
  }

  marking.addEventListener("choose", reporting(show));
  listen({
    hear: { click: hear },
    respell: { submit: respell },
    "next-guess": { click: () => step(1) },
    "last-guess": { click: () => step(-1) },
  });
}
