"""The markup that people and chat models type in plain text: Markdown, and Project Gutenberg's habits."""

import re

from eclipse_ssml.document import Paragraph, ParagraphKind, Word
from eclipse_ssml.languages import Language, fold
from eclipse_ssml.text.constraints import emphasise
from eclipse_ssml.text.spoken.numbers import roman_value

HASHES = re.compile(r" {0,3}(#{1,6}) +(?=\S)")
_NOT_READ = re.compile(
    r"^ {0,3}(?:> ?)+(?=\D)|^\s*```\w*|`|!?\[(?=[^\[\]\n]{1,200}\]\(\S)|\]\([^()\s]{1,2000}\)"
)
_MARKERS = "*_"
_WITHOUT_MARKERS = str.maketrans("", "", _MARKERS)
_LONGEST_HEADING = 14
_GUTENBERG = re.compile(r"(start|end) of th(?:e|is) project gutenberg")


def without_line_markup(line: str) -> str:
    """Hides quote marks, code marks and link targets. The line keeps its length, so that all offsets stay."""
    if "`" in line or "](" in line or line.lstrip()[:1] == ">":
        return _NOT_READ.sub(lambda match: "\u2060" * len(match[0]), line)
    return line


def read_emphasis(words: list[Word], language: Language) -> None:
    """Gives an accent to one or two words between underscores or stars, and removes those markers."""
    opened = None
    for index, word in enumerate(words):
        if word.before and any(marker in word.before.rpartition(" ")[2] for marker in _MARKERS):
            opened = index
        if opened is not None and any(marker in word.after.partition(" ")[0] for marker in _MARKERS):
            emphasise(words[opened : index + 1], language)
            words[opened].before = words[opened].before.translate(_WITHOUT_MARKERS)
            word.after, opened = word.after.translate(_WITHOUT_MARKERS), None


def recognise_heading(paragraph: Paragraph, hashes: int, language: Language) -> None:
    """Marks a heading: a line with hashes, "Chapter IV", a lone numeral, or the start or end of a Gutenberg book."""
    words = paragraph.sentences[0].words
    first = fold(words[0].text)
    may_open_heading = first in language.lists["chapter_words"] or first in ("start", "end")
    if not hashes and len(words) > 1 and not may_open_heading:
        return
    words = paragraph.words
    text = " ".join(word.written for word in words)
    if hashes or gutenberg_marker(words) or _is_chapter(words, language):
        paragraph.kind, paragraph.level = ParagraphKind.HEADING, hashes
        paragraph.section = text.strip("* ") if hashes <= 2 else None


def gutenberg_marker(words: list[Word]) -> str | None:
    """Gives "start" or "end" if these words mark that place in a book from Project Gutenberg."""
    marker = _GUTENBERG.match(" ".join(fold(word.text) for word in words[:6]))
    return marker[1] if marker else None


def _is_chapter(words: list[Word], language: Language) -> bool:
    if len(words) == 1:
        text = words[0].text.rstrip(".")
        is_numeral = 0 < roman_value(text) < 100 and not words[0].before and words[0].after in ("", ".")
        return is_numeral or fold(text) in language.lists["unnumbered_chapters"]
    if len(words) > _LONGEST_HEADING or fold(words[0].text) not in language.lists["chapter_words"]:
        return False
    number = words[1].text.rstrip(".")
    is_numbered = (
        number.isdigit() or roman_value(number) > 0 or fold(number) in language.lists["chapter_numbers"]
    )
    stands_alone = len(words) == 2 or words[1].after or not words[2].text[0].islower()
    return bool(words[0].text[0].isupper() and is_numbered and stands_alone)
