"""The number that a heading opens with, as in "Chapter IV", "Second book" or "12.", and how it is announced."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto
from functools import cache

from eclipse_ssml.document import Paragraph, Sentence, Word
from eclipse_ssml.languages import Language
from eclipse_ssml.text.spoken.numbers import Numbers, roman_value

_HIGHEST_ROMAN, _HIGHEST_IN_WORDS = 399, 120
_LAST = 9_999
_MOST_NUMBER_WORDS = 4
LONGEST_TITLE = 40
_NO_LETTER = re.compile(r"[\W_]")


class Rank(Enum):
    PART = auto()
    CHAPTER = auto()
    BARE = auto()
    """A number alone can be a chapter's, but also a section's, a stanza's or a page's."""


@dataclass(frozen=True, slots=True)
class Label:
    rank: Rank
    name: str
    """The word for what is counted, in the form of `plain`."""
    number: int
    length: int
    """How many words it takes."""
    script: str
    """How the number is written: in "digits", "roman" or "words"."""
    is_set_off: bool
    """Whether punctuation or the line's end comes after it."""
    text: str
    title: str
    """The rest of its line."""


def plain(text: str) -> str:
    """Only the letters and digits, small and without accents, which old books and capitals often lack."""
    return _NO_LETTER.sub("", unicodedata.normalize("NFD", text.lower()))


@cache
def names_in(language: Language, *lists: str) -> frozenset[str]:
    return frozenset(plain(name) for own in lists for name in language.lists[own])


def numeral_value(text: str) -> int:
    """Of digits or a Roman numeral. It is zero for other words, and for what may be a year."""
    text = text.rstrip(".")
    return int(text) if text.isdecimal() and len(text) < 4 else roman_value(text)


def read_label(words: Sequence[Word], language: Language) -> Label | None:
    if not words or words[0].text[0].islower() or words[0].before.strip("_*=-—–~§ "):
        return None
    forms = [plain(word.text) for word in words[: _MOST_NUMBER_WORDS + 2]]
    ranks, numbers = _ranks(language), _numbers_in_words(language)

    def label(name: str, number: int, length: int, script: str) -> Label | None:
        last, rest = words[length - 1], words[length : length + 1]
        if rest and rest[0].text[0].islower() and not set(last.after) & set(":-—–"):
            return None  # It is a sentence, such as "Chapter 3 explains this."
        is_set_off = bool(not rest or last.after or last.text.endswith(".") or rest[0].before)
        text = " ".join(word.text for word in words[:length]).rstrip(".")
        title = " ".join(word.written for word in words[length : length + LONGEST_TITLE])
        return Label(ranks.get(name, Rank.BARE), name, number, length, script, is_set_off, text, title)

    name = forms[0] if forms[0] in ranks else ""
    start = bool(name)
    for word in words[start : start + 1]:
        number = numeral_value(word.text.upper() if name else word.text)
        if number and (word.text[0].isdigit() or number <= _HIGHEST_ROMAN):
            return label(name, number, start + 1, "digits" if word.text[0].isdigit() else "roman")
    for end in range(len(forms), start, -1):
        has_article = name and end > 2 and forms[1] in language.lists["determiners"]
        number = numbers.get("".join(forms[start + bool(has_article) : end]), 0)
        if not number:
            continue
        if name or end == len(words):
            return label(name, number, end, "words")
        if end < len(forms) and forms[end] in ranks and "".join(forms[:end]) not in _cardinals(language):
            return label(forms[end], number, end + 1, "words")
    return None


def announce(paragraph: Paragraph, label: Label, language: Language) -> None:
    """Makes "IV The Storm" into "Chapter 4. The Storm", in the words themselves, so that marked text holds it."""
    words = paragraph.words
    own, title = words[: label.length], words[label.length :]
    if any(word.accent or word.boundary or word.spoken or word.pronunciation for word in own):
        return  # The input has said how it is read.
    first, last, chapter = own[0], own[-1], language.settings["chapter"]
    if label.script == "roman":  # Alone, some would be taken for a letter or a pronoun.
        last.text = str(label.number)
    if label.rank is Rank.BARE:
        own.insert(0, Word(chapter, first.start, first.start))
        first.before = ""
    for word in own:
        if plain(word.text) == plain(chapter) and word.text.lower() != chapter.lower():
            word.text = chapter  # Without its accent it can be another word.
    if title:
        last.after = "."
    remaining = {id(word) for word in title}
    rest = [[word for word in sentence.words if id(word) in remaining] for sentence in paragraph.sentences]
    paragraph.sentences[0].words = own
    paragraph.sentences[1:] = map(Sentence, filter(None, rest))


@cache
def _ranks(language: Language) -> dict[str, Rank]:
    ranks = dict.fromkeys(names_in(language, "chapter_words", "chapter_like_words"), Rank.CHAPTER)
    return ranks | dict.fromkeys(names_in(language, "part_words"), Rank.PART)


@cache
def _cardinals(language: Language) -> dict[str, int]:
    return _spelled(language, "cardinal")


@cache
def _numbers_in_words(language: Language) -> dict[str, int]:
    last = dict.fromkeys(names_in(language, "last_chapter"), _LAST)
    return _cardinals(language) | _spelled(language, "ordinal") | last


def _spelled(language: Language, kind: str) -> dict[str, int]:
    regions = [f"{language.code}-{region}" for region in language.data("spoken").get("regions", ())]
    spelled = {
        plain(numbers.say(number, kind, feminine)): number
        for numbers in (Numbers(language.code, tag) for tag in (language.code, *regions))
        for number in range(1, _HIGHEST_IN_WORDS + 1)
        for feminine in (False, True)
    }
    for today, earlier in language.settings["old_numbers"]:
        spelled |= {form.replace(today, earlier): number for form, number in spelled.items()}
    return spelled
