"""One SSML writer for all dialects."""

import logging
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any

from lxml import etree

from eclipse_ssml.document import Accent, Boundary, Paragraph, Sentence, Word, punctuation_boundary
from eclipse_ssml.errors import EclipseError
from eclipse_ssml.languages import Language
from eclipse_ssml.ssml_tree import NAMESPACE, XML_LANG
from eclipse_ssml.writing import Header, Output
from eclipse_ssml.writing.marked import reasons

from .dialects import DIALECTS, Dialect, Loss, Markup, get_dialect, is_azure_hd
from .elements import LONGEST_LINE, inner_string, to_string
from .markup import (
    Span,
    as_one_word,
    break_attributes,
    has_own_pause,
    losses,
    said_as_one,
    spans,
    timed,
)
from .phonemes import Phonemes, locale_of
from .punctuation import silence_punctuation

log = logging.getLogger("eclipse_ssml")
DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'
_PAUSING = re.compile(r"[,;:…]|\.+| ?[—–―]| -+")
_MOST_SPARE_ROOM = 300
_BREAK_SIZE = len('<break time="350ms"/>')


def write_ssml(paragraphs: Iterable[Paragraph], header: Header, output: Output) -> Iterator[str]:
    return SsmlWriter.of(header, output).write(paragraphs)


def run_on(paragraph: Paragraph) -> list[Sentence]:
    """The paragraph's sentences. One without a strong final boundary joins the next, since </s> would give it one."""
    joined: list[Sentence] = []
    is_marked = len(paragraph.sentences) > 1 and any(word.boundary for word in reversed(paragraph.words))
    for sentence in paragraph.sentences:
        before = joined[-1].words if is_marked and joined else []
        if before and before[-1].boundary < Boundary.STRONG and len(before) < 500:
            joined[-1] = replace(joined[-1], words=before + sentence.words)
        else:
            joined.append(sentence)
    return joined


@dataclass
class SsmlWriter:
    dialect: Dialect
    language: Language
    tag: str
    rate: float = 1.0
    voice: str | None = None
    explain: bool = False
    lost: set[Loss] = field(default_factory=set)
    _usual_breaks: dict[tuple[Boundary, float, float], dict[str, str]] = field(default_factory=dict)
    spare_room: float = 0
    """What earlier sentences have left of their share of billed markup."""

    @classmethod
    def of(cls, header: Header, output: Output) -> "SsmlWriter":
        dialect = get_dialect(output.dialect, output.voice)
        return cls(dialect, header.language, header.tag, output.rate, output.voice, output.explain)

    def write(self, paragraphs: Iterable[Paragraph]) -> Iterator[str]:
        head, tail = self.frame
        yield head
        for sentences in filter(None, map(run_on, paragraphs)):
            yield self.paragraph([self.sentence(sentence) for sentence in sentences])
        self.report_losses()
        yield tail

    def report_losses(self) -> None:
        lost = [loss for loss in Loss if loss in self.lost]
        if self.dialect.is_azure and is_azure_hd(self.voice):
            log.warning(
                "%s is an HD voice, which takes neither <prosody> nor <break>: our marks are dropped",
                self.voice,
            )
        elif lost:
            log.warning("this dialect drops %s: its engine has no markup for that", ", and ".join(lost))
        if self.phonemes.left_out and Loss.PRONUNCIATIONS not in lost:
            cases = (f"for {text[:30]!r}, since {reason}" for reason, text in self.phonemes.left_out.items())
            log.warning("pronunciations are left out, as %s", "; and ".join(cases))

    @cached_property
    def phonemes(self) -> Phonemes:
        voice = self.voice_name if self.dialect.is_azure else None
        return Phonemes(self.dialect, locale_of(voice) or self.tag)

    @property
    def locale(self) -> str:
        return self.tag if "-" in self.tag or not self.dialect.is_azure else self.language.settings["locale"]

    @property
    def voice_name(self) -> str:
        voices = self.language.settings.get("azure_voices", {})
        if not (name := self.voice or voices.get(self.locale, voices.get(self.language.settings["locale"]))):
            raise EclipseError(
                f"we know no Azure voice for --lang {self.language.code}; name one with --voice"
            )
        return str(name)

    @cached_property
    def frame(self) -> tuple[str, str]:
        """What comes before the paragraphs, and after them."""
        if not self.dialect.is_xml:
            return "", ""
        standard = {"version": "1.0", "xmlns": NAMESPACE, XML_LANG: self.locale}
        root = etree.Element("speak", standard if self.dialect.standard_root else {})
        (etree.SubElement(root, "voice", name=self.voice_name) if self.dialect.is_azure else root).text = "\n"
        head, _, tail = to_string(root).rpartition("\n")
        if self.dialect.is_espeak:  # eSpeak NG would pause at a line without words.
            return DECLARATION.strip() + head, tail + "\n"
        return (DECLARATION if self.dialect.standard_root else "") + head + "\n", tail + "\n"

    def paragraph(self, sentences: Sequence[str]) -> str:
        """A paragraph's SSML, from sentences that lxml has already written out."""
        return "<p>" + ("\n" if self.dialect.sentence_tags else " ").join(sentences) + "</p>\n"

    def sentence(self, said: Sentence) -> str:
        dialect, words = self.dialect, said.words
        if "" in [word.spoken for word in words]:
            words = [as_one_word(words[group.start : group.stop]) for group in said_as_one(words)]
        if dialect.loses - self.lost:
            self.lost.update(losses(words, dialect))
        if dialect.is_espeak:
            from .espeak_lines import EspeakLines

            EspeakLines(dialect, self.language, self.rate, self.phonemes).fill(
                sentence := etree.Element("s"), words
            )
        else:
            sentence = self._element(words)
        seconds = said.pause_before / self.rate + words[0].delivery.pause_before
        if seconds and dialect.has_break(Boundary.STRONG):
            sentence.insert(0, etree.Element("break", timed(seconds)))
            sentence[0].tail, sentence.text = sentence.text, None
        self.finish(sentence)
        if dialect.is_espeak:
            return to_string(sentence)
        if dialect.most_markup is not None:
            share = (1 + dialect.most_markup) * sum(len(word.written) + 1 for word in words)
            self.spare_room = min(self.spare_room + share - len(inner_string(sentence)) - 1, _MOST_SPARE_ROOM)
        if self.explain and dialect.is_xml and dialect.takes_sub:
            notes = "; ".join(f"{word.text}: {', '.join(reasons(word))}" for word in words if reasons(word))
            sentence.extend([etree.Comment(f" {re.sub('-(?=-)', '- ', notes)} ")] if notes else [])
        ssml = to_string(sentence) if dialect.sentence_tags else inner_string(sentence)
        if self._may_reach_espeak and len(ssml.encode()) > LONGEST_LINE:
            for pause in sentence.iter("break"):
                pause.tail = pause.tail and pause.tail.replace(" ", "\n", 1)
            return to_string(sentence)
        return ssml

    def finish(self, tree: Any, is_ours: Callable[[Any], bool] = lambda element: True) -> None:
        """The last pass over a sentence of ours, or over a user's enriched document."""
        if self._may_reach_espeak:
            silence_punctuation(tree, is_ours, for_espeak_alone=self.dialect.is_espeak)

    @cached_property
    def _may_reach_espeak(self) -> bool:
        return self.dialect in (DIALECTS["w3c"], DIALECTS["espeak"])

    def room(self, words: Sequence[Word]) -> float | None:
        """The characters that are left for accents, in a dialect that bills them."""
        if self.dialect.most_markup is None:
            return None
        aids = [aid for index in range(len(words)) if (aid := self.phonemes.reading_aid(words, index))]
        taken = sum(len(to_string(etree.Element(*aid))) + len(aid[0]) + 2 for aid in aids)
        taken += _BREAK_SIZE * sum(
            bool(word.boundary and self._break(words, n)) for n, word in enumerate(words)
        )
        return (
            self.dialect.most_markup * sum(len(word.written) + 1 for word in words) - taken + self.spare_room
        )

    def _element(self, words: Sequence[Word]) -> Any:
        tree, flat_hat, is_in_hat = etree.TreeBuilder(), self.dialect.flat_hat, False
        tree.start("s", {})
        for span in spans(words, self.dialect, self.language, self.room(words)):
            own = words[span.start : span.stop]
            if span.start:
                tree.data(" ")
            if flat_hat and own[0].accent is Accent.FLAT_RISE:
                if is_in_hat:
                    tree.end(flat_hat[0])
                tree.start(*flat_hat)
                is_in_hat = True
            if self.dialect.takes_sub and all(map(_is_bare, own)) and not self.dialect.contour:
                _write_bare(tree, own, span.markup)
            else:
                self._write_span(tree, words, span)
            falls = is_in_hat and any(word.accent is Accent.FLAT_FALL for word in own)
            if flat_hat and is_in_hat and (falls or own[-1].boundary or span.stop == len(words)):
                tree.end(flat_hat[0])
                is_in_hat = False
            if own[-1].boundary or own[-1].pause:
                self._write_break(tree, words, span.stop - 1)
        return tree.end("s")

    def _write_span(self, tree: Any, words: Sequence[Word], span: Span) -> None:
        """Punctuation stays outside the markup, except in a contour and for an engine that knows no <sub>."""
        first, last, markup = span.start, span.stop - 1, span.markup
        is_outside = markup and self.dialect.takes_sub and not self.dialect.contour
        write = tree.data if self.dialect.takes_sub else partial(_write_without_entities, tree)
        if is_outside:
            write(words[first].before)
        if markup:
            tree.start(*markup)
        for index in range(first, span.stop):
            word = words[index]
            if index > first:
                write(" " + word.before)
            elif not is_outside:
                write(word.before)
            if not self.dialect.takes_sub:
                write(word.said)
            elif (word.spoken is not None or word.pronunciation or word.sense) and (
                aid := self.phonemes.reading_aid(words, index)
            ):
                tree.start(*aid)
                write(word.text)
                tree.end(aid[0])
            else:
                write(word.text)
            if word.after and not (is_outside and index == last):
                write(self._after(word, words))
            if (word.boundary or word.pause) and index < last:
                self._write_break(tree, words, index)
        if markup:
            tree.end(markup[0])
        if is_outside and words[last].after:
            write(self._after(words[last], words))

    def _write_break(self, tree: Any, words: Sequence[Word], index: int) -> None:
        if attributes := self._break(words, index):
            tree.start("break", attributes)
            tree.end("break")

    def _after(self, word: Word, words: Sequence[Word]) -> str:
        """Punctuation that would bring another pause than the boundary's is left out."""
        if word.sign:
            return word.after.removesuffix(word.sign)
        ends_sentence = word.boundary == Boundary.STRONG and word is words[-1]
        if ends_sentence or not self.dialect.punctuation_pauses or Loss.BOUNDARIES in self.dialect.loses:
            return word.after
        is_fitting = word.boundary == Boundary.MEDIUM and not re.search(r";|(?<!\.)\.(?!\.)", word.after)
        return word.after if is_fitting else _PAUSING.sub("", word.after)

    def _break(self, words: Sequence[Word], index: int) -> dict[str, str]:
        word, dialect = words[index], self.dialect
        if has_own_pause(word):
            return break_attributes(word, dialect, self.rate)
        if index + 1 == len(words) and word.boundary == Boundary.STRONG and not dialect.break_at_sentence_end:
            return {}
        if dialect.punctuation_pauses and word.boundary == Boundary.MEDIUM:
            is_written = index + 1 < len(words) and punctuation_boundary(words, index) == Boundary.MEDIUM
            if is_written and self._after(word, words) == word.after:
                return {}
        kind = word.boundary, word.pause, word.delivery.rate
        if kind not in self._usual_breaks:
            self._usual_breaks[kind] = break_attributes(word, dialect, self.rate)
        return self._usual_breaks[kind]


def _is_bare(word: Word) -> bool:
    return word.spoken is None and not (word.before or word.after or word.pronunciation or word.sense)


def _write_bare(tree: Any, words: Sequence[Word], markup: Markup | None) -> None:
    """Most spans have neither punctuation nor a reading aid, and are quicker to write as one text."""
    if markup:
        tree.start(*markup)
    tree.data(" ".join([word.text for word in words]))
    if markup:
        tree.end(markup[0])


def _write_without_entities(tree: Any, text: str) -> None:
    """An engine without <sub> knows no entities either, and would read them out."""
    tree.data(re.sub("[&<>]", " ", text))
