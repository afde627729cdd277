"""Which syllable of a word is stressed, for a language in which eSpeak NG often errs.

A linear model weighs eSpeak NG's own choice, the word's letters and sounds, and whether it is a compound.
"""

import re
from collections.abc import Callable
from functools import cache, lru_cache

from eclipse_ssml.languages import COMMON_WORDS, Language, fold, get_language
from eclipse_ssml.languages.model_file import opened

from .ipa import NUCLEUS, PRIMARY, SECONDARY, with_stress

_SHORTEST_PART, _LONGEST_WORD = 3, 40
_RAREST_PART = {3: 40, 4: 32}
"""Ten times the Zipf frequency that a part of so many letters must have. Short rare words are mostly chance."""


@cache
def _shipped(code: str) -> tuple[dict[str, float], dict[str, int]]:
    """The weights, and the stressed vowel of the dictionary's words that they get wrong."""
    path = get_language(code).folder / "stress.model"
    if not path.exists():
        return {}, {}
    with opened(path, code) as file:
        weights = zip(file.state["features"], file.state["weights"].tolist(), strict=True)
        return dict(weights), file.state.get("exceptions", {})


class Stresser:
    def __init__(self, language: Language, phonemise: Callable[[str], str]) -> None:
        self._language, self._phonemise = language, phonemise
        self._settings = language.data("stress")
        self.weights, self.exceptions = _shipped(language.code)
        self._listed = {word.replace("'", ""): word for word in self._settings.get("words", "").split()}
        self.corrected = lru_cache(COMMON_WORDS)(self._corrected)

    def _corrected(self, text: str) -> str | None:
        """The word in IPA, if the phonemiser's own stress is wrong."""
        form = fold(text)
        if not self.weights or not form.isalpha() or len(form) > _LONGEST_WORD or text.isupper():
            return None
        own = self._phonemise(form)
        if len(NUCLEUS.findall(own)) < 2 or re.search("[( ]", own.strip()):  # Spelled out, or English.
            return None
        if (vowel := self.listed_vowel(form)) is None:
            vowel = self.exceptions[form] if form in self.exceptions else self.likeliest_vowel(form)
        if vowel == stressed_vowel(own):
            return None
        compound = self._as_compound(form)
        return compound if compound and stressed_vowel(compound) == vowel else _moved(own, vowel)

    def listed_vowel(self, form: str) -> int | None:
        listed = self._listed.get(form) or self._listed.get(self._language.stem(form))
        return len(re.findall(self._settings["vowels"], listed.partition("'")[0])) if listed else None

    def likeliest_vowel(self, form: str) -> int:
        scores = [sum(self.weights.get(name, 0) for name in row) for row in self.features(form)]
        return scores.index(max(scores))

    def features(self, form: str) -> list[list[str]]:
        """A row of features for each vowel of the phonemiser's transcription."""
        ipa, parts, compound = self._phonemise(form), self._parts(form), self._as_compound(form)
        plain, own = re.sub("[ˈˌ ]", "", ipa), stressed_vowel(ipa)
        marks = [
            ipa[: nucleus.start()][-1:].strip("ː") in (PRIMARY, SECONDARY)
            for nucleus in NUCLEUS.finditer(ipa)
        ]
        nuclei = [len(re.sub("[ˈˌ ]", "", ipa[: nucleus.start()])) for nucleus in NUCLEUS.finditer(ipa)]
        first_part = len(NUCLEUS.findall(self._phonemise(parts[0]))) if parts else 0
        tag = self._language.vocabulary.get(form, (0, ""))[1][:4]
        rows = []
        for number, at in enumerate(nuclei):
            left = len(nuclei) - number
            in_compound = compound and (number == stressed_vowel(compound), number < first_part)
            rows.append(
                [
                    f"own {number == own} {marks[number]} {in_compound}",
                    f"place {number} {left} {number == own}",
                    f"place {number} {left} {bool(parts)}",
                    f"tag {tag} {number} {form[:3]}",
                    *(f"sound {plain[at : at + size]}" for size in (1, 2, 3, 5)),
                    f"onset {plain[max(0, at - 2) : at + 2]}",
                    f"rest {plain[at : at + 12]}$ {bool(parts)}",
                    *(f"start {form[:size]} {number}" for size in (2, 3, 4, 5, 7)),
                    *(f"end {form[-size:]} {left}" for size in (2, 3, 4, 5, 7)),
                    *(f"ending {form[-size:]} {in_compound}" for size in (2, 4)),
                    f"ends {form[:3]} {form[-3:]} {min(number, 2)}",
                ]
            )
        return rows

    def _as_compound(self, form: str) -> str | None:
        """Its parts said one by one, which also gives better sounds at their seam."""
        if not (parts := self._parts(form)):
            return None
        first, rest = map(self._phonemise, parts)
        joined = with_stress(first) + rest.replace(SECONDARY, "").replace(PRIMARY, SECONDARY)
        return None if "(" in joined else re.sub(r"(\w)\1", r"\1", joined)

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


def stressed_vowel(ipa: str) -> int:
    return len(NUCLEUS.findall(with_stress(ipa).partition(PRIMARY)[0]))


def _moved(ipa: str, vowel: int) -> str | None:
    plain = ipa.replace(PRIMARY, SECONDARY)
    nuclei = list(NUCLEUS.finditer(plain))
    if vowel >= len(nuclei):
        return None
    return plain[: nuclei[vowel].start()].removesuffix(SECONDARY) + PRIMARY + plain[nuclei[vowel].start() :]
