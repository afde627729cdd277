"""Rebuilds the shipped models, from a checkout: python -m eclipse_ssml.training.rebuild DATA [PART...]"""

import argparse
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from pathlib import Path

from eclipse_ssml.analysis.classifiers import Cooccurrence
from eclipse_ssml.analysis.parser import get_parser
from eclipse_ssml.document import Paragraph, Sentence, unmarked
from eclipse_ssml.files import PACKAGE, write_text
from eclipse_ssml.frontend import Frontend
from eclipse_ssml.languages import CODES, Language, get_language
from eclipse_ssml.languages.model_file import ModelFile, save
from eclipse_ssml.models import NAMES
from eclipse_ssml.models.learned.boost import Boosted
from eclipse_ssml.models.learned.decoding import Decoder
from eclipse_ssml.models.learned.examples import Example
from eclipse_ssml.models.stored import read_model, write_model
from eclipse_ssml.reading.corpus import read_corpus

from .classifiers import Cases, count_cooccurrences, fit_decider
from .distil import fit_fast, teach
from .examples import read_examples
from .treebanks import Annotated, read_alpino, read_conllu, read_tokenised
from .vocabulary import build_vocabulary

PARTS = ("vocabulary", "classifiers", "best", "fast", "mbl", "cart")
# Expert labellers put a boundary after 16% of the words and accent 31%; our corpora have a little less.
_BREAK_BIAS = 0.8
_ACCENT_RATE = 0.31
_SENTENCES_IN_A_TEXT = 12


@dataclass
class Data:
    """A language's corpora. docs/models.md describes the folder."""

    folder: Path
    language: Language

    @property
    def code(self) -> str:
        return self.language.code

    def files(self, *kinds: str) -> list[Path]:
        patterns = filter(None, map(self.language.training.get, kinds))
        return [path for pattern in patterns for path in sorted(self.folder.glob(pattern))]

    @property
    def labelled(self) -> list[Path]:
        return self.files("labelled") or sorted((PACKAGE.parent / "corpora" / self.code).glob("*.marked"))

    @cached_property
    def examples(self) -> list[Example]:
        return read_examples(self.labelled, self.code)

    def alpino(self) -> list[Annotated]:
        return [entry for path in self.files("alpino") for entry in read_alpino(path, self.language)]

    def dependencies(self) -> list[Annotated]:
        return [entry for path in self.files("dependencies") for entry in read_conllu(path, self.language)]

    def tokenised(self) -> list[Sentence]:
        return [
            sentence for path in self.files("tokenised") for sentence in read_tokenised(path, self.language)
        ]

    def unlabelled(self) -> list[Sentence]:
        return [entry.sentence for entry in self.alpino() or self.dependencies()] + self.tokenised()

    def cases(self) -> tuple[Cases, Cases, Cooccurrence]:
        large = Cases.find(self.alpino(), self.code)
        counts = count_cooccurrences(large.trees + get_parser(self.code).parse(self.tokenised()))
        return large, Cases.find(self.dependencies(), self.code), counts


def fit_best(examples: Sequence[Example]) -> Decoder:
    return replace(Boosted.fit(examples), break_bias=_BREAK_BIAS, accent_rate=_ACCENT_RATE)


def distil(teacher: Decoder, examples: Sequence[Example], sentences: Sequence[Sentence]) -> Decoder:
    size = _SENTENCES_IN_A_TEXT
    texts = [
        unmarked(Paragraph(list(sentences[at : at + size]), starts_text=True))
        for at in range(0, len(sentences), size)
    ]
    passages = Frontend(examples[0].passage.language.code, "punctuation").passages([texts], until="score")
    student = fit_fast(teacher, examples, [teach(teacher, passage) for passage in passages])
    return replace(student, break_bias=teacher.break_bias, accent_rate=teacher.accent_rate)


def rebuild(data: Data, parts: Sequence[str], folder: Path) -> Iterator[Path]:
    """In the order of PARTS, each of which builds on those before it."""
    labelled = [path.name for path in data.labelled]
    treebanks = [path.name for path in data.files("alpino", "dependencies", "tokenised")]
    for part in (part for part in PARTS if part in parts):
        path = folder / ("vocabulary.tsv" if part == "vocabulary" else f"{part}.model")
        if part == "vocabulary":
            sentences = data.unlabelled() or read_corpus(data.labelled[0], data.code).sentences
            write_text(path, build_vocabulary(data.language, sentences))
        elif part == "classifiers":
            if not data.files("alpino"):
                continue
            save(path, ModelFile(part, data.code, asdict(fit_decider(*data.cases())), treebanks))
        elif part == "fast":
            teacher = read_model(folder / "best.model", data.code)
            assert isinstance(teacher, Decoder)
            student = distil(teacher, data.examples, data.unlabelled())
            write_model(path, "distilled", student, data.code, labelled + treebanks)
        else:
            fit = fit_best if part == "best" else NAMES[part].load_class().fit
            write_model(path, str(NAMES[part].learner), fit(data.examples), data.code, labelled)
        yield path


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder with the public corpora")
    parser.add_argument("parts", nargs="*", default=PARTS, help=f"default: {' '.join(PARTS)}")
    parser.add_argument("--lang", choices=CODES, help="default: all")
    arguments = parser.parse_args()
    for code in [arguments.lang] if arguments.lang else CODES:
        for path in rebuild(
            Data(arguments.data, get_language(code)), arguments.parts, get_language(code).folder
        ):
            print(path.relative_to(PACKAGE), flush=True)


if __name__ == "__main__":
    main()
