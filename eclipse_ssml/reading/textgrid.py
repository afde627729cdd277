"""Praat TextGrids with a tier of words, and perhaps tiers of phones, of accents or tones, and of boundaries."""

import re
from bisect import bisect_left, bisect_right
from itertools import pairwise
from pathlib import Path
from typing import Any

from eclipse_ssml.document import Accent, Boundary, Paragraph, Word
from eclipse_ssml.errors import EclipseError, require
from eclipse_ssml.languages import Language
from eclipse_ssml.phonetics.phones import Interval
from eclipse_ssml.text.sentences import to_paragraphs
from eclipse_ssml.text.words import split_words

from . import Reading
from .source import Source

_ROW = re.compile(r"^(-?[\d.]+)\t(.*?)\t(-?[\d.]+)$", re.M | re.S)
"""A line of Praat's listing of a tier: the start, the label and the end."""
_BREAK_INDEX = re.compile(r"([0-4])[-+p?]*")
_SILENCES = ("", "sil", "sp", "<sil>", "<p:>", "<p>", "<eps>", "#", "_")
_WORD_TIERS, _ACCENT_TIERS, _BOUNDARY_TIERS = (
    ("words", "orthography"),
    ("accents", "tones"),
    ("boundaries", "breaks"),
)
_MAUS_TIERS = {"orthography": "ort", "phones": "mau"}
_BETWEEN_SENTENCES = 0.45
_NO_MARK = ("", "0", "none", "-")
_BOUNDARIES = {name: b for b in Boundary for name in (str(b), str(b.value), "/" * b.value)}


def open_textgrid(source: Source) -> Reading:
    """A forced aligner's grid has no marks, so they are predicted."""
    grid = _open(source.all_text())
    has_marks = bool(_find(grid, *_ACCENT_TIERS) and _find(grid, *_BOUNDARY_TIERS))
    phones = _said(_tier(grid, "phones")[1]) if _find(grid, "phones") else []
    return Reading(
        lambda language: [(_with_marks if has_marks else _without_marks)(grid, language)],
        lambda: " ".join(entry.label for entry in _said(_tier(grid, *_WORD_TIERS)[1])[:2_000]),
        has_marks=has_marks,
        phones=phones,
    )


def read_textgrid(text: str, language: Language) -> list[Paragraph]:
    """It must have marks."""
    return _with_marks(_open(text), language)


def _said(entries: list[Interval]) -> list[Interval]:
    return [entry for entry in entries if entry.label.lower() not in _SILENCES and entry.end > entry.start]


def _timed_words(grid: Any, language: Language) -> list[tuple[Interval, list[Word]]]:
    spoken = [(entry, split_words(entry.label, language)) for entry in _said(_tier(grid, *_WORD_TIERS)[1])]
    for entry, words in spoken:
        for word in words:
            word.time = entry.start, entry.end
    return [own for own in spoken if own[1]]


def _without_marks(grid: Any, language: Language) -> list[Paragraph]:
    """An aligner drops the punctuation. A long silence then ends a sentence."""
    spoken = _timed_words(grid, language)
    if any(words[-1].after for _, words in spoken):
        return list(to_paragraphs([word for _, words in spoken for word in words], language))
    gaps = (later.start - entry.end for (entry, _), (later, _) in pairwise(spoken))
    cuts = [0, *(place for place, gap in enumerate(gaps, 1) if gap >= _BETWEEN_SENTENCES), len(spoken)]
    runs = ([word for _, words in spoken[start:end] for word in words] for start, end in pairwise(cuts))
    return [paragraph for words in runs for paragraph in to_paragraphs(words, language)]


def _with_marks(grid: Any, language: Language) -> list[Paragraph]:
    """A mark belongs to the word that it lies in; a boundary in a silence, to the word before."""
    spoken = _timed_words(grid, language)
    (accent_kind, accents), (boundary_kind, boundaries) = (
        _tier(grid, *_ACCENT_TIERS),
        _tier(grid, *_BOUNDARY_TIERS),
    )
    if not spoken:
        return []
    starts, ends = [entry.start for entry, _ in spoken], [entry.end for entry, _ in spoken]
    for start, end, label in accents:
        if accent := _tone_as_accent(label, language) if accent_kind == "tones" else _accent(label):
            spoken[max(0, bisect_right(starts, (start + end) / 2) - 1)][1][-1].accent = accent
    has_indices = boundary_kind == "breaks" or any(label.startswith("4") for _, _, label in boundaries)
    tones = _tier(grid, "tones", "accents")[1]
    final_tones = {_nearest(ends, entry.end): entry.label for entry in tones if entry.label.endswith("%")}
    for start, end, label in boundaries:
        # A labeller's point may lie just past the word's end.
        place = (
            _nearest(ends, end) if start == end else max(0, bisect_left(starts, (start + end) / 2 - 1e-6) - 1)
        )
        word = spoken[place][1][-1]
        if has_indices and (index := _BREAK_INDEX.fullmatch(label)):
            word.boundary = _break_as_boundary(
                index[1], word, final_tones.get(place), place + 1 == len(spoken)
            )
        elif label.lower() in _BOUNDARIES:
            word.boundary = _BOUNDARIES[label.lower()] or word.boundary
        else:
            expected = "a break index from 0 to 4" if has_indices else "weak, medium or strong, or 1 to 3"
            raise EclipseError(f"at {start:g} s: {label!r} is no boundary; write {expected}")
    words = [word for _, own in spoken for word in own]
    for word in words:
        if word.boundary == Boundary.STRONG and not word.after:  # Transcripts seldom have punctuation.
            word.after = "."
    return list(to_paragraphs(words, language))


def _nearest(times: list[float], time: float) -> int:
    later = min(bisect_left(times, time), len(times) - 1)
    return later - 1 if later and time - times[later - 1] < times[later] - time else later


def _accent(label: str) -> Accent | None:
    return None if label.lower() in _NO_MARK else Accent(label) if label in list(Accent) else Accent.POINTED


def _tone_as_accent(label: str, language: Language) -> Accent | None:
    """In ToBI and in ToDI, only an accent has a star."""
    named = {tone: Accent(accent) for accent, tone in language.data("tones").get("accents", {}).items()}
    return named.get(label, Accent.POINTED) if "*" in label else None


def _break_as_boundary(index: str, word: Word, tone: str | None, is_last: bool) -> Boundary:
    """0 to 2 lie inside a phrase, and 3 ends a minor one. 4 is strong where it ends a sentence, and else medium."""
    if index != "4":
        return Boundary.WEAK if index == "3" else Boundary.NONE
    if word.after.strip("\"'”’)"):
        return Boundary.STRONG if is_last or re.search("[.?!;]", word.after) else Boundary.MEDIUM
    return Boundary.STRONG if is_last or (tone and re.fullmatch("(?:L-)?L%|H-H%", tone)) else Boundary.MEDIUM


def _open(text: str) -> Any:
    """Praat reads only files, and our input may have been compressed, piped, or in another encoding."""
    from tempfile import TemporaryDirectory

    if "<absent>" in text[:1000].lower():  # Praat would crash on a grid without tiers.
        raise EclipseError("the TextGrid has no tiers")
    parselmouth = require("parselmouth", "speech")
    with TemporaryDirectory() as folder:
        path = Path(folder, "input.TextGrid")
        path.write_bytes(text.lstrip().encode())
        try:
            grid = parselmouth.read(str(path))
        except parselmouth.PraatError as error:
            raise EclipseError(f"the TextGrid is broken or cut off: {str(error).splitlines()[0]}") from None
    if not isinstance(grid, parselmouth.TextGrid):
        raise EclipseError(f"this is Praat's {grid.class_name}, not a TextGrid")
    return grid


def _titles(grid: Any) -> dict[str, int]:
    call = require("parselmouth", "speech").praat.call
    return {call(grid, "Get tier name", n): n for n in range(1, call(grid, "Get number of tiers") + 1)}


def _find(grid: Any, *names: str) -> tuple[str, int] | None:
    """The first of these tiers that the grid has, with its number."""
    titles = _titles(grid)
    for name in names:
        starts = name[:4], _MAUS_TIERS.get(name, name)
        if own := [title for title in titles if title.lower().startswith(starts)]:
            return name, titles[own[0]]
        # The Montreal Forced Aligner puts the speaker's name in front.
        if len(own := [title for title in titles if title.lower().endswith(f" - {name}")]) > 1:
            raise EclipseError(
                f"the TextGrid has several speakers; keep only one of {', '.join(map(repr, own))}"
            )
        if own:
            return name, titles[own[0]]
    return None


def _tier(grid: Any, *names: str) -> tuple[str, list[Interval]]:
    """The first of these tiers that the grid has: its name and its entries. A point is an interval without length."""
    if not (found := _find(grid, *names)):
        listed = ", ".join(map(repr, _titles(grid))) or "none"
        raise EclipseError(f"the TextGrid has no tier named {' or '.join(map(repr, names))}; it has {listed}")
    call = require("parselmouth", "speech").praat.call
    # One listing, with times to 17 decimals, is many times faster than a query for each entry.
    rows = _ROW.findall(call(call(grid, "Extract one tier", found[1]), "List", False, 17, False, False))
    return found[0], [Interval(float(start), float(end), label.strip()) for start, label, end in rows]
