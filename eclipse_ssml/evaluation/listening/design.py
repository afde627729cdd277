"""Which trials a participant gets, in which order, and what counts as an answer to each."""

import random
from itertools import combinations, count
from typing import Any, NamedTuple

from eclipse_ssml.errors import EclipseError

KINDS = ("paired", "rating", "phrasing", "annotation")
HEARD_KINDS = ("paired", "rating")
VERDICTS = ("good", "acceptable", "unacceptable")
SCALES = {"compare": range(-3, 4), "rate": range(4)}
RATED = ("whole", "accents", "phrasing")
"""What a rating asks about, as in the thesis (chapter 6). A single number rates only the whole."""
SECONDS_FOR_A_WORD = {"compare": 1.0, "rate": 1.0, "judge": 0.5, "place": 0.8, "annotate": 2.0}


class Trial(NamedTuple):
    task: str
    """It is one of compare, rate, place, judge or annotate."""
    sentence: int
    first: str | None = None
    second: str | None = None


def plan_trials(kind: str, sentences: int, systems: list[str], participant: int) -> list[Trial]:
    """Two participants in a row share a shuffle, and hear each pair, or the whole list, in opposite orders."""
    numbers = range(sentences)
    odd = participant % 2

    def shuffled(trials: list[Trial]) -> list[Trial]:
        random.Random(participant // 2).shuffle(trials)
        return trials[::-1] if odd else trials

    def in_turns(task: str) -> list[Trial]:
        """Each system is the first to say a sentence equally often, since a second hearing may sound better."""
        turns = [count(sentence + participant // 2) for sentence in numbers]
        slots = [sentence for sentence in numbers for _ in systems]
        random.Random(participant // 2).shuffle(slots)
        trials = [Trial(task, slot, systems[next(turns[slot]) % len(systems)]) for slot in slots]
        return trials[::-1] if odd else trials

    if kind == "paired":
        pairs = list(enumerate(combinations(systems, 2)))
        return shuffled(
            [
                Trial("compare", s, *pair[:: -1 if (s + n + odd) % 2 else 1])
                for s in numbers
                for n, pair in pairs
            ]
        )
    if kind == "rating":
        return in_turns("rate")
    if kind == "phrasing":  # A participant's own breaks come first, before a system's can suggest them.
        return shuffled([Trial("place", sentence) for sentence in numbers]) + in_turns("judge")
    # These keep the text's order, because earlier sentences decide which words are given.
    return [Trial("annotate", sentence) for sentence in numbers]


def check_answer(task: str, words: int, answer: Any) -> None:
    if task in SCALES:
        has_parts = task == "rate" and isinstance(answer, list) and len(answer) == len(RATED)
        if not all(_among(value, SCALES[task]) for value in (answer if has_parts else [answer])):
            raise EclipseError(
                f"the answer must be a whole number from {SCALES[task][0]} to {SCALES[task][-1]}"
            )
    elif task == "judge":
        if answer not in VERDICTS:
            raise EclipseError(f"the answer must be one of {', '.join(VERDICTS)}")
    elif not (isinstance(answer, list) and len(answer) == words and all(map(_is_mark, answer))):
        raise EclipseError(f"the answer must be {words} pairs: a boundary from 0 to 3, and an accent, 0 or 1")


def _is_mark(pair: Any) -> bool:
    return (
        isinstance(pair, list) and len(pair) == 2 and _among(pair[0], range(4)) and _among(pair[1], range(2))
    )


def _among(value: Any, choices: range) -> bool:
    return type(value) is int and value in choices
