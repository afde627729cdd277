"""Marked text: `*word` has an accent, and `/`, `//` and `///` are boundaries."""

import re
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from functools import partial

from eclipse_ssml.document import ACCENT_MARKS, Boundary, Paragraph, Sentence
from eclipse_ssml.errors import EclipseError, naming
from eclipse_ssml.languages import Language
from eclipse_ssml.text.language_check import with_opening
from eclipse_ssml.text.mapped import MappedText
from eclipse_ssml.text.sentences import is_scene_break, split_sentences

from . import Reading
from .source import Source
from .text import split_lines

_ACCENTS = {mark: accent for accent, mark in ACCENT_MARKS.items()}
_MARK = re.compile(r"\\.?|\*[+-]?|(?<!\S)/+(?!\S)")
_COMMENT = re.compile(r"^# .*", re.M)


def open_marked(source: Source) -> Reading:
    opening, pieces = with_opening(source.text_pieces())
    return Reading(partial(read_marked, pieces), lambda: _MARK.sub("", _COMMENT.sub("", opening())))


def read_marked(pieces: Iterable[str], language: Language) -> Iterator[list[Paragraph]]:
    offset = number = 0
    comments: list[str] = []
    scene_has_ended = False
    for lines in split_lines(pieces):
        paragraphs = []
        for line in lines:
            number += 1
            content = line.rstrip()
            if content.startswith("# "):
                comments.append(content[2:])
            elif is_scene_break(content.replace("\\", "")):
                scene_has_ended = True
            else:
                with naming(f"line {number}"):
                    paragraph = _read_line(content, offset, language)
                if paragraph.sentences:
                    paragraph.sentences[0].after_scene_break, scene_has_ended = scene_has_ended, False
                    paragraphs.append(after_comments(paragraph.sentences, comments))
                    comments = []
            offset += len(line)
        yield paragraphs
    if comments:
        yield [after_comments([], comments)]


def after_comments(sentences: list[Sentence], comments: Sequence[str]) -> Paragraph:
    """A comment starts a new text, and gives it its title."""
    return Paragraph(
        sentences, tuple(comments), section=next(iter(comments), None), starts_text=bool(comments)
    )


def _read_line(line: str, offset: int, language: Language) -> Paragraph:
    text = MappedText()
    marks: list[tuple[int, str]] = []
    done = 0
    for match in _MARK.finditer(line):
        text.add(line[done : match.start()], offset + done)
        done = match.end()
        if match[0] == "\\":
            raise EclipseError("a backslash ends the line; write \\\\ for a backslash itself")
        if match[0][0] == "\\":
            text.add(match[0][1], offset + match.start(), 2)
        else:
            marks.append((text.length, match[0]))
    text.add(line[done:], offset + done)

    words = text.words(language)
    for place, mark in marks:
        following = bisect_left(words, place, key=lambda word: word.start)
        if mark in _ACCENTS:
            word = words[following] if following < len(words) else None
            if word is None or word.accent or place < word.start - len(word.before.rpartition(" ")[2]):
                raise EclipseError(f"{mark} must stand just before a word; write \\* for a star itself")
            word.accent = _ACCENTS[mark]
        elif len(mark) > Boundary.STRONG:
            raise EclipseError(f"{mark[:10]} is no boundary; the strongest is ///")
        elif following == 0 or words[following - 1].boundary:
            raise EclipseError(f"the boundary {mark} must follow a word")
        else:
            words[following - 1].boundary = Boundary(len(mark))
    sentences = split_sentences(words, language)
    text.restore_offsets(words)
    return Paragraph(sentences)
