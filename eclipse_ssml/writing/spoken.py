"""Plain text as it is to be read out, one paragraph a line."""

from collections.abc import Iterable, Iterator

from eclipse_ssml.document import Paragraph, Word

from . import Header, Output


def write_spoken(paragraphs: Iterable[Paragraph], header: Header, output: Output) -> Iterator[str]:
    for paragraph in paragraphs:
        if paragraph.sentences:
            yield " ".join(_sentence(sentence.words) for sentence in paragraph.sentences) + "\n"


def _sentence(words: list[Word]) -> str:
    text = ""
    for word in words:
        said = word.text if word.spoken is None else word.spoken
        text += " " if text and (said or word.before) else ""
        text += word.before + said + word.after.removesuffix(word.sign)
    # An abbreviation's full stop was the sentence's too.
    return text + "." * (words[-1].text.endswith(".") and not text.endswith("."))
