"""A user's lexicon: our own lines, or the W3C's PLS."""

import re
from pathlib import Path

from eclipse_ssml.decoding import decode
from eclipse_ssml.errors import EclipseError, naming
from eclipse_ssml.text.lexicon import EXACT, Lexicon, as_written, key_of

VERSIONS = ("1", "2")
_KINDS = ("always", "never", "abbreviation", "say", "ipa")
_GAP = r"[\s;,=]+"
_ENTRY = re.compile(rf'"?([^;,="]+?)"?{_GAP}"?({"|".join(_KINDS)})"?(?:{_GAP}"?(.*?)"?)?[\s;,]*', re.I)
_BETWEEN_SLASHES = re.compile(rf'"?([^;,="/]+?)"?{_GAP}"?()/([^/]+)/"?[\s;,]*')
_LONGEST_LINE = 1_000


def read_lexicon(path: Path, encoding: str | None = None) -> Lexicon:
    """The encoding counts only if the file is not in UTF-8."""
    with naming(path):
        return parse_lexicon("".join(decode([path.read_bytes()], declared=encoding)))


def is_pls(text: str) -> bool:
    return text.lstrip().startswith(("<?xml", "<lexicon", "<!"))


def parse_lexicon(text: str) -> Lexicon:
    """A line holds a word, its kind, and what to say. `#` starts a comment. Or the text is PLS."""
    if is_pls(text):
        return _parse_pls(text)
    lexicon = Lexicon()
    for number, line in enumerate(text.splitlines(), 1):
        line = " ".join(re.sub(r"(?:^|\s)#.*|[\x00-\x08\x0e-\x1f\u200b\ufffe\uffff]", "", line).split())
        if line.strip(";, "):
            with naming(f"line {number}"):
                _add(lexicon, line)
    return lexicon


def _add(lexicon: Lexicon, line: str) -> None:
    if len(line) > _LONGEST_LINE:
        raise EclipseError(f"it is longer than the limit of {_LONGEST_LINE} characters")
    if version := re.fullmatch(rf'"?version"?{_GAP}"?(\d+)"?[\s;,]*', line, re.I):
        if version[1] not in VERSIONS:
            raise EclipseError(
                f"lexicon version {version[1]} is unknown; this release reads versions 1 and 2"
            )
        return
    entry = _ENTRY.fullmatch(line) or _BETWEEN_SLASHES.fullmatch(line)
    form, kind, said = (
        (key_of(entry[1]), entry[2].lower() or "ipa", entry[3] or "") if entry else ("", "", "")
    )
    if kind == "abbreviation":
        lexicon.abbreviations[form.removesuffix(".")] = said
    elif kind in ("say", "ipa") and said.strip("/[] "):
        (lexicon.respellings if kind == "say" else lexicon.pronunciations)[form] = said.strip("/[] ")
    elif kind in ("always", "never") and not said:
        if lexicon.accents.setdefault(form, kind == "always") != (kind == "always"):
            raise EclipseError(f"{form.removeprefix(EXACT)!r} is both always and never accented")
    else:
        raise EclipseError(
            f"expected a word and then always, never, abbreviation, say WORDS or ipa SOUNDS, not {line[:60]!r}"
        )


def _parse_pls(text: str) -> Lexicon:
    """The W3C's Pronunciation Lexicon Specification, in which case counts."""
    from .xml import parse_xml

    root, lexicon = parse_xml(text.lstrip().encode(), "utf-8"), Lexicon()
    for lexeme in root.iterfind(".//{*}lexeme"):
        choices = [entry for entry in lexeme.iter("{*}phoneme", "{*}alias") if (entry.text or "").strip()]
        for chosen in sorted(choices, key=lambda entry: entry.get("prefer") != "true")[:1]:
            is_alias = chosen.tag.endswith("alias")
            alphabet = chosen.get("alphabet", root.get("alphabet", "ipa"))
            if not is_alias and alphabet.lower() != "ipa":
                raise EclipseError(f"line {chosen.sourceline}: the alphabet is {alphabet}; only ipa is read")
            for grapheme in lexeme.iterfind("{*}grapheme"):
                form = EXACT + " ".join(as_written(grapheme.text or "").split())
                (lexicon.respellings if is_alias else lexicon.pronunciations).setdefault(
                    form, " ".join(chosen.text.split())
                )
    return lexicon
