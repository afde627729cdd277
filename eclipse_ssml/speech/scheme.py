"""Values and text for Festival's Scheme."""

import re
import unicodedata
from functools import cache
from typing import Any, NamedTuple

from eclipse_ssml.document import Word
from eclipse_ssml.languages import CODES, Language, get_language
from eclipse_ssml.phonetics.ipa import PRIMARY, phone_names, renamed
from eclipse_ssml.phonetics.pronouncer import pronouncer_for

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
    phones: str = ""
    """Its pronunciation, if that is not Festival's to choose."""


def scheme(value: Any) -> str:
    """A literal, to be quoted as a whole. A string stays a string, whatever it holds."""
    if isinstance(value, str):
        return '"' + value.replace("\\", "\\\\").replace('"', '\\"') + '"'
    if isinstance(value, list | tuple):
        return f"({' '.join(map(scheme, value))})"
    return "nil" if value is None else f"{value:.4f}" if isinstance(value, float) else str(int(value))


@cache
def festival_language() -> Language:
    """The one that Festival's own voices speak."""
    return next(own for own in map(get_language, CODES) if (own.folder / "festival_phones.toml").exists())


def festival_tokens(word: Word, mark: str, number: int) -> list[FestivalToken]:
    """Festival's tokens for one of our words. Its English knows only ASCII.

    It keeps its own lexicon, except for a homograph and for the user's words.
    """
    if ipa := pronouncer_for(festival_language().code).settled(word):
        names = phone_names(festival_language().folder / "festival_phones.toml")
        parts = renamed(ipa, names)
        if phones := " ".join(
            part.name + ("1" if part.stress == PRIMARY else "0") * part.vowel for part in parts
        ):
            # It becomes an entry of Festival's lexicon, so its name must be letters that no real word has.
            name = "said" + phones.translate(str.maketrans(" 01", "qxj"))
            return [FestivalToken(name, mark, number, phones)]
    text = word.said + mark
    plain = unicodedata.normalize("NFKD", text.translate(_LOOKALIKES)).encode("ascii", "ignore").decode()
    found = (_TOKEN.fullmatch(part) for part in re.findall(rf"\S{{1,{_LONGEST_TOKEN}}}", plain))
    return [
        FestivalToken(part[1], part[2], number)
        for part in found
        if part and re.search(r"[A-Za-z0-9%&+=@$]", part[1])
    ]
