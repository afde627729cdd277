"""What to say for a word that is not read as it is written. `grammar` is the place to start."""

import re
from bisect import bisect_right
from collections.abc import Sequence
from itertools import takewhile

from eclipse_ssml.document import Word
from eclipse_ssml.languages import Language, fold

from .numbers import numbers_of
from .tables import sign_names, tables_of

# Engines pause at these, or read what stands between double brackets as phonemes.
_SILENT = re.compile(r"[\[\](){}\"“”„«»]")
_IN_SUMS = frozenset("-–*/(")
_SIGN = re.compile(r" ?(?:\*\*?|/)$")
_JOINED = re.compile(r"([A-Za-zà-öø-ÿ][a-zà-öø-ÿ]*)(?:['’-][a-zà-öø-ÿ]+)+")


def add_spoken_forms(words: Sequence[Word], language: Language, tag: str) -> None:
    """For a sentence. A word that has one already keeps it. A word whose neighbour speaks for it gets an empty one."""
    if not language.data("spoken"):
        return
    listed, short, line = language.spoken, tables_of(language.code, tag).short_words, None
    reached = -1  # The last word that the grammar has read into.
    for index, word in enumerate(words):
        text, form = word.text, word.text.lower()
        may_open_a_sum = len(text) == 1 and not _IN_SUMS.isdisjoint(word.before + word.after)
        if index > reached and form not in listed and not may_open_a_sum:
            if text.isalpha() and form not in short and not text[:2].isupper():
                continue
            if _is_ordinary(words, index, short, language):
                continue
        if word.spoken is None and not word.pronunciation:
            from .grammar import read_word  # Many a short text never needs the grammar.
            from .line import Line

            line = line or Line(words, language, tag)
            said = read_word(line, index)
            word.spoken = None if said == text else said
            reached = bisect_right(line.starts, line.at) - 1


def _is_ordinary(words: Sequence[Word], index: int, short: frozenset[str], language: Language) -> bool:
    """Spares the grammar the commonest words that only look special: "I", "don't", and "no" far from a number."""
    word, near = words[index], words[max(0, index - 2) : index + 3]
    if not word.text.isalpha():
        parts = _JOINED.fullmatch(word.text)
        return (
            parts is not None and parts[1].lower() not in short and not re.fullmatch("[IVX]['’]s", word.text)
        )
    if len(word.text) > 1 and not word.text.islower():
        return False
    if len(near) == 1 or "-" in word.after or not all(own.text.isalpha() for own in near):
        return False
    if word.text.islower():
        return index + 1 == len(words) or words[index + 1].text.islower()
    return fold(word.text) in language.function_words and all(
        own.text.islower() for own in near if own is not word
    )


def finish_spoken_forms(words: Sequence[Word], language: Language) -> None:
    """Takes out the spellings that an engine would stumble over, and notes which of a form's words are light."""
    for index, word in enumerate(words):
        if (word.spoken is None and word.text.isalpha()) or word.spoken == "":
            continue
        sign = index and word.spoken and _SIGN.search(words[index - 1].after)
        if sign and language.data("spoken") and word.said.startswith(sign_names(language.code)):
            words[index - 1].sign = sign[0]
        text = word.spoken or word.text
        if word.text.isdecimal() and len(word.text) <= 4 and word.spoken and language.data("spoken"):
            numbers = numbers_of(language.code, language.code)
            word.is_plain_number = text in (numbers.whole(word.text), numbers.year(word.text))
        said = _SILENT.sub(" ", text).replace("&", f" {language.spoken.get('&', '&')} ")
        parts = said.split() or [word.text.strip("[]")]
        if parts != [text]:
            word.spoken = " ".join(parts)
        light = takewhile(language.lists["light_after_numbers"].__contains__, map(fold, reversed(parts[1:])))
        word.light_words = len(list(light))
