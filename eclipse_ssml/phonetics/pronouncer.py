"""The sounds of each word: the user's, the dictionary's, those built from its parts, or else a guess.

A language may have a module `sounds.py`, with any of these functions. `known` looks a form up in the dictionary.

    modernised(form, known) -> Iterable[str]    today's spellings of an old one, the likeliest first
    derive(form, known) -> str | None           an inflection or a compound, from its parts
    mended(form, guess, known) -> str           a better guess than eSpeak NG's
    hyphenated(parts, first, known) -> str | None    parts that are said as one word, given the first one's sounds
    in_running_speech(words, sounds, known) -> list[str]    what neighbours do to each other's sounds
"""

import importlib
import os
import re
import unicodedata
from collections.abc import Callable, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from eclipse_ssml.document import Word
from eclipse_ssml.languages import COMMON_WORDS, fold

from .dictionary import Dictionary
from .guesses import Guesser
from .homographs import homograph_in, sounds_of
from .ipa import PRIMARY, SECONDARY, VOWEL, normalised, with_stress
from .loans import borrowed, name_prefix
from .regions import Region, region_of

_LONGEST_WORD = 60
_EDGES = re.compile(r"""^[("“‘«\[{¿¡—–…]+|[)"”»\]},.;:!?—–…]+$""")
_HYPHENS = re.compile("[-‐‑–—]+")
_CAPITALS_WITH_S = re.compile("([A-Z]{2,})['’]?s")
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
    """An engine that has an eSpeak NG of its own hands it in as `reading`, for the guesses."""

    def __init__(self, region: Region, reading: Callable[[str], str] | None = None) -> None:
        self.region, self.dictionary, self.guesser = region, Dictionary(region.tag), Guesser(region, reading)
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
            if not (
                word.accent or word.pronunciation or word.sense or word.boundary or _is_letter(words, number)
            ):
                sounds[number] = self.region.weak.get(fold(_EDGES.sub("", word.said)), sounds[number])
        if in_running_speech := getattr(self._grammar, "in_running_speech", None):
            sounds = in_running_speech(words, sounds, self.dictionary)
        return [
            own if word.pronunciation else Sounds(with_stress(ipa) if word.accent else ipa, own.is_guess)
            for word, own, ipa in zip(words, found, sounds, strict=True)
        ]

    def word(self, word: Word) -> Sounds:
        """As it is said on its own."""
        if settled := self.settled(word):
            return Sounds(settled)
        return self._phrase(word.said.split())

    def settled(self, word: Word) -> str | None:
        """The user's own sounds, or a homograph's reading."""
        if word.pronunciation:
            return normalised(word.pronunciation)
        form = fold(word.text)
        homograph = word.sense and homograph_in(form, self.region.language.code)
        if not (homograph and (reading := sounds_of(homograph, word.sense, self.region.tag))):
            return None
        reading = normalised(reading)
        if form == homograph:
            return reading
        if form == f"{homograph}'s":
            return self._possessive(reading)
        if word.spoken is not None or self.dictionary(form):  # The dictionary knows "live-action" better.
            return None
        return " ".join(
            reading if part == homograph else self._token(part).ipa for part in _HYPHENS.split(form)
        )

    def _possessive(self, ipa: str) -> str:
        endings = self.region.language.settings["possessive"]
        return ipa + next(ending for last, ending in endings if re.search(last, ipa))

    def _known(self, text: str) -> str | None:
        """One word's sounds, if they need no guess. It never starts eSpeak NG."""
        form = fold(text)
        if len(form) > _LONGEST_WORD:
            return None
        found = self._interjection(form) if len(form) > 1 else None
        found = found or self.dictionary(text.replace("’", "'"))
        if not found and text.isupper() and len(text) < 3 and form not in self.region.language.function_words:
            return self._spelled(form)
        found = found or self._built(form)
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
        if not text.strip("'’"):
            return Sounds("")
        if (found := _CAPITALS_WITH_S.fullmatch(text)) and (stem := self._token(found[1])).ipa:
            return stem._replace(ipa=self._possessive(stem.ipa))
        if ipa := self.known(text) or self.known(text.strip("'’")):
            return Sounds(ipa)
        if ipa := borrowed(text, self.region, lambda tag, form: pronouncer_for(tag).known(form)):
            return Sounds(ipa, is_guess=True)
        if len(parts := _HYPHENS.split(text)) > 1:
            return self._hyphenated(list(filter(None, parts)))
        if _is_initialism(text) and (letters := self._spelled(text)):
            return Sounds(letters)
        if prefix := name_prefix(text, self.region):
            ipa, rest = prefix
            return Sounds(ipa + self._token(rest).ipa, is_guess=True)
        guess = self.guesser(text)
        if mended := getattr(self._grammar, "mended", None):
            guess = mended(fold(text), guess, self.dictionary)
        return Sounds(guess, any(map(str.isalpha, text)))

    def _phrase(self, tokens: Sequence[str]) -> Sounds:
        """Small words before its last one are weak, as in "a hundred and one"."""
        weak = [self.region.weak.get(token) for token in tokens[:-1]] + [None]
        parts = [Sounds(ipa) if ipa else self._token(token) for token, ipa in zip(tokens, weak, strict=False)]
        return _joined(parts)

    def _hyphenated(self, parts: list[str]) -> Sounds:
        """Part by part. A part that only starts the last one is a stammer, as in "w-w-what"."""
        starts = list(map(fold, parts[:-1]))
        if starts and all(self._is_false_start(start, fold(parts[-1])) for start in starts):
            whole = self._token(parts[-1])
            return _joined([*(Sounds(_stammered(whole.ipa, start)) for start in starts), whole])
        if not starts:
            return self._phrase(parts)
        if len(starts[0]) == 1 and (letter := self._spelled(starts[0])):
            weak = self.region.weak.get(f"{parts[0]}-") if len(parts[1]) > 1 else None
            return _joined([Sounds(weak or letter), self._phrase(parts[1:])])
        if hyphenated := getattr(self._grammar, "hyphenated", None):
            first = self._token(parts[0])
            if ipa := hyphenated(list(map(fold, parts)), first.ipa, self.dictionary):
                return first._replace(ipa=ipa)
        return self._phrase(parts)

    def _is_false_start(self, start: str, word: str) -> bool:
        is_fragment = len(start) == 1 or not re.search("[aeiouy]", start) or not self.known(start)
        return start.isalpha() and len(start) < min(4, len(word)) and word.startswith(start) and is_fragment

    def _interjection(self, form: str) -> str | None:
        table = self.region.interjections
        if not re.fullmatch("|".join(table), form):  # One pattern turns most words away far quicker than all.
            return None
        return next((ipa for pattern, ipa in table.items() if re.fullmatch(pattern, form)), None)

    def _spelled(self, text: str) -> str | None:
        """The last letter has the stress."""
        names = [
            self.region.letters.get(letter) or self.dictionary(letter.upper()) or "" for letter in fold(text)
        ]
        if not names or not all(names):
            return None
        return "".join(names[:-1]).replace(PRIMARY, SECONDARY) + with_stress(names[-1])


def _is_letter(words: Sequence[Word], number: int) -> bool:
    """Plan A failed, and A. Smith. But not: A plan, or: Once Upon A Time."""
    word = words[number]
    opens = number == 0 or word.before or words[number - 1].after
    is_in_title = words[number + 1].text[:1].isupper()
    return word.said.isupper() and (word.text.endswith(".") or not (opens or is_in_title))


def _is_initialism(text: str) -> bool:
    """Whether it cannot be said as a word."""
    plain = unicodedata.normalize("NFD", text).lower()
    return len(text) == 1 or not re.search("[aeiouy]", plain) or (text.isupper() and len(text) < 4)


def _stammered(ipa: str, start: str) -> str:
    """The sounds of a word's first letters. A voice needs a vowel to let go of a consonant."""
    first = re.match(f"((?:(?!{VOWEL})[^ˈˌ])*)[ˈˌ]?({VOWEL}*)", ipa)
    assert first
    return first[1] + (first[2] if re.search("[aeiouy]", start) or not first[1] else "ə")


def _joined(parts: Sequence[Sounds]) -> Sounds:
    return Sounds(" ".join(part.ipa for part in parts if part.ipa), any(part.is_guess for part in parts))
