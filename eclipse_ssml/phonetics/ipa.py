"""IPA as people write it, made uniform, and put under an engine's own names for its phones."""

import re
import tomllib
import unicodedata
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from .phones import VOWELS

PRIMARY, SECONDARY = "ˈ", "ˌ"
VOWEL = f"[{''.join(sorted(VOWELS))}]"
NUCLEUS = re.compile(f"{VOWEL}(?:{VOWEL}|[ː\u0303])*")
CLITIC = re.compile(r"['’‘][^\W\d_](?:-|$)")
"""As in 's avonds. eSpeak NG takes the apostrophe for a quote, and pauses."""
_TYPED = str.maketrans(
    {"g": "ɡ", "'": PRIMARY, ":": "ː", "ʤ": "dʒ", "ʧ": "tʃ", "ʦ": "ts", "ɫ": "l", "ɦ": "h"}
)
_UNSPOKEN = re.compile(r"[./\[\]()‿|ˑ\u0361\u035c\u032f\u031d-\u0320\u032a]")
_NEAREST = dict(
    zip(
        "ʏɵœɐɑɒæɜɝɚɨᵻɪʊɘɤʉɯʌøyɛɔeoɹɾʁʀɻrʋwχxɣçɲɱʎɕʑθðβcɟ",
        "ɵʌɛəaɔɛəɜəəɪiuəouuaeieoɛɔrrrrrɹwvxkɡʃnmlʃʒsdbkɡ",
        strict=True,
    )
)
"""What to try for a sound that an engine lacks."""


def normalised(ipa: str) -> str:
    """Without brackets and ties, and with each stress mark just before its vowel, where eSpeak NG has it."""
    plain = _UNSPOKEN.sub("", unicodedata.normalize("NFD", ipa).translate(_TYPED))
    moved = re.sub(f"([ˈˌ])((?:(?!{VOWEL})[^ ˈˌ])+)(?={VOWEL})", r"\2\1", plain)
    return moved if PRIMARY in moved else with_stress(moved)


def with_stress(ipa: str) -> str:
    """For a word without a primary stress: on its secondary stress, or else on its first full vowel."""
    if PRIMARY in ipa:
        return ipa
    if SECONDARY in ipa:
        return ipa.replace(SECONDARY, PRIMARY, 1)
    nuclei = list(NUCLEUS.finditer(ipa))
    full = [nucleus for nucleus in nuclei if nucleus[0] not in "əɐᵻɨ"] or nuclei
    return ipa[: full[0].start()] + PRIMARY + ipa[full[0].start() :] if full else ipa


@dataclass
class Renamed:
    name: str
    vowel: bool
    stress: str
    """A stress mark, or none."""


@cache
def phone_names(path: Path) -> dict[str, str]:
    """From a file that lists, for each of an engine's phones, the IPA symbols that it stands for."""
    table = tomllib.loads(path.read_text(encoding="utf-8"))
    return {
        unicodedata.normalize("NFD", ipa): name for name, symbols in table.items() for ipa in symbols.split()
    }


def renamed(ipa: str, names: dict[str, str]) -> list[Renamed]:
    """The sounds under an engine's names. Where several symbols match, the longest wins."""
    found, stress, rest = [], "", ipa
    while rest:
        if rest[0] in (PRIMARY, SECONDARY):
            stress, rest = rest[0], rest[1:]
            continue
        symbol = next((rest[:size] for size in (4, 3, 2) if rest[:size] in names), rest[0])
        rest = rest[len(symbol) :]
        for _ in range(3):
            symbol = symbol if symbol in names else _NEAREST.get(symbol, symbol)
        if symbol in names:
            vowel = symbol[0] in VOWELS
            found.append(Renamed(names[symbol], vowel, stress if vowel else ""))
            stress = "" if vowel else stress
    return found


def espeak_phonemes(ipa: str, names: dict[str, str]) -> str:
    """What eSpeak NG reads between double brackets. A bar keeps two names from being read as one."""
    marks = {PRIMARY: "'", SECONDARY: ",", "": ""}
    return " ".join(
        "|".join(marks[part.stress] + part.name for part in renamed(word, names)) for word in ipa.split()
    )
