"""Fits the classifier of homographs. The penalties were chosen by cross-validation on what is not set aside."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from pathlib import Path

import numpy as np

from eclipse_ssml.analysis.parser import get_parser
from eclipse_ssml.document import Paragraph, Sentence, Word
from eclipse_ssml.files import replacing, write_text
from eclipse_ssml.frontend import Frontend
from eclipse_ssml.languages import fold
from eclipse_ssml.models.homographs.classifier import (
    STEP,
    CueWeights,
    StateWeights,
    evidence,
    own_state,
    places,
)
from eclipse_ssml.models.homographs.cues import REACH, Surroundings
from eclipse_ssml.models.neural.encoder import AdaptedRoberta
from eclipse_ssml.phonetics.homographs import homographs

from .examples import Example, HomographData
from .regression import Choices, Penalties, fit_dense_classes, fit_hashed_classes

FOLDS = 5
_CLASS_CUES, _COMPANY_CUES = 2**17, 2**19
_AXES = 192
_ENCODED_OF_A_SENSE = {"wikipedia": 12, "novels": 10, "written": 40, "treebank": 0}
"""The encoder is slow, so it reads only so many examples of each sense."""
_ENCODED_TOGETHER = 8
CUE_PENALTIES = Penalties(shared=0.3, own=1.5, bias=0.3, further=0.3)
STATE_PENALTIES = Penalties(shared=1.0, own=10.0, bias=3.0, further=3.0)


@dataclass
class Fitting:
    """`work` keeps the tags and the encoder's states, so that an interrupted run goes on where it stopped."""

    data: HomographData
    work: Path

    @cached_property
    def examples(self) -> list[Example]:
        return [example for example in self.data.examples() if not example.is_set_aside]

    def cue_weights(self) -> CueWeights:
        by_class, company = self.cue_choices.fit(CUE_PENALTIES)
        return CueWeights(
            self._classes, _rounded(company), self.cue_choices.rows, by_class.astype(np.float32)
        )

    def state_weights(self, encoder: AdaptedRoberta) -> StateWeights:
        weights, choices = self.state_choices(encoder)
        dense, further = choices.fit(STATE_PENALTIES)
        own = further[:-1].reshape(len(dense), _AXES)
        weights.weights = np.column_stack([dense, own, np.full(len(dense), further[-1])]).astype(np.float16)
        return weights

    @cached_property
    def cue_choices(self) -> Choices:
        around = [Surroundings(e.words, e.index, e.form, self.data.language) for e in self.examples]
        classes = self._classes[np.array([own.grammar() for own in around]) % _CLASS_CUES].sum(1) * STEP
        choices = Choices(homographs(self.data.language.code), _COMPANY_CUES)
        for example, own, shown in zip(self.examples, around, evidence(classes), strict=True):
            cues = np.array(own.company())
            further = [
                (places(example.form, number, cues, _COMPANY_CUES), np.full(len(cues), float(number > 0)))
                for number in range(len(choices.rows[example.form]))
            ]
            choices.add(example, shown, further)
        return choices

    def state_choices(self, encoder: AdaptedRoberta) -> tuple[StateWeights, Choices]:
        """The cues' scores come from folds that have not seen the example, as they will be in use."""
        from_cues = self.cue_choices.cross_validated(CUE_PENALTIES, FOLDS)
        drawn = self.drawn()
        windows = [window(self.examples[number]) for number in drawn]
        encoded = self.states([words for words, _ in windows], encoder)
        states = np.array([own[index] for own, (_, index) in zip(encoded, windows, strict=True)])
        centre = own_state(states).mean(0)
        _, spread, axes = np.linalg.svd(own_state(states) - centre, full_matrices=False)
        scale = np.sqrt(len(states) / _AXES) / np.sqrt(spread[:_AXES] * spread[:_AXES].mean())
        classes = self._classes_from_states(drawn, encoded, centre)
        table = homographs(self.data.language.code)
        choices = Choices(table, sum(map(len, table.values())) * _AXES + 1)
        half = (4 * axes[:_AXES].T * scale).astype(np.float16)
        weights = StateWeights(encoder.digest, classes, half, centre, choices.rows, np.empty(0))
        for number, features in zip(drawn, weights.features(states), strict=True):
            example = self.examples[number]
            further = [
                (np.r_[row * _AXES : (row + 1) * _AXES, choices.size - 1], np.r_[features[-_AXES:], score])
                for row, score in zip(choices.rows[example.form], from_cues[number], strict=False)
            ]
            choices.add(example, features[:-_AXES], further, drawn[number])
        return weights, choices

    def drawn(self) -> dict[int, float]:
        """The numbers of the examples for the encoder, each with how many examples it stands for."""
        groups: dict[tuple[str, str, str], list[int]] = {}
        for number, example in enumerate(self.examples):
            groups.setdefault((example.source, example.form, example.sense), []).append(number)
        kept = {group: numbers[: _ENCODED_OF_A_SENSE[group[0]]] for group, numbers in groups.items()}
        return {n: len(groups[group]) / len(numbers) for group, numbers in kept.items() for n in numbers}

    def states(self, sentences: Sequence[list[Word]], encoder: AdaptedRoberta) -> list[np.ndarray]:
        """Some sentences are read as one text, since in use most have text before them."""
        folder = self.work / f"states-{encoder.digest}"
        folder.mkdir(parents=True, exist_ok=True)
        paths = [folder / f"{_key(words)}.npy" for words in sentences]
        missing = (
            pair for pair in sorted(dict(zip(paths, sentences, strict=True)).items()) if not pair[0].exists()
        )
        frontend = Frontend(self.data.language.code, encoder, lazy=True)
        while batch := list(islice(missing, _ENCODED_TOGETHER)):
            passages = frontend.passages(
                [[Paragraph([Sentence(words)]) for _, words in batch]], until="score"
            )
            states = np.vstack([encoder.word_states(own, own.memory.phraser) for own in passages])
            for path, words in batch:
                with replacing(path) as draft, draft.open("wb") as file:
                    np.save(file, states[: len(words)].astype(np.float16))
                states = states[len(words) :]
        return [np.load(path) for path in paths]

    @cached_property
    def _classes(self) -> np.ndarray:
        """It learns from all words but the homographs, whose automatic tags are the least sure."""
        sentences = {e.text: e.words for e in self.examples if e.source != "treebank"}
        tagged = [*self.data.treebank, *((words, self._tags[_key(words)]) for words in sentences.values())]
        language, cues, answers = self.data.language, [], []
        for words, tags in tagged:
            for index, answer in self._class_numbers(words, tags):
                if (form := fold(words[index].text)) not in homographs(language.code):
                    cues.append(np.array(Surroundings(words, index, form, language).grammar()) % _CLASS_CUES)
                    answers.append(answer)
        return _rounded(fit_hashed_classes(np.array(cues), np.array(answers), _CLASS_CUES))

    def _classes_from_states(
        self, drawn: dict[int, float], encoded: list[np.ndarray], centre: np.ndarray
    ) -> np.ndarray:
        states, answers = [], []
        for example, own in zip(map(self.examples.__getitem__, drawn), encoded, strict=True):
            words, place = window(example)
            tags = self._tags[_key(example.words)][example.index - place :][: len(words)]
            for index, answer in self._class_numbers(words, tags):
                if index != place:
                    states.append(own_state(own[index]) - centre)
                    answers.append(answer)
        return fit_dense_classes(np.array(states), np.array(answers)).astype(np.float32)

    def _class_numbers(self, words: list[Word], tags: list[str]) -> list[tuple[int, int]]:
        numbers = {tag: number for number, tag in enumerate(self.data.settings["classes"].values())}
        return [
            (index, numbers[tag])
            for index, (word, tag) in enumerate(zip(words, tags, strict=True))
            if tag in numbers and word.text.isalpha() and self.data.language.is_content_word(fold(word.text))
        ]

    @cached_property
    def _tags(self) -> dict[str, list[str]]:
        path = self.work / f"tags-{self.data.language.code}.json"
        tags: dict[str, list[str]] = json.loads(path.read_bytes()) if path.exists() else {}
        sentences = {_key(e.words): Sentence(e.words) for e in self.examples if e.source != "treebank"}
        if missing := [key for key in sentences if key not in tags]:
            found = get_parser(self.data.language.code).tags([sentences[key] for key in missing])
            tags |= zip(missing, found, strict=True)
            write_text(path, json.dumps(tags))
        return tags


def window(example: Example) -> tuple[list[Word], int]:
    """What the encoder reads of an example, and the homograph's place in that. The novels' sentences are cut short."""
    if example.source != "novels":
        return example.words, example.index
    start = max(0, example.index - REACH)
    return example.words[start : example.index + REACH], example.index - start


def _key(words: Sequence[Word]) -> str:
    return hashlib.sha256(" ".join(word.written for word in words).encode()).hexdigest()[:16]


def _rounded(weights: np.ndarray) -> np.ndarray:
    return np.rint(weights / STEP).clip(-127, 127).astype(np.int8)
