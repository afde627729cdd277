"""Typeset text, as word processors and PDF hold it, written as HTML for the HTML reader."""

import re
from collections.abc import Iterable
from html import escape
from itertools import groupby
from typing import NamedTuple

from eclipse_ssml.errors import EclipseError

MAX_CHARACTERS = 10_000_000
MAX_PARAGRAPHS = 200_000
RAISED, LOWERED = 1, -1
_SUPERSCRIPTS = str.maketrans("0123456789-−–+", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁻⁻⁺")
_BASE = re.compile(r"(?:\d|(?<![^\W\d])(?:[^\W\d]{1,2}|sin|cos|tan|mol)|[+−=/^].*\))\Z")
_WORD_OF_TWO = re.compile(r"(?<![\d=/·×])(?<![\d=] )\b(?!(?:[kcdmµn]m|ft|yd|mi)\Z)[^\W\d]{2}\Z")
_NOTE_MARKS = re.compile(r"[\[(]?(?:\d{1,3}(?:[,–-] ?\d{1,3})*|[*†‡§]+)[\])]?")
_EXPONENT = re.compile(r"[-−–+]?(?:[\d.,]*\d[a-z]?|[b-df-np-z])(?:[-−–+/]\w+)*")


class Run(NamedTuple):
    """A stretch of text that is set in one way."""

    text: str
    position: int = 0
    """RAISED, LOWERED, or 0 on the line."""
    is_stressed: bool = False
    is_html: bool = False


def refuse_over(count: float, limit: int, what: str) -> None:
    if count > limit:
        raise EclipseError(f"it has more than the limit of {limit:,} {what}")


def takes_a_power(before: str) -> bool:
    """Whether this text ends in a number, a unit or a formula. After a word, a raised number is a note mark."""
    return bool(_BASE.search(before[-20:])) and not _WORD_OF_TWO.search(before[-20:])


def as_html(runs: Iterable[Run]) -> str:
    """Raised and lowered digits never join the number beside them."""
    merged = [
        Run("".join(run.text for run in same), *setting)
        for setting, same in groupby((run for run in runs if run.text), key=_setting)
    ]
    pieces, before, was_set_off = [], "", False
    for run, following in zip(merged, [*merged[1:], Run("")], strict=False):
        text = run.text
        if run.position == RAISED:
            text = _raised(text, before, following.text)
        elif (run.position == LOWERED and _is_apart(before, text)) or (was_set_off and text[0].isdigit()):
            text = " " + text
        was_set_off = bool(run.position)
        before = " " if run.is_html else (before + text)[-20:]
        html = text if run.is_html else escape(text, quote=False).replace("\u2028", "<br>")
        pieces.append(f"<em>{html}</em>" if run.is_stressed else html)
    return "".join(pieces)


def _setting(run: Run) -> tuple[int, bool, bool]:
    return run.position, run.is_stressed and not run.position, run.is_html


def _is_apart(before: str, lowered: str) -> bool:
    """The 2 of CO₂ stays with its letters, but not that of 101₂, nor the "max" of a V."""
    return before[-1:].isdigit() or (before[-1:].isalpha() and lowered[0].isalpha())


def _raised(text: str, before: str, after: str) -> str:
    mark = text.strip()
    if mark.isdigit() and re.match(r"[/⁄](?:\d|\Z)", after) and not before[-1:].isalpha():
        return " " + text  # It is the top of a fraction.
    if takes_a_power(before):
        if re.fullmatch(r"[-−–+]?\d{1,3}", mark):
            return text.lstrip().translate(_SUPERSCRIPTS)
        if _EXPONENT.fullmatch(mark):
            return "^" + text.lstrip()
    is_isotope = before[-1:].isspace() and after[:1].isupper()
    if before.strip() and not is_isotope and _NOTE_MARKS.fullmatch(mark):
        return " " if text != mark or after[:1].isalnum() else ""
    return f" {text} " if any(map(str.isdigit, mark)) else text
