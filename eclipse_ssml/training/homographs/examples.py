"""The labelled homographs of a language, from the files that corpora/homographs/LANG holds and names."""

import csv
import hashlib
import re
import tomllib
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path
from typing import Any

from eclipse_ssml.document import Word
from eclipse_ssml.languages import Language, fold
from eclipse_ssml.phonetics.homographs import homograph_in, homographs
from eclipse_ssml.reading import open_source
from eclipse_ssml.reading.source import Source
from eclipse_ssml.resources import CachedFolder, unpack_repository
from eclipse_ssml.text.words import split_words
from eclipse_ssml.training.sources import CORPORA, text_sources

Tagged = tuple[list[Word], list[str]]
"""A sentence, and each word's tag."""


@dataclass
class Example:
    source: str
    text: str
    words: list[Word]
    """The sentence that the homograph is in."""
    index: int
    form: str
    sense: str
    is_set_aside: bool = False

    @property
    def lot(self) -> int:
        """A number that is the same on every run, for drawing and for folds."""
        return zlib.crc32(self.text.encode())


@dataclass
class HomographData:
    language: Language
    corpora: Path = CORPORA

    @property
    def folder(self) -> Path:
        return self.corpora / "homographs" / self.language.code

    @cached_property
    def settings(self) -> dict[str, Any]:
        return tomllib.loads((self.folder / "data.toml").read_text(encoding="utf-8"))

    @property
    def names(self) -> list[str]:
        books = text_sources(corpora=self.folder)
        return [self.settings["wikipedia"]["repository"], self.settings["treebank"], *books, "written.txt"]

    def examples(self) -> list[Example]:
        found = [*self.wikipedia(), *self.novels(), *self.written(), *self._from_treebank()]
        return sorted(found, key=lambda example: example.lot)

    def wikipedia(self) -> Iterator[Example]:
        """A tenth is set aside. Its offsets count bytes."""
        source, senses = self.settings["wikipedia"], dict(self._rows("wordids.tsv"))
        name = f"corpora/{self.language.code}-homographs-{source['commit'][:8]}"
        fill = partial(unpack_repository, source["repository"], source["commit"], source["pattern"])
        folder = CachedFolder(name, fill, name).fetch()
        for path in sorted(folder.rglob("*.tsv")):
            for row in csv.DictReader(path.read_text(encoding="utf-8").splitlines(), delimiter="\t"):
                text = row["sentence"]
                start = len(text.encode()[: int(row["start"])].decode())
                batches = open_source(Source("", "text", texts=text)).batches(self.language)
                for sentence in (s for batch in batches for paragraph in batch for s in paragraph.sentences):
                    for example in self._at(start, "wikipedia", text, sentence.words, senses[row["wordid"]]):
                        example.is_set_aside = example.lot % 10 == 0
                        yield example

    def novels(self) -> Iterator[Example]:
        """A line of labels.tsv holds a book, a sentence's hash, and a homograph's offset, form and sense."""
        sentences = {
            (name, hashlib.sha256(sentence.encode()).hexdigest()[:8]): sentence
            for name, source in text_sources(corpora=self.folder).items()
            for text in source.texts()
            for paragraph in text.paragraphs
            for sentence in paragraph
        }
        for book, digest, start, _, sense in self._rows("labels.tsv"):
            text = sentences[book, digest]
            for example in self._at(int(start), "novels", text, split_words(text, self.language), sense):
                example.is_set_aside = book in self.settings["set_aside"]
                yield example

    def written(self) -> Iterator[Example]:
        lines = (self.folder / "written.txt").read_text(encoding="utf-8").splitlines()
        for sense, sentences in re.findall(r"^(\w+): (.*)", "\n".join(lines), re.MULTILINE):
            for starred in sentences.split(" | "):
                text = starred.replace("*", "")
                yield from self._at(
                    starred.index("*"), "written", text, split_words(text, self.language), sense
                )

    @cached_property
    def treebank(self) -> list[Tagged]:
        folder = text_sources(corpora=self.corpora)[self.settings["treebank"]].fetch()
        files = (path.read_text(encoding="utf-8") for path in sorted(folder.rglob("*.conllu")))
        return [self._tagged(block) for file in files for block in file.split("\n\n") if "# text = " in block]

    def _tagged(self, block: str) -> Tagged:
        text, tags, start = block.partition("# text = ")[2].partition("\n")[0], {}, 0
        for number, form, _, _, tag, *_ in (line.split("\t") for line in block.split("\n") if "\t" in line):
            if number.isdigit() and (start := text.find(form, start)) >= 0:
                tags[start, form] = tag
                start += len(form)
        words = split_words(text, self.language)
        return words, [tags.get((word.start, word.text), "") for word in words]

    def _from_treebank(self) -> Iterator[Example]:
        table, shown_by = homographs(self.language.code), self.settings["senses"]
        for words, tags in self.treebank:
            for word, tag in zip(words, tags, strict=True):
                senses = table.get(fold(word.text), {})
                for sense in senses if senses.keys() <= shown_by.keys() else ():
                    if tag in shown_by[sense]:
                        text = " ".join(word.written for word in words)
                        yield from self._at(word.start, "treebank", text, words, sense)

    def _at(self, start: int, source: str, text: str, words: list[Word], sense: str) -> Iterator[Example]:
        """The example at this offset, unless the product sees no homograph with that sense there."""
        for index, word in enumerate(words):
            if word.start <= start < word.end:
                form = homograph_in(fold(word.text), self.language.code)
                if form and sense in homographs(self.language.code)[form]:
                    yield Example(source, text, words, index, form, sense)

    def _rows(self, name: str) -> list[list[str]]:
        return [line.split("\t") for line in (self.folder / name).read_text(encoding="utf-8").splitlines()]
