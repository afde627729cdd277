"""When each word and phone is said, and where the sound and the text disagree."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise

import numpy as np

from eclipse_ssml.document import Word
from eclipse_ssml.phonetics.phones import Phone

from .anchors import cuts
from .path import OTHER, PAUSE, SHORTEST, best_path
from .recording import FRAME
from .sounds import SILENCE, kinds_in

_MOST_FRAMES, _MOST_WORDS = 4_000, 200
"""Of a longer piece without anchors, only the two ends can belong together."""
_SMALLEST_ISLAND, _SURE_ISLAND, _ISLAND_FIT = 8, 60, -1.0
"""In a text that was not read, some words fit other speech by chance: a few sounds well, or some more poorly."""
_SHORTEST_OTHER = 15
"""Fewer frames of other speech are a breath or a click."""
_POOR_FIT, _FEWEST_JUDGED = -2.5, 15

Spoken = Sequence[Phone]
"""What is said without a pause: a word, or one word of its spoken form."""


@dataclass(frozen=True)
class Disagreement:
    """A place where the recording has other speech than the text, or lacks some of its words."""

    start: float
    end: float
    words: Sequence[Word]
    """The words that were not heard there. There are none where the reader has added some."""
    has_speech: bool

    @property
    def what(self) -> str:
        texts = [word.text for word in self.words]
        quoted = f'"{" ".join(texts if len(texts) < 9 else [*texts[:4], "…", *texts[-3:]])}"'
        if not self.has_speech:
            return f"{quoted} is not in the recording"
        return f"it does not sound like {quoted}" if texts else "this speech is not in the text"

    def __str__(self) -> str:
        when = (
            f"from {_clock(self.start)} to {_clock(self.end)}"
            if self.has_speech
            else f"at {_clock(self.start)}"
        )
        return f"{when}: {self.what}"


def _clock(seconds: float) -> str:
    minutes, tenths = divmod(round(seconds * 10), 600)
    return f"{minutes}:{tenths / 10:04.1f}"


def kinds_of(spoken: Spoken) -> list[int]:
    return [kind for phone in spoken for kind in kinds_in(phone.symbol)]


def align(fits: np.ndarray, spoken: Sequence[Spoken]) -> np.ndarray:
    """What `best_path` gives, for a recording of any length."""
    words = list(map(kinds_of, spoken))
    before = np.cumsum([0, *map(len, words)])
    path = np.where(fits.argmax(1) == SILENCE, PAUSE, OTHER)
    for (start, first), (end, last) in pairwise(cuts(fits, words)):
        frames, own = _ends(start, end, _MOST_FRAMES), _ends(first, last, _MOST_WORDS)
        piece = fits[frames]
        piece[1:][np.diff(frames) > 1] = -1e4  # No word may lie across the frames that are left out.
        sounds = [sound for word in own for sound in range(before[word], before[word + 1])]
        path[frames] = np.array([*sounds, OTHER, PAUSE])[best_path(piece, [words[word] for word in own])]
    along = fits_along(fits, path, spoken)
    for island in _islands(path, before[-1]):
        sounds_in, is_poor = len(set(path[island].tolist())), along[island].mean() < _ISLAND_FIT
        if sounds_in < (_SURE_ISLAND if is_poor else _SMALLEST_ISLAND):
            path[island] = OTHER
    return path


def _islands(path: np.ndarray, sounds: int) -> list[np.ndarray]:
    """The frames of each run of words before and after which some of the text is left out."""
    inside = np.flatnonzero(path >= 0)
    skips = np.flatnonzero(np.diff(path[inside], prepend=-1, append=sounds) > 1)
    return [inside[start:end] for start, end in pairwise(skips)]


def _ends(start: int, end: int, most: int) -> np.ndarray:
    return (
        np.arange(start, end)
        if end - start <= most
        else np.r_[start : start + most // 2, end - most // 2 : end]
    )


def align_within(fits: np.ndarray, spoken: Sequence[Spoken], start: float, end: float) -> list[Phone]:
    """For a word whose times are given. If it is very short or long, its frames are repeated or passed over."""
    words = list(map(kinds_of, spoken))
    least = SHORTEST * sum(map(len, words))
    edges = np.linspace(start, end, max(least, min(round((end - start) / FRAME), _MOST_FRAMES)) + 1)
    own = fits[((edges[:-1] + edges[1:]) / 2 / FRAME).astype(int).clip(0, len(fits) - 1)]
    own[[0, -1], SILENCE] = -1e4
    return timed_phones(best_path(own, words, is_sure=True), spoken, edges)


def timed_phones(path: np.ndarray, spoken: Sequence[Spoken], edges: np.ndarray | None = None) -> list[Phone]:
    """Those that the path goes through. `edges` are the times between its frames."""
    phones = [phone for own in spoken for phone in own]
    owners = np.repeat(np.arange(len(phones)), [len(kinds_in(phone.symbol)) for phone in phones])
    numbers = np.append(owners, [-1, -1])[path]
    changes = np.flatnonzero(np.diff(numbers, prepend=-2, append=-2))
    times = ((changes * FRAME).round(2) if edges is None else edges[changes]).tolist()
    runs = zip(numbers[changes[:-1]].tolist(), pairwise(times), strict=True)
    return [phones[number].between(*span) for number, span in runs if number >= 0]


def fits_along(fits: np.ndarray, path: np.ndarray, spoken: Sequence[Spoken]) -> np.ndarray:
    """How well each frame fits its sound of the text. Only those where the path is in a word mean anything."""
    kinds = np.array([kind for own in spoken for kind in kinds_of(own)])
    return fits[np.arange(len(path)), kinds[path.clip(0)]].astype(np.float32)


def disagreements(
    fits: np.ndarray, path: np.ndarray, spoken: Sequence[Spoken], words: Sequence[Word]
) -> Iterator[Disagreement]:
    """Between each two words that were heard well, whatever was left out, added, or sounded unlike its word."""
    along = fits_along(fits, path, spoken)
    owners = np.repeat([own[0].word for own in spoken], [len(kinds_of(own)) for own in spoken]).astype(int)
    inside, is_speech = np.flatnonzero(path >= 0), (path != PAUSE) & (fits.argmax(1) != SILENCE)
    sound: list[tuple[int, int, int]] = []
    for word, group in groupby(inside.tolist(), lambda frame: owners[path[frame]]):
        frames = list(group)
        if len(frames) < _FEWEST_JUDGED or along[frames].mean() > _POOR_FIT:
            sound.append((int(word), frames[0], frames[-1] + 1))
    audible = set(owners.tolist())
    for (before, _, start), (after, end, _) in pairwise([(-1, 0, 0), *sound, (len(words), len(path), 0)]):
        missed = [words[number] for number in range(before + 1, after) if number in audible]
        speech = start + np.flatnonzero(is_speech[start:end])
        if len(speech) >= _SHORTEST_OTHER:
            yield Disagreement(round(speech[0] * FRAME, 2), round((speech[-1] + 1) * FRAME, 2), missed, True)
        elif missed:
            yield Disagreement(round(start * FRAME, 2), round(end * FRAME, 2), missed, False)
