"""Fetches the public text that corpora/sources.toml lists, and reads it as plain sentences."""

import re
import tomllib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import groupby
from pathlib import Path

from lxml import etree

from eclipse_ssml.files import PACKAGE
from eclipse_ssml.resources import CachedFolder, unpack_repository

CORPORA = PACKAGE.parent / "corpora"
_TEXT_WORDS = 400
# Not the product's own splitter: that may change, and the marks are keyed by these sentences.
_SENTENCE_END = re.compile(r"""(?:(?<=\w{4}[.?!])|(?<=[.?!]["”’»]))\s+(?=["“‘«—]? ?[A-ZÀ-Ý])""")

Paragraphs = list[str]


@dataclass
class PlainText:
    """An article, or a page or so of something longer."""

    name: str
    paragraphs: list[list[str]]
    """The sentences of each."""

    @property
    def size(self) -> int:
        return sum(len(sentence.split()) for paragraph in self.paragraphs for sentence in paragraph)


@dataclass(frozen=True)
class TextSource:
    name: str
    credit: str
    licence: str
    repository: str
    commit: str
    files: str
    layout: str

    def fetch(self) -> Path:
        fill = partial(unpack_repository, self.repository, self.commit, self.files)
        return CachedFolder(f"corpora/{self.name}-{self.commit[:8]}", fill, self.name).fetch()

    def texts(self) -> list[PlainText]:
        folder = self.fetch()
        paths = [
            path
            for path in sorted(folder.rglob("*"))
            if re.fullmatch(self.files, path.relative_to(folder).as_posix())
        ]
        pages = [page for document in _LAYOUTS[self.layout](paths) for page in _pages(document)]
        return [PlainText(f"{self.name}-{number}", page) for number, page in enumerate(pages, 1)]


def text_sources(code: str = "", corpora: Path = CORPORA) -> dict[str, TextSource]:
    """Those of one language, or all."""
    table = tomllib.loads((corpora / "sources.toml").read_text(encoding="utf-8"))
    filled = {name: table.get(entry.pop("like", ""), {}) | entry for name, entry in table.items()}
    return {name: TextSource(name, **entry) for name, entry in filled.items() if name.startswith(code)}


def _pages(document: Paragraphs) -> Iterator[list[list[str]]]:
    page: list[list[str]] = []
    size = 0
    for paragraph in document:
        words = re.sub("[\u200b\u2060\ufeff\u00ad]", "", paragraph).split()
        if words:
            page.append(_SENTENCE_END.split(" ".join(words)))
            size += len(words)
        if size >= _TEXT_WORDS:
            yield page
            page, size = [], 0
    if page:
        yield page


def join_punctuation(tokenised: str) -> str:
    text = re.sub(r" (?=[,.;:!?)\]%]|'s\b(?! \w+s\b)|n't)|(?<=[(\[$]) ", "", tokenised)
    return re.sub(r'" ([^"]*) "', r'"\1"', text)


def _lines(path: Path) -> list[str]:
    return path.read_text(encoding="utf-8-sig").rstrip("\n").split("\n")


def _ntrex(paths: list[Path]) -> Iterator[Paragraphs]:
    names, sentences = map(_lines, paths)
    for _, rows in groupby(zip(names, sentences, strict=True), key=lambda row: row[0]):
        headline, *body = (sentence for _, sentence in rows)
        yield [headline, *(" ".join(body[at : at + 3]) for at in range(0, len(body), 3))]


def _turns(paths: list[Path]) -> Iterator[Paragraphs]:
    return map(_lines, paths)


def _openboek(paths: list[Path]) -> Iterator[Paragraphs]:
    """`[ @alt new old ]` gives today's spelling beside the book's."""
    for path in paths:
        rows = [line.partition("|") for line in _lines(path)]
        paragraphs = groupby(rows, key=lambda row: row[0].partition("-")[0])
        joined = (" ".join(row[2] for row in own) for _, own in paragraphs)
        modern = (re.sub(r"\[ @\w+ (\S+) [^\]]*\]", r"\1", paragraph) for paragraph in joined)
        yield [join_punctuation(re.sub(r"~|\[ @\w+ |[\[\]]", " ", paragraph)) for paragraph in modern]


def _paragraphs(paths: list[Path]) -> Iterator[Paragraphs]:
    for path in paths:
        found = etree.parse(path).iterfind(".//{*}body//{*}p")
        yield ["".join(paragraph.itertext()).replace("--", "—") for paragraph in found]


def _conllu(paths: list[Path]) -> Iterator[Paragraphs]:
    for path in paths:
        sentences = [line.removeprefix("# text = ") for line in _lines(path) if line.startswith("# text = ")]
        yield [" ".join(sentences[at : at + 3]) for at in range(0, len(sentences), 3)]


def _wikitext(paths: list[Path]) -> Iterator[Paragraphs]:
    """Rare words are masked in it, so the sentences that hold one are left out."""
    for path in paths:
        prose = (re.sub(r" @(.)@ ", r"\1", line) for line in _lines(path) if not line.startswith(" ="))
        split = (re.split(r"(?<= \.) ", paragraph) for paragraph in prose)
        yield [join_punctuation(" ".join(s for s in sentences if "<unk>" not in s)) for sentences in split]


_LAYOUTS: dict[str, Callable[[list[Path]], Iterator[Paragraphs]]] = {
    "ntrex": _ntrex,
    "turns": _turns,
    "openboek": _openboek,
    "paragraphs": _paragraphs,
    "conllu": _conllu,
    "wikitext": _wikitext,
}


def main() -> None:
    for source in text_sources().values():
        words = sum(text.size for text in source.texts())
        print(f"{source.name}: {words} words; {source.licence}; {source.credit}", flush=True)


if __name__ == "__main__":
    main()
