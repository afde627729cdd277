"""A network with one hidden layer over symbolic features, in whole numbers so that every machine agrees."""

import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np


def one_hot(rows: np.ndarray, size: int) -> Any:
    from scipy.sparse import csr_matrix

    starts = np.arange(0, rows.size + 1, rows.shape[1])
    return csr_matrix((np.ones(rows.size, np.float32), rows.ravel(), starts), (len(rows), size))


@dataclass
class Network:
    embeddings: np.ndarray
    hidden_bias: np.ndarray
    weights: np.ndarray
    scale: float
    bias: np.ndarray

    @classmethod
    def fit(cls, rows: np.ndarray, size: int, targets: np.ndarray, hidden: int, epochs: int) -> "Network":
        """Regression on the targets, with smaller steps in each third of the epochs."""
        from sklearn.neural_network import MLPRegressor

        features, targets = one_hot(rows, size), targets.astype(np.float32)
        model = MLPRegressor(
            hidden_layer_sizes=(hidden,), alpha=0.05, batch_size=512, warm_start=True, random_state=0
        )
        with warnings.catch_warnings(action="ignore"):  # It is not meant to converge.
            for step in (3e-3, 1e-3, 2e-4):
                model.set_params(learning_rate_init=step, max_iter=epochs // 3).fit(features, targets)
        first, second = model.coefs_
        unit, out_unit = float(abs(first).max()) / 127, float(abs(second).max()) / 30_000
        return cls(
            np.round(first / unit).astype(np.int8),
            np.round(model.intercepts_[0] / unit).astype(np.int16),
            np.round(second / out_unit).astype(np.int16),
            unit * out_unit,
            model.intercepts_[1].astype(float),
        )

    def predict(self, rows: np.ndarray) -> np.ndarray:
        hidden = np.tile(self.hidden_bias, (len(rows), 1))
        for slot in rows.T:
            hidden += self.embeddings.take(slot, axis=0)
        return np.maximum(hidden, 0).astype(float) @ self.weights.astype(float) * self.scale + self.bias
