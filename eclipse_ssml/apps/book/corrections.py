"""Carries a user's corrections from an earlier marking of a chapter to a new one."""

from collections import defaultdict
from collections.abc import Sequence

from rapidfuzz.distance import Indel

from eclipse_ssml.document import Paragraph, Word


def keep_corrections(
    earlier: Sequence[Paragraph], edited: Sequence[Paragraph], new: Sequence[Paragraph]
) -> None:
    """`edited` is what the user made of `earlier`. Their changes go to the same words in `new`, where it has them."""
    old_words, edited_words, new_words = ([w for p in own for w in p.words] for own in (earlier, edited, new))
    in_edited, in_new = (
        same_words([w.text for w in old_words], [w.text for w in own]) for own in (edited_words, new_words)
    )
    rewritten: dict[int, list[Word]] = {}
    for place, target in in_new.items():
        if place in in_edited:
            _carry_marks(old_words[place], edited_words[in_edited[place]], new_words[target])
        else:
            rewritten[id(new_words[target])] = []  # The user has removed or replaced it.
    added: dict[int, list[Word]] = defaultdict(list)
    for place, word in _added_words(in_edited, edited_words, len(old_words)):
        if place in in_new:
            added[id(new_words[in_new[place]])].append(word)
        elif place == -1 and new_words:
            rewritten.setdefault(id(new_words[0]), [new_words[0]]).insert(-1, word)
    for sentence in (sentence for paragraph in new for sentence in paragraph.sentences):
        sentence.words = [
            own for word in sentence.words for own in [*rewritten.get(id(word), [word]), *added[id(word)]]
        ]
    for paragraph in new:
        paragraph.sentences = [sentence for sentence in paragraph.sentences if sentence.words]


def same_words(one: Sequence[str], other: Sequence[str]) -> dict[int, int]:
    """For each word of the first text that is still there, its place in the second."""
    numbers: dict[str, int] = {}
    sides = ([numbers.setdefault(word, len(numbers)) for word in words] for words in (one, other))
    blocks = Indel.editops(*sides).as_matching_blocks()
    # Two texts that have nothing to do with each other still share single words.
    least = 1 if 3 * sum(block.size for block in blocks) > min(len(one), len(other)) else 4
    return {
        block.a + step: block.b + step
        for block in blocks
        if block.size >= least
        for step in range(block.size)
    }


def _added_words(in_edited: dict[int, int], edited: Sequence[Word], old_count: int) -> list[tuple[int, Word]]:
    """Each added word, with the place of the old word that it replaces, or else that it follows."""
    from_edited, found, last = {new: old for old, new in in_edited.items()}, [], -1
    for place, word in enumerate(edited):
        if place in from_edited:
            last = from_edited[place]
        else:
            replaces = last + 1 < old_count and last + 1 not in in_edited
            found.append((last + replaces, word))
    return found


def _carry_marks(old: Word, edited: Word, new: Word) -> None:
    for name in ("accent", "boundary", "before", "after"):
        if getattr(edited, name) != getattr(old, name):
            setattr(new, name, getattr(edited, name))
