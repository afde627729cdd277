"""Values and text for Festival's Scheme."""

import re
import unicodedata
from typing import Any, NamedTuple

_LOOKALIKES = str.maketrans(
    {
        "’": "'",
        "‘": "'",
        "“": '"',
        "”": '"',
        "–": "-",
        "—": " ",
        "ß": "ss",
        "æ": "ae",
        "œ": "oe",
        "ø": "o",
        "ł": "l",
    }
    | {"€": " euros ", "£": " pounds "}
)
_TOKEN = re.compile(r"""["'`(\[{]*(.*?)(["'`.,:;!?(){}\[\]]*)""", re.S)
_LONGEST_TOKEN = 100


class FestivalToken(NamedTuple):
    name: str
    punctuation: str
    word: int
    """The number of our word that it is part of."""


def scheme(value: Any) -> str:
    """A literal, to be quoted as a whole. A string stays a string, whatever it holds."""
    if isinstance(value, str):
        return '"' + value.replace("\\", "\\\\").replace('"', '\\"') + '"'
    if isinstance(value, list | tuple):
        return f"({' '.join(map(scheme, value))})"
    return "nil" if value is None else f"{value:.4f}" if isinstance(value, float) else str(int(value))


def festival_tokens(text: str, word: int) -> list[FestivalToken]:
    """Festival's tokens for one of our words. Its English knows only ASCII."""
    text = re.sub(r"([€£])(\d[\d.,]*\d|\d)", r"\2\1", text)
    plain = unicodedata.normalize("NFKD", text.translate(_LOOKALIKES)).encode("ascii", "ignore").decode()
    found = (_TOKEN.fullmatch(part) for part in re.findall(rf"\S{{1,{_LONGEST_TOKEN}}}", plain))
    return [
        FestivalToken(token[1], token[2], word)
        for token in found
        if token and re.search(r"[A-Za-z0-9%&+=@$]", token[1])
    ]
