"""SSML that a user already has: its words, where each lies in the tree, and the user's own marks."""

import re
from bisect import bisect_left, bisect_right
from dataclasses import dataclass
from typing import Any

from lxml import etree

from eclipse_ssml.document import Boundary, Paragraph, Sentence, Word
from eclipse_ssml.errors import EclipseError
from eclipse_ssml.languages import Language

from . import Batches, Reading
from .mapped import MappedText, words_between
from .sentences import split_sentences
from .source import Source
from .xml import parse_xml

NAMESPACE = "http://www.w3.org/2001/10/synthesis"
XML_LANG = "{http://www.w3.org/XML/1998/namespace}lang"
# Services take these prefixes without a declaration, which XML does not allow.
VENDOR_DECLARATION = ' xmlns:{0}="urn:eclipse-ssml:undeclared:{0}"'
_VENDORS = ("amazon", "google", "mstts", "alexa")
_SEALED = {"say-as", "sub", "phoneme", "w", "token"}
_NOT_READ = {"audio", "desc", "meta", "metadata", "lexicon"}
_STRENGTHS = {"none": 0, "x-weak": 1, "weak": 1, "medium": 2, "strong": 3, "x-strong": 3}
_MARKUP = re.compile(r"<!--.*?-->|<\?.*?\?>|<!\[CDATA\[|\]\]>|<(?:[^<>\"']|\"[^\"<]*\"|'[^'<]*')*>", re.S)


@dataclass(eq=False)
class Slot:
    """A run of text in the tree: an element's own text, or its tail."""

    element: Any
    is_tail: bool
    sealed_in: Any
    """The element around it, such as <say-as>, that takes no markup inside."""
    shaped: bool
    """Whether the user has set its emphasis or pitch."""
    start: int

    @property
    def text(self) -> str:
        return (self.element.tail if self.is_tail else self.element.text) or ""


@dataclass
class Place:
    word: Word
    first: Slot
    last: Slot
    start: int
    """Counted in the text of `first`, as `end` is in that of `last`."""
    end: int
    own_accent: bool | None = None
    own_boundary: Boundary | None = None
    ends_sentence: bool = False


def open_ssml(source: Source) -> Reading:
    text = source.all_markup()

    def batches(language: Language) -> Batches:
        document = SsmlSource(text, language)
        document.constrain_by_own_marks()
        return [document.paragraphs]

    return Reading(batches)


class SsmlSource:
    def __init__(self, source: str, language: Language) -> None:
        self.undeclared = [
            p for p in _VENDORS if re.search(rf"[<\s]{p}:\w", source) and f"xmlns:{p}" not in source
        ]
        declarations = "".join(VENDOR_DECLARATION.format(prefix) for prefix in self.undeclared)
        prepared = re.sub(r"<speak\b", f"<speak{declarations}", source.lstrip() or "<speak/>", count=1)
        self.has_declaration = prepared.startswith("<?xml")
        self.root = parse_xml(prepared.encode(errors="replace"), "utf-8")
        if etree.QName(self.root).localname != "speak":
            raise EclipseError("the root element of SSML must be <speak>")
        self.paragraphs: list[Paragraph] = []
        self.places: list[Place] = []
        self._language = language
        self._sentences: list[Sentence] = []
        self._begin()
        self._walk(self.root, None, False)
        self._end_stretch(ends_paragraph=True)
        self._locate(source)

    def constrain_by_own_marks(self) -> None:
        for place in self.places:
            if place.own_accent is not None:
                place.word.constrain_accent(place.own_accent, "emphasis_in_the_text")
            if place.own_boundary is not None:
                place.word.constrain_boundary(place.own_boundary, "break_in_the_text")

    def _begin(self) -> None:
        self._text = MappedText()
        self._slots: list[Slot] = []
        self._breaks: list[tuple[int, Boundary]] = []
        self._emphases: list[tuple[int, int, bool]] = []

    def _walk(self, element: Any, sealed_in: Any, shaped: bool) -> None:
        name = etree.QName(element).localname
        if name in _NOT_READ or name == "break":
            if name == "break":
                self._breaks.append((self._text.length, _strength(element)))
            self._text.add(" ", 0)
            return
        structural = name in ("p", "s", "voice")
        if structural:
            self._end_stretch(ends_paragraph=name == "p")
        if sealed_in is None and name in _SEALED:
            sealed_in = element
        shaped = shaped or name == "emphasis" or (name == "prosody" and _shapes_words(element))
        text, start = self._text, self._text.length
        self._add(Slot(element, False, sealed_in, shaped, start))
        for child in element:
            if isinstance(child.tag, str):
                self._walk(child, sealed_in, shaped)
            self._add(Slot(child, True, sealed_in, shaped, self._text.length))
        if name == "emphasis" and text is self._text:
            self._emphases.append((start, text.length, element.get("level") not in ("none", "reduced")))
        if structural:
            self._end_stretch(ends_paragraph=name == "p")

    def _add(self, slot: Slot) -> None:
        if slot.text:
            self._slots.append(slot)
            self._text.add(slot.text.replace("\n", " ").replace("\r", " "), 0)

    def _end_stretch(self, ends_paragraph: bool) -> None:
        words = self._text.words(self._language)
        sentences = split_sentences(words, self._language)
        places = {id(word): self._place(word) for word in words}
        for sentence in sentences:
            places[id(sentence.words[-1])].ends_sentence = True
        for start, end, accented in reversed(self._emphases):
            for word in words_between(words, start, end):
                places[id(word)].own_accent = accented
        for at, strength in self._breaks:
            if before := bisect_left(words, at, key=lambda word: word.start):
                places[id(words[before - 1])].own_boundary = strength
        self.places += places.values()
        self._sentences += sentences
        if ends_paragraph and self._sentences:
            self.paragraphs.append(Paragraph(self._sentences))
            self._sentences = []
        self._begin()

    def _place(self, word: Word) -> Place:
        first, last = (
            self._slots[bisect_right(self._slots, at, key=lambda slot: slot.start) - 1]
            for at in (word.start, word.end - 1)
        )
        return Place(word, first, last, word.start - first.start, word.end - last.start)

    def _locate(self, source: str) -> None:
        """lxml keeps no offsets, so each word is looked up again in the source, with the tags blanked."""
        blanked = _MARKUP.sub(lambda match: " " * len(match[0]), source)
        visible = re.compile(r"\S")
        cursor = 0
        for place in self.places:
            written = place.first.text[place.start : place.end if place.first is place.last else None]
            following = visible.search(blanked, cursor)
            near = following.start() if following else cursor
            start = blanked.find(written, near, near + 2000 + len(written))
            gap = blanked[near : max(start, near)]
            if start < 0 or re.search(r"&#?\w+;", gap[:40]) and not written.isascii():
                start, written = near, (blanked[near : near + 200].split() or [""])[0]
            place.word.start, place.word.end = start, start + len(written)
            cursor = place.word.end


def _shapes_words(prosody: Any) -> bool:
    """A rate or volume over a passage leaves room for accents; pitch, or a single word, does not."""
    text = "".join(prosody.itertext())
    return any(prosody.get(name) for name in ("contour", "range")) or len(text.split(maxsplit=6)) <= 6


def _strength(element: Any) -> Boundary:
    time = re.fullmatch(r"\s*(\d{1,9}(?:\.\d+)?)\s*(ms|s)\s*", element.get("time", ""))
    if element.get("strength") in _STRENGTHS or not time:
        return Boundary(_STRENGTHS.get(element.get("strength"), Boundary.MEDIUM))
    milliseconds = float(time[1]) * (1 if time[2] == "ms" else 1000)
    return Boundary(bisect_left([0, 200, 425], milliseconds))
