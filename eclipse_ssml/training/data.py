"""A language's corpora, as the rebuild and the benchmarks read them."""

import random
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from pathlib import Path

from eclipse_ssml.analysis.classifiers import Cooccurrence
from eclipse_ssml.analysis.parser import get_parser
from eclipse_ssml.document import Paragraph, Sentence, unmarked
from eclipse_ssml.errors import EclipseError
from eclipse_ssml.frontend import Frontend
from eclipse_ssml.languages import Language
from eclipse_ssml.reading.corpus import read_corpus
from eclipse_ssml.reading.marked import read_marked
from eclipse_ssml.reading.text import read_plain

from .classifiers import Cases, count_cooccurrences
from .examples import Example, Text, make_examples, titled_texts
from .marks import attach
from .sources import CORPORA, TextSource, text_sources
from .treebanks import Annotated, read_alpino, read_conllu, read_tokenised

_TEST_PERCENT, _CALIBRATION_PERCENT = 8, 7
_SENTENCES_IN_A_TEXT = 12
_SHORTEST_OVERLAP = 5


def part_of(text: Text) -> str:
    """It follows from the hash of the text's title, so that no text changes sides when others are added."""
    lot = zlib.crc32(text.group.encode()) % 100
    if lot < _TEST_PERCENT:
        return "test"
    return "calibration" if lot < _TEST_PERCENT + _CALIBRATION_PERCENT else "training"


@dataclass
class Data:
    """`folder` holds the public corpora; docs/training.md describes it."""

    folder: Path
    language: Language
    corpora: Path = CORPORA

    @cached_property
    def sources(self) -> dict[str, TextSource]:
        return text_sources(self.code, self.corpora)

    @property
    def code(self) -> str:
        return self.language.code

    def files(self, *kinds: str) -> list[Path]:
        patterns = filter(None, map(self.language.training.get, kinds))
        return [path for pattern in patterns for path in sorted(self.folder.glob(pattern))]

    def reference(self, part: str) -> list[Text]:
        """The training, calibration or test part of the real text whose style the models follow."""
        return [text for text in self._reference if part_of(text) == part]

    @cached_property
    def _reference(self) -> list[Text]:
        if not self.files("labelled"):
            raise EclipseError(f"{self.folder}: no file matches {self.language.training.get('labelled')}")
        return [text for path in self.files("labelled") for text in self._texts_in(path)]

    @cached_property
    def own_corpora(self) -> dict[str, list[Text]]:
        """The labelled text in corpora/, all of which is for training."""
        corpora: dict[str, list[Text]] = {}
        for path in sorted((self.corpora / self.code).glob("*.marked")):
            # The numbered files are one corpus.
            name = f"{self.code}-{'invented' if path.stem[0].isdigit() else path.stem}"
            corpora.setdefault(name, []).extend(self._texts_in(path))
        for name, source in self.sources.items():
            if (path := self.corpora / "marks" / f"{name}.marks").exists():
                batches = read_marked([attach(path, source)], self.language)
                corpora[name] = titled_texts([paragraph for batch in batches for paragraph in batch])
        return corpora

    def training_texts(self) -> list[Text]:
        """The reference text first, and then our own."""
        own = [text for texts in self.own_corpora.values() for text in texts]
        return shuffled(self.reference("training")) + shuffled(own)

    @property
    def labelled_names(self) -> list[str]:
        return [*(path.name for path in self.files("labelled")), *self.own_corpora]

    def examples(self, texts: list[Text], parse: bool = False) -> list[Example]:
        return make_examples(texts, Frontend(self.code, "eclipse" if parse else "punctuation"))

    def prominence(self) -> list[Text]:
        """Text with labels for prominence, from real speech."""
        return [text for path in self.files("prominence") for text in self._texts_in(path)]

    def later_prominence(self, is_set_aside: bool) -> list[Text]:
        """Prominence in a later labelling: the speakers to learn from, or those set aside for the figures."""
        texts = [text for path in self.files("later_prominence") for text in self._texts_in(path)]
        return [text for text in texts if (part_of(text) != "training") == is_set_aside]

    def unlabelled(self) -> dict[str, Iterator[list[Paragraph]]]:
        """Each source's texts, without the sentences that are set aside for calibration or tests."""
        sources = {name: self._read(source) for name, source in self.sources.items()}
        if sentences := [entry.sentence for entry in self.alpino()] + self.tokenised():
            starts = shuffled(list(range(0, len(sentences), _SENTENCES_IN_A_TEXT)))
            sources[f"{self.code}-treebanks"] = (
                [Paragraph(sentences[at : at + _SENTENCES_IN_A_TEXT])] for at in starts
            )
        return {name: self._usable(texts) for name, texts in sources.items()}

    def _read(self, source: TextSource) -> Iterator[list[Paragraph]]:
        for text in shuffled(source.texts()):
            batches = read_plain(["\n\n".join(map(" ".join, text.paragraphs))], self.language)
            yield [paragraph for batch in batches for paragraph in batch]

    def _usable(self, texts: Iterator[list[Paragraph]]) -> Iterator[list[Paragraph]]:
        aside = {
            stretch
            for text in self.reference("test") + self.reference("calibration")
            for paragraph in text.paragraphs
            for sentence in paragraph.sentences
            for stretch in _stretches(sentence)
        }
        for text in texts:
            kept = [Paragraph([s for s in p.sentences if aside.isdisjoint(_stretches(s))]) for p in text]
            if paragraphs := [unmarked(paragraph) for paragraph in kept if paragraph.sentences]:
                paragraphs[0].starts_text = True
                yield paragraphs

    def _texts_in(self, path: Path) -> list[Text]:
        return titled_texts(read_corpus(path, self.code).paragraphs)

    def alpino(self) -> list[Annotated]:
        return [entry for path in self.files("alpino") for entry in read_alpino(path, self.language)]

    def dependencies(self) -> list[Annotated]:
        return [entry for path in self.files("dependencies") for entry in read_conllu(path, self.language)]

    def tokenised(self) -> list[Sentence]:
        return [
            sentence for path in self.files("tokenised") for sentence in read_tokenised(path, self.language)
        ]

    def cases(self) -> tuple[Cases, Cases, Cooccurrence]:
        large = Cases.find(self.alpino(), self.code)
        counts = count_cooccurrences(large.trees + get_parser(self.code).parse(self.tokenised()))
        return large, Cases.find(self.dependencies(), self.code), counts


def first_words(texts: list[Text], words: int) -> list[Text]:
    """As many whole texts as fit in so many words, and at least one."""
    sizes = accumulate(sum(len(paragraph.words) for paragraph in text.paragraphs) for text in texts)
    return [text for text, size in zip(texts, sizes, strict=True) if size <= words] or texts[:1]


def shuffled(items: list) -> list:
    return random.Random(0).sample(items, len(items))


def _stretches(sentence: Sentence) -> set[tuple[str, ...]]:
    """Another edition may cut or punctuate a sentence otherwise, so runs of words are compared."""
    forms = [word.text.lower() for word in sentence.words]
    return {tuple(forms[at : at + _SHORTEST_OVERLAP]) for at in range(len(forms) - _SHORTEST_OVERLAP + 1)}
