"""The stress of closed compounds, which eSpeak NG often gets wrong: it belongs in the first part."""

import re
from collections.abc import Callable
from functools import lru_cache

from eclipse_ssml.intonation.ipa import NUCLEUS, PRIMARY, SECONDARY, with_stress
from eclipse_ssml.languages import COMMON_WORDS, Language, fold

_SHORTEST_PART, _LONGEST_WORD = 3, 40
_RAREST_PART = {3: 40, 4: 32}
"""By its letters, ten times the Zipf frequency that a part must have. Short rare words are mostly chance."""


class Stresser:
    def __init__(self, language: Language, phonemise: Callable[[str], str]) -> None:
        self._language, self._phonemise = language, phonemise
        self._settings = language.data("stress")
        self._listed = {word.replace("'", ""): word for word in self._settings.get("words", "").split()}
        self.corrected = lru_cache(COMMON_WORDS)(self._corrected)

    def _corrected(self, text: str) -> str | None:
        """The word in IPA, if the phonemiser's own stress is wrong."""
        form = fold(text)
        if not self._settings or not form.isalpha() or len(form) > _LONGEST_WORD or text.isupper():
            return None
        if listed := self._listed.get(form) or self._listed.get(self._language.stem(form)):
            before = len(re.findall(self._settings["vowels"], listed.partition("'")[0]))
            return _moved(self._phonemise(form), before)
        if parts := self._parts(form):
            first, rest = (self.corrected(part) or self._phonemise(part) for part in parts)
            joined = with_stress(first) + rest.replace(SECONDARY, "").replace(PRIMARY, SECONDARY)
            if _stressed_vowel(joined) != _stressed_vowel(self._phonemise(form)):
                return re.sub(r"(\w)\1", r"\1", joined)
        return None

    def _parts(self, form: str) -> tuple[str, str] | None:
        """The likeliest cut into two words. The first keeps its linking letters."""
        if re.search(self._settings["no_compound"], form):
            return None
        best, parts = 0, None
        for cut in range(_SHORTEST_PART, len(form) - _SHORTEST_PART + 1):
            first, last = form[:cut], form[cut:]
            if (
                first in self._settings["no_first_part"].split()
                or last in self._settings["no_last_part"].split()
            ):
                continue
            stems = [
                first.removesuffix(link) for link in ["", *self._settings["links"]] if first.endswith(link)
            ]
            frequencies = max(map(self._frequency, stems)), self._frequency(last, ("NOUN", "VERB"))
            if min(frequencies) and sum(frequencies) > best:
                best, parts = sum(frequencies), (first, last)
        return parts

    def _frequency(self, form: str, tags: tuple[str, ...] = ("",)) -> int:
        frequency, tag = self._language.vocabulary.get(form, (0, ""))
        is_word = len(form) >= _SHORTEST_PART and frequency >= _RAREST_PART.get(len(form), 1)
        return frequency if is_word and tag.startswith(tags) else 0


def _stressed_vowel(ipa: str) -> int:
    return len(NUCLEUS.findall(with_stress(ipa).partition(PRIMARY)[0]))


def _moved(ipa: str, vowel: int) -> str | None:
    plain = ipa.replace(PRIMARY, SECONDARY)
    nuclei = list(NUCLEUS.finditer(plain))
    if vowel >= len(nuclei) or vowel == _stressed_vowel(ipa):
        return None
    return plain[: nuclei[vowel].start()].removesuffix(SECONDARY) + PRIMARY + plain[nuclei[vowel].start() :]
