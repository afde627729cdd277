"""The changes that one chapter goes through: the user's edits, and a model's marks."""

from collections.abc import Sequence
from itertools import accumulate

from eclipse_ssml.document import Word
from eclipse_ssml.frontend import Frontend
from eclipse_ssml.languages import Language
from eclipse_ssml.models.flat_hats import mend_flat_hats
from eclipse_ssml.text.alignment import same_words
from eclipse_ssml.text.corrections import Corrections, tokens_of, words_of
from eclipse_ssml.text.rewrites import merge

from .chapter_text import from_tokens, tokens
from .chapters import Chapter
from .store import Row, SetAside, unpack

Version = tuple[Chapter, Corrections]


def take_changes(row: Row, aside: SetAside, base: Version, mine: Version, language: Language) -> set[int]:
    """Merges what the user made of `base` into the chapter as it is now, and notes in `aside` what has no place.

    Gives the sentences that the model has not seen like this: changed ones, and those that lost a correction.
    """
    old, earlier = row.open(aside.marks)
    merged, lost = merge(tokens(base[0]), tokens(mine[0]), tokens(old))
    new = from_tokens(merged, unpack(row.source), language)
    words = tokens_of(new.paragraphs)
    same = same_words(earlier.words, words)
    followed = earlier.follow(words, same)
    corrections = followed.with_changes(base[1], mine[1])
    corrections.impose(
        new.paragraphs
    )  # Only here does it show which of the author's own pauses are overruled.
    old_words, new_words = words_of(old.paragraphs), words_of(new.paragraphs)
    _copy_marks([old_words[place] for place in same], [new_words[place] for place in same.values()])
    corrections.impose(new.paragraphs)
    row.keep(new, corrections)
    aside.marks, aside.edits = corrections.aside, [*aside.edits, *lost]

    withdrawn = {
        place for place, own in followed.at.items() if own.keys() - corrections.at.get(place, {}).keys()
    }
    known, sentences = {_text(own) for own in _sentences(old)}, _sentences(new)
    starts = accumulate(map(len, sentences), initial=0)
    return {
        number
        for number, (own, start) in enumerate(zip(sentences, starts, strict=False))
        if _text(own) not in known or not withdrawn.isdisjoint(range(start, start + len(own)))
    }


def restore_text(row: Row, aside: SetAside, language: Language) -> None:
    """Brings back the source's words, and with them the corrections that they had."""
    take_changes(
        row, aside, (unpack(row.current), Corrections()), (unpack(row.source), Corrections()), language
    )
    row.settings = ""


def mark(row: Row, frontend: Frontend, has_marks: bool, only: set[int] | None = None) -> None:
    """Gives the chapter new marks within its corrections, or `only` these sentences. A source may bring its own."""
    chapter, corrections = row.open()
    # The front end fills in more than marks, and that must follow the lexicon of the day on which it is spoken.
    scratch = unpack(row.current)
    if has_marks:
        originals = words_of(from_tokens(tokens(chapter), unpack(row.source), frontend.language).paragraphs)
        _copy_marks(originals, words_of(scratch.paragraphs))
        corrections.impose(scratch.paragraphs)
    else:
        corrections.mark(scratch.paragraphs, frontend.mark)
    for number, (marked, words) in enumerate(zip(_sentences(scratch), _sentences(chapter), strict=True)):
        if only is None or number in only:
            _copy_marks(marked, words)
            mend_flat_hats(words)
    row.keep(chapter, corrections)
    row.is_shown = False


def _sentences(chapter: Chapter) -> list[list[Word]]:
    return [sentence.words for paragraph in chapter.paragraphs for sentence in paragraph.sentences]


def _text(words: Sequence[Word]) -> tuple[str, ...]:
    return tuple(word.written for word in words)


def _copy_marks(marked: Sequence[Word], words: Sequence[Word]) -> None:
    for source, word in zip(marked, words, strict=False):
        word.accent, word.boundary = source.accent, source.boundary
