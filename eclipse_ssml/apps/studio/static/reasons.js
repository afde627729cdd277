const PAUSES = { none: "no break", weak: "a held note", medium: "a short pause", strong: "a full pause" };
const PLAIN = {
  end_of_sentence: "The sentence ends here.",
  flat_hat_on_related_words: "The pitch stays high between two words that belong together.",
  likeliest_accent_of_the_sentence: "A sentence needs an accent, and this word is the likeliest.",
  user_lexicon: "Your own words say so.",
  emphasis_in_the_text: "The text emphasises it.",
  written_stress_mark: "It is written with a stress mark.",
  reporting_clause: "It only says who is speaking.",
  title_or_initial: "A title or an initial has no accent.",
  leans_on_the_next_word: "It belongs to the next word.",
  said_as_one: "It is said as one with the next word.",
  clitic: "It is too small a word for an accent.",
  symbol: "It is a symbol.",
  list_number: "It numbers an item of a list.",
};

const percent = (chance) => `${Math.min(99, Math.round(100 * chance))}%`;

function inPlainWords(reason) {
  const words = reason.replace(/^deaccent_/, "no accent: ").replace(/^accent_/, "accent: ").replaceAll("_", " ");
  return PLAIN[reason] ?? `${words[0].toUpperCase()}${words.slice(1)}.`;
}

/** Why a word has its marks, as they are now. */
export function reasonFor(word) {
  const { corrected, model, accent_probability: accent, boundary_probability: boundary } = word;
  const lines = [];
  if (corrected.accent) {
    const before = model.accent ? "an accent" : "none";
    lines.push(!word.accent ? "You took its accent away." : model.accent ? "You chose its tune." : `You gave it an accent; the model gave it ${before}.`);
  } else if (accent !== undefined && !word.why.some((reason) => /lexicon|emphasis|stress|clause|title|clitic|symbol|list/.test(reason))) {
    lines.push(word.accent ? `Accent: ${percent(accent)} likely.` : `No accent: ${percent(1 - accent)} likely.`);
  }
  if (corrected.boundary) {
    lines.push(`You chose ${PAUSES[word.boundary]} after it; the model had ${PAUSES[model.boundary]}.`);
  } else if (boundary > 0.2 && boundary < 1) {
    lines.push(word.boundary === "none" ? `No break after it: ${percent(1 - boundary)} likely.` : `A break after it: ${percent(boundary)} likely.`);
  }
  const isAboutBreak = (reason) => /break|end_of_sentence|leans|said_as_one/.test(reason);
  const stillHolds = (reason) =>
    isAboutBreak(reason) ? !corrected.boundary : !corrected.accent && (!reason.startsWith("flat_hat") || word.accent?.startsWith("flat"));
  lines.push(...word.why.filter((reason) => !/likely$|^tree:/.test(reason) && stillHolds(reason)).map(inPlainWords));
  if (word.spoken) lines.push(`Read as “${word.spoken}”.`);
  if (word.pronunciation) lines.push(`Said as /${word.pronunciation}/.`);
  return `${word.text}: ${lines.join("\n") || "No rule gives it an accent or a break."}`;
}
