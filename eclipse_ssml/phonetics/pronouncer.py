"""The sounds of each word: the user's, the dictionary's, those built from its parts, or else a guess.

A language may have a module `sounds.py`, with any of these functions. `known` looks a form up in the dictionary.

    modernised(form, known) -> Iterable[str]    today's spellings of an old one, the likeliest first
    derive(form, known) -> str | None           an inflection or a compound, from its parts
    mended(form, guess, known) -> str           a better guess than eSpeak NG's
    in_running_speech(words, sounds, known) -> list[str]    what neighbours do to each other's sounds
"""

import importlib
import os
import re
import unicodedata
from collections.abc import Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from eclipse_ssml.document import Boundary, Word
from eclipse_ssml.languages import COMMON_WORDS, fold

from .dictionary import Dictionary
from .guesses import Guesser
from .homographs import sounds_of
from .ipa import PRIMARY, SECONDARY, VOWEL, normalised, with_stress
from .regions import Region, region_of

_LONGEST_WORD = 60
_EDGES = re.compile(r"""^[("“‘«\[{¿¡—–…]+|[)"”»\]},.;:!?—–…]+$""")
_HYPHENS = re.compile("[-‐‑–—]+")
_INITIALS = re.compile(r"(?:[^\W\d_]\.)+[^\W\d_]")


class Sounds(NamedTuple):
    ipa: str
    """With spaces between the words of a spoken form. Empty for a silent word."""
    is_guess: bool = False


def pronouncer_for(tag: str) -> "Pronouncer":
    return _pronouncer(region_of(tag), os.getpid())


@cache
def _pronouncer(region: Region, process: int) -> "Pronouncer":
    """A forked process must not share its parent's eSpeak NG."""
    return Pronouncer(region)


class Pronouncer:
    def __init__(self, region: Region) -> None:
        self.region, self.dictionary, self.guesser = region, Dictionary(region.tag), Guesser(region)
        language = region.language
        has_grammar = (language.folder / "sounds.py").exists()
        self._grammar = has_grammar and importlib.import_module(
            f"eclipse_ssml.languages.{language.code}.sounds"
        )
        self.known = lru_cache(COMMON_WORDS)(self._known)
        self._token = lru_cache(COMMON_WORDS)(self._uncached_token)

    def sentence(self, words: Sequence[Word]) -> list[Sounds]:
        """As in running speech: a word without an accent has its weak form, unless it ends a phrase."""
        found = list(map(self.word, words))
        sounds = [own.ipa for own in found]
        for number, word in enumerate(words[:-1]):
            if not (word.accent or word.pronunciation or word.sense or word.boundary >= Boundary.MEDIUM):
                is_letter = word.said.isupper() and number > 0
                sounds[number] = (not is_letter and self.region.weak.get(fold(word.said))) or sounds[number]
        if in_running_speech := getattr(self._grammar, "in_running_speech", None):
            sounds = in_running_speech(words, sounds, self.dictionary)
        return [
            own if word.pronunciation else Sounds(ipa, own.is_guess)
            for word, own, ipa in zip(words, found, sounds, strict=True)
        ]

    def word(self, word: Word) -> Sounds:
        """As it is said on its own."""
        if settled := self.settled(word):
            return Sounds(settled)
        return _joined(list(map(self._token, word.said.split())), " ")

    def settled(self, word: Word) -> str | None:
        """The user's own sounds, or a homograph's reading."""
        if word.pronunciation:
            return normalised(word.pronunciation)
        reading = word.sense and sounds_of(fold(word.text), word.sense, self.region.tag)
        return normalised(reading) if reading else None

    def _known(self, text: str) -> str | None:
        """One word's sounds, if they need no guess. It never starts eSpeak NG."""
        form = fold(text)
        if len(form) > _LONGEST_WORD:
            return None
        if len(form) == 1 and text.isupper() and form not in self.region.language.function_words:
            return self._spelled(form)
        found = self._interjection(form) or self.dictionary(text.replace("’", "'")) or self._built(form)
        if not found and (modernised := getattr(self._grammar, "modernised", None)):
            found = next(filter(None, map(self._built, modernised(form, self.dictionary))), None)
        return found

    def _built(self, form: str) -> str | None:
        derive = getattr(self._grammar, "derive", None)
        return self.dictionary(form) or (derive(form, self.dictionary) if derive else None)

    def _uncached_token(self, token: str) -> Sounds:
        text = _EDGES.sub("", token)
        if _INITIALS.fullmatch(text) and (letters := self._spelled(text.replace(".", ""))):
            return Sounds(letters)
        if not text or (ipa := self.known(text) or self.known(text.strip("'’"))):
            return Sounds(ipa if text else "")
        if len(parts := _HYPHENS.split(text)) > 1:
            return self._hyphenated(list(filter(None, parts)))
        if _is_initialism(text) and (letters := self._spelled(text)):
            return Sounds(letters)
        guess = self.guesser(text)
        if mended := getattr(self._grammar, "mended", None):
            guess = mended(fold(text), guess, self.dictionary)
        return Sounds(guess, any(map(str.isalpha, text)))

    def _hyphenated(self, parts: list[str]) -> Sounds:
        """Part by part. A part that only starts the last one is a stammer, as in "w-w-what"."""
        sounds = list(map(self._token, parts))
        for number in reversed(range(len(parts) - 1)):
            start, last = fold(parts[number]), fold(parts[-1])
            is_fragment = len(start) == 1 or not re.search("[aeiouy]", start) or not self.known(start)
            if not (len(start) < min(4, len(last)) and last.startswith(start) and is_fragment):
                break
            sounds[number] = Sounds(_stammered(sounds[-1].ipa, start))
        return _joined(sounds, " ")

    def _interjection(self, form: str) -> str | None:
        table = self.region.interjections
        return next((ipa for pattern, ipa in table.items() if re.fullmatch(pattern, form)), None)

    def _spelled(self, text: str) -> str | None:
        """The last letter has the stress."""
        names = [self.region.letters.get(letter, "") for letter in fold(text)]
        if not names or not all(names):
            return None
        return "".join(names[:-1]).replace(PRIMARY, SECONDARY) + with_stress(names[-1])


def _is_initialism(text: str) -> bool:
    """Whether it cannot be said as a word."""
    plain = unicodedata.normalize("NFD", text).lower()
    return len(text) == 1 or not re.search("[aeiouy]", plain) or (text.isupper() and len(text) < 4)


def _stammered(ipa: str, start: str) -> str:
    """The sounds of a word's first letters. A voice needs a vowel to let go of a consonant."""
    first = re.match(f"((?:(?!{VOWEL})[^ˈˌ])*)[ˈˌ]?({VOWEL}*)", ipa)
    assert first
    return first[1] + (first[2] if re.search("[aeiouy]", start) or not first[1] else "ə")


def _joined(parts: Sequence[Sounds], space: str) -> Sounds:
    return Sounds(space.join(part.ipa for part in parts if part.ipa), any(part.is_guess for part in parts))
