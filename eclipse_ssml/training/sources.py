"""Fetches the public text that corpora/sources.toml lists, and reads it as plain sentences."""

import re
import tomllib
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import groupby
from pathlib import Path

from lxml import etree

from eclipse_ssml.files import PACKAGE
from eclipse_ssml.languages import Language, get_language
from eclipse_ssml.resources import CachedFolder, unpack_repository

CORPORA = PACKAGE.parent / "corpora"
_TEXT_WORDS = 400
# The product's own splitter is not used, because it may change, and the marks are keyed by these sentences.
_SENTENCE_END = re.compile(r"""(?:(?<=\w{4}[.?!])|(?<=[.?!]["”’»]))\s+(?=["“‘«—]? ?[A-ZÀ-Ý])""")

Paragraphs = list[str]


@dataclass
class PlainText:
    """An article, or a page or so of something longer."""

    name: str
    paragraphs: list[list[str]]
    """Each paragraph is a list of sentences."""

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
        documents = _LAYOUTS[self.layout](paths)
        if self.layout in ("debates", "belgian-chamber"):
            documents = (_said(lines, get_language(self.name.partition("-")[0])) for lines in documents)
        pages = [page for document in documents for page in _pages(document)]
        return [PlainText(f"{self.name}-{number}", page) for number, page in enumerate(pages, 1)]


def text_sources(code: str = "", corpora: Path = CORPORA) -> dict[str, TextSource]:
    """The sources of one language, or of all."""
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
        yield [headline, *_in_threes(body)]


def _turns(paths: list[Path]) -> Iterator[Paragraphs]:
    return map(_lines, paths)


def _unbroken(paths: list[Path]) -> Iterator[Paragraphs]:
    return (_in_threes(_SENTENCE_END.split(" ".join(_lines(path)))) for path in paths)


def _in_threes(sentences: list[str]) -> Paragraphs:
    """Makes paragraphs for a source that does not show its own."""
    return [" ".join(sentences[at : at + 3]) for at in range(0, len(sentences), 3)]


def _belgian_chamber(paths: list[Path]) -> Iterator[Paragraphs]:
    """Its reports are in two languages."""
    for path in paths:
        page = etree.HTML(path.read_text(encoding="cp1252", errors="ignore"))
        yield ["".join(paragraph.itertext()) for paragraph in page.iterfind(".//p[@class='NormalNL']")]


def _said(lines: Iterable[str], language: Language) -> Paragraphs:
    """The lines without the speakers' names, the applause, and the headings and lists."""
    speaker = re.compile(rf"^(?:{language.training['speakers']})[^:]{{0,120}}: ?[-—]? ?")
    said = (speaker.sub("", " ".join(line.split())) for line in lines)
    proceedings = re.compile(language.training["proceedings"])
    return [line for line in said if line.endswith((".", "?", "!")) and not proceedings.match(line)]


def _gap(paths: list[Path]) -> Iterator[Paragraphs]:
    """A star stands for a letter with a diacritic in it, so those passages are left out."""
    passages = (line.split("\t")[1] for path in paths for line in _lines(path)[1:])
    return ([re.sub("``|''", '"', passage)] for passage in passages if "*" not in passage)


def _openboek(paths: list[Path]) -> Iterator[Paragraphs]:
    """`[ @alt new old ]` gives today's spelling beside the book's, and `~one~other` offers two."""
    for path in paths:
        rows = [line.partition("|") for line in _lines(path)]
        paragraphs = groupby(rows, key=lambda row: row[0].partition("-")[0])
        joined = (" ".join(row[2] for row in own) for _, own in paragraphs)
        modern = (
            re.sub(r"\[ @\w+ (?:~([^~\s]+)~\S+|(\S+)) [^\]]*\]", r"\1\2", paragraph) for paragraph in joined
        )
        yield [join_punctuation(re.sub(r"~|\[ @\w+ |[\[\]]", " ", paragraph)) for paragraph in modern]


def _paragraphs(paths: list[Path]) -> Iterator[Paragraphs]:
    for path in paths:
        found = etree.parse(path).iterfind(".//{*}body//{*}p")
        yield ["".join(paragraph.itertext()).replace("--", "—") for paragraph in found]


def _conllu(paths: list[Path]) -> Iterator[Paragraphs]:
    for path in paths:
        yield _in_threes(
            [line.removeprefix("# text = ") for line in _lines(path) if line.startswith("# text = ")]
        )


def _wikitext(paths: list[Path]) -> Iterator[Paragraphs]:
    """Rare words are masked in it, so the sentences that hold one are left out."""
    for path in paths:
        prose = (re.sub(r" @(.)@ ", r"\1", line) for line in _lines(path) if not line.startswith(" ="))
        split = (re.split(r"(?<= \.) ", paragraph) for paragraph in prose)
        yield [join_punctuation(" ".join(s for s in sentences if "<unk>" not in s)) for sentences in split]


_LAYOUTS: dict[str, Callable[[list[Path]], Iterator[Paragraphs]]] = {
    "ntrex": _ntrex,
    "turns": _turns,
    "unbroken": _unbroken,
    "debates": _turns,
    "belgian-chamber": _belgian_chamber,
    "gap": _gap,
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
