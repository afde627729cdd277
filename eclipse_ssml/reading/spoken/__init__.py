"""What to say for a word that is not read as it is written."""

import re
from collections.abc import Sequence
from functools import cache

from eclipse_ssml.document import Word
from eclipse_ssml.languages import Language, get_language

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


def spoken_form(word: Word, language: Language) -> str:
    """What an engine gets, which also spares it the spellings that it would stumble over."""
    text = word.text if word.spoken is None else word.spoken
    if text.isalpha() or not text:
        return text
    text = _SILENT.sub(" ", text).replace("&", f" {language.spoken['&']} ")
    for pattern, replacement in language.settings["rewrites"]:
        text = re.sub(pattern, replacement, text)
    return " ".join(text.rstrip(".-").split()) or word.text.strip("[]")
