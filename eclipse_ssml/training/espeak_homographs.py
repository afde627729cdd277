"""Lists the homographs that eSpeak NG always reads in one sense, so that its SSML need not spell that sense out.

After a change to a `homographs.tsv`, run `python -m eclipse_ssml.training.espeak_homographs`.
"""

import textwrap
from collections import defaultdict
from collections.abc import Iterator

from rapidfuzz.distance import Levenshtein

from eclipse_ssml.files import write_text
from eclipse_ssml.languages import CODES, Language, get_language
from eclipse_ssml.phonetics.espeak import EspeakProcess
from eclipse_ssml.phonetics.guesses import tidy
from eclipse_ssml.phonetics.homographs import homographs, sounds_of
from eclipse_ssml.phonetics.ipa import PRIMARY, SECONDARY, normalised, with_stress
from eclipse_ssml.phonetics.regions import region_of, rewritten

_HEADING = """\
# For each sense, the homographs that eSpeak NG reads in that sense in every context that we tried, in every region.
# Written by training/espeak_homographs.py.
"""
_COMMONEST_WORDS = 40
"""It chooses by the function word before a homograph, so each of the commonest ones is tried."""


def fixed_senses(language: Language) -> dict[str, str]:
    heard: dict[str, set[str | None]] = defaultdict(set)
    for tag in language.data("sounds").get("regions", [language.code]):
        for form, sense in _readings(language, tag):
            heard[form].add(sense)
    return {form: sense for form, senses in heard.items() if len(senses) == 1 and (sense := senses.pop())}


def _readings(language: Language, tag: str) -> Iterator[tuple[str, str | None]]:
    region = region_of(tag)
    espeak = EspeakProcess(region.espeak)
    cues = [form for form in language.vocabulary if form in language.function_words][:_COMMONEST_WORDS]
    for form, senses in homographs(language.code).items():
        ours = {sense: normalised(sounds_of(form, sense, tag) or "") for sense in senses}
        for ipa in {tidy(espeak.ipa(f"{cue} {form}")).split()[-1] for cue in ["", *cues]}:
            yield form, _nearest(rewritten(with_stress(ipa), region.from_espeak), ours)


def _nearest(ipa: str, senses: dict[str, str]) -> str | None:
    """None if no sense is nearer than all others, or if the nearest has its stress elsewhere."""
    distances = sorted((Levenshtein.distance(ipa, own), sense) for sense, own in senses.items())
    (least, sense), (second, _) = distances[:2]
    places = [own.replace(SECONDARY, "").index(PRIMARY) for own in (ipa, senses[sense]) if PRIMARY in own]
    return sense if least < second and max(places) - min(places) < 2 else None


def write_lists() -> None:
    for language in map(get_language, filter(homographs, CODES)):
        forms: dict[str, list[str]] = defaultdict(list)
        for form, sense in sorted(fixed_senses(language).items()):
            forms[sense].append(form)
        entries = (
            f'"{sense}" = """\n{textwrap.fill(" ".join(own), 116)}"""\n'
            for sense, own in sorted(forms.items())
        )
        write_text(language.folder / "espeak_homographs.toml", _HEADING + "".join(entries))


if __name__ == "__main__":
    write_lists()
