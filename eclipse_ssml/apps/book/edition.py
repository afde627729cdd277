"""What an audiobook says of itself, in its tags and in its spoken credits."""

import zlib
from dataclasses import dataclass
from functools import cached_property

from eclipse_ssml.languages import get_language
from eclipse_ssml.reading.about import About

GENRE = "Audiobook"


@dataclass(frozen=True)
class Edition:
    title: str
    about: About
    language: str
    voice: str
    cover: bytes | None

    @property
    def words(self) -> dict[str, str]:
        """The language's credits.toml."""
        return get_language(self.language).data("credits")

    @cached_property
    def cover_hash(self) -> int:
        return zlib.crc32(self.cover or b"")

    def tags(self) -> dict[str, str]:
        """Audiobookshelf parts names at a semicolon, and takes the composer for the narrator."""
        authors = "; ".join(self.about.authors)
        tags = {
            "album": self.title,
            "artist": authors,
            "album_artist": authors,
            "composer": f"{self.words['narrator']} {self.voice}",
            "genre": GENRE,
            "language": self.language,
            "date": self.about.date,
            "description": self.about.description,
            "comment": self.about.description,
        }
        return {name: value for name, value in tags.items() if value}

    def opening_credits(self) -> list[str]:
        return [self.title, *self._makers()]

    def closing_credits(self) -> list[str]:
        return [self.words["you_heard"].format(self.title), *self._makers(), self.words["the_end"]]

    def _makers(self) -> list[str]:
        *others, last = self.about.authors or [""]
        names = f"{', '.join(others)} {self.words['and']} {last}" if others else last
        return [*[self.words["written_by"].format(names)] * bool(names), self.words["narrated_by"]]
