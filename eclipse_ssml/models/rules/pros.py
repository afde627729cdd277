"""PROS: Phi and Int domains and accents from word lists, without a parser (Quené and Kager)."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

from eclipse_ssml.document import Accent, Boundary, Sentence, phrases, punctuation_boundary
from eclipse_ssml.languages import Language, count_syllables, fold
from eclipse_ssml.models.base import Model, Passage

_LISTED = {
    "auxiliaries": "AUX",
    "determiners": "DET",
    "pronouns": "PRON",
    "prepositions": "ADP",
    "coordinators": "CCONJ",
    "subordinators": "SCONJ",
    "never_accented": "LIGHT",
    "always_accented": "FOCAL",
    "light_verbs": "VERB",
    "reporting_verbs": "VERB",
}
_CONTENT = ("NOUN", "PROPN", "NUM", "ADJ", "ADV", "FOCAL", "VERB", "PARTICIPLE", "PARTICLE")
_VERBAL = ("AUX", "VERB", "PARTICIPLE", "PARTICLE")
_LONGEST_INT = 14
_AFTER_VERB_GROUP = "int_after_verb_group"


@lru_cache(16)
def _listed(language: Language) -> dict[str, str]:
    return {form: _LISTED[name] for form, name in language.first_list(*_LISTED).items()}


@lru_cache(16)
def _shapes(language: Language) -> list[tuple[str, re.Pattern[str]]]:
    return [(label, re.compile(pattern)) for label, pattern in language.settings["shapes"]]


def lexical_label(form: str, language: Language) -> str:
    """A word's class comes from the word lists, or else the vocabulary, or else its shape."""
    if label := _listed(language).get(form):
        return label
    if not form.isalpha() and any(map(str.isdigit, form)):
        return "NUM"
    if not language.is_content_word(form):
        return "LIGHT"
    known = language.vocabulary.get(form, (0, ""))[1].replace("VERB-Part", "PARTICIPLE").partition("-")[0]
    if known in _CONTENT:
        return known
    shapes = _shapes(language) if "-" not in form[:-3] else []
    return next((label for label, pattern in shapes if pattern.search(form)), "NOUN")


@dataclass(frozen=True)
class _Break:
    index: int
    boundary: Boundary
    reason: str


class _Labelled:
    """A sentence with a class for each word, settled by what may follow what."""

    def __init__(self, sentence: Sentence, language: Language) -> None:
        self.words, self.language = sentence.words, language
        self.forms = [fold(word.text) for word in self.words]
        self.labels = labels = [lexical_label(form, language) for form in self.forms]
        for index, word in enumerate(self.words):
            previous = labels[index - 1] if index and not self.words[index - 1].after else ""
            following = self.label_after(index)
            if index and word.text.istitle() and previous and not self.is_in(index, "always_capitalised"):
                labels[index] = "PROPN"
            elif index and self.is_in(index - 1, "infinitive_markers") and labels[index] == "NOUN":
                labels[index] = "VERB" if language.settings["verb_final"] else "NOUN"
            elif labels[index] in ("VERB", "PARTICIPLE") and previous in ("DET", "ADJ"):
                if (
                    previous == "DET"
                    and not self.is_in(index - 1, "pronouns")
                    and not self.is_in(index - 1, "anaphoric")
                ):
                    labels[index] = "ADJ" if following == "NOUN" else "NOUN"
            elif labels[index] == "ADP" and (
                following in ("", "CCONJ", "SCONJ") or self._before_marker(index)
            ):
                labels[index] = "PARTICLE" if not self.is_in(index, "infinitive_openers") else "ADP"

    def _before_marker(self, index: int) -> bool:
        return self.language.settings["verb_final"] and self.is_in(index + 1, "infinitive_markers")

    def is_in(self, index: int, name: str) -> bool:
        return 0 <= index < len(self.forms) and self.forms[index] in self.language.lists[name]

    def label_after(self, index: int) -> str:
        return self.labels[index + 1] if index + 1 < len(self.labels) and not self.words[index].after else ""

    def is_finite(self, index: int) -> bool:
        known = self.language.vocabulary.get(self.forms[index], (0, ""))[1]
        return self.labels[index] in ("AUX", "VERB") and known.endswith("-Fin")

    def ends_int(self, index: int) -> str:
        """The rule by which this word and the next cannot be in one clause, if any."""
        here, following = self.labels[index], self.labels[index + 1]
        if self.is_in(index + 1, "clause_openers") and (following != "CCONJ" or here in _CONTENT):
            return "int_before_subordinate_clause"
        if self.is_finite(index) and self.is_finite(index + 1) and self.label_after(index + 1) != "":
            return "int_between_inflected_verbs"
        opens = (
            following == "SCONJ"
            or self.is_in(index + 1, "infinitive_openers")
            or self.is_in(index + 1, "complementisers")
        )
        if here in _VERBAL and (opens or self.is_in(index + 1, "question_words")):
            return _AFTER_VERB_GROUP
        joins_clause = self.label_after(index + 1) in ("PRON", "AUX", "VERB") or here in _VERBAL
        return "int_between_main_clauses" if following == "CCONJ" and joins_clause else ""

    def ends_phi(self, index: int) -> bool:
        """A Phi ends in a content word, before a function word or an inflected verb."""
        here, following = self.labels[index], self.labels[index + 1]
        return here in _CONTENT and (
            following not in _CONTENT or (here not in _VERBAL and self.is_finite(index + 1))
        )


class Pros(Model):
    def phrase(self, passage: Passage) -> None:
        for sentence in passage.sentences:
            text = _Labelled(sentence, passage.language)
            for index, word in enumerate(sentence.words):
                word.boundary = punctuation_boundary(sentence.words, index)
                word.why += ("break_at_punctuation",) if word.boundary else ()
            for rule in (_int_boundaries, _phi_boundaries):
                for phrase in list(phrases(sentence.words)):
                    for found in rule(text, phrase, passage.style.phrase_scale):
                        sentence.words[found.index].boundary = found.boundary
                        sentence.words[found.index].why += (found.reason,)

    def accent(self, passage: Passage) -> None:
        for sentence in passage.sentences:
            text = _Labelled(sentence, passage.language)
            for phrase in phrases(sentence.words):
                for index, (accented, reason) in _accents(text, phrase).items():
                    sentence.words[index].accent = Accent.POINTED if accented else None
                    sentence.words[index].why += (reason,) if reason else ()


def _int_boundaries(text: _Labelled, phrase: range, scale: float) -> Iterator[_Break]:
    """An Int ends at a clause's edge, unless that would leave too short a domain."""
    start = phrase.start
    for index in phrase[:-1]:
        left, right = index + 1 - start, phrase.stop - index - 1
        if min(left, right) >= 4 * scale and (reason := text.ends_int(index)):
            yield _Break(index, Boundary.WEAK if reason == _AFTER_VERB_GROUP else Boundary.MEDIUM, reason)
            start = index + 1


def _phi_boundaries(text: _Labelled, phrase: range, scale: float) -> Iterator[_Break]:
    """A Phi boundary is heard before the verb after a heavy first domain, or where an Int is too long."""
    edges = [
        index for index in phrase[1:-3] if text.ends_phi(index) and not text.is_in(index + 1, "genitives")
    ]
    verb = next((index for index in phrase if text.labels[index] in ("AUX", "VERB", "SCONJ")), phrase.start)
    if verb - 1 in edges and sum(map(count_syllables, text.forms[phrase.start : verb])) >= 8 * scale:
        yield _Break(verb - 1, Boundary.WEAK, "phi_after_first_constituent")
        yield from _phi_boundaries(text, range(verb, phrase.stop), scale)
    elif len(phrase) > _LONGEST_INT * scale and edges:
        middle = min(edges, key=lambda index: abs(2 * index + 2 - phrase.start - phrase.stop))
        yield _Break(middle, Boundary.WEAK, "phi_in_long_int")
        for half in (range(phrase.start, middle + 1), range(middle + 1, phrase.stop)):
            yield from _phi_boundaries(text, half, scale)


def _accents(text: _Labelled, phrase: range) -> dict[int, tuple[bool, str]]:
    labels = text.labels
    marks = dict.fromkeys(phrase, (False, ""))
    for index in phrase:
        if labels[index] in _CONTENT and labels[index] not in _VERBAL:
            marks[index] = (True, "accent_content_word")
            known = (
                text.is_in(index - 1, "anaphoric") and labels[index - 1] == "DET" and labels[index] == "NOUN"
            )
            if known or (text.is_in(index - 1, "contrastive") and labels[index] == "NOUN"):
                marks[index] = (False, "deaccent_after_qualifier")
            elif labels[index] == "PROPN" == text.label_after(index) or text.is_in(index, "light_nouns"):
                marks[index] = (False, "deaccent_by_lexicon")
    for index in phrase[1:-1]:
        if all(marks[other][0] for other in (index - 1, index, index + 1)):
            marks[index] = (False, "deaccent_for_rhythm")
    if (verb := _accented_verb(text, phrase, marks)) is not None:
        marks[verb] = (True, "accent_verb_without_accented_argument")
    content = [index for index in phrase if labels[index] in _CONTENT]
    if content and not any(accented for accented, _ in marks.values()):
        marks[content[-1]] = (True, "accent_last_candidate_in_phrase")
    return marks


def _accented_verb(text: _Labelled, phrase: range, marks: dict[int, tuple[bool, str]]) -> int | None:
    """The verb that ends a domain has an accent after an adverbial, or after a word without an accent."""
    start = phrase.stop
    while start > phrase.start and (
        text.labels[start - 1] in _VERBAL or text.is_in(start - 1, "infinitive_markers")
    ):
        start -= 1
    verb = next((index for index in range(start, phrase.stop) if text.labels[index] in _CONTENT), None)
    if verb is None or start == phrase.start:
        return verb
    prepositions = [
        index for index in range(max(phrase.start, start - 4), start) if text.labels[index] == "ADP"
    ]
    adverbial = text.labels[start - 1] == "ADV" or any(
        text.is_in(i, "adverbial_prepositions") for i in prepositions
    )
    return verb if adverbial or not marks[start - 1][0] else None
