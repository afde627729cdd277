"""One SSML writer for all dialects."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from lxml import etree

from eclipse_ssml.document import Boundary, Paragraph, Word
from eclipse_ssml.intonation.tones import pause_after, tune_punctuation
from eclipse_ssml.languages import Language
from eclipse_ssml.reading.punctuation import punctuation_boundary
from eclipse_ssml.reading.spoken import spoken_form

from . import Header, Output
from .dialects import Dialect, get_dialect
from .marked import reasons
from .markup import break_attributes, spans, timed

NAMESPACE = "http://www.w3.org/2001/10/synthesis"
XML_LANG = "{http://www.w3.org/XML/1998/namespace}lang"
DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'
LONGEST_LINE = 940
"""In bytes. eSpeak NG cuts standard input at 1,000, even inside a tag."""
_FRAME_BYTES = 150
_EDGE_SILENCE = 0.075  # eSpeak NG's words begin and end in a little silence.
_PAUSING = re.compile(r"[,;:…]|\.{2,}| ?[—–―]| -+")


def write_ssml(paragraphs: Iterable[Paragraph], header: Header, output: Output) -> Iterator[str]:
    return SsmlWriter.of(header, output).write(paragraphs)


@dataclass(frozen=True)
class SsmlWriter:
    dialect: Dialect
    language: Language
    tag: str
    rate: float = 1.0
    voice: str | None = None
    explain: bool = False

    @classmethod
    def of(cls, header: Header, output: Output) -> "SsmlWriter":
        return cls(
            get_dialect(output.dialect),
            header.language,
            header.tag,
            output.rate,
            output.voice,
            output.explain,
        )

    def write(self, paragraphs: Iterable[Paragraph]) -> Iterator[str]:
        head, tail = self.frame
        yield head
        for paragraph in paragraphs:
            if paragraph.sentences:
                last = paragraph.sentences[-1]
                yield self.paragraph([self.sentence(s.words, s is last) for s in paragraph.sentences])
        yield tail

    @cached_property
    def frame(self) -> tuple[str, str]:
        """What comes before the paragraphs, and after them."""
        locale = (
            self.tag if "-" in self.tag or not self.dialect.needs_voice else self.language.settings["locale"]
        )
        if self.dialect.standard_root:
            root = etree.Element("speak", {"version": "1.0", "xmlns": NAMESPACE, XML_LANG: locale})
        else:
            root = etree.Element("speak")
        voice = self.voice or self.language.settings["azure_voice"]
        (etree.SubElement(root, "voice", name=voice) if self.dialect.needs_voice else root).text = "\n"
        head, _, tail = _to_string(root).rpartition("\n")
        if self.dialect.tune_from_punctuation:  # There, a line without words is heard as a pause.
            return DECLARATION.strip() + head, tail + "\n"
        return (DECLARATION if self.dialect.standard_root else "") + head + "\n", tail + "\n"

    def paragraph(self, sentences: Sequence[str]) -> str:
        """From sentences that lxml has already written out."""
        return "<p>" + "\n".join(sentences) + "</p>\n"

    def sentence(self, words: Sequence[Word], ends_paragraph: bool = False) -> str:
        sentence = etree.Element("s")
        if self.dialect.tune_from_punctuation:
            self._fill_lines(sentence, words, ends_paragraph)
        else:
            self._fill(sentence, words)
        if self.explain:
            notes = "; ".join(f"{word.text}: {', '.join(reasons(word))}" for word in words if reasons(word))
            if notes and not self.dialect.tune_from_punctuation:
                sentence.append(etree.Comment(f" {re.sub('-(?=-)', '- ', notes)} "))
        return _to_string(sentence)

    def _fill(self, sentence: Any, words: Sequence[Word]) -> None:
        afters = [word.after and self._after(word, words) for word in words]
        written = [word.before + word.text + after for word, after in zip(words, afters, strict=True)]
        last = None
        pending = ""
        for span, markup in spans(words, self.dialect, self.language):
            start, final = span.start, span.stop - 1
            inner = " ".join(written[start : final + 1])
            space = " " if start else ""
            if markup:
                # Emphasis is for the word alone; a contour needs the punctuation that ends its phrase.
                before, after = ("", "") if self.dialect.contour else (words[start].before, afters[final])
                _put(sentence, last, pending + space + before)
                last = etree.SubElement(sentence, *markup)
                last.text, pending = inner[len(before) : len(inner) - len(after)], after
            else:
                pending += space + inner
            if words[final].boundary and (attributes := self._break(words, final)):
                _put(sentence, last, pending)
                last, pending = etree.SubElement(sentence, "break", attributes), ""
        _put(sentence, last, pending)

    def _after(self, word: Word, words: Sequence[Word]) -> str:
        """Punctuation that would bring another pause than the boundary's is left out."""
        if not self.dialect.punctuation_pauses or word is words[-1]:
            return word.after
        return (
            word.after
            if word.boundary == Boundary.MEDIUM and ";" not in word.after
            else _PAUSING.sub("", word.after)
        )

    def _break(self, words: Sequence[Word], index: int) -> dict[str, str]:
        word = words[index]
        if index + 1 == len(words) and (word.boundary == Boundary.STRONG or self.dialect.punctuation_pauses):
            return {}
        if self.dialect.punctuation_pauses and word.boundary == Boundary.MEDIUM == punctuation_boundary(
            words, index
        ):
            return {}
        return break_attributes(word.boundary, self.dialect, self.rate)

    def _fill_lines(self, sentence: Any, words: Sequence[Word], ends_paragraph: bool) -> None:
        """A line ends only just after a break, unless it gets too long: elsewhere its end would be heard."""
        size = _FRAME_BYTES
        previous = None
        for span, markup in spans(words, self.dialect, self.language):
            assert markup is not None
            for start in range(span.start, span.stop, 6):
                element = etree.SubElement(sentence, *markup)
                run = words[start : min(start + 6, span.stop)]
                self._say(element, run)
                length = len(etree.tostring(element, encoding="utf-8")) + 1
                if previous is not None:
                    previous.tail, size = ("\n", 0) if size + length > LONGEST_LINE else (" ", size)
                previous, size = element, size + length
                if run[-1].boundary >= Boundary.MEDIUM:
                    ends = run[-1] is words[-1]
                    self._pause(element, words, start + len(run) - 1, ends and ends_paragraph)
                    previous, size = None, _FRAME_BYTES

    def _pause(self, element: Any, words: Sequence[Word], index: int, ends_paragraph: bool) -> None:
        """eSpeak NG adds a mark's own pause to the break, unless the two touch or the mark is a full stop."""
        word = words[index]
        mark = tune_punctuation(words, index, self.language)
        _append(element, mark)
        seconds = pause_after(word.boundary, self.rate, ends_paragraph) - _EDGE_SILENCE
        if word is words[-1] and mark == ".":  # Inside the element, </s> would add a pause in its turn.
            element.addnext(etree.Element("break", timed(seconds)))
        else:
            etree.SubElement(element, "break", timed(seconds)).tail = "\n"
            element.tail = " "

    def _say(self, element: Any, words: Sequence[Word]) -> None:
        for number, word in enumerate(words):
            _append(element, " " if number else "")
            said = spoken_form(word, self.language)
            if said == word.text:
                _append(element, said)
            else:
                etree.SubElement(element, "sub", alias=said).text = word.text


def _put(parent: Any, last: Any, text: str) -> None:
    if last is None:
        parent.text = text
    else:
        last.tail = text


def _append(parent: Any, text: str) -> None:
    last = parent[-1] if len(parent) else None
    _put(parent, last, ((parent.text if last is None else last.tail) or "") + text)


def _to_string(element: Any) -> str:
    return str(etree.tostring(element, encoding="unicode"))
