"""Carries all corrections over to a new edition of the book, whose chapters may have been cut anew."""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate, chain, pairwise

from eclipse_ssml.languages import Language
from eclipse_ssml.text.alignment import same_words
from eclipse_ssml.text.corrections import Correction, Corrections, tokens_of
from eclipse_ssml.text.rewrites import merge_many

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
    bases, mine, old_words, at = [], [], list[list[str]](), dict[int, Correction]()
    count = 0
    for row in old:
        chapter, corrections = row.open()
        bases.append(tokens(unpack(row.source)))
        mine.append(tokens(chapter))
        old_words.append(list(corrections.words))
        at |= {count + place: own for place, own in corrections.at.items()}
        count += len(corrections.words)
    merged, lost_edits = merge_many(bases, mine, [tokens(unpack(own.source)) for own in changed], aside.edits)
    texts, new_words = [], []
    for own, edited in zip(changed, merged, strict=True):
        chapter = from_tokens(edited, unpack(own.source), language)
        texts.append(pack(chapter))
        new_words.append(tokens_of(chapter.paragraphs))

    before, after = (list(chain.from_iterable(side)) for side in (old_words, new_words))
    same = same_words(before, after)
    corrections = Corrections(before, at, aside.marks).follow(after, same)
    forebears = _forebears(same, old_words, new_words)
    unclaimed = {old[number].title: old[number] for number in set(range(len(old))) - set(forebears.values())}
    for number, (start, end) in enumerate(pairwise(_edges(new_words))):
        own, chapter = changed[number], unpack(texts[number])
        if number in forebears:
            row = old[forebears[number]]
        elif chapter.title in unclaimed:
            row = unclaimed.pop(chapter.title)
        else:
            row = Row(name_file(own.number, own.title), None, "", b"", b"")
        row.place, row.source, row.settings, row.is_shown = own.number, own.source, "", False
        at = {place - start: corrections.at[place] for place in range(start, end) if place in corrections.at}
        row.keep(chapter, Corrections(at=at))
        store.put(row)
    store.put_aside(SetAside(corrections.aside, lost_edits))


def _forebears(same: Mapping[int, int], old: Sequence[list[str]], new: Sequence[list[str]]) -> dict[int, int]:
    """For a new chapter, the old one that it mostly is. It keeps that one's file, which the user may have open."""
    old_edges, new_edges = _edges(old), _edges(new)
    shared = Counter(
        (bisect_right(old_edges, a) - 1, bisect_right(new_edges, b) - 1) for a, b in same.items()
    )
    forebears, taken = {}, set()
    for (one, other), count in shared.most_common():
        if one not in taken and other not in forebears and 2 * count >= min(len(old[one]), len(new[other])):
            forebears[other] = one
            taken.add(one)
    return forebears


def _edges(texts: Sequence[list[str]]) -> list[int]:
    return list(accumulate(map(len, texts), initial=0))
