"""Long SSML as several complete documents, each within a service's limit."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from eclipse_ssml.document import Paragraph, Sentence, strongest_cut
from eclipse_ssml.errors import EclipseError
from eclipse_ssml.files import OwnFiles, refuse_overwrite
from eclipse_ssml.resources import cache_folder

from .writer import SsmlWriter, run_on

_PART = re.compile(r"part-\d{6}\.ssml")
_LAYOUT = re.compile(
    rb"(<\?xml[^>]*>\s?)?<speak[^>]*>(<voice[^>]*>)?\n?(<p>.*</p>\n)?(</voice>)?</speak>\n|<p>.*</p>\n", re.S
)
_PARAGRAPH_TAGS = len("<p></p>\n")


def split_ssml(paragraphs: Iterable[Paragraph], writer: SsmlWriter) -> Iterator[str]:
    """Each new text, such as a chapter, starts a new document."""
    head, tail = writer.frame
    room = writer.dialect.max_bytes - len((head + tail).encode())
    body: list[list[str]] = []
    size = spoken = 0
    for paragraph in paragraphs:
        is_new = True
        for sentence in run_on(paragraph):
            for piece, length in _pieces(sentence, writer, room - _PARAGRAPH_TAGS):
                needed = len(piece.encode()) + _PARAGRAPH_TAGS
                full = size + needed > room or spoken + length > writer.dialect.max_text
                if body and (full or (is_new and paragraph.starts_text)):
                    yield head + "".join(map(writer.paragraph, body)) + tail
                    body, size, spoken = [], 0, 0
                if is_new or not body:
                    body.append([])
                body[-1].append(piece)
                size, spoken, is_new = size + needed, spoken + length, False
    writer.report_losses()
    yield head + "".join(map(writer.paragraph, body)) + tail


def _pieces(sentence: Sentence, writer: SsmlWriter, room: int) -> Iterator[tuple[str, int]]:
    """A sentence's SSML and the length of its text. A huge one comes in parts, cut at its strongest boundaries."""
    ssml, words = writer.sentence(sentence), sentence.words
    length = sum(len(word.written) + 1 for word in words) + 2
    if len(ssml.encode()) <= room and length <= writer.dialect.max_text:
        yield ssml, length
    elif len(words) == 1:
        raise EclipseError(f"the word {words[0].text[:30]!r}… is too long for one request in this dialect")
    else:
        cut = strongest_cut(words)
        yield from _pieces(replace(sentence, words=words[:cut]), writer, room)
        yield from _pieces(Sentence(words[cut:]), writer, room)


def write_parts(documents: Iterable[str], folder: Path, inputs: Sequence[str | Path | None]) -> None:
    """The parts appear when all are written, and those of an earlier, longer run are removed."""
    import tempfile

    earlier = [path for path in folder.iterdir() if _PART.fullmatch(path.name)] if folder.exists() else []
    refuse_overwrite(earlier, inputs)
    # The record is kept in the cache, since programs send every file in this folder to a service.
    own = OwnFiles(folder, lambda path: bool(_LAYOUT.fullmatch(path.read_bytes())), cache_folder())
    own.check(earlier)
    with tempfile.TemporaryFile() as held:  # It has no name, so even a kill leaves nothing of it.
        sizes = [held.write(document.encode()) for document in documents]
        held.seek(0)
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".", dir=folder) as drafts:
            for number, size in enumerate(sizes, 1):
                Path(drafts, f"part-{number:06}.ssml").write_bytes(held.read(size))
            own.check(earlier)
            for path in earlier:
                path.unlink()
            for draft in sorted(Path(drafts).iterdir()):
                own.put(draft, folder / draft.name)
