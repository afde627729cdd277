export const PAUSES = { none: "No break", weak: "A held note", medium: "A short pause", strong: "A full pause" };
const TOO_LONG = "The phrase would be too long without it.";
const NEW_CLAUSE = "A new clause starts here.";
const LONG_OPENING = "The words before the verb are a long opening.";

/** What each reason of --explain means, for someone who knows no linguistics. */
export const PLAIN = {
  accent: {
    accent_by_lexicon: "This word nearly always stands out.",
    accent_content_word: "It carries meaning of its own.",
    accent_contrast: "It is set against another word.",
    accent_last_candidate_in_phrase: "A phrase needs an accent, and this word suits best.",
    accent_strong_word_of_a_focus: "It is the main word of its group.",
    accent_verb_after_condition: "The words before this verb only say when, where or how.",
    accent_verb_without_accented_argument: "No word that goes with this verb has the accent.",
    clitic: "It is too small a word for an accent.",
    deaccent_after_qualifier: "The word before it shows that it is known already.",
    deaccent_by_lexicon: "This word seldom stands out here.",
    deaccent_for_rhythm: "Too many accents in a row would sound heavy.",
    deaccent_given_word: "It was mentioned a moment ago.",
    deaccent_reporting_clause: "It only says who is speaking.",
    deaccent_start_of_name: "A name has its accent at the end.",
    deaccent_verb_after_argument: "The accent before this verb serves for both.",
    emphasis_in_the_text: "The text's own emphasis settles it.",
    flat_hat_on_related_words: "The pitch stays high between two words that belong together.",
    likeliest_accent_of_the_sentence: "A sentence needs an accent, and this word suits best.",
    list_number: "It numbers an item of a list.",
    reporting_clause: "It only says who is speaking.",
    symbol: "It is a symbol.",
    title_or_initial: "It is a title or an initial.",
    user_lexicon: "Your own words say so.",
    written_stress_mark: "It is written with a stress mark.",
  },
  boundary: {
    break_after_fronted_clause: "The opening clause ends here.",
    break_at_punctuation: "The punctuation asks for it.",
    break_before_conjunction: NEW_CLAUSE,
    break_before_long_clause: "A long clause follows.",
    break_in_the_text: "The text itself asks for that.",
    end_of_sentence: "The sentence ends here.",
    int_after_verb_group: "The verbs end here, and a new clause follows.",
    int_before_subordinate_clause: NEW_CLAUSE,
    int_between_inflected_verbs: "One clause ends here, and the next begins.",
    int_between_main_clauses: NEW_CLAUSE,
    leans_on_the_next_word: "It belongs to the next word.",
    list_number: "It numbers an item of a list.",
    medium_break_in_long_phrase: TOO_LONG,
    phi_after_first_constituent: LONG_OPENING,
    phi_in_long_int: TOO_LONG,
    said_as_one: "It is said as one with the next word.",
    strong_break_after_announcement: "It announces what follows.",
    weak_break_after_long_first_constituent: LONG_OPENING,
    weak_break_between_list_items: "An item of a list ends here.",
    weak_break_forced_by_length: TOO_LONG,
    weak_break_in_long_phrase: TOO_LONG,
  },
};
const WITHOUT_A_RULE = {
  accent: ["Nothing makes it stand out.", "Words like it mostly have one."],
  boundary: ["It runs on into the next word.", "Readers mostly break at a place like this."],
};

/** `reasoned` is the word as the model marks it now. Its reasons hold only for a mark that is the same. */
function cause(word, mark) {
  const { reasoned } = word;
  const isMarked = (own) => (mark === "accent" ? Boolean(own.accent) : own.boundary !== "none");
  if (word.corrected[mark]) return "You chose that.";
  if (!reasoned) return "The model's reason is on its way.";
  const why = reasoned.why ?? [];
  if (isMarked(reasoned) !== isMarked(word)) return "It is stored so; the model would now choose otherwise.";
  if (why.includes("marked_in_the_file")) return "The file marks it so.";
  const holds = (reason) => reason in PLAIN[mark] && (!reason.startsWith("flat_hat") || word.accent?.startsWith("flat"));
  const rules = why.filter(holds).map((reason) => PLAIN[mark][reason]);
  const chance = reasoned[`${mark}_probability`];
  if (rules.length || chance === undefined) return rules.join(" ") || WITHOUT_A_RULE[mark][Number(isMarked(word))];
  const certainty = isMarked(word) ? chance : 1 - chance;
  if (word.unsure[mark] || certainty < 0.55) return "It was a close call for the model.";
  return certainty < 0.85 ? "The model is fairly sure." : "The model is sure.";
}

/** Why a word has its accent and its pause, as they are now. */
export function reasonFor(word) {
  const { spoken, pronunciation, delivery } = word.given;
  const lines = [
    `${word.accent ? "An accent" : "No accent"} on “${word.text}”. ${cause(word, "accent")}`,
    `${PAUSES[word.boundary]} after it. ${cause(word, "boundary")}`,
  ];
  if (delivery?.pause) lines.push(`The text asks for a silence of ${delivery.pause} s.`);
  if (spoken) lines.push(`Read as “${spoken}”.`);
  if (pronunciation) lines.push(`Said as /${pronunciation}/.`);
  return lines.join("\n");
}
