"""The measured pitch, over the words and their marks."""

import math
import warnings
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from eclipse_ssml.errors import EclipseError, require
from eclipse_ssml.phonetics.phones import TimedWord
from eclipse_ssml.writing.marked import mark_word

from .praat import track_pitch

LONGEST = 60
_ROW = 6


def plot_format(path: Path) -> str:
    require("matplotlib", "speech")
    if path.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise EclipseError(f"{path}: the name must end in .png, .svg or .pdf")
    return path.suffix[1:].lower()


def plot(samples: np.ndarray, sample_rate: int, words: Sequence[TimedWord], path: Path, format: str) -> None:
    from matplotlib.figure import Figure
    from matplotlib.ticker import NullFormatter

    times, hertz = track_pitch(samples, sample_rate)
    low, high = np.percentile(hertz[hertz > 0], [1, 99]) * [0.7, 1.25] if hertz.any() else (60, 300)
    seconds = min(len(samples) / sample_rate, LONGEST)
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
        for timed in (timed for timed in words if start <= (timed.start + timed.end) / 2 < end):
            axes.axvspan(
                timed.start, timed.end, facecolor="#ffe9c7" if timed.word.accent else "#f4f4f4", edgecolor="w"
            )
            label = mark_word(timed.word)[:30]
            axes.text(
                (timed.start + timed.end) / 2,
                low * 1.03,
                label,
                ha="center",
                size=8,
                rotation=25,
                parse_math=False,
            )
    axes.set_xlabel("seconds")
    with warnings.catch_warnings(action="ignore"):  # About glyphs that the font lacks.
        figure.savefig(path, format=format)
