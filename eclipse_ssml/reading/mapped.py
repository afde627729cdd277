"""Text with its markup taken out, which remembers where each character came from."""

from bisect import bisect_right

from eclipse_ssml.document import Word
from eclipse_ssml.languages import Language

from .words import split_words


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
            self._sources.append((offset, offset + (source_length or len(text))))
            self.length += len(text)

    def words(self, language: Language) -> list[Word]:
        """The words, with offsets into this text until `restore_offsets` is called."""
        return split_words("".join(self._parts), language)

    def restore_offsets(self, words: list[Word]) -> None:
        for word in words:
            word.start, word.end = self._source(word.start)[0], self._source(word.end - 1)[1]

    def _source(self, place: int) -> tuple[int, int]:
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
