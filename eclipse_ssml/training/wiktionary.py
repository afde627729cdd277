"""Dictionaries from Wiktionary, as WikiPron and gruut have collected it. A language's wiktionary.toml has the settings.

Wiktionary lists every accent, and WikiPron drops the stress marks. So each word is first guessed, as if there were no
dictionary. Of its transcriptions, the nearest to that guess is kept, and stress_votes.py gives it its stress.
A stress that the language's stress.toml lists needs no vote, nor does that of a word built from listed ones.
"""

import importlib
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache, partial
from pathlib import Path
from types import ModuleType

from rapidfuzz.distance import Levenshtein

from eclipse_ssml.languages import fold
from eclipse_ssml.phonetics.guesses import Guesser
from eclipse_ssml.phonetics.ipa import PRIMARY, SECONDARY
from eclipse_ssml.phonetics.regions import Region, region_of, rewritten
from eclipse_ssml.resources import CachedFolder, unpack_repository

from .stress import gruut_entries
from .stress_votes import as_listed, by_shape, stressed, unmarked

_REPOSITORY, _FOLDER = "CUNY-CL/wikipron", "data/scrape/tsv"
_FARTHEST = 0.6
"""A transcription that differs from the guess in a greater share of its sounds is an abbreviation's, or a mistake."""


def entries(tag: str, data: Path) -> dict[str, str]:
    """A word that only another region has is said in this one's way, if the language's rules can do that."""
    region = region_of(tag)
    settings, found = region.language.data("wiktionary"), dict(_attested(region))
    mended, known = _grammar(region).mended, _Entries(tag)
    for other in sorted(settings["regions"].keys() - {tag}):
        for form, sounds in _attested(region_of(other)).items():
            if form not in found and mended(form, "", known):
                found[form] = mended(form, sounds, known)
    return {form: sounds for form, sounds in found.items() if sounds}


class _Entries(dict[str, str]):
    """The dictionary so far, for a language's sounds.py."""

    __hash__ = object.__hash__  # type: ignore[assignment]

    def __init__(self, tag: str) -> None:
        self.tag = tag

    def __call__(self, form: str) -> str | None:
        return self.get(form)


@cache
def _attested(region: Region) -> dict[str, str]:
    """Short words come first, so that a longer one can take its stress from its parts."""
    settings, guesser, found = region.language.data("wiktionary"), Guesser(region), _Entries(region.tag)
    first, second = _by_form(source_entries(region), region), _by_form(gruut_entries(region.language), region)
    listed, weights, habits = _listed(region), settings["votes"], settings["habits"]
    stress = region.language.data("stress")
    stresses = {word.replace("'", ""): word for word in stress.get("words", "").split()}
    checked = {*settings["regions"][region.tag].get("checked", "").split(), *stresses}
    corrected = _Entries(region.tag)
    found.update(listed)
    corrected.update(listed)
    for form in sorted({*first, *second, *checked} - listed.keys(), key=lambda form: (len(form), form)):
        guess = _grammar(region).mended(form, guesser(form), found)
        # gruut has guesses and mistakes among its entries, so it only confirms our own guess.
        confirmed = (
            own for own in map(unmarked, second.get(form, ())) if region.sound_alike(own, unmarked(guess))
        )
        sounds = min(first.get(form) or confirmed, key=partial(_distance, guess), default="")
        if _distance(guess, sounds) > _FARTHEST:
            if form not in checked:
                continue
            if form not in stresses:
                found[form] = guess
                continue
            sounds = unmarked(guess)
        if rewritten(guess, habits) == rewritten(sounds, habits):
            sounds = unmarked(guess)
        if form in stresses:
            own = as_listed(sounds, stresses[form], stress["vowels"], settings["stressable"])
            found[form] = corrected[form] = own
            continue
        inherited = "parts" in weights and _grammar(region).derive(form, corrected) or ""
        if inherited and region.sound_alike(unmarked(inherited), sounds):
            found[form] = inherited
            continue
        built = "parts" in weights and _grammar(region).derive(form, found) or ""
        built = built if region.sound_alike(unmarked(built), sounds) else ""
        witnesses = {
            "guess": guess,
            "espeak": rewritten(guesser.reading(form), region.from_espeak),
            "gruut": next((own for own in second.get(form, ()) if own.count(PRIMARY) == 1), ""),
            "parts": built,
            "shape": by_shape(sounds, settings.get("shapes", ())),
        }
        weighed = [(witnesses[name], weight) for name, weight in weights.items()]
        if guesser.stresser.listed_vowel(form) is not None:
            weighed = [(guess, 1)]
        own = stressed(sounds, weighed, settings["stressable"])
        regular = own if built else _grammar(region).mended(form, own, found)
        own = regular if rewritten(regular, habits) == rewritten(own, habits) else own
        found[form] = built if built.replace(SECONDARY, "") == own else own
    return found


def _listed(region: Region) -> dict[str, str]:
    settings = region.language.data("wiktionary")
    entries = f"{settings.get('words', '')} {settings['regions'][region.tag].get('words', '')}".split()
    pairs = (entry.split("=") for entry in entries)
    return {form: unicodedata.normalize("NFD", sounds) for form, sounds in pairs}


def source_entries(region: Region) -> Iterator[list[str]]:
    """WikiPron's words, with their phones."""
    source = region.language.data("wiktionary")["regions"][region.tag]
    name = f"{_FOLDER}/{source['file']}"
    fill = partial(unpack_repository, _REPOSITORY, source["commit"], re.escape(name))
    folder = CachedFolder(f"corpora/wikipron-{region.tag}-{source['commit'][:8]}", fill, "WikiPron").fetch()
    return (line.split("\t") for line in (folder / name).read_text("utf-8").splitlines())


def _by_form(pairs: Iterable[Iterable[str]], region: Region) -> dict[str, list[str]]:
    """The transcriptions in our notation. A name gives way to a word of the same letters."""
    settings = region.language.data("wiktionary")
    rewrites = settings["regions"][region.tag]["rewrites"] + settings["rewrites"]
    words: dict[str, list[str]] = defaultdict(list)
    names: dict[str, list[str]] = defaultdict(list)
    for word, spaced in pairs:
        sounds = rewritten(unicodedata.normalize("NFD", spaced.replace(" ", "")), rewrites)
        is_word = len(word) > 1 and word.isalpha() and word[1:].islower()
        if is_word and set(sounds) <= set(settings["symbols"]) and re.search("[aeiouyà-ü]", fold(word)):
            (words if word.islower() else names)[fold(word)].append(sounds)
    return names | words


def _grammar(region: Region) -> ModuleType:
    return importlib.import_module(f"eclipse_ssml.languages.{region.language.code}.sounds")


def _distance(guess: str, sounds: str) -> float:
    return Levenshtein.normalized_distance(unmarked(guess), sounds)
