"""A book's headings: those that the input marks, and the lines that only their words and their order give away."""

from collections import Counter
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise
from statistics import median

from eclipse_ssml.document import ParagraphKind
from eclipse_ssml.languages import Language

from .labels import Label, Rank, names_in, plain
from .outline import Line

_CHAPTER_LEVEL = 101
_LEVELS = {Rank.PART: _CHAPTER_LEVEL - 1, Rank.CHAPTER: _CHAPTER_LEVEL, Rank.BARE: _CHAPTER_LEVEL + 1}
"""The levels of headings that the input gives none. They lie under all that it does give."""
_SHORTEST_CHAPTER = 100
"""Numbers that are usually fewer words apart count stanzas, notes or items."""
_LONGEST_VERSE = 12
_MOST = 0.7
_Style = tuple[str, int, bool]


@dataclass
class Heading:
    start: int
    end: int
    """It takes two lines if its title stands under its number, and none if only an EPUB's contents have it."""
    level: int
    label: Label | None
    stands_alone: bool = False
    """Whether it starts a chapter and holds no others, wherever it stands, as a preface does."""
    is_part: bool = False
    """Whether it holds chapters, though it does not call itself a part."""

    @property
    def rank(self) -> Rank | None:
        return self.label.rank if self.label else None


def find_headings(lines: list[Line], work: list[int], titles: set[str], language: Language) -> list[Heading]:
    """`work` are the lines that are no paratext, and `titles` those that the book's contents name."""
    found = {index: _numbered(index, lines[index]) for index in work}
    _continue_chapters([heading for heading in found.values() if heading.label], lines)
    has_chapters = sum(heading.rank is Rank.CHAPTER for heading in found.values()) > 1
    _check_bare([heading for heading in found.values() if heading.rank is Rank.BARE], lines, has_chapters)
    if has_chapters or any(lines[index].level for index in work):
        titles = set()
    names = Counter(lines[index].name for index in work)
    unnumbered = names_in(language, "unnumbered_chapters", "other_chapters")
    for heading, line in ((own, lines[index]) for index, own in found.items() if not own.label):
        looks_like_title = line.is_short and not line.is_item and line.text[0].isupper()
        is_known = (
            looks_like_title
            and names[line.name] < 3
            and (
                line.name in unnumbered
                or (line.text.isupper() and line.size < 7 and plain(line.text.split()[0]) in unnumbered)
            )
        )
        if line.level:
            heading.level, heading.stands_alone = line.level, is_known
        elif is_known or (line.section and not line.label):
            heading.level, heading.stands_alone = _CHAPTER_LEVEL, True
        elif looks_like_title and line.name in titles and names[line.name] == 1:
            heading.level = _CHAPTER_LEVEL
    _join_titles(found, lines)
    return [heading for heading in found.values() if heading.level]


def _numbered(index: int, line: Line) -> Heading:
    label = line.listed_label or (line.label if line.number else None)
    if label and not (line.level or label.is_set_off or label.name or line.text.isupper()):
        label = None
    is_heading = line.kind == ParagraphKind.HEADING or line.number or plain(line.text) == line.name
    return Heading(
        index,
        index + bool(is_heading or not line.section),
        line.level or (_LEVELS[label.rank] if label else 0),
        label,
    )


def _continue_chapters(headings: list[Heading], lines: list[Line]) -> None:
    """Some books stop saying "Chapter" halfway, and go on with the bare numbers."""
    to_come = [own.label.number for own in reversed(headings) if own.label and own.rank is Rank.CHAPTER]
    chapter, previous = None, 0
    for heading, label in ((own, own.label) for own in headings if own.label):
        line = lines[heading.start]
        if label.rank is Rank.CHAPTER:
            chapter = heading
            to_come.pop()
        elif (
            label.rank is Rank.BARE
            and chapter
            and chapter.label
            and (label.script, label.number) == (chapter.label.script, chapter.label.number + 1)
            and to_come[-1:] != [label.number]
            and label.number != previous + 1  # It would go on with the chapter's sections.
            and (line.level == chapter.level or (not line.level and line.text.isupper()))
        ):
            heading.label, heading.level = replace(label, rank=Rank.CHAPTER), chapter.level
            chapter = heading
        previous = label.number if heading.rank is Rank.BARE else 0


def _check_bare(headings: list[Heading], lines: list[Line], has_chapters: bool) -> None:
    """A bare number keeps its label if it belongs to a series. Series that are written otherwise lie deeper."""
    offsets = [0, *accumulate(line.size for line in lines)]
    all_series: list[list[Heading]] = []
    awaited: dict[tuple[_Style, int], list[Heading]] = {}
    for heading in headings:
        style, number = _style(heading, lines), heading.label.number if heading.label else 0
        if not (series := awaited.pop((style, number), [])):
            all_series.append(series)
        series.append(heading)
        awaited[style, number + 1] = awaited[style, number + 2] = series  # One may be misprinted.
    depths: dict[_Style, int] = {}
    for series in all_series:
        level = lines[series[0].start].level
        is_real = _is_series(series, lines, offsets) and not (has_chapters and (not level or len(series) < 2))
        for heading in series:
            if not is_real:
                heading.label, heading.level = None, 0
            elif not level:
                heading.level += depths.setdefault(_style(heading, lines), len(depths))


def _style(heading: Heading, lines: list[Line]) -> _Style:
    assert heading.label
    level = lines[heading.start].level
    return heading.label.script, level, not level and bool(heading.label.title)


def _is_series(series: list[Heading], lines: list[Line], offsets: list[int]) -> bool:
    label, line = series[0].label, lines[series[0].start]
    assert label
    if len(series) == 1:
        is_alone = not label.title and label.script != "words"
        return is_alone and bool(line.level or (label.script == "roman" and len(label.text) > 1))
    if line.level:
        return True
    distance = median(offsets[second.start] - offsets[first.start] for first, second in pairwise(series))
    # The numbers of pages fall inside sentences.
    inside = sum(own.text[0].islower() for heading in series for own in lines[heading.end : heading.end + 1])
    return (
        distance >= min(_SHORTEST_CHAPTER, offsets[-1] / (2 * len(series)))
        and inside < 0.2 * len(series)
        and (label.number <= 2 or len(series) > 2)
        and (
            label.script == "roman" or offsets[series[-1].start] - offsets[series[0].start] > offsets[-1] / 20
        )
    )


def _join_titles(found: dict[int, Heading], lines: list[Line]) -> None:
    """A short line under a number is its title if it is set as one, or if most numbers have such a line."""
    untitled = [
        heading
        for heading in found.values()
        if heading.label and (label := lines[heading.start].label) and not label.title
    ]
    pairs = [
        (heading, below, lines[below.start])
        for heading in untitled
        if (below := found.get(heading.end)) and not below.label and _may_be_title(lines[below.start])
    ]
    totals = Counter(own.rank for own in untitled)
    titled = Counter(own.rank for own, below, _ in pairs if not _is_verse(lines[below.start : below.end + 1]))
    words = sum(line.size for line in lines)
    for heading, below, line in pairs:
        following = found.get(below.end)
        if line.kind != ParagraphKind.HEADING and (not following or following.rank is heading.rank):
            continue  # It is all the text that this chapter has.
        # In very short chapters, a first line of one sentence is only that.
        is_habit = titled[heading.rank] > 4 and words > _SHORTEST_CHAPTER * totals[heading.rank]
        is_usual = titled[heading.rank] >= _MOST * totals[heading.rank]
        is_set_as_one = line.text.isupper() or line.text[-1].isalnum()
        if line.kind == ParagraphKind.HEADING or (is_usual and (is_set_as_one or is_habit)):
            heading.end, heading.level = below.end, min(heading.level, line.level or heading.level)
            below.level = 0


def _is_verse(lines: list[Line]) -> bool:
    """Whether these two lines may open a chapter's motto."""
    return all(
        own.size <= _LONGEST_VERSE and not own.text.isupper() and _may_be_title(own) and not own.number
        for own in lines
    )


def _may_be_title(line: Line) -> bool:
    is_speech = not line.text[0].isalnum() and not line.text.isupper() and line.kind != ParagraphKind.HEADING
    opens_section = line.label and line.number == 1 and not line.label.title
    return line.is_short and not (is_speech or opens_section or line.starts_file)
