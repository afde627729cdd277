"""Decision trees as arrays, so that a stored model outlives any version of scikit-learn."""

from dataclasses import dataclass

import numpy as np


@dataclass
class Forest:
    """A node's children are `children[node]`, the left one first; a leaf is its own child."""

    roots: np.ndarray
    feature: np.ndarray
    threshold: np.ndarray
    children: np.ndarray
    value: np.ndarray
    bias: float
    depth: int

    def predict(self, features: np.ndarray) -> np.ndarray:
        flat, children = features.ravel(), self.children.ravel()
        starts = (np.arange(len(features), dtype=np.int32) * features.shape[1])[:, None]
        sums = [np.zeros(0)]
        # A part at a time stays in the processor's cache.
        for rows in np.array_split(starts, len(features) * len(self.roots) // 50_000 + 1):
            nodes = np.broadcast_to(self.roots, (len(rows), len(self.roots)))
            for _ in range(min(self.depth, len(self.value))):
                right = flat.take(rows + self.feature.take(nodes)) > self.threshold.take(nodes)
                nodes = children.take(2 * nodes + right)
            sums.append(self.value.take(nodes).sum(1))
        return np.concatenate(sums) + self.bias
