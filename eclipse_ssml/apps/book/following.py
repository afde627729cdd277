"""Carries all corrections over to a new edition of the book, whose chapters may have been cut anew."""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from itertools import chain, takewhile

from eclipse_ssml.document import ParagraphKind
from eclipse_ssml.languages import Language
from eclipse_ssml.text.alignment import same_words
from eclipse_ssml.text.corrections import Correction, Corrections, tokens_of
from eclipse_ssml.text.rewrites import merge_many, same_in_one_text, spans

from .chapter_text import as_source, from_tokens, tokens
from .chapters import Chapter
from .store import Row, SetAside, Store, digest, pack, unpack

NameFile = Callable[[int, str], str]
"""Gives a free name for the file of a new chapter, from its number and its title."""


@dataclass
class _Changed:
    """A chapter of the new edition that the old one did not have like this."""

    number: int
    title: str
    source: bytes


def follow_edition(
    store: Store, chapters: Iterable[Chapter], name_file: NameFile, language: Language
) -> None:
    """The changed chapters are compared as one text, since a paragraph may have moved from one to another."""
    earlier: dict[str, list[str]] = defaultdict(list)
    for row in store.rows():
        earlier[digest(row.source)].append(row.file)
    changed = []
    for chapter in chapters:
        source = pack(as_source(chapter))
        if files := earlier.get(digest(source)):
            if (row := store.row(files.pop(0))).place != chapter.number:
                row.place = chapter.number
                store.put(row)
        else:
            changed.append(_Changed(chapter.number, chapter.title, source))
    left = set(chain.from_iterable(earlier.values()))
    old = [row for row in store.rows() if row.file in left]
    for row in old:
        row.place = None
        store.put(row)
    if old or changed:
        _carry_over(store, old, changed, name_file, language)
    store.commit()


def _carry_over(
    store: Store, old: list[Row], changed: list[_Changed], name_file: NameFile, language: Language
) -> None:
    aside = store.aside()
    bases, theirs, mine, old_words, new_words = _Texts(), _Texts(), [], _Texts(), _Texts()
    at: dict[int, Correction] = {}
    for row in old:
        chapter, corrections = row.open()
        at |= {len(old_words.whole) + place: own for place, own in corrections.at.items()}
        bases.add(unpack(row.source), tokens)
        old_words.add(chapter, _words)
        mine.append(tokens(chapter))
    for own in changed:
        theirs.add(unpack(own.source), tokens)
    same, forebears = _aligned(bases, theirs)
    merged, lost_edits = merge_many(bases.parts, mine, theirs.parts, aside.edits, same)
    texts = []
    for own, edited in zip(changed, merged, strict=True):
        chapter = from_tokens(edited, unpack(own.source), language)
        texts.append(pack(chapter))
        new_words.add(chapter, _words)

    same, _ = _aligned(old_words, new_words)
    corrections = Corrections(old_words.whole, at, aside.marks).follow(new_words.whole, same)
    unclaimed = {old[number].title: old[number] for number in set(range(len(old))) - set(forebears.values())}
    for number, span in enumerate(spans(new_words.parts)):
        own, chapter = changed[number], unpack(texts[number])
        if number in forebears:
            row = old[forebears[number]]
        elif chapter.title in unclaimed:
            row = unclaimed.pop(chapter.title)
        else:
            row = Row(name_file(own.number, own.title), None, "", b"", b"")
        row.place, row.source, row.settings, row.is_shown = own.number, own.source, "", False
        at = {place - span.start: corrections.at[place] for place in span if place in corrections.at}
        row.keep(chapter, Corrections(at=at))
        store.put(row)
    store.put_aside(SetAside(corrections.aside, lost_edits))


@dataclass
class _Texts:
    """Some chapters as tokens."""

    parts: list[list[str]] = field(default_factory=list)
    whole: list[str] = field(default_factory=list)
    openings: list[range] = field(default_factory=list)
    """Where each one's title and first headings are in the whole."""

    def add(self, chapter: Chapter, tokenise: Callable[[Chapter], list[str]]) -> None:
        headings = takewhile(lambda own: own.kind == ParagraphKind.HEADING, chapter.paragraphs)
        size = len(tokenise(replace(chapter, paragraphs=list(headings))))
        self.openings.append(range(len(self.whole), len(self.whole) + size))
        self.parts.append(tokenise(chapter))
        self.whole += self.parts[-1]

    def chapter_at(self, place: int) -> int:
        return bisect_right(self.openings, place, key=lambda opening: opening.start) - 1


def _words(chapter: Chapter) -> list[str]:
    return tokens_of(chapter.paragraphs)


def _aligned(old: _Texts, new: _Texts) -> tuple[dict[int, int], dict[int, int]]:
    """Pairs the tokens, and gives for a new chapter the old one that it mostly is, whose file it keeps."""
    same = same_words(old.whole, new.whole)
    chapters = ((old.chapter_at(one), new.chapter_at(other), one) for one, other in same.items())
    shared = Counter((one, other) for one, other, place in chapters if place not in old.openings[one])
    forebears: dict[int, int] = {}
    taken = set()
    for (one, other), count in shared.most_common():
        fewest = min(
            len(side.parts[own]) - len(side.openings[own]) for side, own in ((old, one), (new, other))
        )
        if one not in taken and other not in forebears and 2 * count >= fewest:
            forebears[other] = one
            taken.add(one)
    # A heading belongs to the text under it, even if another chapter now has its number.
    openings = [(old.openings[one], new.openings[other]) for other, one in forebears.items()]
    openings = [(before, after) for before, after in openings if before and after]
    old_places, new_places = ({place for pair in openings for place in pair[side]} for side in (0, 1))
    same = {one: other for one, other in same.items() if one not in old_places and other not in new_places}
    for before, after in openings:
        pairs = dict(enumerate(range(len(after))))
        if len(before) != len(after):
            pairs = same_in_one_text(
                old.whole[before.start : before.stop], new.whole[after.start : after.stop]
            )
        same |= {before[first]: after[second] for first, second in pairs.items()}
    return same, forebears
