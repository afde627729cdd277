"""Praat TextGrids with a tier of words, one of accents and one of boundaries."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from typing import NamedTuple

from eclipse_ssml.document import Accent, Boundary, Paragraph, Word
from eclipse_ssml.errors import EclipseError
from eclipse_ssml.languages import Language

from .sentences import to_paragraphs
from .words import split_words

# Praat's long and short forms hold the same strings and numbers; the long one only adds labels.
_VALUE = re.compile(r'"((?:[^"]|"")*)"|(?<!\S)(-?\d+(?:\.\d*)?(?:[eE][-+]?\d+)?)(?!\S)')
_SILENCES = ("", "sil", "sp", "<sil>", "<p:>", "#", "_")
_NO_MARK = ("", "0", "none", "-")
_BOUNDARIES = {name: b for b in Boundary for name in (str(b), str(b.value), "/" * b.value)}


class Entry(NamedTuple):
    """An interval of a tier, or a point, which ends where it starts."""

    start: float
    end: float
    label: str


def read_textgrid(text: str, language: Language) -> list[Paragraph]:
    """A mark belongs to the word that it lies in; a boundary in a silence, to the word before."""
    try:
        tiers = dict(_tiers(text))
    except (StopIteration, RuntimeError, ValueError):
        raise EclipseError("the TextGrid is broken or cut off") from None
    spoken, accents, boundaries = (_tier(tiers, name) for name in ("words", "accents", "boundaries"))
    starts: list[float] = []
    entries: list[list[Word]] = []
    for start, _, label in spoken:
        if label.lower() not in _SILENCES and (words := split_words(label, language)):
            starts.append(start)
            entries.append(words)
    if not entries:
        return []
    for start, end, label in accents:
        if label.lower() not in _NO_MARK:
            word = entries[max(0, bisect_right(starts, (start + end) / 2) - 1)][-1]
            word.accent = Accent(label) if label in list(Accent) else Accent.POINTED
    for start, end, label in boundaries:
        if label.lower() not in _BOUNDARIES:
            raise EclipseError(
                f"at {start:g} s: {label!r} is no boundary; write weak, medium or strong, or 1 to 3"
            )
        if boundary := _BOUNDARIES[label.lower()]:
            entries[max(0, bisect_left(starts, (start + end) / 2 - 1e-6) - 1)][-1].boundary = boundary
    words = [word for entry in entries for word in entry]
    for word in words:
        if word.boundary == Boundary.STRONG and not word.after:  # Transcripts seldom have punctuation.
            word.after = "."
    return list(to_paragraphs(words, language))


def _tier(tiers: dict[str, list[Entry]], name: str) -> list[Entry]:
    for title, entries in tiers.items():
        if title.lower().startswith(name[:4]):
            return entries
    raise EclipseError(
        f"the TextGrid has no tier named {name!r}; it has {', '.join(map(repr, tiers)) or 'none'}"
    )


def _tiers(text: str) -> Iterator[tuple[str, list[Entry]]]:
    values = (found[2] or found[1].replace('""', '"') for found in _VALUE.finditer(text))
    header = [next(values) for _ in range(5)]
    for _ in range(int(header[-1])):
        kind, name, _, _, size = (next(values) for _ in range(5))
        entries = []
        for _ in range(int(size)):
            start = float(next(values))
            end = float(next(values)) if kind == "IntervalTier" else start
            entries.append(Entry(start, end, next(values).strip()))
        yield name, entries
