"""The measured pitch, over the words and their marks."""

import math
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from eclipse_ssml.document import Word
from eclipse_ssml.errors import EclipseError, require
from eclipse_ssml.phonetics.phones import TimedWord
from eclipse_ssml.writing.marked import mark_word

from .praat import track_pitch

LONGEST = 60
_ROW = 6
_LABEL: dict[str, Any] = {"ha": "center", "size": 8, "rotation": 25, "parse_math": False}


def plot_format(path: Path) -> str:
    require("matplotlib", "speech")
    if path.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise EclipseError(f"{path}: the name must end in .png, .svg or .pdf")
    return path.suffix[1:].lower()


@dataclass
class Beside:
    """Other marks for the same words, and the pitch that they would give."""

    words: Sequence[Word]
    times: np.ndarray
    hertz: np.ndarray


def plot(samples: np.ndarray, sample_rate: int, words: Sequence[TimedWord], path: Path, format: str) -> None:
    plot_pitch(*track_pitch(samples, sample_rate), words, path, format)


def plot_pitch(
    times: np.ndarray,
    hertz: np.ndarray,
    words: Sequence[TimedWord],
    path: Path,
    format: str,
    beside: Beside | None = None,
) -> None:
    from matplotlib.figure import Figure
    from matplotlib.ticker import NullFormatter

    low, high = np.percentile(hertz[hertz > 0], [1, 99]) * [0.7, 1.25] if hertz.any() else (60, 300)
    seconds = min(times[-1], LONGEST)
    rows = max(1, math.ceil(seconds / _ROW - 0.1))
    figure = Figure((14, 2.6 * rows), layout="constrained")
    for row, axes in enumerate(figure.subplots(rows, squeeze=False)[:, 0]):
        start, end = row * seconds / rows, (row + 1) * seconds / rows
        axes.semilogy(times, np.where(hertz > 0, hertz, np.nan), ".-", markersize=3)
        ticks = np.geomspace(low, high, 6)[1:-1].round(-1)
        axes.set(
            xlim=(start, end), ylim=(low, high), ylabel="Hz", yticks=ticks, yticklabels=ticks.astype(int)
        )
        axes.yaxis.set_minor_formatter(NullFormatter())
        for number, timed in enumerate(words):
            if start <= (middle := (timed.start + timed.end) / 2) < end and timed.end > timed.start:
                shade = "#ffe9c7" if timed.word.accent else "#f4f4f4"
                axes.axvspan(timed.start, timed.end, facecolor=shade, edgecolor="w")
                axes.text(middle, low * 1.03, mark_word(timed.word)[:30], **_LABEL)
                if beside:
                    axes.text(
                        middle, high, mark_word(beside.words[number])[:30], va="top", color="C3", **_LABEL
                    )
        if beside:
            axes.plot(beside.times, beside.hertz, "--", color="C3", linewidth=1)
    if beside:
        figure.suptitle(
            "Blue, and below: the reader. Red, and above: what we would make of the text.", size=9
        )
    axes.set_xlabel("seconds")
    with warnings.catch_warnings(action="ignore"):  # About glyphs that the font lacks.
        figure.savefig(path, format=format)
