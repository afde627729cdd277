"""Pointed or flat: a flat hat joins a phrase's last two accents if they belong together (thesis, 3.3)."""

from typing import TYPE_CHECKING

from eclipse_ssml.document import Accent, Boundary, Word, phrases
from eclipse_ssml.languages import Language, fold

from .base import Passage

if TYPE_CHECKING:
    from eclipse_ssml.analysis.decisions import Parsed

_LONGEST_STRETCH = 4
_FLAT_HAT = [Accent.FLAT_RISE, Accent.FLAT_FALL]


def choose_flat_hats(passage: Passage) -> None:
    for number, sentence in enumerate(passage.sentences):
        words = sentence.words
        for phrase in phrases(words):
            accents = [index for index in phrase if words[index].accent]
            # A weak boundary keeps the pitch high, which leaves no room for the fall.
            if len(accents) < 2 or words[phrase[-1]].boundary == Boundary.WEAK:
                continue
            rise, fall = accents[-2:]
            if fall - rise > _LONGEST_STRETCH or any(word.after for word in words[rise:fall]):
                continue
            if (
                _related(passage.parsed[number], rise, fall)
                if passage.parsed
                else _adjacent(words[rise : fall + 1], passage.language)
            ):
                for index, accent in ((rise, Accent.FLAT_RISE), (fall, Accent.FLAT_FALL)):
                    words[index].accent = accent
                    words[index].why += ("flat_hat_on_related_words",)


def _related(parsed: "Parsed", rise: int, fall: int) -> bool:
    """Een *+harde *-wind, de *+rand van het *-bos, but: ze heeft *uren *gewacht."""
    tokens = parsed.tree.tokens
    first, second = tokens[rise], tokens[fall]
    if second.is_verb or second.is_particle:
        return second.condition is not None and second.condition < 0.5 and first.head is second
    if any((token.verb_attachment or 0) >= 0.5 for token in tokens[rise:fall]):
        return False
    if first.head is second:
        return first.is_attributive or (first.rel == "advmod" and fall == rise + 1)
    return second.head is first and second.rel in ("nmod", "flat", "appos", "amod", "obj", "conj")


def _adjacent(words: list[Word], language: Language) -> bool:
    """Without a parse, two words belong together if they are adjacent or linked by a genitive, and end in no verb."""
    if language.vocabulary.get(fold(words[-1].text), (0, ""))[1].startswith("VERB"):
        return False
    between = [fold(word.text) for word in words[1:-1]]
    if not between:
        return language.vocabulary.get(fold(words[0].text), (0, ""))[1] in ("ADJ", "NUM", "NOUN", "PROPN")
    return between[0] in language.lists["genitives"] and len(between) <= 2


def mend_flat_hats(words: list[Word]) -> None:
    """A flat hat is a rise and then a fall in one phrase. Half of one becomes a pointed hat."""
    for phrase in phrases(words):
        accents = [words[index] for index in phrase if words[index].accent]
        pairs = zip(accents, accents[1:], strict=False)
        whole = {id(word) for pair in pairs if [own.accent for own in pair] == _FLAT_HAT for word in pair}
        for word in accents:
            word.accent = word.accent if id(word) in whole else Accent.POINTED
