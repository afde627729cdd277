"""Adds our marks to a user's own SSML and changes nothing else.

The marks are predicted from the text alone and added only where there are none, so a second run adds nothing.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from lxml import etree

from eclipse_ssml.document import Boundary
from eclipse_ssml.reading.punctuation import punctuation_boundary
from eclipse_ssml.reading.ssml import VENDOR_DECLARATION, Place, Slot, SsmlSource

from .markup import break_attributes, spans
from .ssml import DECLARATION, SsmlWriter


@dataclass
class Edit:
    """A stretch of a slot's text to put in a new element."""

    start: int
    end: int
    name: str
    attributes: dict[str, str]


def enrich(source: SsmlSource, writer: SsmlWriter) -> str:
    """Call once the source's words have their accents and boundaries."""
    edits: dict[Slot, list[Edit]] = defaultdict(list)
    start = 0
    for end, place in enumerate(source.places, 1):
        if place.ends_sentence:
            for slot, edit in _edits(source.places[start:end], writer):
                edits[slot].append(edit)
            start = end
    for slot, wanted in edits.items():
        _apply(
            slot,
            sorted(wanted, key=lambda edit: (edit.start, edit.end)),
            writer.dialect.tune_from_punctuation,
        )
    text = etree.tostring(source.tree.root.getroottree(), encoding="unicode")
    for prefix in source.tree.undeclared:
        text = text.replace(VENDOR_DECLARATION.format(prefix), "", 1)
    return (DECLARATION if source.tree.has_declaration else "") + str(text) + "\n"


def _edits(places: Sequence[Place], writer: SsmlWriter) -> Iterator[tuple[Slot, Edit]]:
    words = [place.word for place in places]
    dialect = writer.dialect
    for span, markup in spans(words, dialect, writer.language):
        members = places[span.start : span.stop]
        runs = list(_free_runs(members))
        if markup and not (dialect.contour and runs != [members]):  # A contour fits only its whole phrase.
            yield from ((run[0].first, Edit(run[0].start, run[-1].end, *markup)) for run in runs)
    for index, place in enumerate(places[:-1]):
        punctuated = punctuation_boundary(words, index) > Boundary.NONE
        crowded = any(other.own_boundary is not None for other in places[max(0, index - 1) : index + 2])
        if place.own_boundary is not None or (crowded and not punctuated):
            continue
        if punctuated and (dialect.punctuation_pauses or dialect.tune_from_punctuation):
            continue
        if (attributes := break_attributes(place.word.boundary, dialect, writer.rate)) and (
            at := _gap(place, places[index + 1])
        ):
            yield at[0], Edit(at[1], at[1], "break", attributes)


def _free_runs(places: Sequence[Place]) -> Iterator[list[Place]]:
    """Neighbours in one run of text that the user has not shaped."""
    run: list[Place] = []
    for place in places:
        free = (
            place.first is place.last
            and place.first.setting.sealed_in is None
            and not place.first.setting.shaped
        )
        if run and (not free or place.first is not run[0].first):
            yield run
            run = []
        if free:
            run.append(place)
    if run:
        yield run


def _gap(place: Place, following: Place) -> tuple[Slot, int] | None:
    """Where a break can go between two words: after the punctuation, outside <say-as> and its like."""
    if place.last.setting.sealed_in is None and not place.last.setting.shaped:
        has_punctuation = place.last.text.startswith(place.word.after, place.end)
        return place.last, place.end + (len(place.word.after) if has_punctuation else 0)
    if following.first.setting.sealed_in is None:
        return following.first, max(0, following.start - len(following.word.before))
    return (place.last, place.end) if place.last.setting.sealed_in is None else None


def _apply(slot: Slot, edits: list[Edit], by_line: bool) -> None:
    text, anchor = slot.text, slot.element
    parent = anchor.getparent() if slot.is_tail else anchor
    namespace = etree.QName(parent.getroottree().getroot()).namespace
    setattr(anchor, "tail" if slot.is_tail else "text", None)
    previous: Any = anchor if slot.is_tail else None
    added = []
    for edit in edits:
        element = etree.Element(etree.QName(namespace, edit.name), edit.attributes)
        element.text = text[edit.start : edit.end] or None
        if previous is None:
            parent.insert(0, element)
        else:
            previous.addnext(element)
        added.append(element)
        previous = element
    setattr(anchor, "tail" if slot.is_tail else "text", text[: edits[0].start])
    for element, edit, following in zip(added, edits, [*edits[1:], None], strict=True):
        tail = text[edit.end : following.start if following else None]
        # eSpeak NG reads a pipe by lines of limited length, so start one at each pause.
        pauses = edit.name == "break" or tail.strip()[-1:] in tuple(".,;:!?")
        element.tail = tail.replace(" ", "\n", 1) if by_line and pauses else tail
