"""A corpus is often cut at a reader's breaths. A row that stops in mid-sentence must not get a final fall."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from eclipse_ssml.apps.conversion import Inputs
from eclipse_ssml.document import Boundary, Paragraph, ParagraphKind
from eclipse_ssml.frontend import Frontend
from eclipse_ssml.languages import Language
from eclipse_ssml.reading import Reading
from eclipse_ssml.text.sentences import STOP

_TAIL = re.compile(r"[\W_]*$")
_LONGEST_TAIL = 20
_GOES_ON = re.compile(r"(?:[,:—–―，、]|--| -)[\s\"'”’»›)\]*_]*$")


def stop_in_mid_sentence(texts: Sequence[str]) -> list[bool]:
    """For each row, whether it ends in a comma or the like, or lacks the punctuation that the others end in.

    A semicolon falls here, as it does within a text.
    """
    tails = [match[0] for text in texts if (match := _TAIL.search(text.rstrip()[-_LONGEST_TAIL:]))]
    goes_on = [bool(_GOES_ON.search(tail)) for tail in tails]
    is_bare = [
        not (own or STOP.search(tail) or ";" in tail) for own, tail in zip(goes_on, tails, strict=True)
    ]
    is_punctuated = sum(is_bare) <= len(texts) / 2
    return [own or (bare and is_punctuated) for own, bare in zip(goes_on, is_bare, strict=True)]


class UnfinishedInputs(Inputs):
    """Their last word has the boundary of a comma, unless it ends a heading."""

    def readings(self, frontend: Frontend) -> Iterator[Reading]:
        return map(_unfinished, super().readings(frontend))


def with_final_comma(paragraphs: list[Paragraph]) -> list[Paragraph]:
    """For another's engine, which takes its tune from the punctuation, and would fall without any."""
    for last in [word for paragraph in paragraphs for word in paragraph.words][-1:]:
        if last.boundary == Boundary.MEDIUM and not _GOES_ON.search(last.after):
            last.after += ","
    return paragraphs


def _unfinished(reading: Reading) -> Reading:
    def batches(language: Language) -> list[list[Paragraph]]:
        paragraphs = [paragraph for batch in reading.batches(language) for paragraph in batch]
        for last in (own for own in paragraphs[-1:] if own.words and own.kind != ParagraphKind.HEADING):
            last.words[-1].constrain_boundary(Boundary.MEDIUM, "the_sentence_goes_on")
        return [paragraphs] if paragraphs else []

    return replace(reading, batches=batches)
