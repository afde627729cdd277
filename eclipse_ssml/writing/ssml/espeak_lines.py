"""A sentence for eSpeak NG's command, which reads its input line by line, and takes its tune from punctuation."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from lxml import etree

from eclipse_ssml.document import Word
from eclipse_ssml.intonation.tones import tune_mark
from eclipse_ssml.languages import Language

from .dialects import Dialect
from .elements import LONGEST_LINE, append_text
from .markup import spans, timed
from .phonemes import Phonemes

_FRAME_BYTES = 150
_EDGE_SILENCE = 0.04  # eSpeak NG's words begin and end in a little silence.
_USUAL_OPENING_SILENCE = 0.03  # This is assumed for the next sentence, which is not known yet.
_SHORTEST_BREAK = 0.02
_LONGEST_RUN = 4


@dataclass
class EspeakLines:
    dialect: Dialect
    language: Language
    rate: float
    phonemes: Phonemes

    def fill(self, sentence: Any, words: Sequence[Word]) -> None:
        """A line ends only just after a break, unless it gets too long: elsewhere its end would be heard."""
        size = _FRAME_BYTES
        previous, clause = None, 0
        for span in spans(words, self.dialect, self.language):
            assert span.markup is not None
            for start in range(span.start, span.stop, _LONGEST_RUN):
                element, stop = etree.SubElement(sentence, *span.markup), min(start + _LONGEST_RUN, span.stop)
                self._say(element, words, range(start, stop))
                length = len(etree.tostring(element, encoding="utf-8")) + 1
                if previous is not None:
                    previous.tail, size = ("\n", 0) if size + length > LONGEST_LINE else (" ", size)
                previous, size = element, size + length
                if words[stop - 1].ends_clause:
                    self._pause(element, words, range(clause, stop))
                    previous, size, clause = None, _FRAME_BYTES, stop

    def _pause(self, element: Any, words: Sequence[Word], clause: range) -> None:
        """eSpeak NG adds a mark's own pause to the break, unless the two touch or the mark is a full stop."""
        index = clause[-1]
        mark = tune_mark(words[index])
        seconds = words[index].pause_at(self.rate) - _EDGE_SILENCE
        ends_sentence = index + 1 == len(words)
        # It repeats the clause's opening silence at its end, and for each tag or line end that makes an empty clause.
        empty_clauses = 1 + (mark != ".") + 2 * ends_sentence
        seconds -= (1 + empty_clauses) * self._opening_silence(words[clause.start :])
        seconds -= _USUAL_OPENING_SILENCE if ends_sentence else self._opening_silence(words[clause.stop :])
        element.addnext(pause := etree.Element("break", timed(max(seconds, _SHORTEST_BREAK))))
        # The element is closed before the mark: a setting that is open at a line's end would never be undone.
        pause.tail = None if ends_sentence and mark == "." else "\n"
        element.tail = mark

    def _opening_silence(self, words: Sequence[Word]) -> float:
        opening = " ".join(word.said for word in words[:2]).lower().lstrip("'’‘")
        silences = self.language.settings["opening_silences"]
        return next((seconds for pattern, seconds in silences if re.match(pattern, opening)), 0.0)

    def _say(self, element: Any, words: Sequence[Word], run: range) -> None:
        for index in run:
            append_text(element, " " if index > run.start else "")
            word = words[index]
            said = self.phonemes.for_espeak(words, index) or word.said
            if said == word.text:
                append_text(element, said)
            else:
                gets_full_stop = word.ends_clause and tune_mark(word) == "."
                text = word.text.removesuffix(".") if gets_full_stop else word.text
                etree.SubElement(element, "sub", alias=said).text = text or word.text
