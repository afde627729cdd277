"""Records in which sense eSpeak NG reads each homograph, so that its SSML need only spell out the other senses.

After a change to a `homographs.tsv`, run `python -m eclipse_ssml.training.espeak_homographs`.
"""

import textwrap
from collections import defaultdict
from collections.abc import Iterable
from functools import cache

from rapidfuzz.distance import Levenshtein

from eclipse_ssml.files import write_text
from eclipse_ssml.languages import CODES, Language, get_language
from eclipse_ssml.phonetics.espeak import EspeakProcess
from eclipse_ssml.phonetics.guesses import tidy
from eclipse_ssml.phonetics.homographs import homographs, sounds_of
from eclipse_ssml.phonetics.ipa import PRIMARY, SECONDARY, normalised, with_stress
from eclipse_ssml.phonetics.regions import region_of, rewritten

_HEADING = """\
# The sense in which eSpeak NG reads each homograph. Written by training/espeak_homographs.py.
# The first context is a word on its own. Each other one lists what changes after one of its `cues`.
# A reading that is none of our senses, or that differs between the regions, is `unclear`.
"""
_UNCLEAR = "unclear"
_COMMONEST_WORDS = 400
"""It goes by the word before a homograph, so these and all function words are tried there."""

Senses = tuple[tuple[str, str], ...]
"""Pairs of a form and its sense."""


def contexts(language: Language) -> dict[Senses, list[str]]:
    """The senses of the words on their own, and then each set of changes, with the words that bring it about."""
    listeners = [_Listener(tag) for tag in language.data("sounds").get("regions", [language.code])]

    def senses_after(cue: str) -> Senses:
        heard = ((form, {own.sense(cue, form) for own in listeners}) for form in homographs(language.code))
        return tuple((form, senses.pop() if len(senses) == 1 else _UNCLEAR) for form, senses in heard)

    alone = senses_after("")
    found: dict[Senses, list[str]] = {alone: []}
    for cue in sorted(language.function_words.union(list(language.vocabulary)[:_COMMONEST_WORDS])):
        if changes := tuple(sorted(set(senses_after(cue)) - set(alone))):
            found.setdefault(changes, []).append(cue)
    return found


class _Listener:
    def __init__(self, tag: str) -> None:
        self._region = region_of(tag)
        self._espeak, self._sense_of = EspeakProcess(self._region.espeak), cache(self._uncached_sense_of)

    def sense(self, cue: str, form: str) -> str:
        return self._sense_of(form, self._espeak.ipa(f"{cue} {form}").split()[-1])

    def _uncached_sense_of(self, form: str, reading: str) -> str:
        tag, senses = self._region.tag, homographs(self._region.language.code)[form]
        ours = {sense: normalised(sounds_of(form, sense, tag) or "") for sense in senses}
        return _nearest(rewritten(with_stress(tidy(reading)), self._region.from_espeak), ours) or _UNCLEAR


def _nearest(ipa: str, senses: dict[str, str]) -> str | None:
    """None if no sense is nearer than all others, or if the nearest has its stress elsewhere."""
    # A dictionary may leave lengths out, and they tell no senses apart.
    ipa, senses = ipa.replace("ː", ""), {sense: own.replace("ː", "") for sense, own in senses.items()}
    distances = sorted((Levenshtein.distance(ipa, own), sense) for sense, own in senses.items())
    (least, sense), (second, _) = distances[:2]
    places = [own.replace(SECONDARY, "").index(PRIMARY) for own in (ipa, senses[sense]) if PRIMARY in own]
    return sense if least < second and max(places) - min(places) < 2 else None


def write_lists() -> None:
    for language in map(get_language, filter(homographs, CODES)):
        text = _HEADING
        for senses, cues in contexts(language).items():
            forms: dict[str, list[str]] = defaultdict(list)
            for form, sense in senses:
                forms[sense].append(form)
            text += "\n[[contexts]]\n" + _entry("cues", cues)
            text += "".join(_entry(f'senses."{sense}"', own) for sense, own in sorted(forms.items()))
        write_text(language.folder / "espeak_homographs.toml", text)


def _entry(key: str, words: Iterable[str]) -> str:
    return textwrap.fill(f'{key} = """{" ".join(words)}"""', 120, break_on_hyphens=False) + "\n"


if __name__ == "__main__":
    write_lists()
