"""The symbols that a neural voice reads, and how they hang together with our phones."""

import unicodedata
from collections.abc import Container, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from eclipse_ssml.intonation.plan import Length
from eclipse_ssml.phonetics.phones import Phone, classify

_PAUSING = ",.;:!?…—"
_SHORTEST_PAUSE = 0.12
_VOICELESS = frozenset("ptkfsʃxχθçɕcʧʦ")
FRAME = 0.01
_SHIFTS = np.arange(-14, 6)
"""In frames: how far a phone's edge may lie from where the voice says that it is."""
_STIFFNESS = 0.12
_LEAST_PART = 0.4
"""A phone keeps at least this part of the time that the voice has given to it."""
_ONSET, _TAIL = 0.07, 0.07
"""How long a phone lasts after a pause, and how long it dies away before one."""


class Script:
    """`sounds` has the IPA of any symbols that are not IPA themselves."""

    def __init__(
        self, pieces: Sequence[Sequence[str]], known: Container[str], sounds: Mapping[str, str] | None = None
    ) -> None:
        self.symbols: list[str] = []
        self.phones: list[Phone] = []
        self._spans: list[range] = []
        for word, piece in enumerate(pieces):
            for symbol in (symbol for symbol in piece if symbol in known):
                self._add(symbol, (sounds or {}).get(symbol, symbol), word)

    def _add(self, symbol: str, ipa: str, word: int) -> None:
        """A stress mark belongs to the vowel after it. Other marks and spaces belong to the phone before."""
        place = len(self.symbols)
        follows_stress = self.symbols[-1:] in (["ˈ"], ["ˌ"])
        if unicodedata.category(ipa[0]) in ("Ll", "Lo"):
            self.phones.append(Phone(ipa, 0, 0, word, stressed=self.symbols[-1:] == ["ˈ"]))
            classify(self.phones[-1])
            self._spans.append(range(place - follows_stress, place + 1))
        elif symbol not in "ˈˌ" + _PAUSING and self._spans and self._spans[-1].stop == place:
            self._spans[-1] = range(self._spans[-1].start, place + 1)
        self.symbols.append(symbol)

    def lengths(self, wanted: Sequence[Length] | None) -> tuple[np.ndarray, np.ndarray]:
        """For each symbol a factor, and the fewest seconds."""
        factors, least = np.ones(len(self.symbols)), np.zeros(len(self.symbols))
        if wanted is not None:
            for span, length in zip(self._spans, wanted, strict=True):
                factors[span], least[span] = length.factor, length.least / len(span)
            least[[symbol in _PAUSING for symbol in self.symbols]] = _SHORTEST_PAUSE
        return factors, least

    def timed(self, edges: np.ndarray, voicing: np.ndarray) -> list[Phone]:
        """`edges` has when each symbol starts and the last one ends, which the voice knows only roughly.

        So they are moved to where the sound agrees: `voicing` runs from -1 to 1, with a value for each FRAME.
        """
        places = sorted({place for span in self._spans for place in (span.start, span.stop)})
        expected = dict.fromkeys(places, -0.5)  # A pause, unless a phone starts there.
        for phone, span in zip(self.phones, self._spans, strict=True):
            expected[span.start] = 1 if phone.sonorant else -1 if phone.symbol[0] in _VOICELESS else 0
        moved = edges.copy()
        moved[places] = _aligned(edges[places], list(expected.values()), voicing)
        return self.timed_as_told(moved)

    def timed_as_told(self, edges: np.ndarray) -> list[Phone]:
        return [
            replace(phone, start=float(edges[span.start]), end=float(edges[span.stop]))
            for phone, span in zip(self.phones, self._spans, strict=True)
        ]


class EarlyScript(Script):
    """For a voice that says each symbol in the time that it gives to the symbol before, as Kokoro does.

    Its symbols have a blank at each end. A space between words is part of the sound after it.
    """

    def __init__(self, pieces: Sequence[str], known: Container[str], sounds: Mapping[str, str]) -> None:
        super().__init__(pieces, known, sounds)
        for number, (span, following) in enumerate(pairwise(self._spans)):
            if span.stop == following.start and self.symbols[span.stop - 1] == " ":
                self._spans[number] = range(self._spans[number].start, span.stop - 1)
                self._spans[number + 1] = range(span.stop - 1, following.stop)

    def lengths(self, wanted: Sequence[Length] | None) -> tuple[np.ndarray, np.ndarray]:
        """The blank at each end gets its length too."""
        factors, least = super().lengths(wanted)
        pauses = least * [symbol in _PAUSING for symbol in self.symbols]
        return np.pad(factors, (0, 2), constant_values=1), np.pad(least - pauses, (0, 2)) + np.pad(pauses, 1)

    def edges(self, seconds: np.ndarray) -> np.ndarray:
        """When each symbol is heard, from the lengths that the voice has given to them and the blanks."""
        starts = np.concatenate([[0], seconds.cumsum()])
        edges = starts[:-2].copy()
        edges[0] = max(0, starts[1] - _ONSET)
        for place in {span.stop for span in self._spans} - {span.start for span in self._spans}:
            edges[place] = min(starts[place] + _TAIL, starts[place + 1])
        return edges


def _aligned(edges: np.ndarray, expected: Sequence[float], voicing: np.ndarray) -> list[float]:
    """The shift of each edge that agrees best with the sound, while neighbours shift alike (Viterbi)."""
    sums = np.concatenate([[0], voicing.cumsum()])
    frames = (np.rint(edges / FRAME).astype(int)[:, None] + _SHIFTS).clip(0, len(voicing))
    gains = sums[frames] * -np.diff([-1, *expected])[:, None]
    costs = _STIFFNESS * (_SHIFTS[:, None] - _SHIFTS) ** 2
    totals, choices = gains[0], []
    shortest = _LEAST_PART * np.diff(edges) / FRAME
    for before, own, gain, least in zip(frames, frames[1:], gains[1:], shortest, strict=False):
        options = np.where(own[:, None] - before > least, totals - costs, totals - costs - 1e3)
        choices.append(options.argmax(1))
        totals = options.max(1) + gain
    path = [int(totals.argmax())]
    for choice in reversed(choices):
        path.append(choice[path[-1]])
    return (np.maximum.accumulate(frames[np.arange(len(frames)), path[::-1]]) * FRAME).tolist()


def voicing_of(samples: np.ndarray, sample_rate: int) -> np.ndarray:
    """How voiced each frame is, by the level of its low frequencies, which also finds creak."""
    width = sample_rate // 1_500
    sums = np.concatenate([[0], samples.cumsum(dtype=float)])
    energy = np.concatenate([[0], ((sums[width::4] - sums[:-width:4]) ** 2).cumsum()])
    starts = (np.arange(0, len(energy), FRAME * sample_rate / 4)).astype(int)
    decibels = 10 * np.log10(np.diff(energy[starts]).clip(1e-9))
    return ((decibels - decibels.max(initial=-90) + 24) / 6).clip(-1, 1)
