"""The boundary that punctuation alone would give."""

import re
from collections.abc import Sequence
from functools import lru_cache

from eclipse_ssml.document import Boundary, Word

_STRONG = re.compile(r"[;!?]|(?<!\.)\.(?!\.)")
_MEDIUM = re.compile(r"[,:)\]}…—–―|•、，]|\.\.|--| -")
_OPENING = re.compile(r"[(\[{—–―]")


def punctuation_boundary(words: Sequence[Word], index: int) -> Boundary:
    """Strong at a sentence's end or a semicolon; medium at a comma, colon, dash or bracket."""
    if index + 1 == len(words):
        return Boundary.STRONG
    after, before = words[index].after, words[index + 1].before
    return _boundary_at(after, before) if after or before else Boundary.NONE


@lru_cache(maxsize=1024)
def _boundary_at(after: str, before: str) -> Boundary:
    if _STRONG.search(after):
        return Boundary.STRONG if ";" in after else Boundary.MEDIUM
    return Boundary.MEDIUM if _MEDIUM.search(after) or _OPENING.search(before) else Boundary.NONE
