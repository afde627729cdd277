"""A page's glyphs as lines, in the order in which they are read."""

import statistics
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from .typeset import LOWERED, RAISED, Run

if TYPE_CHECKING:
    from .pdf_file import Glyph

# These distances are in sizes of the type.
_SPACE, _GUTTER, _OFF_THE_LINE, _NEXT_LINE = 0.12, 2.5, 0.7, 1.55
_OPERATORS = frozenset("=≈<>≤≥+−×±")
_COLUMNS = 4
_MOST_SORTED = 200


@dataclass(eq=False)
class Line:
    runs: list[Run]
    left: float
    right: float
    baseline: float
    size: float
    page: int = 0
    starts_block: bool = False
    is_indented: bool = False
    margin: float = 1
    """For a first or last line that stands apart, its distance from the page's edge, as a share of the height."""

    @cached_property
    def text(self) -> str:
        return " ".join("".join(run.text for run in self.runs).split())

    def is_over(self, other: "Line") -> bool:
        return (
            self.baseline > other.baseline + self.size / 2
            and self.left < other.right
            and other.left < self.right
        )


def lines_of(glyphs: "list[Glyph]", page: int, height: float) -> list[Line]:
    rows = [line for row in _rows(glyphs) if (line := _line(row)).text]
    blocks = _in_reading_order(_blocks(rows))
    for block in blocks:
        block[0].starts_block, left = True, min(line.left for line in block)
        for line in block:
            line.page, line.is_indented = page, line.left > left + line.size / 2
    for side in (1, -1):
        _mark_margin(sorted(rows, key=lambda line: side * line.baseline), height)
    return [line for block in blocks for line in block]


def _rows(glyphs: "list[Glyph]") -> "list[list[Glyph]]":
    """A line goes on while each glyph is drawn beside the one before."""
    rows: list[list[Glyph]] = []
    for glyph in glyphs:
        if rows:
            last = rows[-1][-1]
            size = max(last.size, glyph.size)
            is_level = abs(glyph.baseline - last.baseline) < _OFF_THE_LINE * size
            if is_level and -size < glyph.left - last.right < _GUTTER * size:
                rows[-1].append(glyph)
                continue
        rows.append([glyph])
    return rows


def _line(glyphs: "list[Glyph]") -> Line:
    """Smaller glyphs above or below the line are raised or lowered. A drop cap does not set the line."""
    inked = [glyph for glyph in glyphs if glyph.text.strip()] or glyphs
    size = statistics.median_high(glyph.size for glyph in inked)
    if size < inked[0].size < 1.9 * size and len(inked) < 8:
        size = inked[0].size  # As in 10⁻¹², where most glyphs are small.
    baseline = usual_baseline = statistics.median_low(glyph.baseline for glyph in inked if glyph.size == size)
    pieces: list[tuple[int, list[str]]] = []
    end, last_sign = glyphs[0].left, ""
    for glyph in glyphs:
        is_apart = glyph.left - end > _SPACE * size
        follows_space = is_apart or not pieces or pieces[-1][1][-1].isspace()
        if follows_space and (glyph.size > 0.9 * size or last_sign in _OPERATORS):
            baseline = glyph.baseline  # The top of a fraction is a number of its own, and no power.
        shift = glyph.baseline - baseline if glyph.size <= size else 0
        position = (
            RAISED if shift > 0.2 * size else LOWERED if shift < -0.07 * size and glyph.size < size else 0
        )
        for text, at in ((" " * is_apart, 0), (glyph.text, position)):
            if text and pieces and pieces[-1][0] == at:
                pieces[-1][1].append(text)
            elif text:
                pieces.append((at, [text]))
        end, last_sign = glyph.right, glyph.text.strip() or last_sign
    runs = [Run("".join(texts), position) for position, texts in pieces]
    return Line(runs, inked[0].left, inked[-1].right, usual_baseline, size)


def _blocks(lines: list[Line]) -> list[list[Line]]:
    """Columns of prose may be drawn by turns, a line of each. A table's cells stay in the order of its rows."""
    blocks: list[list[Line]] = []
    for line in lines:
        for age, block in enumerate(reversed(blocks[-_COLUMNS:])):
            above = block[-1]
            is_next = above.is_over(line) and above.baseline - line.baseline < _NEXT_LINE * line.size
            if is_next and (not age or above.text.count(" ") >= 3):
                block.append(line)
                break
        else:
            blocks.append([line])
    return blocks


def _in_reading_order(blocks: list[list[Line]]) -> list[list[Line]]:
    """That is the order of drawing, except that a block comes before one that is under it."""
    if len(blocks) > _MOST_SORTED:
        return blocks
    ordered: list[list[Line]] = []
    for block in blocks:
        place = len(ordered)
        for at in reversed(range(len(ordered))):
            if ordered[at][-1].is_over(block[0]) and place < len(ordered):
                break
            if block[-1].is_over(ordered[at][0]):
                place = at
            elif place == len(ordered) and ordered[at][0].baseline > block[0].baseline - block[0].size:
                break
        ordered.insert(place, block)
    return ordered


def _mark_margin(inwards: list[Line], height: float) -> None:
    outermost = [line for line in inwards if abs(line.baseline - inwards[0].baseline) < line.size / 2]
    following = inwards[len(outermost) : len(outermost) + 1]
    for line in outermost:
        if all(abs(line.baseline - other.baseline) > _NEXT_LINE * line.size for other in following):
            middle = (line.baseline + line.size / 3) / (height or 1)
            line.margin = abs(min(middle, 1 - middle))
