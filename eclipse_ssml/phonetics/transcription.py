"""Words as IPA for an engine: as in running speech, but with our pronunciations, stress and accents."""

import re
from collections.abc import Callable, Sequence
from functools import lru_cache

from eclipse_ssml.document import Word
from eclipse_ssml.languages import COMMON_WORDS, Language, fold

from .guesses import tidy
from .ipa import CLITIC, PRIMARY, SECONDARY, normalised, with_stress
from .phones import Phone, attribute
from .pronouncer import Pronouncer
from .regions import region_of_espeak, rewritten

_PUNCTUATION = ",.;:!?"


class Transcriber:
    """For an engine that knows eSpeak NG's IPA. It keeps its own reading of a word wherever that is right.

    `phonemise` gives the IPA of a text, with spaces between its words. `voice` is eSpeak NG's, and tells the region.
    """

    def __init__(self, phonemise: Callable[[str], str], language: Language | None, voice: str = "") -> None:
        self._phonemise = lambda text: tidy(phonemise(text.replace("[", " ")))
        self.alone = lru_cache(COMMON_WORDS)(self._phonemise)
        self._pronouncer = language and Pronouncer(region_of_espeak(voice, language.code), self.alone)
        self._agrees = lru_cache(COMMON_WORDS)(self._uncached_agrees)

    def __call__(
        self, words: Sequence[Word], marks: Sequence[str] = (), with_accents: bool = True
    ) -> list[str]:
        """For each word its sounds, then its mark of punctuation, and a space unless it runs into the next."""
        marks = marks or [""] * len(words)
        texts = [word.said for word in words]
        running = (
            text + (mark if mark in _PUNCTUATION else ",") for text, mark in zip(texts, marks, strict=True)
        )
        pieces = _divide(self._phonemise(" ".join(running)), list(map(self.alone, texts)))
        corrections = self.corrections(words, pieces)
        for number, (word, mark, piece, own) in enumerate(
            zip(words, marks, pieces, corrections, strict=True)
        ):
            if with_accents and word.accent and PRIMARY not in piece:
                own = own or self.alone(texts[number])
            sounds = _following_accent(own or piece.strip(), word) if with_accents else own or piece.strip()
            pieces[number] = sounds + mark + (" " if own or mark or piece.endswith(" ") else "")
        pieces[-1:] = [piece.rstrip() for piece in pieces[-1:]]
        return pieces

    def corrections(self, words: Sequence[Word], pieces: Sequence[str] = ()) -> list[str | None]:
        """Our sounds for each word that the engine would get wrong. `pieces` is how it reads them in this sentence."""
        if not (pronouncer := self._pronouncer):
            return [word.pronunciation and normalised(word.pronunciation) for word in words]
        region, found = pronouncer.region, []
        for word, ours, piece in zip(
            words, pronouncer.sentence(words), pieces or [""] * len(words), strict=True
        ):
            # How the engine reads these words alone says nothing of how it will read them here.
            varies = word.sense or (word.accent and fold(word.said) in region.weak)
            alone = self.alone(word.said)
            is_right = not varies and (
                self._agrees(alone, pronouncer.word(word).ipa) or self._agrees(alone, ours.ipa)
            )
            if word.pronunciation:
                found.append(ours.ipa or None)
            elif (is_right or self._agrees(piece, ours.ipa)) and not CLITIC.match(word.said):
                found.append(None)
            else:
                found.append(rewritten(ours.ipa, region.to_espeak) or None)
        return found

    def _uncached_agrees(self, reading: str, ours: str) -> bool:
        assert self._pronouncer
        region = self._pronouncer.region
        return region.sound_alike(rewritten(reading.strip(), region.from_espeak), ours)


def from_dictionary(
    pronouncer: Pronouncer, words: Sequence[Word], marks: Sequence[str], with_accents: bool = True
) -> list[str]:
    """What a Transcriber gives, for an engine that was trained on the dictionary's own sounds."""
    pieces = [
        (_following_accent(sounds.ipa, word) if with_accents else sounds.ipa) + mark
        for word, mark, sounds in zip(words, marks, pronouncer.sentence(words), strict=True)
    ]
    return [piece and f"{piece} " for piece in pieces[:-1]] + pieces[-1:]


def _following_accent(ipa: str, word: Word) -> str:
    return with_stress(ipa) if word.accent else ipa.replace(PRIMARY, SECONDARY)


def _divide(running: str, alone: Sequence[str]) -> list[str]:
    """eSpeak NG joins some words and expands others, so the running speech is aligned with each word on its own."""
    units = re.findall(r"[ˈˌ]*[^ˈˌ ][ːˑʲʰ\u0300-\u036f]* ?", running)
    phones = [Phone(unit, 0, 0) for unit in units]
    attribute(phones, alone)
    pieces = [""] * len(alone)
    for phone in phones:
        pieces[phone.word] += phone.symbol
    return pieces
