"""The shipped dictionaries. `languages/xx/dictionaries/TAG.tsv` has a word, a tab and its IPA on each sorted line.

Words are in the form of `fold`, unless their capitals change the sound. A stress mark stands just before its vowel.
Another region's file holds only what differs from the default region's; a line without IPA takes a word away.
"""

import mmap
from bisect import bisect_left
from collections.abc import Mapping
from functools import cache
from pathlib import Path

from eclipse_ssml.languages import get_language


def dictionary_path(folder: Path, tag: str) -> Path:
    return folder / "dictionaries" / f"{tag}.tsv"


class Dictionary:
    """`Dictionary("en-GB")("husband")` gives the IPA, or None. The files are searched, and never read whole."""

    def __init__(self, tag: str) -> None:
        self.tag, language = tag, get_language(tag)
        paths = (dictionary_path(language.folder, own) for own in (tag, language.settings["locale"]))
        self._files = [_mapped(path) for path in dict.fromkeys(paths) if path.exists()]

    def __call__(self, form: str) -> str | None:
        start = form.encode(errors="replace") + b"\t"
        for lines in self._files:
            line = _first_line_from(start, lines)
            if line.startswith(start):
                return line[len(start) :].decode().rstrip() or None
        return None


def as_lines(entries: Mapping[str, str], default: Mapping[str, str]) -> str:
    """The text of a region's file. `default` has the default region's entries, and is empty for that region itself."""
    own = dict.fromkeys(default, "") | dict(entries)
    return "".join(sorted(f"{form}\t{ipa}\n" for form, ipa in own.items() if ipa != default.get(form)))


@cache
def _mapped(path: Path) -> mmap.mmap:
    with path.open("rb") as file:
        return mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)


def _first_line_from(start: bytes, lines: mmap.mmap) -> bytes:
    def line_at(place: int) -> bytes:
        return lines[lines.rfind(b"\n", 0, place) + 1 : lines.find(b"\n", place)]

    return line_at(bisect_left(range(len(lines) - 1), start, key=line_at))
