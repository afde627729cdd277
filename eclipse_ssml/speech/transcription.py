"""Tokens as IPA for a neural voice: as in running speech, but with our pronunciations, stress and accents."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from functools import lru_cache

from eclipse_ssml.intonation.ipa import PRIMARY, SECONDARY, normalised, with_stress
from eclipse_ssml.intonation.phones import Phone, Token, attribute
from eclipse_ssml.languages import COMMON_WORDS, Language

from .stress import Stresser

_PUNCTUATION = ",.;:!?"


class Transcriber:
    """`phonemise` gives the IPA of a text, with spaces between its words."""

    def __init__(self, phonemise: Callable[[str], str], language: Language | None) -> None:
        self._phonemise = lambda text: _tidy(phonemise(text.replace("[", " ")))
        self._alone = lru_cache(COMMON_WORDS)(self._phonemise)
        self._stresser = language and Stresser(language, self._alone)

    def __call__(self, tokens: Sequence[Token]) -> list[str]:
        """For each token its sounds, then its punctuation, and a space unless it runs into the next."""
        running = self._phonemise(" ".join(map(str, tokens)))
        pieces = _divide(running, [self._alone(token.text) for token in tokens])
        for number, (token, piece) in enumerate(zip(tokens, pieces, strict=True)):
            own = normalised(token.pronunciation) if token.pronunciation else None
            own = own or (self._stresser.corrected(token.text) if self._stresser else None)
            if token.accented and PRIMARY not in piece:
                own = own or self._alone(token.text)
            sounds = own or piece.strip()
            if token.accented:
                sounds = with_stress(sounds)
            elif token.accented is False:
                sounds = sounds.replace(PRIMARY, SECONDARY)
            mark = token.punctuation[:1]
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
