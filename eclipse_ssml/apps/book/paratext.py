"""What in a book is no part of the work. Where the end of such a stretch is in doubt, the text is read."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

from eclipse_ssml.languages import CODES, get_language

from .labels import names_in, numeral_value, plain
from .outline import Line

_START = re.compile(r"startof(?:the|this)projectgutenberg|endthesmallprint")
_END = re.compile(r"endof(?:the|this)?projectgutenberg")
_LONGEST_SUMMARY, _LONGEST_GAP = 80, 12
"""The words that may stand in the contents before a numbered entry, and before any other."""
_LONGEST_CAPTION = 20
_LONGEST_NOTE, _LONGEST_NOTE_OPENING = 2_000, 4
_LONGEST_FOOTNOTE_REST = 300
"""The words of a footnote after its first paragraph."""
_FOOTNOTE = re.compile(r"[\[{(] ?(?:[^\W\d]+ )?(?:\d+|\w|\*+)[\]}):]")
_NUMBER = re.compile(r"\b(?:\d+|[IVXLC]+)\b")


@dataclass(frozen=True)
class Stretch:
    lines: range
    title: str
    is_contents: bool = False


def find_paratext(lines: list[Line], with_notes: bool) -> Iterator[Stretch]:
    """In the book's order. `with_notes` says whether the footnotes at its end are part of the work."""
    openings = [plain(line.text[:60]) for line in lines]
    start = next((index + 1 for index, own in enumerate(openings) if _START.match(own)), 0)
    end = next((index for index in range(start, len(lines)) if _END.match(openings[index])), len(lines))
    if start:
        while start < end and not lines[start].level and _is_makers_note(lines[start], "makers_credits"):
            start += 1
        yield Stretch(range(start), "Project Gutenberg's preamble")
    finder, index = _Finder(lines[:end], with_notes), start
    while index < end:
        if stretch := finder.stretch_at(index):
            yield stretch
        index = stretch.lines.stop if stretch else index + 1
    if end < len(lines):
        yield Stretch(range(end, len(lines)), "Project Gutenberg's licence")


def titles_in(contents: list[Line]) -> set[str]:
    """The titles that a table of contents names, in the form of `Line.name`."""
    return {plain(title) for line in contents for title in [line.text, *_NUMBER.split(line.text)]} - {""}


@cache
def _names(name: str) -> frozenset[str]:
    """Those who make a file often write in another language than the book's."""
    return frozenset().union(*(names_in(get_language(code), name) for code in CODES))


def _is_makers_note(line: Line, openings: str) -> bool:
    words = line.text.split(maxsplit=_LONGEST_NOTE_OPENING)[:_LONGEST_NOTE_OPENING]
    return any(plain("".join(words[:count])) in _names(openings) for count in range(1, len(words) + 1))


def _words_of(line: Line) -> list[str]:
    return re.findall(r"[^\W\d_]+", _NUMBER.sub("", line.text).lower())


class _Finder:
    def __init__(self, lines: list[Line], with_notes: bool) -> None:
        self.footnote_titles = frozenset() if with_notes else _names("footnotes")
        self.lines, self.names = lines, [line.name for line in lines]
        self.last_named = {name: index for index, name in enumerate(self.names) if name}
        self.numbers = Counter(line.label.number for line in lines if line.label)
        chapters = [index for index, line in enumerate(lines) if line.number and self._opens_text(index)]
        self.first_chapter, self.last_chapter = min(chapters, default=0), max(chapters, default=0)
        self.first_prose = next((index for index, line in enumerate(lines) if line.is_prose), len(lines))
        self.prose = sum(line.size for line in lines if line.is_prose)
        self.heading_words = {
            word
            for index in range(self.first_chapter, len(lines))
            if lines[index].level or lines[index].number
            for line in lines[index : index + 2]
            if line.is_short
            for word in _words_of(line)
        }
        self.tried_until = 0  # No line is searched twice, so that time stays linear.

    def stretch_at(self, index: int) -> Stretch | None:
        line, name = self.lines[index], self.names[index]
        is_contents = name in _names("contents")
        is_front = index < max(self.first_chapter, self.first_prose)
        is_back = index > max(self.last_chapter, 0.9 * len(self.lines))
        title, end = line.title, index
        if line.is_paratext:
            end = self._section_end(index)
        elif is_contents or name in _names("lists_of_pictures"):
            end = self._list_end(index, of_pictures=not is_contents)
        elif name in _names("paratext") and (is_back or line.level or line.section):
            # Between the chapters, "Cover" is the title of one.
            end = self._note_end(index) if is_front or index > self.last_chapter else index
        elif name in self.footnote_titles and index > max(self.last_chapter, self.first_prose):
            end = self._footnotes_end(index)
        elif (is_front or is_back) and _is_makers_note(line, "makers_notes"):
            end, title = index + 1, " ".join(title.split()[:_LONGEST_NOTE_OPENING])
        elif line.label and self.tried_until <= index < self.first_chapter:
            end, title, is_contents = self._untitled_contents_end(index), "Contents", True
        return Stretch(range(index, end), title, is_contents) if end > index else None

    def _section_end(self, start: int) -> int:
        first = self.lines[start]
        for index in range(start + 1, len(self.lines)):
            line = self.lines[index]
            is_under = 0 < first.level < line.level and not first.is_paratext
            if (
                line.starts_file
                or index == self.first_chapter
                or ((line.level or line.section) and not is_under)
            ):
                return index
        return len(self.lines)

    def _note_end(self, start: int) -> int:
        """What has much prose is no note, whatever its title."""
        if start < self.tried_until:
            return start
        self.tried_until = end = self._section_end(start)
        prose = sum(line.size for line in self.lines[start:end] if line.is_prose)
        is_most = 2 * prose > self.prose
        return start if prose > _LONGEST_NOTE or is_most else end

    def _footnotes_end(self, start: int) -> int:
        """They end with the last that has its mark. Without marks, only a heading's section shows their end."""
        end, gap = start, 0
        for index in range(start + 1, len(self.lines)):
            line = self.lines[index]
            if line.level or line.section or gap > _LONGEST_FOOTNOTE_REST:
                break
            if _FOOTNOTE.match(line.text):
                end, gap = index + 1, 0
            elif line.is_short and line.text.isupper():
                break
            else:
                gap += line.size
        return self._note_end(start) if end == start and self.lines[start].level else end

    def _list_end(self, start: int, of_pictures: bool) -> int:
        first = self.lines[start]
        end = self._entries_end(start + 1, first.level, of_pictures)
        if end > start + 1 or not (first.level or first.section):
            return end if end > start + 1 else start
        # The entries are only titles. They run up to the next heading, unless there is prose before that.
        for index in range(end, len(self.lines)):
            line = self.lines[index]
            if line.level or line.section or line.starts_file or line.number:
                return index
            if line.is_prose:
                return end if index > end else start
        return len(self.lines)

    def _untitled_contents_end(self, start: int) -> int:
        """Numbered lines are the contents only if their words come back in the headings."""
        end = self.tried_until = min(self._entries_end(start, 0, of_pictures=False), self.first_chapter)
        entries = self.lines[start:end]
        words = [word for line in entries for word in _words_of(line)]
        come_back = sum(word in self.heading_words for word in words) >= 0.85 * len(words)
        return end if come_back and sum(len(_NUMBER.findall(line.text)) for line in entries) > 2 else start

    def _entries_end(self, start: int, level: int, of_pictures: bool) -> int:
        end, gap, first_rank = start, 0, None
        for index in range(start, len(self.lines)):
            line, name = self.lines[index], self.names[index]
            if (line.starts_file and line.section) or 0 < line.level <= level or (of_pictures and line.level):
                break
            if name in _names("contents") or name in _names("lists_of_pictures") or gap > _LONGEST_SUMMARY:
                break
            if line.label and line.number == 1 and not line.is_list:
                # The work begins where the numbers begin again, and have text after them.
                has_text = not any(own.number == 2 for own in self.lines[index + 1 : index + 2])
                if (line.label.rank is first_rank and has_text) or self._opens_text(index):
                    break
            first_rank = first_rank or (line.label and line.label.rank)
            goes_on = gap <= _LONGEST_GAP or (line.label and line.label.number > 1)
            if goes_on and self._is_entry(index, of_pictures):
                end, gap = index + 1, 0
            else:
                gap += line.size
        return end

    def _is_entry(self, index: int, of_pictures: bool) -> bool:
        line = self.lines[index]
        if line.is_list or line.is_item or (line.label and self.numbers[line.label.number] > 1):
            return True
        if not line.is_short or line.level:
            return False
        if numeral_value(line.text.split()[-1]) or self.last_named.get(self.names[index], 0) > index:
            return True
        following = self.lines[index + 1 : index + 2]
        return of_pictures and line.size <= _LONGEST_CAPTION and not any(own.is_prose for own in following)

    def _opens_text(self, start: int) -> bool:
        """Whether more text follows this heading than an entry of the contents has."""
        size = lists = 0
        for line in self.lines[start + 1 : start + _LONGEST_SUMMARY]:
            lists += line.is_list
            if (line.number and max(line.number, self.lines[start].number) > 1) or lists > 2:
                break
            size += 0 if line.is_list or line.is_item else line.size
            if size > _LONGEST_SUMMARY:
                return not self.lines[start].is_list
        return False
