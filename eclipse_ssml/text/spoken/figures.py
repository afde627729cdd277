"""The number of an amount: its groups, decimals or fraction."""

import re
import unicodedata

from .line import END, Line
from .numbers import Figure

_NUMBER = r"\d+(?:[.,]\d+|['’]\d{3}(?!\d))*|(?<![\w.])\.\d+(?![.,]?\d)"
_SPACED = r"[1-9]\d{0,2}(?: \d{3}){1,5}(?:[.,]\d+)?(?![\d/:]|[.,]\d)"
_FRACTION = (
    r"(?:([1-9]\d{0,3})(?:[ -](?=\d)| ?(?=\D)))?(?:([1-9]\d{0,3})[/⁄]([1-9]\d{0,6})(?![.,/:]?\d)|([¼-¾⅐-⅞]))"
)


def take_figure(line: Line) -> Figure | None:
    if figure := _take_fraction(line):
        return figure
    found = line.peek(_SPACED)
    if not (found and _is_one_number(line, found[0])):
        found = line.peek(_NUMBER)
    if found and (figure := line.numbers.read(found[0])):
        line.at = found.end()
    return figure


def _is_one_number(line: Line, spaced: str) -> bool:
    """45 000, but not two numbers where spaces are unusual, or where the first is a page's."""
    if " 0" in spaced:
        return True
    if line.is_after(r"(?<!\d)\d{1,3} ") or line.previous() in line.lists["before_numerals"]:
        return False
    return bool(line.data["groups_with_spaces"] or spaced.count(" ") > 1)


def is_rating(line: Line, end: int) -> bool:
    """Whether two numbers with a slash, which end here, are a mark: "4/5 stars"."""
    behind = [word for word in line.behind() if not word.isdecimal()]
    return not line.lists["ratings"].isdisjoint([*behind[:3], *re.findall(r"\w+", line.text[end : end + 9])])


def is_ratio(line: Line) -> bool:
    """Whether a word such as "scale" announces the numbers with a colon that start here."""
    if line.lists["before_ratios"].isdisjoint(line.behind()[:3]):
        return False
    is_timed = line.previous() in line.lists["before_clocks"] and not line.peek("1:", line.start)
    return not is_timed and bool(line.peek(r"[\d.,]+ ?: ?[1-9]", line.start))


def _take_fraction(line: Line) -> Figure | None:
    if not (found := line.peek(_FRACTION)):
        return None
    top, bottom = map(
        int, unicodedata.normalize("NFKC", found[4]).split("⁄") if found[4] else found.group(2, 3)
    )
    if not found[4] and not _is_fraction(line, found, top, bottom):
        return None
    line.at = found.end()
    line.take(f"(?:{line.data['ordinal_ending']})s?{END}")
    return Figure(found[1] or "", fraction=(top, bottom))


def _is_fraction(line: Line, found: re.Match[str], top: int, bottom: int) -> bool:
    """Not a law's number, a rating, or a year before a fraction."""
    if (
        line.is_after(r"\d/")
        or line.peek(r"/[A-Z]", found.end())
        or line.previous() in line.lists["before_numerals"]
    ):
        return False
    is_usual = top < bottom and (
        bottom <= 100 or (top == 1 and bottom < 1900) or str(bottom).strip("0") == "1"
    )
    if found[1]:
        return is_usual and len(found[1]) < 4
    is_named = bottom > 1 and not line.lists["before_fractions"].isdisjoint(line.behind()[:3])
    return is_named or (is_usual and not is_rating(line, found.end()))
