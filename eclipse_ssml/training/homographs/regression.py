"""Logistic regression, among word classes and among the senses of a homograph."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy import optimize, sparse, special

from .examples import Example

_HASHED_PENALTY, _DENSE_PENALTY = 3.0, 30.0
_MOST_SENSES = 3


class Penalties(NamedTuple):
    """On the squares of the weights."""

    shared: float
    """For the word classes, in all homographs that have the same senses."""
    own: float
    """For the word classes, in one homograph."""
    bias: float
    further: float


class Choices:
    """Examples of the choice among a homograph's senses, each of which has a row of weights for the word classes."""

    def __init__(self, table: Mapping[str, Iterable[str]], size: int) -> None:
        self.size = size
        """The number of further features."""
        self.examples: list[Example] = []
        self._senses = {form: list(senses) for form, senses in table.items()}
        pairs = [(form, sense) for form, senses in table.items() for sense in senses]
        self.rows = {form: [row for row, pair in enumerate(pairs) if pair[0] == form] for form in table}
        # A final s sets plurals and third persons apart from their stems.
        kinds = [
            f"{sense} {sorted(table[form])} {form[:-1] in table or form[-2:] == 'es'}"
            for form, sense in pairs
        ]
        self._kinds = np.unique(kinds, return_inverse=True)[1]
        self._is_usual = np.array([sense == self._senses[form][0] for form, sense in pairs])
        self._entries: list[tuple[np.ndarray, np.ndarray]] = []
        self._counts: list[float] = []
        self._width = 0

    def add(
        self,
        example: Example,
        classes: np.ndarray,
        further: Sequence[tuple[np.ndarray, np.ndarray]],
        count: float = 1,
    ) -> None:
        """`further` has the columns and the values of each sense's other features."""
        self._width = width = len(classes)
        for row, (columns, values) in zip(self.rows[example.form], further, strict=True):
            own, shared = np.arange(width) + width * np.array([[row], [len(self._kinds) + self._kinds[row]]])
            all_columns = np.concatenate(
                [[self.size + 2 * len(self._kinds) * width], columns, self.size + own, self.size + shared]
            )
            self._entries.append(
                (all_columns, np.concatenate([[self._is_usual[row]], values, classes, classes]))
            )
        self._entries += [(np.empty(0, int), np.empty(0))] * (_MOST_SENSES - len(further))
        self.examples.append(example)
        self._counts.append(count)

    def fit(self, penalties: Penalties) -> tuple[np.ndarray, np.ndarray]:
        """Each sense's weights for the classes, and the weights of the further features."""
        weights = self._fit(self._matrix(), penalties, np.ones(len(self.examples)))
        own, shared = weights[self.size : -1].reshape(2, len(self._kinds), self._width)
        own[:, -1] += weights[-1] * self._is_usual
        return own + shared[self._kinds], weights[: self.size]

    def cross_validated(self, penalties: Penalties, folds: int) -> np.ndarray:
        """The scores of each example's senses, by weights that were fitted without its fold."""
        matrix, lots = self._matrix(), np.array([example.lot // 10 % folds for example in self.examples])
        scores = np.zeros((len(lots), _MOST_SENSES))
        for fold in range(folds):
            own = (matrix @ self._fit(matrix, penalties, lots != fold)).reshape(scores.shape)
            scores[lots == fold] = own[lots == fold]
        return scores + self._absent()

    def answers(self) -> np.ndarray:
        return np.array([self._senses[example.form].index(example.sense) for example in self.examples])

    def _absent(self) -> np.ndarray:
        sizes = np.array([[len(self._senses[example.form])] for example in self.examples])
        return np.where(np.arange(_MOST_SENSES) < sizes, 0, -1e4)

    def _matrix(self) -> Any:
        columns, values = zip(*self._entries, strict=True)
        starts = np.cumsum([0, *map(len, columns)])
        shape = len(columns), self.size + 2 * len(self._kinds) * self._width + 1
        return sparse.csr_array((np.concatenate(values), np.concatenate(columns), starts), shape)

    def _fit(self, matrix: Any, penalties: Penalties, is_used: np.ndarray) -> np.ndarray:
        own = np.tile([penalties.own] * (self._width - 1) + [penalties.bias], len(self._kinds))
        strengths = np.r_[np.full(self.size, penalties.further), own, np.full(len(own), penalties.shared), 1]
        used = np.unique(matrix.indices[matrix.data != 0])
        matrix, absent, answers = matrix[:, used], self._absent(), self.answers()
        counts = is_used * np.array(self._counts)

        def loss(weights: np.ndarray) -> tuple[float, np.ndarray]:
            value, slopes = _surprise((matrix @ weights).reshape(absent.shape) + absent, answers, counts)
            return value, matrix.T @ slopes.ravel()

        weights = np.zeros(len(strengths))
        weights[used] = _minimise(loss, strengths[used], 150)
        return weights


def fit_hashed_classes(cues: np.ndarray, answers: np.ndarray, size: int) -> np.ndarray:
    """A row of `cues` holds an example's hashed cues."""
    starts = np.arange(len(cues) + 1) * cues.shape[1]
    matrix = sparse.csr_array((np.ones(cues.size, np.float32), cues.ravel(), starts), (len(cues), size))
    return _fit_classes(matrix, answers, _HASHED_PENALTY, np.bincount(cues.ravel(), minlength=size))


def fit_dense_classes(states: np.ndarray, answers: np.ndarray) -> np.ndarray:
    """The last row holds the biases."""
    matrix = np.column_stack([states, np.ones(len(states), np.float32)])
    return _fit_classes(matrix, answers, _DENSE_PENALTY, (matrix**2).sum(0))


def _fit_classes(matrix: Any, answers: np.ndarray, penalty: float, sizes: np.ndarray) -> np.ndarray:
    """The weights of common features are searched in smaller steps, which takes far fewer rounds."""
    shape = matrix.shape[1], answers.max() + 1
    steps = 1 / np.sqrt(penalty + sizes[:, None] / 20)

    def loss(weights: np.ndarray) -> tuple[float, np.ndarray]:
        scores = matrix @ (weights.reshape(shape) * steps).astype(np.float32)
        value, slopes = _surprise(scores, answers, np.ones(len(answers), np.float32))
        return value, (matrix.T @ slopes * steps).ravel()

    return _minimise(loss, np.repeat(penalty * steps**2, shape[1]), 50).reshape(shape) * steps


def _surprise(scores: np.ndarray, answers: np.ndarray, counts: np.ndarray) -> tuple[float, np.ndarray]:
    """The cross-entropy, and its slope for each score."""
    logs, right = special.log_softmax(scores, axis=1), (np.arange(len(answers)), answers)
    slopes = np.exp(logs)
    slopes[right] -= 1
    return -float(logs[right].astype(float) @ counts), slopes * counts[:, None]


def _minimise(
    loss: Callable[[np.ndarray], tuple[float, np.ndarray]], strengths: np.ndarray, rounds: int
) -> np.ndarray:
    def penalised(weights: np.ndarray) -> tuple[float, np.ndarray]:
        value, slopes = loss(weights)
        return value + strengths @ weights**2 / 2, slopes + strengths * weights

    options = {"maxiter": rounds, "maxcor": 5}
    return np.asarray(
        optimize.minimize(penalised, np.zeros(len(strengths)), jac=True, method="L-BFGS-B", options=options).x
    )
