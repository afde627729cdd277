"""Words as IPA for a neural voice: as in running speech, but with our pronunciations, stress and accents."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from functools import lru_cache

from eclipse_ssml.document import Word
from eclipse_ssml.languages import COMMON_WORDS, Language

from .ipa import PRIMARY, SECONDARY, espeak_spelling, normalised, with_stress
from .phones import Phone, attribute
from .stress import Stresser

_PUNCTUATION = ",.;:!?"


class Transcriber:
    """`phonemise` gives the IPA of a text, with spaces between its words."""

    def __init__(self, phonemise: Callable[[str], str], language: Language | None) -> None:
        self._phonemise = lambda text: _tidy(phonemise(text.replace("[", " ")))
        self._alone = lru_cache(COMMON_WORDS)(self._phonemise)
        self._language = language
        self._stresser = language and Stresser(language, self._alone)

    def __call__(
        self, words: Sequence[Word], marks: Sequence[str] = (), with_accents: bool = True
    ) -> list[str]:
        """For each word its sounds, then its mark of punctuation, and a space unless it runs into the next."""
        marks = marks or [""] * len(words)
        texts = [espeak_spelling(word.said, self._language) for word in words]
        running = (
            text + (mark if mark in _PUNCTUATION else ",") for text, mark in zip(texts, marks, strict=True)
        )
        pieces = _divide(self._phonemise(" ".join(running)), list(map(self._alone, texts)))
        for number, (word, text, mark, piece) in enumerate(zip(words, texts, marks, pieces, strict=True)):
            own = normalised(word.pronunciation) if word.pronunciation else None
            own = own or (self._stresser.corrected(text) if self._stresser else None)
            if with_accents and word.accent and PRIMARY not in piece:
                own = own or self._alone(text)
            sounds = own or piece.strip()
            if with_accents:
                sounds = with_stress(sounds) if word.accent else sounds.replace(PRIMARY, SECONDARY)
            pieces[number] = sounds + mark + (" " if own or mark or piece.endswith(" ") else "")
        pieces[-1:] = [piece.rstrip() for piece in pieces[-1:]]
        return pieces


def _tidy(ipa: str) -> str:
    """(en) marks a change of language."""
    return " ".join(re.sub(rf"\([^)]*\)|[{_PUNCTUATION}_-]", "", unicodedata.normalize("NFD", ipa)).split())


def _divide(running: str, alone: Sequence[str]) -> list[str]:
    """eSpeak NG joins some words and expands others, so the running speech is aligned with each word on its own."""
    units = re.findall(r"[ˈˌ]*[^ˈˌ ][ːˑʲʰ\u0300-\u036f]* ?", running)
    phones = [Phone(unit, 0, 0) for unit in units]
    attribute(phones, alone)
    pieces = [""] * len(alone)
    for phone in phones:
        pieces[phone.word] += phone.symbol
    return pieces
