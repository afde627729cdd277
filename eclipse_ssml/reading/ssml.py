"""SSML that a user already has: its words, where each lies in the tree, and all that the user asks for them."""

import logging
import re
from bisect import bisect_left, bisect_right
from dataclasses import dataclass, replace
from typing import Any

from lxml import etree

from eclipse_ssml.document import (
    DELIVERY_LIMITS,
    USUAL_DELIVERY,
    Boundary,
    Paragraph,
    Sentence,
    Word,
)
from eclipse_ssml.errors import EclipseError
from eclipse_ssml.languages import CODES, Language, get_language
from eclipse_ssml.ssml_tree import VENDOR_DECLARATION, XML_LANG, PlacedWord, PlacedWords, Setting, Slot
from eclipse_ssml.text.lexicon import give_sounds
from eclipse_ssml.text.mapped import MappedText, words_between
from eclipse_ssml.text.sentences import split_sentences
from eclipse_ssml.text.spoken import add_spoken_forms
from eclipse_ssml.text.spoken.say_as import KINDS, say_as

from . import Batches, Reading
from .locating import HTML, Locator
from .source import Source
from .ssml_delivery import break_seconds, break_strength, delivery_within
from .xml import parse_xml

log = logging.getLogger("eclipse_ssml")
_VENDORS = ("amazon", "google", "mstts", "alexa")
_REPLACED = {"say-as", "sub", "phoneme"}
_SEALED = {*_REPLACED, "w", "token", "audio"}
_NOT_READ = {"desc", "meta", "metadata", "lexicon", "break", "mark", "bookmark"}
_OBEYED = _SEALED | (_NOT_READ - {"lexicon"}) | {"speak", "p", "s", "voice", "lang", "prosody", "emphasis"}


@dataclass
class _Reach:
    """An element, and the stretch of the text that it covers."""

    element: Any
    name: str
    start: int
    end: int


class SsmlTree:
    def __init__(self, source: str) -> None:
        self.source = source
        self.undeclared = [
            p for p in _VENDORS if re.search(rf"[<\s]{p}:\w", source) and f"xmlns:{p}" not in source
        ]
        declarations = "".join(VENDOR_DECLARATION.format(prefix) for prefix in self.undeclared)
        prepared = re.sub(r"<speak\b", f"<speak{declarations}", source.lstrip() or "<speak/>", count=1)
        self.has_declaration = prepared.startswith("<?xml")
        self.root = parse_xml(prepared.encode(), "utf-8")
        if etree.QName(self.root).localname != "speak":
            raise EclipseError("the root element of SSML must be <speak>")

    def reading(self) -> Reading:
        def batches(language: Language) -> Batches:
            document = SsmlSource(self, language)
            document.constrain_by_own_marks()
            if document.ignored:
                log.warning(
                    "this SSML has markup that is not obeyed: %s", ", ".join(sorted(document.ignored)[:12])
                )
            return [document.paragraphs]

        return Reading(batches, lambda: " ".join(self.root.itertext()), self.root.get(XML_LANG))


def open_ssml(source: Source) -> Reading:
    return SsmlTree(source.all_markup()).reading()


class SsmlSource:
    def __init__(self, tree: SsmlTree, language: Language) -> None:
        self.tree = tree
        self.paragraphs: list[Paragraph] = []
        self.places: list[PlacedWord] = []
        self.ignored: set[str] = set()
        self._language, self._locator = language, Locator(tree.source, HTML)
        self._sentences: list[Sentence] = []
        self._waiting = USUAL_DELIVERY  # The marks and the pause for the next word.
        self._begin()
        self._walk(tree.root, Setting())
        self._end_stretch(ends_paragraph=True)
        for last in self.places[-1:]:
            last.word.delivery = replace(last.word.delivery, marks_after=self._waiting.marks)

    @property
    def placed(self) -> PlacedWords:
        return PlacedWords(self.tree.root, self.places, self.tree.undeclared, self.tree.has_declaration)

    def constrain_by_own_marks(self) -> None:
        for place in self.places:
            if place.own_accent is not None:
                place.word.constrain_accent(place.own_accent, "emphasis_in_the_text")
            if place.own_boundary is not None:
                place.word.constrain_boundary(place.own_boundary, "break_in_the_text")

    def _begin(self) -> None:
        self._text = MappedText()
        self._slots: list[Slot] = []
        self._reaches: list[_Reach] = []

    def _walk(self, element: Any, outer: Setting) -> None:
        name = etree.QName(element).localname
        if name not in _OBEYED:
            self.ignored.add(f"<{element.prefix}:{name}>" if element.prefix else f"<{name}>")
        if name in _NOT_READ:
            self._reaches.append(_Reach(element, name, self._text.length, self._text.length))
            self._locator.skip("".join(element.itertext()))
            self._text.add("" if "mark" in name else " ", self._locator.offset, 0)
            return
        setting = Setting(
            element if outer.sealed_in is None and name in _SEALED else outer.sealed_in,
            outer.shaped or name == "emphasis" or (name == "prosody" and _shapes_words(element)),
            delivery_within(element, name, outer.delivery, self.ignored),
        )
        if name in ("p", "s", "voice"):
            self._end_stretch(ends_paragraph=name == "p")
        if name in _REPLACED | {"audio"} and self._text.tail(1).isalnum():
            self._text.add(" ", self._locator.offset, 0)
        text, start = self._text, self._text.length
        has_words = name != "sub" or any(map(str.isalnum, "".join(element.itertext())))
        self._add(element, False, element.text if has_words else element.get("alias"), setting)
        for child in element:
            if isinstance(child.tag, str):
                self._walk(child, setting)
            self._add(child, True, child.tail, setting)
        if text is self._text and name in _REPLACED | {"emphasis"}:
            self._reaches.append(_Reach(element, name, start, text.length))
        if name in _REPLACED | {"audio"} and (element.tail or "")[:1].isalnum():
            self._text.add(" ", self._locator.offset, 0)
        if name in ("p", "s", "voice"):
            self._end_stretch(ends_paragraph=name == "p")

    def _add(self, element: Any, is_tail: bool, text: str | None, setting: Setting) -> None:
        if text:
            self._slots.append(Slot(element, is_tail, text, setting, self._text.length))
            for piece, offset, length in self._locator.find(text):
                self._text.add(piece.replace("\n", " ").replace("\r", " "), offset, length)

    def _end_stretch(self, ends_paragraph: bool) -> None:
        words = self._text.words(self._language)
        sentences = split_sentences(words, self._language)
        first = len(self.places)
        self.places += map(self._place, words)
        places = {id(place.word): place for place in self.places[first:]}
        for sentence in sentences:
            places[id(sentence.words[-1])].ends_sentence = True
        done = 0
        for reach in (reach for reach in self._reaches if reach.name in _NOT_READ):
            before = bisect_left(words, reach.start, key=lambda word: word.start)
            if before > done:
                self._give_what_waits(words[done])
            done = before
            self._read_between_words(reach, self.places[first + before - 1] if first + before else None)
        for word in words[done : done + 1]:
            self._give_what_waits(word)
        for reach in reversed([reach for reach in self._reaches if reach.name not in _NOT_READ]):
            self._read_around_words(
                reach, [places[id(word)] for word in words_between(words, reach.start, reach.end)]
            )
        self._spell_out_other_languages(words)
        self._text.restore_offsets(words)
        self._sentences += sentences
        if ends_paragraph and self._sentences:
            self.paragraphs.append(Paragraph(self._sentences))
            self._sentences = []
        self._begin()

    def _read_between_words(self, reach: _Reach, before: PlacedWord | None) -> None:
        element, waiting = reach.element, self._waiting
        if "mark" in reach.name:
            self._waiting = replace(
                waiting, marks=(*waiting.marks, element.get("name") or element.get("mark", ""))
            )
        elif reach.name == "break":
            seconds, longest = break_seconds(element), DELIVERY_LIMITS["pause"][1]
            if before is None:
                self._waiting = replace(
                    waiting, pause_before=min(waiting.pause_before + (seconds or 0), longest)
                )
                return
            if not (before.ends_sentence and seconds is not None and element.get("strength") is None):
                before.own_boundary = break_strength(element)
            before.own_boundary = Boundary.STRONG if before.own_boundary is None else before.own_boundary
            if seconds is not None:
                delivery = before.word.delivery
                before.word.delivery = replace(delivery, pause=min((delivery.pause or 0) + seconds, longest))

    def _give_what_waits(self, word: Word) -> None:
        if self._waiting is not USUAL_DELIVERY:
            word.delivery = replace(
                word.delivery, marks=self._waiting.marks, pause_before=self._waiting.pause_before
            )
            self._waiting = USUAL_DELIVERY

    def _read_around_words(self, reach: _Reach, places: list[PlacedWord]) -> None:
        element, words, said = reach.element, [place.word for place in places], None
        if reach.name == "emphasis":
            for place in places:
                place.own_accent = element.get("level") not in ("none", "reduced")
        elif reach.name == "sub":
            said = element.get("alias")
        elif reach.name == "phoneme" and element.get("alphabet", "ipa").lower() == "ipa":
            said = element.get("ph")
        elif reach.name == "say-as" and (kind := element.get("interpret-as", "").rpartition(":")[2]) in KINDS:
            text, tag = "".join(element.itertext()).strip(), self.tree.root.get(XML_LANG, self._language.code)
            said = say_as(text, kind, element.get("format", ""), self._language, tag)
        else:
            self.ignored.add(f"<{reach.name}> with {element.get('interpret-as') or element.get('alphabet')}")
        if said is not None and words:
            give_sounds(words, " ".join(said.split()), is_ipa=reach.name == "phoneme")

    def _spell_out_other_languages(self, words: list[Word]) -> None:
        for tag in {word.delivery.lang for word in words if word.delivery.lang}:
            if (code := tag.partition("-")[0].lower()) in CODES and code != self._language.code:
                add_spoken_forms(
                    [word for word in words if word.delivery.lang == tag], get_language(code), tag
                )

    def _place(self, word: Word) -> PlacedWord:
        first, last = (
            self._slots[bisect_right(self._slots, at, key=lambda slot: slot.start) - 1]
            for at in (word.start, word.end - 1)
        )
        word.delivery = first.setting.delivery
        return PlacedWord(word, first, last, word.start - first.start, word.end - last.start)


def _shapes_words(prosody: Any) -> bool:
    """A rate or volume over a passage leaves room for accents; pitch, or a single word, does not."""
    text = "".join(prosody.itertext())
    return any(prosody.get(name) for name in ("contour", "range")) or len(text.split(maxsplit=6)) <= 6
