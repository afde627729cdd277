"""Labelled paragraphs as passages to learn from, and their cross-validation."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from eclipse_ssml.document import Paragraph, unmarked
from eclipse_ssml.errors import EclipseError
from eclipse_ssml.evaluation.scores import labels, score
from eclipse_ssml.frontend import Frontend
from eclipse_ssml.models.base import Model
from eclipse_ssml.models.examples import Example
from eclipse_ssml.reading.corpus import read_corpus
from eclipse_ssml.text.lexicon import Lexicon

_FEWEST_WORDS = 100


Learner = Callable[[Sequence[Example]], Model]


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
    """Grouped by speaker, or else by title."""
    texts: list[Text] = []
    for paragraph in paragraphs:
        if paragraph.starts_text or not texts:
            texts.append(Text(paragraph.speaker or paragraph.section or "", []))
        texts[-1].paragraphs.append(paragraph)
    return texts


def _texts(paragraphs: Sequence[Paragraph]) -> list[Text]:
    """Cut into twenty parts if the titles give too few groups to make folds of."""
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
    from tqdm import tqdm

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
        for example in examples:
            words = example.passage.words
            for word in words:
                word.clear_marks()
            Frontend(example.passage.language.code, model).run_stages(example.passage, start="score")
            right.append(example.labels)
            guessed.append(labels(words))
            prominent.append(example.prominent)
            agreed += [
                bool(word.accent) if word.prominence is None else word.prominence >= 0.5 for word in words
            ]
            lengths += [len(sentence.words) for sentence in example.passage.sentences]
    accuracy = round(100 * float(np.mean(np.concatenate(prominent) == agreed)), 2)
    return score(np.vstack(right), np.vstack(guessed), lengths) | {"prominence": {"accuracy": accuracy}}


def cross_validate(learner: Learner, examples: Sequence[Example], folds: int) -> dict[str, Any]:
    from tqdm import tqdm

    splits = tqdm(list(split_folds(examples, folds)), "cross-validating", unit="fold", leave=False)
    return assess((learner(train), test) for train, test in splits)
