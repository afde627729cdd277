"""Labelled text in any of the formats that `train` and `evaluate` take."""

import bz2
import gzip
import lzma
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from eclipse_ssml.decoding import decode
from eclipse_ssml.document import Accent, Boundary, Document, Paragraph, Sentence, Word, punctuation_boundary
from eclipse_ssml.errors import EclipseError, naming
from eclipse_ssml.languages import DEFAULT_CODE, Language, get_language, language_tag
from eclipse_ssml.text.lexicon import Lexicon
from eclipse_ssml.text.sentences import split_sentences
from eclipse_ssml.text.words import join_tokens

from .corpus_folder import usable_parts
from .json import open_json
from .marked import read_marked
from .source import MAX_MARKUP, Source, file_pieces, is_textgrid, join_within_limit
from .textgrid import read_textgrid

FORMATS = ("marked", "json", "helsinki", "textgrid")
_OPENERS = {".xz": lzma.open, ".gz": gzip.open, ".bz2": bz2.open}
_LIMIT = 4 * MAX_MARKUP
_ACCENT_PROMINENCE = 0.95
"""The Helsinki corpus calls half of all words prominent. Those with a real value above this get an accent."""


def read_corpus(
    name: str | Path,
    lang: str | None = None,
    format: str | None = None,
    encoding: str | None = None,
    lexicon: Lexicon | None = None,
    only: Sequence[str] = (),
) -> Document:
    """The format is told from the content, unless it is named. Of a folder, `only` names the parts and their order."""
    if not Path(name).is_dir():
        with naming(name):
            return _read(_text(name, encoding), lang, format, lexicon)
    parts, lang = usable_parts(Path(name), lang)
    if only:
        by_name = {part.name: part for part in parts}
        parts = [by_name[own] for own in only]
    paragraphs = []
    for part in parts:
        with naming(part.path):
            text = _text(part.path, encoding) if part.marked is None else part.marked
            document = _read(text, lang, format if part.marked is None else "marked", lexicon)
        lang = lang or document.language
        for first in (own for own in document.paragraphs[:1] if not own.starts_text):
            first.section, first.starts_text = str(part.path), True
        paragraphs += document.paragraphs
    return Document(language_tag(lang or DEFAULT_CODE), paragraphs)


def _read(text: str, lang: str | None, format: str | None, lexicon: Lexicon | None) -> Document:
    tag = language_tag(lang or DEFAULT_CODE)
    language = (lexicon or Lexicon()).extend(get_language(tag))
    match format or _format_of(text):
        case "json":
            reading = open_json(Source("", "json", texts=text))
            tag = reading.language or tag
            paragraphs = _only_heard([p for batch in reading.batches(language) for p in batch])
        case "helsinki":
            paragraphs = list(_read_helsinki(text, language))
        case "textgrid":
            paragraphs = read_textgrid(text, language)
        case _:
            paragraphs = [p for batch in read_marked([text], language) for p in batch]
    return Document(tag, paragraphs)


def _text(name: str | Path, encoding: str | None) -> str:
    return "".join(decode([join_within_limit(_pieces(name), b"", _LIMIT)], encoding))


def _only_heard(paragraphs: list[Paragraph]) -> list[Paragraph]:
    """In what `hear` wrote, a word without a time has only our own prediction."""
    if not any(word.time for paragraph in paragraphs for word in paragraph.words):
        return paragraphs
    for paragraph in paragraphs:
        heard = ([word for word in sentence.words if word.time] for sentence in paragraph.sentences)
        paragraph.sentences = [Sentence(words) for words in heard if words]
    return [paragraph for paragraph in paragraphs if paragraph.sentences]


def _pieces(name: str | Path) -> Iterator[bytes]:
    if opener := _OPENERS.get(Path(name).suffix.lower()):
        try:
            with opener(name) as file:  # type: ignore[operator]
                yield from iter(lambda: file.read(1 << 20), b"")
        except (lzma.LZMAError, gzip.BadGzipFile, EOFError) as error:
            raise EclipseError(f"cannot be unpacked: {error}") from None
    else:
        yield from file_pieces(name)


def _format_of(text: str) -> str:
    head = text[:1000].lstrip()
    if re.match(r'\{\s*"', head):
        return "json"
    if is_textgrid(head):
        return "textgrid"
    return "helsinki" if re.match(r"<file>|\S+\t(?:[012]|NA)\t(?:[012]|NA)\s", head) else "marked"


def _read_helsinki(text: str, language: Language) -> Iterator[Paragraph]:
    """A new chapter starts a new text."""
    utterances: list[tuple[str, list[list[str]]]] = [("", [])]
    for number, line in enumerate(text.splitlines(), 1):
        fields = line.split()
        if fields[:1] == ["<file>"]:
            utterances.append((fields[-1], []))
        elif re.fullmatch(
            r"\S+(?: (?:[012]|NA)){2}(?: (?:NA|-?\d+(?:\.\d+)?(?:e-?\d+)?))*", " ".join(fields)
        ):
            utterances[-1][1].append(fields)
        elif fields:
            raise EclipseError(
                f"line {number}: expected a word, its prominence and its boundary (0, 1, 2 or NA)"
            )
    chapter: list[str] = []
    for name, rows in utterances:
        words, owners = join_tokens([row[0] for row in rows], language)
        if not words:
            continue
        paragraph = Paragraph(split_sentences(words, language))
        for index, (word, owner) in enumerate(zip(words, owners, strict=True)):
            _label(word, rows[owner], punctuation_boundary(words, index))
        for sentence in paragraph.sentences:
            sentence.words[-1].boundary = Boundary.STRONG
        if name.split("_")[:2] != chapter:
            chapter = name.split("_")[:2]
            paragraph.comments, paragraph.starts_text = (f"speaker {chapter[0]}",), True
        paragraph.speaker = chapter[0]
        yield paragraph


def _label(word: Word, row: list[str], written: Boundary) -> None:
    """The corpus has no strengths: a boundary is as strong as its punctuation, and weak without any."""
    prominence, boundary = row[1:3]
    word.prominence = float(prominence in ("1", "2"))
    real = float(row[3]) if row[3:4] not in ([], ["NA"]) else 0.0
    word.accent = (
        Accent.POINTED if prominence == "2" or (word.prominence and real >= _ACCENT_PROMINENCE) else None
    )
    if boundary == "2" or (written and boundary != "0"):
        word.boundary = max(written, Boundary.WEAK)
    elif written:
        word.boundary = Boundary(written - 1)
