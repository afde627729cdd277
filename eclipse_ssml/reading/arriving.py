"""Plain text that is still arriving, as sentences whose ends are certain."""

import re
from collections.abc import Iterable, Iterator

from eclipse_ssml.document import Sentence
from eclipse_ssml.languages import Language
from eclipse_ssml.text.emoji import MAY_BE_EMOJI, without_emoji
from eclipse_ssml.text.scripts import ForeignSentences
from eclipse_ssml.text.sentences import CLOSING_QUOTE, MAX_SENTENCE
from eclipse_ssml.text.words import LINE_ENDS, MAX_TOKEN, token_too_long

from .source import Source
from .stand_ins import StandIns
from .text import read_prose

_MAY_END = re.compile(f"[.!?…。！？{LINE_ENDS}]|{MAY_BE_EMOJI}")
_UNFINISHED_WORD = re.compile(r"(?<!\S)\S*\Z")
_BLANK_LINE = re.compile(r"\n[ \t\r]*\n|\r\r")
_SPACE = re.compile(r"\s")
_LONG = 1_000


def arriving_sentences(pieces: Iterable[str], language: Language) -> Iterator[list[Sentence]]:
    """For each piece, the sentences that it completes, if any."""
    stand_ins, foreign = StandIns(language), ForeignSentences(language)
    prose = stand_ins.rewrite(Source("", "text", texts=pieces).text_pieces())
    for sentences in _arriving_prose(prose, language):
        stand_ins.restore_offsets(word for sentence in sentences for word in sentence.words)
        if kept := foreign.from_sentences(sentences):
            yield kept


def _arriving_prose(pieces: Iterable[str], language: Language) -> Iterator[list[Sentence]]:
    held, offset, needed = "", 0, 0
    for piece in pieces:
        held += piece
        if not _SPACE.search(piece):
            if len(held) > MAX_TOKEN and not _SPACE.search(held, len(held) - MAX_TOKEN - 1):
                raise token_too_long(offset + len(held) - MAX_TOKEN)
            continue
        if len(held) < needed:
            continue
        # A long stretch that ends no sentence is looked at ever less often, or the time would grow with its square.
        needed = len(held) * 9 // 8 if len(held) > _LONG else 0
        known = held[: _UNFINISHED_WORD.search(held).start()]  # type: ignore[union-attr]
        if (_MAY_END.search(known) or known.count(" ") > MAX_SENTENCE) and (
            certain := _certain(known, language)
        ):
            cut = _end_of(certain[-1], without_emoji(known, language))
            yield _moved(certain, held, offset)
            held, offset, needed = held[cut:], offset + cut, 0
    if rest := _sentences(held, language):
        yield _moved(rest, held, offset)


def _certain(text: str, language: Language) -> list[Sentence]:
    """The sentences that stay as they are, however the text goes on."""
    sentences = _sentences(text, language)
    lists = language.lists
    continuations = [min(lists["determiners"] - lists["clitics"]).title() + " x", "Xavier x", "3 x", "x x"]
    if CLOSING_QUOTE.search(text[-60:]):
        continuations.append(min(lists["reporting_verbs"]) + ".")
    if any(dash in text for dash in language.settings["dialogue_dashes"]):
        continuations.append(language.settings["dialogue_dashes"][0] + " x")
    certain = len(sentences)
    for continuation in continuations:
        if certain:
            longer = _sentences(text + continuation, language)
            certain = next((n for n in range(certain) if sentences[n] != longer[n]), certain)
    return sentences[:certain]


def _sentences(text: str, language: Language) -> list[Sentence]:
    return [s for batch in read_prose([text], language) for paragraph in batch for s in paragraph.sentences]


def _end_of(sentence: Sentence, text: str) -> int:
    """The offset just after the sentence's last word and its punctuation."""
    last = sentence.words[-1]
    end = last.end
    for mark in last.after.replace(" ", ""):
        end = text.find(mark, end) + 1 or end
    return end + len(re.match(r"[*_`\u2060]*", text[end:])[0])  # type: ignore[index]


def _moved(sentences: list[Sentence], text: str, offset: int) -> list[Sentence]:
    """Makes the offsets count in the whole input, and notes which sentences follow a blank line."""
    ends = [0, *(sentence.words[-1].end for sentence in sentences)]
    for sentence, end in zip(sentences, ends, strict=False):
        sentence.after_blank_line = bool(
            offset + end and _BLANK_LINE.search(text, end, sentence.words[0].start)
        )
    for word in (word for sentence in sentences for word in sentence.words):
        word.start, word.end = word.start + offset, word.end + offset
    return sentences
