"""Cuts a long recording and its text into pieces that belong together, at places where they plainly agree."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from .sounds import SILENCE

_RUN = 8
"""So many sounds in a row seldom agree by chance."""
_MOST_REPEATS = 30
_NEAR, _DRIFT = 60, 6
"""An anchor needs another within so many sounds, with about as many between them in the text."""
_PIECE_FRAMES, _PIECE_WORDS = 500, 50
"""A piece ends at the first anchor after either."""


def cuts(fits: np.ndarray, words: Sequence[Sequence[int]]) -> Iterator[tuple[int, int]]:
    """Each is a frame, and the word that starts there. The first and the last are the two ends."""
    heard, frames = _heard(fits)
    expected, starts = bytearray(), {}
    for number, word in enumerate(words):
        for place, kind in enumerate(word):
            if not expected or expected[-1] != kind:
                if not place:
                    starts[len(expected)] = number
                expected.append(kind)
    last = 0, 0
    yield last
    for said, written in _supported(_longest_chain(_matches(heard, bytes(expected)))):
        frame, first = int(frames[said + _RUN // 2]), starts.get(written + _RUN // 2)
        if first and (frame - last[0] >= _PIECE_FRAMES or first - last[1] >= _PIECE_WORDS):
            yield (last := (frame, first))
    yield len(fits), len(words)


def _heard(fits: np.ndarray) -> tuple[bytes, np.ndarray]:
    """The likeliest sounds without a text, and the frame at which each starts."""
    kinds = fits.argmax(1)
    starts = np.flatnonzero(np.diff(kinds, prepend=-1))
    starts = starts[(np.diff(starts, append=len(kinds)) > 1) & (kinds[starts] != SILENCE)]
    starts = starts[np.diff(kinds[starts], prepend=-1) != 0]
    return kinds[starts].astype(np.uint8).tobytes(), starts


def _matches(heard: bytes, expected: bytes) -> Iterator[tuple[int, int]]:
    """A run's places in the text come last first, so that a rising chain takes only one of them."""
    places: dict[bytes, list[int]] = defaultdict(list)
    runs = {heard[place : place + _RUN] for place in range(len(heard) - _RUN + 1)}
    for place in reversed(range(len(expected))):
        if (run := expected[place : place + _RUN]) in runs:
            places[run].append(place)
    for said in range(len(heard)):
        if len(own := places.get(heard[said : said + _RUN], [])) <= _MOST_REPEATS:
            yield from ((said, written) for written in own)


def _longest_chain(matches: Iterator[tuple[int, int]]) -> list[tuple[int, int]]:
    """The most matches that go forward in both the sound and the text."""
    ends: list[int] = []
    links: list[tuple] = []
    for match in matches:
        length = bisect_left(ends, match[1])
        if ends[length : length + 1] != [match[1]]:
            ends[length : length + 1], links[length : length + 1] = (
                [match[1]],
                [(match, links[length - 1] if length else ())],
            )
    chain, link = [], links[-1] if links else ()
    while link:
        chain.append(link[0])
        link = link[1]
    return chain[::-1]


def _supported(chain: Sequence[tuple[int, int]]) -> Iterator[tuple[int, int]]:
    for (said, written), (later_said, later_written) in zip(chain, chain[_RUN:], strict=False):
        if later_said - said <= _NEAR and abs(later_written - written - later_said + said) <= _DRIFT:
            yield said, written
