"""Phones with their times, and the words and syllables that they belong to."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from eclipse_ssml.document import Word
from eclipse_ssml.languages import COMMON_WORDS

VOWELS = frozenset("aeiouyæøœɐɑɒɔɘəɚɛɜɝɞɤɨɪɯɵɶʉʊʌʏᵻ")
_SONORANTS = frozenset("mnŋɲɱlɫʎrɾɹɻʁʀjwʋ")


@dataclass(slots=True)
class Phone:
    symbol: str
    start: float
    end: float
    word: int = 0
    vowel: bool = False
    sonorant: bool = False
    stressed: bool = False
    """A vowel with primary stress."""

    def between(self, start: float, end: float) -> "Phone":
        """A copy with other times. `dataclasses.replace` is too slow for every phone of a book."""
        return Phone(self.symbol, start, end, self.word, self.vowel, self.sonorant, self.stressed)


@dataclass(slots=True)
class Syllable:
    word: int
    start: float
    vowel: float
    """When its vowel starts."""
    end: float
    stressed: bool
    """Whether it is the syllable that would carry its word's accent."""
    voice_end: float
    """When its vowel and the sonorants after it end."""


@dataclass(slots=True)
class TimedWord:
    """A word, and when it is heard: in seconds from the start of the speech."""

    word: Word
    start: float
    end: float
    phones: list[Phone] = field(default_factory=list, repr=False, compare=False)

    @property
    def text(self) -> str:
        return self.word.text

    @property
    def marks(self) -> list[tuple[str, float]]:
        delivery = self.word.delivery
        return [(name, self.start) for name in delivery.marks] + [
            (name, self.end) for name in delivery.marks_after
        ]

    @property
    def entry(self) -> dict[str, str | float]:
        """As it stands in a file of timings."""
        return {"text": self.text, "start": self.start, "end": self.end}


class Interval(NamedTuple):
    """An interval of a TextGrid's tier, or a point, which ends where it starts."""

    start: float
    end: float
    label: str


class _Expected(NamedTuple):
    letter: str
    word: int
    stressed: bool


def attribute(phones: Sequence[Phone], words: Sequence[str]) -> None:
    """Fill in phones with IPA symbols, by aligning them with the IPA of each word on its own.

    Engines merge, expand and skip words, so counting their word events would shift every later accent.
    """
    from rapidfuzz.distance import Levenshtein

    expected: list[_Expected] = []
    for number, ipa in enumerate(words):
        stressed = False
        for character in _letters(ipa, keep="ˈ"):
            if character != "ˈ":
                expected.append(_Expected(character, number, stressed and character in VOWELS))
            stressed = character == "ˈ" or (stressed and character not in VOWELS)
    heard = [(character, phone) for phone in phones for character in _letters(phone.symbol)]
    # Vowels change in running speech, but they stay vowels.
    sides = ("".join(f"{c}{'V' if c in VOWELS else 'C'}" for c, *_ in side) for side in (heard, expected))
    for _, start, end, first, last in Levenshtein.opcodes(*sides).as_list() if expected else ():
        for place in range(start + start % 2, end, 2):
            other = min(first + place - start, max(first, last - 1)) // 2
            character, phone = heard[place // 2]
            _, phone.word, stressed = expected[min(other, len(expected) - 1)]
            phone.stressed |= stressed and character in VOWELS
    word = 0
    for phone in phones:
        phone.word = word = max(word, phone.word)
        classify(phone)


def classify(phone: Phone) -> None:
    """Notes whether it is a vowel or a sonorant, by its IPA symbol."""
    letters = _letters(phone.symbol)
    phone.vowel = not VOWELS.isdisjoint(letters) or "\u0329" in phone.symbol
    phone.sonorant = phone.vowel or not _SONORANTS.isdisjoint(letters)


@lru_cache(COMMON_WORDS)
def _letters(ipa: str, keep: str = "") -> str:
    plain = unicodedata.normalize("NFD", re.sub(r"\([^)]*\)", "", ipa))  # (en) marks a change of language.
    return "".join(c for c in plain if c in keep or unicodedata.category(c) in ("Ll", "Lo"))


def syllabify(
    phones: Sequence[Phone], words: Sequence[Word] | Mapping[int, Word]
) -> list[tuple[Syllable, list[Phone]]]:
    """Exactly one syllable of each word is stressed: the last candidate in a number or a spelled word, or the first."""
    found = []
    for word, group in groupby(phones, lambda phone: phone.word):
        own = list(group)
        nuclei = [
            n for n, p in enumerate(own) if p.vowel and (n == 0 or p.stressed or not own[n - 1].vowel)
        ] or [0]
        starts = [0, *(n - (not own[n - 1].vowel) for n in nuclei[1:])]
        stresses = [n for n in nuclei if own[n].stressed] or nuclei[:1]
        said = words[word].said
        is_several_words = said.isupper() or re.search(r"[\d ]", said)
        stress = stresses[max(0, len(stresses) - 1 - words[word].light_words) if is_several_words else 0]
        for nucleus, start, end in zip(nuclei, starts, [*starts[1:], len(own)], strict=True):
            last = nucleus
            while last + 1 < end and own[last + 1].sonorant:
                last += 1
            syllable = Syllable(
                word, own[start].start, own[nucleus].start, own[end - 1].end, nucleus == stress, own[last].end
            )
            found.append((syllable, own[start:end]))
    return found


def word_times(phones: Sequence[Phone], words: int) -> list[tuple[float, float]]:
    """A word that the engine left silent takes no time, where it stands."""
    spans: dict[int, tuple[float, float]] = {}
    for phone in phones:
        spans[phone.word] = spans.get(phone.word, (phone.start,))[0], phone.end
    times, clock = [], 0.0
    for word in range(words):
        times.append(spans.get(word, (clock, clock)))
        clock = times[-1][1]
    return times
