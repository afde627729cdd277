"""Accent rules, each of which yields the words that gain or lose an accent.

`eclipse` uses some of them around its metrical tree. `cart` and `boost` use them all, in the order of RULES.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from eclipse_ssml.analysis.decisions import Parsed
from eclipse_ssml.analysis.tree import NOUNS, Token
from eclipse_ssml.document import Accent, Boundary
from eclipse_ssml.models.givenness import Mention

RECENT = 100
"""A word is given if it occurred this many words ago, or fewer."""
GIVEN = "deaccent_given_word"
AFTER_CONDITION = "accent_verb_after_condition"
AFTER_ARGUMENT = "deaccent_verb_after_argument"

Tokens = Iterator[Token]


class Focus:
    """One sentence while the rules work on it."""

    def __init__(self, parsed: Parsed, mentions: list[Mention], boundaries: list[Boundary]) -> None:
        self.tree, self.tokens = parsed.tree, parsed.tree.tokens
        self.final_verbs, self.mentions = parsed.final_verbs, mentions
        self.is_in = self.tree.is_in
        self.accented = [bool((own := token.word.accent_constraint) and own.value) for token in self.tokens]
        self.reasons = [""] * len(self.tokens)
        ends = [index + 1 for index, boundary in enumerate(boundaries[:-1]) if boundary] + [len(boundaries)]
        self.phrases = [self.tokens[start:end] for start, end in zip([0, *ends], ends, strict=False)]
        self.phrase_of = [phrase for phrase in self.phrases for _ in phrase]

    def apply(self, reasons: Iterable[str]) -> None:
        for reason in reasons:
            rule = RULES[reason]
            for token in rule.finds(self):
                changes = self.accented[token.index] != rule.gives_accent
                if (changes or rule.always_explains) and token.word.accent_constraint is None:
                    self.accented[token.index], self.reasons[token.index] = rule.gives_accent, reason

    def mark_words(self) -> None:
        for token, accented, reason in zip(self.tokens, self.accented, self.reasons, strict=True):
            token.word.accent = Accent.POINTED if accented else None
            token.word.why += (reason,) if reason else ()

    def has(self, token: Token | None) -> bool:
        return token is not None and self.accented[token.index]

    def together(self, one: Token, other: Token | None) -> bool:
        return other is not None and self.phrase_of[one.index] is self.phrase_of[other.index]

    def modifiers(self, noun: Token) -> list[Token]:
        return self.tokens[self.tree.chunk_start(noun).index : noun.index]


def accent_content_word(focus: Focus) -> Tokens:
    """De *oude *molen draait op *zondag: each major constituent is in focus."""
    for token in focus.tokens:
        open_class = token.is_nominal or token.pos in ("ADJ", "ADV", "INTJ") or token.pos == "VERB"
        listed = token.form in focus.tree.language.function_words and token.pos not in NOUNS
        if open_class and not listed and not token.is_verb and not token.is_particle:
            yield token


def deaccent_by_lexicon(focus: Focus) -> Tokens:
    """Het duurt nog ongeveer *drie uur."""
    for token in focus.tokens:
        if focus.is_in(token, "never_accented") and token.pos not in NOUNS:
            yield token
        elif focus.is_in(token, "light_nouns") or focus.is_in(token, "time_nouns"):
            previous = focus.tree.before(token)
            if previous and (focus.has(previous) or focus.is_in(token, "light_nouns")):
                yield token


def accent_by_lexicon(focus: Focus) -> Tokens:
    """*Niemand heeft *alles gezien."""
    for token in focus.tokens:
        if focus.is_in(token, "always_accented") or (
            token.is_attributive and focus.is_in(token, "contrastive")
        ):
            yield token


def deaccent_start_of_name(focus: Focus) -> Tokens:
    """Wethouder Anna de *Wit."""
    for token in focus.tokens:
        following = focus.tree.after(token)
        starts_name = token.pos == "PROPN" or focus.is_in(token, "titles") or token.form.endswith(".")
        if starts_name and following and following.pos == "PROPN" and following.rel != "nsubj":
            yield token


def deaccent_given_word(focus: Focus) -> Tokens:
    """Er komt een *brug. De *bouw van de brug duurt *lang."""
    for token, (distance, _) in zip(focus.tokens, focus.mentions, strict=True):
        if (
            distance <= RECENT
            and token.pos in ("NOUN", "PROPN", "ADJ")
            and not focus.is_in(token, "always_accented")
        ):
            yield token


def deaccent_after_qualifier(focus: Focus) -> Tokens:
    """Zulke plannen zijn *duur. Neem de *volgende trein."""
    for token in focus.tokens:
        if token.pos == "NOUN" and (qualifier := focus.tree.before(token)):
            anaphoric = focus.is_in(qualifier, "anaphoric") and not focus.is_in(token, "time_nouns")
            if qualifier.is_attributive and (anaphoric or focus.is_in(qualifier, "contrastive")):
                yield token


def accent_contrast(focus: Focus) -> Tokens:
    """Niet de *brug maar de *tunnel gaat dicht: a given word has its accent back."""
    for token in focus.tokens:
        if focus.reasons[token.index] != GIVEN or token.is_attributive:
            continue
        if any(focus.has(modifier) for modifier in focus.modifiers(token)):
            continue
        start = focus.tree.preposition_of(token) or focus.tree.chunk_start(token)
        marker = focus.tree.before(start)
        opens_clause = marker is not None and marker.pos == "CCONJ" and token.rel.startswith("nsubj")
        in_pair = token.rel == "conj" or any(c.rel == "conj" and c.pos in NOUNS for c in token.children)
        if in_pair or (
            focus.is_in(marker, "focus_particles") and not (opens_clause and marker and marker.index == 0)
        ):
            yield token


def accent_verb_after_condition(focus: Focus) -> Tokens:
    """Ze heeft de hele *middag *getekend."""
    for site in focus.final_verbs:
        if (site.verb.condition or 0) >= 0.5 and not _yields_to_what_follows(focus, site.end):
            is_adverb = not site.is_nominal and focus.has(site.head)
            if not (is_adverb and site.carrier is site.verb and focus.is_in(site.verb, "light_verbs")):
                yield site.carrier


def deaccent_verb_after_argument(focus: Focus) -> Tokens:
    """Ze heeft een *brief geschreven: the argument's accent serves both."""
    for site in focus.final_verbs:
        if site.verb.condition is not None and site.verb.condition < 0.5:
            yield site.carrier


def accent_verb_without_accented_argument(focus: Focus) -> Tokens:
    """Ze heeft hem *geschreven. De *baby *slaapt."""
    final = set()
    for site in focus.final_verbs:
        final.add(site.verb)
        start = focus.tree.chunk_start(site.head).index if site.head else 0
        argument = focus.tokens[start : site.neighbour.index + 1] if site.head and site.neighbour else []
        served = any(focus.has(token) and focus.together(site.carrier, token) for token in argument)
        if (site.verb.condition or 0) < 0.5 and not served and not _yields_to_what_follows(focus, site.end):
            yield site.carrier
    for token in focus.tokens:
        if token.is_verb and token not in final and not is_light(focus, token):
            later = [other for other in focus.phrase_of[token.index] if other.index > token.index]
            if not any(focus.has(other) for other in later):
                yield token.child("compound:prt") or token


def deaccent_reporting_clause(focus: Focus) -> Tokens:
    """Het wordt *laat, zei ze."""
    for phrase in focus.phrases[1:]:
        if _is_reporting(focus, phrase):
            yield from (token for token in phrase if token.pos != "PROPN" and not token.is_attributive)


def deaccent_for_rhythm(focus: Focus) -> Tokens:
    """*Drie dikke *boeken: of three accents in a row in one constituent, the middle one goes."""
    for phrase in focus.phrases:
        for left, middle, right in zip(phrase, phrase[1:], phrase[2:], strict=False):
            if focus.has(left) and focus.has(middle) and focus.has(right):
                if middle.pos == "NOUN" and right.is_verb:
                    yield left if left.is_attributive else middle
                elif middle.pos != "NUM" and left.index >= focus.tree.chunk_start(right).index:
                    yield middle


def accent_last_candidate_in_phrase(focus: Focus) -> Tokens:
    """Dat *is het: a phrase needs at least one accent."""
    for number, phrase in enumerate(focus.phrases):
        if not any(focus.has(token) for token in phrase) and not (number and _is_reporting(focus, phrase)):
            free = [token for token in phrase if token.word.accent_constraint is None]
            if free:
                yield max(reversed(free), key=lambda token: _accentability(focus, token))


def _accentability(focus: Focus, token: Token) -> int:
    if token.is_nominal or token.pos == "ADJ":
        return 4
    if token.is_particle or (token.is_verb and not focus.is_in(token, "auxiliaries")):
        return 3
    return 2 if token.pos == "ADV" and not focus.is_in(token, "pronouns") else int(token.is_verb)


def is_light(focus: Focus, verb: Token) -> bool:
    return verb.pos == "AUX" or any(focus.is_in(verb, name) for name in ("auxiliaries", "light_verbs"))


def _is_reporting(focus: Focus, phrase: list[Token]) -> bool:
    follows_comma = bool(focus.tokens[phrase[0].index - 1].word.after)
    return follows_comma and len(phrase) <= 5 and focus.is_in(phrase[0], "reporting_verbs")


def _yields_to_what_follows(focus: Focus, end: Token) -> bool:
    """Om te praten over het *weer: an argument after the verb serves it as well."""
    following = focus.tree.after(end)
    if following is None or not focus.together(end, following) or following.pos == "CCONJ":
        return False
    return any(focus.has(token) for token in focus.phrase_of[end.index] if token.index > end.index)


@dataclass(frozen=True)
class Rule:
    finds: Callable[[Focus], Tokens]
    gives_accent: bool
    always_explains: bool = False
    """Whether it gives its reason also where it changes nothing."""


# The keys are the reasons that --explain gives. Stored models know them, so they must not change.
RULES = {
    "accent_content_word": Rule(accent_content_word, gives_accent=True),
    "deaccent_by_lexicon": Rule(deaccent_by_lexicon, gives_accent=False),
    "accent_by_lexicon": Rule(accent_by_lexicon, gives_accent=True),
    "deaccent_start_of_name": Rule(deaccent_start_of_name, gives_accent=False),
    GIVEN: Rule(deaccent_given_word, gives_accent=False),
    "deaccent_after_qualifier": Rule(deaccent_after_qualifier, gives_accent=False),
    "accent_contrast": Rule(accent_contrast, gives_accent=True),
    AFTER_CONDITION: Rule(accent_verb_after_condition, gives_accent=True),
    AFTER_ARGUMENT: Rule(deaccent_verb_after_argument, gives_accent=False, always_explains=True),
    "accent_verb_without_accented_argument": Rule(accent_verb_without_accented_argument, gives_accent=True),
    "deaccent_reporting_clause": Rule(deaccent_reporting_clause, gives_accent=False),
    "deaccent_for_rhythm": Rule(deaccent_for_rhythm, gives_accent=False),
    "accent_last_candidate_in_phrase": Rule(accent_last_candidate_in_phrase, gives_accent=True),
}


def place_accents(parsed: Parsed, mentions: list[Mention], boundaries: list[Boundary]) -> Focus:
    focus = Focus(parsed, mentions, boundaries)
    focus.apply(RULES)
    return focus
