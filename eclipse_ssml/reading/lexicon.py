"""The user's own words: always accented, never accented, or an abbreviation."""

import re
from dataclasses import dataclass, field, replace
from pathlib import Path

from eclipse_ssml.errors import EclipseError, naming
from eclipse_ssml.languages import Language, fold

from .decoding import read_text

VERSION = 1
_KINDS = ("always", "never", "abbreviation")
_ENTRY = re.compile(r'"?([^\s;,="]+)"?[\s;,=]+"?(\w+)"?(?:[\s;,=]+"?(.*?)"?)?[\s;,]*')


@dataclass(frozen=True)
class Lexicon:
    accents: dict[str, bool] = field(default_factory=dict)
    abbreviations: dict[str, str] = field(default_factory=dict)
    """Without the last full stop, each with what to say for it, or an empty string."""

    def extend(self, language: Language) -> Language:
        """The language with the user's abbreviations added."""
        if not self.abbreviations:
            return language
        spoken = {form + end: said for form, said in self.abbreviations.items() for end in (".", "") if said}
        return replace(
            language,
            abbreviations=language.abbreviations | dict.fromkeys(self.abbreviations, "leading"),
            spoken=language.spoken | spoken,
        )


def read_lexicon(path: Path, encoding: str | None = None) -> Lexicon:
    """A line holds a word, its kind and, for an abbreviation, what to say. `#` starts a comment."""
    lexicon = Lexicon()
    with naming(path):
        for number, line in enumerate(read_text(path, encoding).splitlines(), 1):
            line = " ".join(re.sub(r"(?:^|\s)#.*|[\x00-\x08\x0e-\x1f\u200b\ufffe\uffff]", "", line).split())
            if line.strip(";, "):
                with naming(f"line {number}"):
                    _add(lexicon, line)
    return lexicon


def _add(lexicon: Lexicon, line: str) -> None:
    entry = _ENTRY.fullmatch(line)
    form, kind, said = (fold(entry[1]), entry[2].lower(), entry[3] or "") if entry else ("", "", "")
    if form == "version" and kind.isdigit():
        if kind != str(VERSION):
            raise EclipseError(f"lexicon version {kind} is unknown; this release reads version {VERSION}")
    elif kind == "abbreviation":
        lexicon.abbreviations[form.removesuffix(".")] = said
    elif kind in _KINDS and not said:
        if lexicon.accents.setdefault(form, kind == "always") != (kind == "always"):
            raise EclipseError(f"{form!r} is both always and never accented")
    else:
        raise EclipseError(f"expected a word and then one of {', '.join(_KINDS)}, not {line[:60]!r}")
