"""The table that a voice is trained on: `id|text|phonemes`, with the marks among the phonemes."""

import csv
import io
import re
from collections.abc import Iterable, Iterator

from eclipse_ssml.document import ACCENT_MARKS, USUAL_TONES, Document, Tone, Word
from eclipse_ssml.phonetics.pronouncer import pronouncer_for
from eclipse_ssml.reading import EXTENSIONS
from eclipse_ssml.reading.batch_index import Entry

TABLE = "phonemes.txt"
"""Not .csv, which a spreadsheet would open unasked and split at the text's commas."""
_TONES = {Tone.RISE: "↗", Tone.FALL: "↘", Tone.LEVEL: "→", None: ""}
_FORMULA = re.compile(r"(?!-[\w-]*$)[=+@-]")
"""A spreadsheet would run it. An id such as `-x7_01` is harmless, and must go on naming its recording."""


def marked_phonemes(document: Document) -> str:
    """As in `ɑls ət *rˈeːɣənt //↗`. A word has the weak form or the full one that its marks ask for."""
    pronouncer = pronouncer_for(document.language)
    return " ".join(
        token
        for sentence in document.sentences
        for word, sounds in zip(sentence.words, pronouncer.sentence(sentence.words), strict=True)
        for token in _tokens(word, sounds.ipa.split())
    )


def _tokens(word: Word, parts: list[str]) -> Iterator[str]:
    """Of the words of a spoken form, one has the accent. A silent word has no marks that could be heard."""
    accented = max(0, len(parts) - 1 - word.light_words)
    for number, part in enumerate(parts):
        yield ACCENT_MARKS[word.accent] + part if word.accent and number == accented else part
    if parts and word.boundary:
        yield "/" * word.boundary + _TONES[word.tone or USUAL_TONES[word.boundary]]


def write_table(clips: Iterable[Entry]) -> str:
    table = io.StringIO()
    rows = ([_as_text(_name(clip["id"])), _as_text(clip["text"]), clip["phonemes"]] for clip in clips)
    csv.writer(table, delimiter="|", lineterminator="\n").writerows(rows)
    return table.getvalue()


def _name(item: str) -> str:
    """A document's name loses its extension, which its recording does not share."""
    stem, dot, extension = item.rpartition(".")
    return stem if dot + extension.lower() in EXTENSIONS else item


def _as_text(cell: str) -> str:
    line = " ".join(cell.splitlines())
    return "'" + line if _FORMULA.match(line.lstrip()) else line
