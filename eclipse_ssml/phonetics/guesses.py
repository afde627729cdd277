"""eSpeak NG's guess at a word that no dictionary has, in the dictionary's notation."""

import re
import unicodedata
from collections.abc import Callable
from functools import cached_property, lru_cache

from eclipse_ssml.languages import COMMON_WORDS, count_syllables

from .espeak import EspeakProcess
from .ipa import PRIMARY, SECONDARY, VOWEL
from .regions import Region, rewritten
from .stress import Stresser

_SYLLABLE_START = re.compile("(?<=[aeiouy])(?=[^aeiouy][aeiouy])|(?<=[aeiouy][^aeiouy])(?=[^aeiouyh])")
_CLUSTER = re.compile("[b-df-hj-np-tv-xz]{2,6}[aeiouyà-ÿ]", re.IGNORECASE)
_STRESS = re.compile("[ˈˌ]")
_LEAST_SOUNDS_A_LETTER = 0.5


class Guesser:
    """`reading` gives eSpeak NG's IPA of a text, right or wrong. Without it, the first guess starts eSpeak NG."""

    def __init__(self, region: Region, reading: Callable[[str], str] | None = None) -> None:
        self._region = region
        self.reading = reading or lru_cache(COMMON_WORDS)(self._reading)

    def __call__(self, text: str) -> str:
        return rewritten(self._guess(text), self._region.from_espeak)

    def _guess(self, text: str) -> str:
        ipa = self.reading(text)
        if self._spells_first_letter(text, ipa):
            consonant = re.split(f"[ˈˌ]|{VOWEL}", self.reading(f"{text[0]}ala"))[0]
            return consonant + self._guess(text[1:])
        if has_lost_syllables(text, ipa):
            return self._in_halves(text)
        return self.stresser.corrected(text) or ipa

    def _spells_first_letter(self, text: str, ipa: str) -> bool:
        """Of consonants that cannot start a word, eSpeak NG names the first: Tscherbatzky is "tee-scherbatzky"."""
        if not _CLUSTER.match(text) or text.isupper() or len(_STRESS.findall(ipa)) < 2:
            return False
        whole, rest = (_STRESS.sub("", own) for own in (ipa, self.reading(text[1:])))
        return whole.endswith(rest) and bool(re.search(VOWEL, whole.removesuffix(rest)))

    def _reading(self, text: str) -> str:
        return tidy(self._espeak.ipa(text.replace("[", " ")))

    def _in_halves(self, text: str) -> str:
        """The rule that swallowed the syllables does not match once the word is cut."""
        cuts = [cut.start() for cut in _SYLLABLE_START.finditer(text)]
        for cut in sorted(cuts, key=lambda cut: abs(2 * cut - len(text))):
            first, last = map(self.reading, halves := (text[:cut], text[cut:]))
            if not any(map(has_lost_syllables, halves, (first, last))) and " " not in first + last:
                return first + last.replace(PRIMARY, SECONDARY)
        return self.reading(text)

    @cached_property
    def _espeak(self) -> EspeakProcess:
        return EspeakProcess(self._region.espeak)

    @cached_property
    def stresser(self) -> Stresser:
        return Stresser(self._region.language, self.reading)


def has_lost_syllables(text: str, ipa: str) -> bool:
    """Whether a word of several syllables has far too few sounds for its letters."""
    sounds = sum(unicodedata.category(symbol) in ("Ll", "Lo") for symbol in ipa)
    letters = len(re.sub(r"(.)\1", r"\1", text))
    return text.isalpha() and count_syllables(text) > 2 and sounds <= _LEAST_SOUNDS_A_LETTER * letters


def tidy(ipa: str) -> str:
    """eSpeak NG's IPA without punctuation, and without the likes of (en), which marks a change of language."""
    return " ".join(re.sub(r"\([^)]*\)|[,.;:!?_-]", "", unicodedata.normalize("NFD", ipa)).split())
