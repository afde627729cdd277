"""What to say for a word that is not read as it is written."""

import re
from collections.abc import Sequence
from functools import cache
from itertools import takewhile

from eclipse_ssml.document import Word
from eclipse_ssml.languages import Language, fold, get_language

from . import amounts, letters, times
from .numbers import Numbers
from .place import Place

RULES_FOR_LETTERS = (amounts.amount, letters.abbreviation, letters.roman, letters.capitals)
RULES = (
    letters.address,
    times.date,
    times.time_of_day,
    times.decade,
    times.day_of_month,
    amounts.ordinal,
    amounts.fraction,
    amounts.power,
    amounts.telephone,
    amounts.amount,
    letters.abbreviation,
    letters.roman,
    letters.capitals,
    amounts.code,
)
"""The first that applies decides."""
_LONGEST = 200
# Engines pause at these, or read what stands between double brackets as phonemes.
_SILENT = re.compile(r"[\[\](){}\"“”„«»]")


def numbers_of(language: Language) -> Numbers:
    return _numbers(language.code)


@cache
def _numbers(code: str) -> Numbers:
    return Numbers(get_language(code))


def add_spoken_forms(words: Sequence[Word], language: Language, tag: str) -> None:
    """For a sentence. A word that has one already keeps it. A word whose neighbour speaks for it gets an empty one."""
    listed = language.spoken
    for index, word in enumerate(words):
        text = word.text
        if text.isalpha() and not text[:2].isupper() and text.lower() not in listed:
            continue
        if word.spoken is not None or word.pronunciation or not language.data("spoken"):
            continue
        place = Place(words, index, language, tag, numbers_of(language))
        rules = (amounts.code,) if len(text) > _LONGEST else RULES_FOR_LETTERS if text.isalpha() else RULES
        said = next(filter(None, (rule(place) for rule in rules)), [])
        for own, spoken in zip(words[index : index + len(said)], said, strict=True):
            own.spoken = None if spoken == own.text else spoken


def finish_spoken_forms(words: Sequence[Word], language: Language) -> None:
    """Takes out the spellings that an engine would stumble over, and notes which of a form's words are light."""
    for word in words:
        text = word.text if word.spoken is None else word.spoken
        if text.isalpha() and word.spoken is None or not text:
            continue
        if word.text.isdecimal() and len(word.text) <= 4 and word.spoken:
            numbers = numbers_of(language)
            word.is_plain_number = text in (numbers.whole(word.text), numbers.say(int(word.text), "year"))
        said = _SILENT.sub(" ", text).replace("&", f" {language.spoken.get('&', '&')} ")
        parts = said.split() or [word.text.strip("[]")]
        if parts != [text]:
            word.spoken = " ".join(parts)
        light = takewhile(language.lists["light_after_numbers"].__contains__, map(fold, reversed(parts[1:])))
        word.light_words = len(list(light))
