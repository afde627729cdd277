"""Which of a book's headings start a chapter, and what each chapter is called."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import accumulate, pairwise

from eclipse_ssml.languages import Language

from .headings import Heading, find_headings
from .labels import Label, Rank
from .outline import Line
from .paratext import find_paratext, titles_in

_LONGEST_CHAPTER = 20_000
"""What has more words, and headings inside it, is a part."""
_USUAL_CHAPTER = 1_000
_LONGEST_MOTTO = 200
"""The most words under a part's heading that are still read with its first chapter."""
_LONGEST_TITLE_PAGE = 30
_SHORT_TITLE = 8


@dataclass
class Cut:
    """Where a chapter starts."""

    start: int
    title: str
    headings: list[Heading] = field(default_factory=list)
    """Its own, after those of the parts that start with it."""
    is_paratext: bool = False


@dataclass
class _Branch:
    heading: Heading
    end: int
    branches: list["_Branch"] = field(default_factory=list)
    has_chapters: bool = False
    """Whether a heading somewhere under it says that it is a chapter or a part."""


def find_cuts(lines: list[Line], book_title: str, language: Language, with_notes: bool) -> list[Cut]:
    paratext = list(find_paratext(lines, with_notes))
    left_out = {index for stretch in paratext for index in stretch.lines}
    work = [index for index in range(len(lines)) if index not in left_out]
    titles = titles_in([lines[index] for own in paratext if own.is_contents for index in own.lines])
    headings = find_headings(lines, work, titles, language)
    cutter = _Cutter(lines, left_out, language)
    cuts = {start: Cut(start, book_title) for start in [0, *(stretch.lines.stop for stretch in paratext)]}
    cuts |= {cut.start: cut for cut in cutter.without_insets(list(cutter.cuts(headings)))}
    cuts |= {own.lines.start: Cut(own.lines.start, own.title, is_paratext=True) for own in paratext}
    in_order = [cuts[start] for start in sorted(cuts) if start < len(lines)]
    return cutter.without_scraps(in_order, book_title) if lines else []


class _Cutter:
    def __init__(self, lines: list[Line], left_out: set[int], language: Language) -> None:
        self.lines, self.language = lines, language
        self.offsets = [
            0,
            *accumulate(line.size * (index not in left_out) for index, line in enumerate(lines)),
        ]

    def size(self, start: int, end: int) -> int:
        return self.offsets[end] - self.offsets[start]

    def cuts(self, headings: list[Heading]) -> Iterator[Cut]:
        parts: dict[str, str] = {}  # The open parts, by the word that counts them, the outermost first.
        for heading, holder in self._starts(self._tree(headings), ""):
            title, label = self._title(heading), heading.label
            if label and label.rank is Rank.PART:
                while label.name in parts:
                    parts.popitem()
                title = ", ".join([*parts.values(), title])
                parts[label.name] = self._label_text(label)
            elif label:
                title = ", ".join(filter(None, [*(parts.values() or [holder]), title]))
            yield Cut(heading.start, title, [heading])

    def _tree(self, headings: list[Heading]) -> list[_Branch]:
        top: list[_Branch] = []
        path: list[_Branch] = []
        for heading in headings:
            is_named = heading.rank in (Rank.PART, Rank.CHAPTER)
            while path and self._ends(path[-1].heading, heading):
                path.pop().end = heading.start
            for outer in path:
                outer.has_chapters |= is_named
            (path[-1].branches if path else top).append(branch := _Branch(heading, len(self.lines)))
            path.append(branch)
        return top

    def _ends(self, earlier: Heading, heading: Heading) -> bool:
        """Makers choose a level for its type size too, so the headings' words count first."""
        if earlier.stands_alone and (heading.label or heading.stands_alone):
            return True
        if earlier.rank is Rank.CHAPTER and heading.rank is Rank.CHAPTER:
            return True
        if earlier.rank is Rank.CHAPTER and heading.rank is Rank.PART and not self.lines[heading.start].level:
            return True
        return earlier.level >= heading.level

    def _starts(self, branches: list[_Branch], holder: str) -> Iterator[tuple[Heading, str]]:
        """The headings that start a chapter or a part, each with the title of what holds it."""
        for branch in branches:
            heading = branch.heading
            yield heading, holder
            if self._holds_chapters(branch):
                is_whole = self.size(heading.start, branch.end) > 0.75 * self.offsets[-1]
                is_part = heading.is_part = not is_whole and heading.rank is not Rank.PART
                if is_part and heading.rank is Rank.BARE:
                    heading.label = None
                yield from self._starts(branch.branches, self._title(heading) if is_part else holder)
            else:
                # Without a level of its own, an epilogue has ended up under the last chapter.
                inner = (own.heading for own in branch.branches)
                yield from (
                    (own, "") for own in inner if own.stands_alone and not self.lines[own.start].level
                )

    def _holds_chapters(self, branch: _Branch) -> bool:
        heading, inner = branch.heading, [own.heading for own in branch.branches]
        size = self.size(heading.start, branch.end)
        if not inner or heading.rank is Rank.CHAPTER:
            return False
        if (
            heading.rank is Rank.PART
            or branch.has_chapters
            or size > min(_LONGEST_CHAPTER, 0.9 * self.offsets[-1])
        ):
            return True
        are_titled = all(not own.label or self._own_title(own) for own in inner)
        has_no_text = self.size(heading.end, inner[0].start) == 0
        return not heading.label and has_no_text and are_titled and size > _USUAL_CHAPTER * len(inner)

    def _label_text(self, label: Label) -> str:
        return label.text if label.name else f"{self.language.settings['chapter']} {label.number}"

    def _own_title(self, heading: Heading) -> str:
        """Without its number."""
        line = self.lines[heading.start]
        if not heading.label:
            return line.title
        listed = line.section if line.level and not line.listed_label else None
        below = self.lines[heading.end - 1].text if heading.end > heading.start + 1 else ""
        return heading.label.title or listed or below

    def _title(self, heading: Heading) -> str:
        label = self._label_text(heading.label) if heading.label else ""
        return ": ".join(filter(None, [label, _tidy(self._own_title(heading))]))

    def without_insets(self, cuts: list[Cut]) -> Iterator[Cut]:
        """Between chapters 5 and 6, a heading without a number is that of a letter or a poster in chapter 5."""
        numbered = [index for index, cut in enumerate(cuts) if cut.headings[0].label]
        insets = {
            index
            for one, other in pairwise(numbered)
            if _count_on(cuts[one], cuts[other])
            for index in range(one + 1, other)
            if self._may_be_inset(cuts[index].headings[0], cuts[one].headings[0], cuts[index + 1].start)
        }
        return (cut for index, cut in enumerate(cuts) if index not in insets)

    def _may_be_inset(self, heading: Heading, chapter: Heading, end: int) -> bool:
        is_apart = heading.stands_alone or self.lines[heading.start].starts_file
        may_be_part = heading.level < chapter.level or self.size(heading.end, end) <= _LONGEST_TITLE_PAGE
        return not (is_apart or may_be_part)

    def without_scraps(self, cuts: list[Cut], book_title: str) -> list[Cut]:
        """A title page is one chapter, a part's heading goes with what follows, and "The End" with what came before."""
        kept: list[Cut] = []
        waiting: Cut | None = None
        is_numbered = any(own.label for cut in cuts for own in cut.headings)
        longest_title_page = _LONGEST_MOTTO // 2 if is_numbered else _LONGEST_TITLE_PAGE
        is_front, has_begun = any(line.is_prose for line in self.lines), False
        for cut, following in zip(cuts, [*cuts[1:], None], strict=True):
            own, first = cut.headings[-1] if cut.headings else None, self.lines[cut.start]
            size = self.size(own.end if own else cut.start, following.start if following else len(self.lines))
            is_named = own and (own.label or own.is_part or own.stands_alone or first.starts_file)
            is_title_page = is_front and not is_named and size <= longest_title_page
            is_front = is_front and (is_title_page or not own)
            is_scrap = size <= _LONGEST_MOTTO if own and (own.is_part or own.rank is Rank.PART) else size == 0
            follows_text = bool(kept) and not kept[-1].is_paratext and not waiting
            if is_scrap and follows_text and following and _count_on(kept[-1], cut, following):
                is_scrap = False  # The author has left a chapter empty.
            if waiting:
                cut.start, cut.headings, waiting = waiting.start, waiting.headings + cut.headings, None
            if cut.is_paratext:
                kept.append(cut)
            elif is_title_page and not has_begun:
                kept.append(Cut(cut.start, book_title))
            elif is_title_page and follows_text:
                continue
            elif (
                (is_scrap or (is_title_page and size <= _LONGEST_TITLE_PAGE))
                and following
                and not following.is_paratext
            ):
                waiting = cut
            elif not (is_scrap and kept and not kept[-1].is_paratext):
                if not own:
                    cut.title = _tidy(first.text) if has_begun and first.size <= _SHORT_TITLE else book_title
                kept.append(cut)
            has_begun = has_begun or not cut.is_paratext
        return kept


def _count_on(*cuts: Cut) -> bool:
    """Whether these are chapters with numbers that follow one another."""
    labels = [
        own.label for cut in cuts for own in cut.headings[-1:] if own.label and own.rank is not Rank.PART
    ]
    return len(labels) == len(cuts) and all(one.number + 1 == other.number for one, other in pairwise(labels))


def _tidy(title: str) -> str:
    """Without the marks of emphasis, a last full stop, and the space that we put after a dash."""
    return re.sub(r"(?<!\w)_|_(?!\w)|(?<=[^.])[.,]\Z|(?<=\S—) |(?<=\S--) ", "", title).lstrip(":-—– ")
