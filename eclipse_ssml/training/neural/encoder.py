"""Trains the encoder's adapter and its heads."""

import random
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import torch
from torch.nn import functional
from tqdm import tqdm

from eclipse_ssml.models import load_model
from eclipse_ssml.models.base import Context
from eclipse_ssml.models.neural.encoder import AdaptedRoberta
from eclipse_ssml.models.neural.encoder.base import VOCABULARY, BaseWeights
from eclipse_ssml.models.neural.encoder.pieces import Tokeniser, groups
from eclipse_ssml.training.examples import Example, targets

from .calibration import calibrate
from .descent import Descent, learned_arrays
from .encoder_network import Network, Window, make_head

_WINDOW_PIECES = 256
_STYLE_SPEED = 40
"""A labeller's habits must be learned faster than the network could mistake them for a property of the text."""
_CALIBRATION_SHARE = 8
_BATCHES_FOR_RANGES = 8


@dataclass(frozen=True)
class Schedule:
    passes: int = 2
    step: float = 6e-4
    batch_pieces: int = 560


def fit_weights(
    styles: Sequence[Sequence[Example]],
    schedule: Schedule,
    start: Mapping[str, np.ndarray] | None = None,
    checkpoint: Path | None = None,
) -> dict[str, np.ndarray]:
    """The first group of examples has the style to learn. Each other group gets a bias of its own, which is dropped."""
    torch.manual_seed(0)
    tokeniser, network = Tokeniser(VOCABULARY.fetch() / "tokeniser"), Network(BaseWeights())
    if start:
        network.load_state_dict({name: torch.tensor(values) for name, values in start.items()}, strict=False)
    biases = torch.nn.ParameterList([torch.zeros(len(styles) - 1, 4)])
    windows = [window for style, group in enumerate(styles) for window in _windows(group, style, tokeniser)]
    shuffler = random.Random(0)
    batches = [
        batch
        for _ in range(schedule.passes)
        for batch in _batches(shuffler.sample(windows, len(windows)), schedule.batch_pieces)
    ]
    descent = Descent(torch.nn.ModuleList([network, biases]), schedule.step, len(batches), checkpoint)
    for batch in tqdm(batches[descent.done :], "training", unit="step", leave=False):
        style = torch.tensor([window.style for window in batch for _ in window.answers])
        odds = network(batch) + _STYLE_SPEED * functional.pad(biases[0], (0, 0, 1, 0))[style]
        answers, asked = torch.cat([w.answers for w in batch]), torch.cat([w.asked for w in batch])
        descent.step(
            functional.binary_cross_entropy_with_logits(odds, answers, asked, reduction="sum") / len(odds)
        )
    return learned_arrays(network) | network.input_ranges(batches[:_BATCHES_FOR_RANGES])


def adapt(examples: Sequence[Example]) -> AdaptedRoberta:
    """Trains `best` further on a user's text, of which an eighth is set aside for the thresholds."""
    code = examples[0].passage.language.code
    best = load_model("best", code)
    assert isinstance(best, AdaptedRoberta)
    aside = examples[_CALIBRATION_SHARE - 1 :: _CALIBRATION_SHARE]
    learned = [example for number, example in enumerate(examples, 1) if number % _CALIBRATION_SHARE]
    # A small corpus needs small batches to give enough steps.
    words = sum(len(example.labels) for example in learned)
    schedule = Schedule(passes=3 if words < 10_000 else 2, step=4e-4, batch_pieces=min(560, words // 20))
    model = AdaptedRoberta(
        best.weights | fit_weights([learned], schedule, best.weights), {code: best.calibrations[code]}
    )
    if aside:
        calibrate(model, aside)
    return model


def fit_head(
    states: np.ndarray, answers: np.ndarray, start: Mapping[str, np.ndarray] | None = None, passes: int = 3
) -> dict[str, np.ndarray]:
    """A head for one more question, on states that stay as they are."""
    torch.manual_seed(0)
    head, random = make_head(1), np.random.default_rng(0)
    if start:
        head.load_state_dict({name: torch.tensor(values) for name, values in start.items()})
    batches = [
        b
        for _ in range(passes)
        for b in np.array_split(random.permutation(len(states)), len(states) // 256 + 1)
    ]
    descent = Descent(head, 1e-4 if start else 5e-4, len(batches))
    for batch in batches:
        odds = head(torch.from_numpy(states[batch]).float())[:, 0]
        descent.step(
            functional.binary_cross_entropy_with_logits(odds, torch.from_numpy(answers[batch]).float())
        )
    return learned_arrays(head)


def _windows(examples: Sequence[Example], style: int, tokeniser: Tokeniser) -> Iterator[Window]:
    context = Context()
    for example in examples:
        grouped = list(groups(tokeniser.runs(example.passage, context), _WINDOW_PIECES))
        sizes = [sum(len(run.slots) for run in runs) for runs in grouped]
        answers, asked = (torch.from_numpy(columns).float().split(sizes) for columns in targets([example]))
        for runs, own_answers, own_asked in zip(grouped, answers, asked, strict=True):
            yield Window(runs, own_answers, own_asked, style)


def _batches(windows: Sequence[Window], pieces: int) -> Iterator[list[Window]]:
    batch: list[Window] = []
    for window in windows:
        batch.append(window)
        if sum(other.size for other in batch) >= pieces or window is windows[-1]:
            yield batch
            batch = []
