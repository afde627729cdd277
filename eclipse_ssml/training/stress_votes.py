"""The stress of a dictionary's words, where its source has none. No one witness is good enough, so they vote."""

import re
from collections import defaultdict
from collections.abc import Iterable

from rapidfuzz.distance import Levenshtein

from eclipse_ssml.phonetics.ipa import PRIMARY, SECONDARY

_MARKS = re.compile(f"[{PRIMARY}{SECONDARY}]")


def unmarked(ipa: str) -> str:
    return _MARKS.sub("", ipa)


def stressed(sounds: str, witnesses: Iterable[tuple[str, float]], stressable: str) -> str:
    """Each witness is a transcription of the same word, with its weight."""
    vowels = [vowel.start() for vowel in re.finditer(stressable, sounds)]
    votes: dict[int, float] = defaultdict(float)
    for witness, weight in witnesses:
        if PRIMARY in witness and vowels:
            place = _lined_up(witness, sounds)
            nearest = min(vowels, key=lambda vowel: (abs(vowel - place), -vowel))
            votes[nearest] += weight if abs(nearest - place) <= 1 else weight / 10
    winner = max(votes, key=votes.__getitem__, default=vowels[0] if vowels else None)
    return sounds if winner is None else sounds[:winner] + PRIMARY + sounds[winner:]


def as_listed(sounds: str, listed: str, written_vowels: str, stressable: str) -> str:
    """`listed` is the spelling, with an apostrophe before the stress. Vowels are counted from the word's end."""
    vowels = [vowel.start() for vowel in re.finditer(f"{stressable}|ə", sounds)]
    from_end = len(re.findall(written_vowels, listed.partition("'")[2]))
    place = vowels[max(0, len(vowels) - from_end)]
    return sounds[:place] + PRIMARY + sounds[place:]


def by_shape(sounds: str, patterns: Iterable[str]) -> str:
    """The first pattern that matches starts at the stressed vowel."""
    found = next(filter(None, (re.search(pattern, sounds) for pattern in patterns)), None)
    return sounds[: found.start()] + PRIMARY + sounds[found.start() :] if found else ""


def _lined_up(witness: str, sounds: str) -> int:
    """Where the witness's stressed vowel is in `sounds`."""
    own = len(unmarked(witness.partition(PRIMARY)[0]))
    for step in Levenshtein.opcodes(unmarked(witness), sounds):
        if step.src_start <= own < step.src_end:
            return min(step.dest_start + own - step.src_start, step.dest_end)
    return len(sounds)
