"""Labelled paragraphs as passages to learn from, their cross-validation, and the file of what was learned."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from tqdm import tqdm

from eclipse_ssml.document import Boundary, Paragraph, unmarked
from eclipse_ssml.errors import EclipseError
from eclipse_ssml.evaluation.scores import labels, score
from eclipse_ssml.frontend import Frontend
from eclipse_ssml.languages.model_file import ModelFile, save
from eclipse_ssml.models.base import Model, Passage
from eclipse_ssml.models.papers.cart import viana_table
from eclipse_ssml.models.papers.columns import Table
from eclipse_ssml.models.papers.mbl import marsi_table
from eclipse_ssml.models.papers.parse_features import parse_table
from eclipse_ssml.reading.corpus import read_corpus
from eclipse_ssml.text.lexicon import Lexicon

_FEWEST_WORDS = 100


@dataclass
class Example:
    """Marked text as a learner gets it. It keeps its features, which every fold needs again."""

    passage: Passage
    labels: np.ndarray
    """For each word its boundary and its accent."""
    prominent: np.ndarray
    """The same as the accents, unless the corpus also labels lesser prominence."""
    group: str
    """Examples of one group, a text or a speaker, stay in one fold."""

    @property
    def inner(self) -> np.ndarray:
        """The words that do not end a sentence."""
        return np.array([word is not s.words[-1] for s in self.passage.sentences for word in s.words])

    @cached_property
    def parse_table(self) -> Table:
        return parse_table(self.passage)

    @cached_property
    def marsi_table(self) -> Table:
        return marsi_table(self.passage)

    @cached_property
    def viana_table(self) -> Table:
        return viana_table(self.passage)


def targets(examples: Sequence[Example]) -> tuple[np.ndarray, np.ndarray]:
    """The answer to each of the four questions, and the words of which each is asked."""
    boundary = np.concatenate([example.labels[:, 0] for example in examples])
    inner = np.concatenate([example.inner for example in examples])
    answers = [np.concatenate([e.prominent for e in examples]), *(boundary >= b for b in Boundary if b)]
    asked = [np.ones_like(inner), inner, inner & answers[1], inner & answers[2]]
    return np.array(answers).T, np.array(asked).T


def read_examples(
    names: Iterable[str | Path],
    lang: str | None,
    format: str | None = None,
    encoding: str | None = None,
    lexicon: Lexicon | None = None,
    parse: bool = True,
) -> list[Example]:
    paragraphs: list[Paragraph] = []
    for name in names:
        document = read_corpus(name, lang, format, encoding, lexicon)
        lang = lang or document.language
        if document.paragraphs and not document.paragraphs[0].starts_text:
            document.paragraphs[0].section, document.paragraphs[0].starts_text = str(name), True
        paragraphs += [paragraph for paragraph in document.paragraphs if paragraph.sentences]
    if not lang or sum(len(paragraph.words) for paragraph in paragraphs) < _FEWEST_WORDS:
        raise EclipseError(f"the corpus is too small to learn from; it needs at least {_FEWEST_WORDS} words")
    return make_examples(
        _texts(paragraphs), Frontend(lang, "eclipse" if parse else "punctuation", lexicon=lexicon)
    )


@dataclass
class Text:
    group: str
    paragraphs: list[Paragraph]


def titled_texts(paragraphs: Sequence[Paragraph]) -> list[Text]:
    """A text's group is its speaker, or else its title."""
    texts: list[Text] = []
    for paragraph in paragraphs:
        if paragraph.starts_text or not texts:
            texts.append(Text(paragraph.speaker or paragraph.section or "", []))
        texts[-1].paragraphs.append(paragraph)
    return texts


def _texts(paragraphs: Sequence[Paragraph]) -> list[Text]:
    """The corpus is cut into twenty parts if its titles give too few groups to make folds of."""
    texts = titled_texts(paragraphs)
    if len({text.group for text in texts}) >= 10:
        return texts
    sentences = [
        Paragraph([sentence], starts_text=paragraph.starts_text and sentence is paragraph.sentences[0])
        for paragraph in paragraphs
        for sentence in paragraph.sentences
    ]
    size = len(sentences) // 20 + 1
    return [Text(str(start), sentences[start : start + size]) for start in range(0, len(sentences), size)]


def make_examples(texts: Sequence[Text], frontend: Frontend) -> list[Example]:
    """The texts as they stand just before a model scores them, with the right marks beside them."""
    labelled = [
        (word, text.group) for text in texts for paragraph in text.paragraphs for word in paragraph.words
    ]
    # Any prominence but 0 or 1 is some model's guess, and no label.
    graded = all(word.prominence in (0, 1, None) for word, _ in labelled)
    originals = iter(labelled)
    batches = (
        list(map(unmarked, text.paragraphs))
        for text in tqdm(texts, "reading", unit="text", delay=2, leave=False)
    )
    examples = []
    for passage in frontend.passages(batches, until="score"):
        words, groups = zip(*(next(originals) for _ in passage.words), strict=True)
        prominent = [bool(word.accent or (graded and word.prominence)) for word in words]
        examples.append(Example(passage, labels(words), np.array(prominent), groups[0]))
    return examples


def split_folds(examples: Sequence[Example], folds: int) -> Iterator[tuple[list[Example], list[Example]]]:
    groups = {group: number % folds for number, group in enumerate(dict.fromkeys(e.group for e in examples))}
    if len(groups) < 2:
        raise EclipseError("the corpus is one sentence; mark where its sentences end")
    for fold in sorted(set(groups.values())):
        yield (
            [e for e in examples if groups[e.group] != fold],
            [e for e in examples if groups[e.group] == fold],
        )


def assess(trials: Iterable[tuple[Model, Sequence[Example]]]) -> dict[str, Any]:
    """The scores of each model on its own examples, taken together."""
    right, guessed, prominent, agreed = [], [], [], []
    lengths: list[int] = []
    for model, examples in trials:
        frontend = Frontend(examples[0].passage.language.code, model)
        memory = frontend.new_memory()
        for example in examples:
            example.passage.memory, words = memory, example.passage.words
            for word in words:
                word.clear_marks()
            frontend.run_stages(example.passage, start="score")
            right.append(example.labels)
            guessed.append(labels(words))
            prominent.append(example.prominent)
            agreed += [
                bool(word.accent) if word.prominence is None else word.prominence >= 0.5 for word in words
            ]
            lengths += [len(sentence.words) for sentence in example.passage.sentences]
    accuracy = round(100 * float(np.mean(np.concatenate(prominent) == agreed)), 2)
    return score(np.vstack(right), np.vstack(guessed), lengths) | {"prominence": {"accuracy": accuracy}}


def cross_validate(
    fit: Callable[[Sequence[Example]], Model], examples: Sequence[Example], folds: int
) -> dict[str, Any]:
    splits = tqdm(list(split_folds(examples, folds)), "cross-validating", unit="fold", leave=False)
    return assess((fit(train), test) for train, test in splits)


def write_model(path: Path, learner: str, model: Any, code: str, trained_on: Sequence[str]) -> None:
    save(path, ModelFile(learner, code, asdict(model), list(trained_on)))
