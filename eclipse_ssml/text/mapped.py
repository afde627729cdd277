"""Text with its markup taken out, which remembers where each character came from."""

from bisect import bisect_right
from collections.abc import Iterator

from eclipse_ssml.document import Word
from eclipse_ssml.languages import Language
from eclipse_ssml.text.words import split_words


class MappedText:
    def __init__(self) -> None:
        self._parts: list[str] = []
        self._starts: list[int] = []
        self._sources: list[tuple[int, int]] = []
        self.length = 0

    def add(self, text: str, offset: int, source_length: int | None = None) -> None:
        """`source_length` is for text that was written another way, such as an entity."""
        if text:
            self._parts.append(text)
            self._starts.append(self.length)
            self._sources.append((offset, offset + (len(text) if source_length is None else source_length)))
            self.length += len(text)

    def words(self, language: Language) -> list[Word]:
        """The words, with offsets into this text until `restore_offsets` is called."""
        return split_words(self.text, language)

    @property
    def text(self) -> str:
        return "".join(self._parts)

    def tail(self, size: int) -> str:
        return "".join(part[-size:] for part in self._parts[-size:])[-size:]

    def pieces(self, start: int, end: int) -> Iterator[tuple[str, int, int]]:
        """A stretch of the text in pieces, each with its offset and its length in the source."""
        while start < end:
            part = bisect_right(self._starts, start) - 1
            text = self._parts[part][start - self._starts[part] : end - self._starts[part]]
            first, last = self.source_of(start)[0], self.source_of(start + len(text) - 1)[1]
            yield text, first, last - first
            start += len(text)

    def restore_offsets(self, words: list[Word]) -> None:
        for word in words:
            word.start, word.end = self.source_of(word.start)[0], self.source_of(word.end - 1)[1]

    def source_of(self, place: int) -> tuple[int, int]:
        part = bisect_right(self._starts, place) - 1
        start, end = self._sources[part]
        if end - start != len(self._parts[part]):
            return start, end
        start += place - self._starts[part]
        return start, start + 1


def words_between(words: list[Word], start: int, end: int) -> list[Word]:
    """The words that overlap a stretch of their text."""
    first = bisect_right(words, start, key=lambda word: word.end)
    return words[first : bisect_right(words, end - 1, key=lambda word: word.start)]
