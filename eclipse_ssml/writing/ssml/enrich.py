"""Adds our marks to a user's own SSML and changes nothing else.

The marks are predicted from the text alone and added only where there are none, so a second run adds nothing.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from lxml import etree

from eclipse_ssml.document import Boundary, punctuation_boundary
from eclipse_ssml.errors import EclipseError
from eclipse_ssml.languages import language_tag
from eclipse_ssml.ssml_tree import NAMESPACE, VENDOR_DECLARATION, XML_LANG, PlacedWord, PlacedWords, Slot

from .dialects import get_dialect, is_azure_hd
from .markup import as_one_word, break_attributes, losses, said_as_one, spans
from .phonemes import Phonemes, locale_of
from .writer import DECLARATION, SsmlWriter

_OTHER_LANGUAGE = "another language"
_LEFT_OUT = "eclipse-ssml-left-out"


@dataclass
class Edit:
    """A stretch of a slot's text to put in a new element."""

    start: int
    end: int
    name: str
    attributes: dict[str, str]


def enrich(source: PlacedWords, writer: SsmlWriter) -> str:
    """The user's SSML with our marks added. Its words must have their accents and boundaries already."""
    if writer.dialect.is_azure:
        _rename_only_voice(source.root, writer.voice)
    edits: dict[Slot, list[Edit]] = defaultdict(list)
    start = 0
    for end, place in enumerate(source.places, 1):
        if place.ends_sentence:
            for slot, edit in _edits(source.places[start:end], writer):
                edits[slot].append(edit)
            start = end
    added: set[Any] = set()
    for slot, wanted in edits.items():
        added |= _apply(
            slot,
            sorted(wanted, key=lambda edit: (edit.start, edit.end)),
            writer.dialect.is_espeak,
        )
    writer.finish(source.root, is_ours=added.__contains__)
    if writer.dialect.vendor:
        _fit_own_phonemes(source.root, writer)
    writer.report_losses()
    if writer.dialect.is_azure:
        _complete_for_azure(source.root, writer)
    text = etree.tostring(source.root.getroottree(), encoding="unicode")
    for prefix in source.undeclared:
        needed = (
            ' xmlns:mstts="https://www.w3.org/2001/mstts"'
            if prefix == "mstts" and writer.dialect.is_azure
            else ""
        )
        text = text.replace(VENDOR_DECLARATION.format(prefix), needed, 1)
    return (DECLARATION if source.has_declaration else "") + str(text) + "\n"


def _edits(places: Sequence[PlacedWord], writer: SsmlWriter) -> Iterator[tuple[Slot, Edit]]:
    places = [
        _as_one_place(places[group.start : group.stop]) for group in said_as_one([own.word for own in places])
    ]
    words, dialect = [place.word for place in places], writer.dialect
    writer.lost.update(losses(words, dialect))
    taken = set(map(id, _in_double_brackets(places))) if dialect.is_espeak else set()
    for index, place in enumerate(places if dialect.takes_sub else ()):
        is_free = _is_free(place) and id(place) not in taken
        if is_free and (aid := _phonemes_at(place, writer).reading_aid(words, index)):
            taken.add(id(place))
            yield place.first, Edit(place.start, place.end, *aid)
    for span in spans(words, dialect, writer.language, writer.room(words)):
        members = places[span.start : span.stop]
        runs = list(_free_runs(members, taken))
        if span.markup and dialect.contour:
            if runs != [members]:  # A contour fits only its whole stretch.
                continue
            taken.update(map(id, members[:-1]))
        yield from (
            (run[0].first, Edit(run[0].start, run[-1].end, *span.markup)) for run in runs if span.markup
        )
    for index, place in enumerate(places[:-1]):
        punctuated = punctuation_boundary(words, index) > Boundary.NONE
        crowded = any(other.own_boundary is not None for other in places[max(0, index - 1) : index + 2])
        is_enclosed = id(place) in taken and (
            dialect.contour or (dialect.is_espeak and "]]" not in place.word.after)
        )
        if place.own_boundary is not None or (crowded and not punctuated) or is_enclosed:
            continue
        if punctuated and (dialect.punctuation_pauses or dialect.is_espeak):
            continue
        if (attributes := break_attributes(place.word, dialect, writer.rate / place.word.delivery.rate)) and (
            at := _gap(place, places[index + 1])
        ):
            yield at[0], Edit(at[1], at[1], "break", attributes)


def _as_one_place(places: Sequence[PlacedWord]) -> PlacedWord:
    word = as_one_word([place.word for place in places])
    return replace(places[-1], word=word, first=places[0].first, start=places[0].start)


def _phonemes_at(place: PlacedWord, writer: SsmlWriter) -> Phonemes:
    word, slot = place.word, place.first
    if not (word.pronunciation or word.sense):
        return writer.phonemes
    return _phonemes_in(slot.element.getparent() if slot.is_tail else slot.element, writer)


def _phonemes_in(element: Any, writer: SsmlWriter) -> Phonemes:
    """For the voice or the language that the user has chosen for the text in an element."""
    phonemes = writer.phonemes
    for outer in [element, *element.iterancestors()][:-1]:
        voice = outer.get("name") if etree.QName(outer).localname == "voice" else None
        if writer.dialect.is_azure and is_azure_hd(voice):
            return replace(phonemes, dialect=get_dialect("azure", voice))
        if locale := locale_of(voice) or outer.get(XML_LANG) or outer.get("language"):
            with suppress(EclipseError):
                return replace(phonemes, locale=language_tag(locale))
            return replace(phonemes, locale=_OTHER_LANGUAGE)
    return phonemes


def _fit_own_phonemes(root: Any, writer: SsmlWriter) -> None:
    """Moves the user's IPA to the service's phones. What it could not take loses its tag, and keeps its text."""
    for element in list(root.iter("{*}phoneme")):
        phonemes = _phonemes_in(element, writer)
        if element.get("alphabet", "ipa").lower() == "ipa" and element.get("ph") and phonemes.is_our_language:
            if written := phonemes.written(element.get("ph"), "".join(element.itertext()).strip()):
                element.set("ph", written)
            else:
                element.tag = _LEFT_OUT
    etree.strip_tags(root, _LEFT_OUT)


def _in_double_brackets(places: Sequence[PlacedWord]) -> Iterator[PlacedWord]:
    """The words between double square brackets, which eSpeak NG reads as phonemes."""
    is_inside = False
    for place in places:
        is_inside = is_inside or "[[" in place.word.written
        if is_inside:
            yield place
        is_inside = is_inside and "]]" not in place.word.written.rpartition("[[")[2]


def _is_free(place: PlacedWord) -> bool:
    return (
        place.first is place.last and place.first.setting.sealed_in is None and not place.first.setting.shaped
    )


def _rename_only_voice(root: Any, name: str | None) -> None:
    voices = root.findall(".//{*}voice")
    if name and len({voice.get("name") for voice in voices}) == 1:
        for voice in voices:
            voice.set("name", name)


def _complete_for_azure(root: Any, writer: SsmlWriter) -> None:
    """Azure refuses a document without a version, a namespace and a language, and any text outside a <voice>."""
    namespace = etree.QName(root).namespace
    required = ({} if namespace else {"xmlns": NAMESPACE}) | {"version": "1.0", XML_LANG: writer.locale}
    attributes = required | dict(root.attrib)
    root.attrib.clear()
    root.attrib.update(attributes)
    voices = root.findall(".//{*}voice")
    holder = None
    for child in [None, *root]:
        if child is not None and (
            child in voices or child.find(".//{*}voice") is not None or "backgroundaudio" in str(child.tag)
        ):
            holder = None
        elif child is not None:
            holder = _new_voice(root, root.index(child), writer) if holder is None else holder
            holder.append(child)
            continue
        if (text := (root.text if child is None else child.tail) or "").strip():
            holder = _new_voice(root, 0 if child is None else root.index(child) + 1, writer)
            holder.text = text
            setattr(root if child is None else child, "text" if child is None else "tail", None)


def _new_voice(root: Any, place: int, writer: SsmlWriter) -> Any:
    root.insert(
        place,
        voice := etree.Element(etree.QName(etree.QName(root).namespace, "voice"), name=writer.voice_name),
    )
    return voice


def _free_runs(places: Sequence[PlacedWord], taken: set[int]) -> Iterator[list[PlacedWord]]:
    """Groups the neighbouring words that lie in one run of text, and have no markup of the user's."""
    run: list[PlacedWord] = []
    for place in places:
        free = _is_free(place) and id(place) not in taken
        if run and (not free or place.first is not run[0].first):
            yield run
            run = []
        if free:
            run.append(place)
    if run:
        yield run


def _gap(place: PlacedWord, following: PlacedWord) -> tuple[Slot, int] | None:
    """Where a break can go between two words: after the punctuation, outside <say-as> and its like."""
    if place.last.setting.sealed_in is None and not place.last.setting.shaped:
        has_punctuation = place.last.text.startswith(place.word.after, place.end)
        return place.last, place.end + (len(place.word.after) if has_punctuation else 0)
    if following.first.setting.sealed_in is None:
        return following.first, max(0, following.start - len(following.word.before))
    return (place.last, place.end) if place.last.setting.sealed_in is None else None


def _apply(slot: Slot, edits: list[Edit], by_line: bool) -> set[Any]:
    """Wraps stretches of a slot's text in new elements, and returns those elements."""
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
    return set(added)
