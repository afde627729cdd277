"""The shipped dictionaries. `languages/xx/dictionaries/TAG.tsv` has a word, a tab and its IPA on each sorted line.

Words are in the form of `fold`, unless their capitals change the sound. A stress mark stands just before its vowel.
Another region's file holds only what differs from the default region's; a line without IPA takes a word away.
"""

import mmap
from bisect import bisect_right
from collections.abc import Mapping
from functools import cache
from pathlib import Path

from eclipse_ssml.languages import get_language

_BLOCK = 2_048


def dictionary_path(folder: Path, tag: str) -> Path:
    return folder / "dictionaries" / f"{tag}.tsv"


class Dictionary:
    """`Dictionary("en-GB")("husband")` gives the IPA, or None. The files are searched, and never read whole."""

    def __init__(self, tag: str) -> None:
        self.tag, language = tag, get_language(tag)
        paths = (dictionary_path(language.folder, own) for own in (tag, language.settings["locale"]))
        self._files = [_sorted_lines(path) for path in dict.fromkeys(paths) if path.exists()]

    def __call__(self, form: str) -> str | None:
        start = form.encode(errors="replace") + b"\t"
        for lines in self._files:
            if (rest := lines.after(start)) is not None:
                return rest.decode().rstrip() or None
        return None


def as_lines(entries: Mapping[str, str], default: Mapping[str, str]) -> str:
    """The text of a region's file. `default` has the default region's entries, and is empty for that region itself."""
    own = dict.fromkeys(default, "") | dict(entries)
    return "".join(sorted(f"{form}\t{ipa}\n" for form, ipa in own.items() if ipa != default.get(form)))


class _SortedLines:
    """Only the first line of each block is kept, which tells in what block any other line is."""

    def __init__(self, path: Path) -> None:
        with path.open("rb") as file:
            self._bytes = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
        size = len(self._bytes)
        self._starts = [self._bytes.rfind(b"\n", 0, place) + 1 for place in range(0, size, _BLOCK)]
        self._firsts = [self._bytes[start : self._bytes.find(b"\t", start) + 1] for start in self._starts]
        self._starts.append(size)

    def after(self, start: bytes) -> bytes | None:
        """The rest of the line that starts with this word and its tab."""
        if not (number := bisect_right(self._firsts, start)):
            return None
        block = b"\n" + self._bytes[self._starts[number - 1] : self._starts[number]]
        _, found, rest = block.partition(b"\n" + start)
        return rest.partition(b"\n")[0] if found else None


_sorted_lines = cache(_SortedLines)
