"""Decision trees as arrays, so that a stored model outlives any version of scikit-learn."""

from dataclasses import dataclass
from typing import Any

import numpy as np

_GRID = 2.0**16  # Leaves on a grid add up exactly, in whatever order.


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

    @classmethod
    def boost(cls, features: np.ndarray, labels: np.ndarray, **settings: Any) -> "Forest":
        """Gives log odds."""
        from sklearn.ensemble import GradientBoostingClassifier

        if len(np.unique(labels)) < 2:
            empty = np.zeros(0, np.int32)
            return cls(empty, empty, empty, empty.reshape(0, 2), empty, 8.0 if labels.any() else -8.0, 0)
        model = GradientBoostingClassifier(random_state=0, **settings).fit(features, labels)
        trees = [stage.tree_ for stage in model.estimators_[:, 0]]
        values = [np.round(tree.value[:, 0, 0] * model.learning_rate * _GRID) / _GRID for tree in trees]
        return cls._of(trees, values, bias=float(np.log(labels.mean() / (1 - labels.mean()))))

    @classmethod
    def grow(cls, features: np.ndarray, labels: np.ndarray, **settings: Any) -> "Forest":
        """One tree, which gives the share of true labels in a leaf."""
        from sklearn.tree import DecisionTreeClassifier

        model = DecisionTreeClassifier(criterion="entropy", random_state=0, **settings).fit(features, labels)
        weights = model.tree_.value[:, 0]
        return cls._of([model.tree_], [weights @ model.classes_.astype(float) / weights.sum(1)], bias=0.0)

    @classmethod
    def _of(cls, trees: list[Any], values: list[np.ndarray], bias: float) -> "Forest":
        sizes = np.array([tree.node_count for tree in trees])
        roots = sizes.cumsum() - sizes
        children = np.vstack([np.column_stack([tree.children_left, tree.children_right]) for tree in trees])
        leaves = children[:, 0] < 0
        children += np.repeat(roots, sizes)[:, None]
        children[leaves] = np.flatnonzero(leaves)[:, None]
        return cls(
            roots=roots.astype(np.int32),
            feature=(np.concatenate([tree.feature for tree in trees]) * ~leaves).astype(np.int32),
            threshold=np.concatenate([tree.threshold for tree in trees]),
            children=children.astype(np.int32),
            value=np.concatenate(values),
            bias=bias,
            depth=max(tree.max_depth for tree in trees),
        )

    def predict(self, features: np.ndarray) -> np.ndarray:
        flat, children = features.ravel(), self.children.ravel()
        starts = (np.arange(len(features), dtype=np.int32) * features.shape[1])[:, None]
        sums = [np.zeros(0)]
        for rows in np.array_split(
            starts, len(features) * len(self.roots) // 50_000 + 1
        ):  # To stay in the cache.
            nodes = np.broadcast_to(self.roots, (len(rows), len(self.roots)))
            for _ in range(min(self.depth, len(self.value))):
                right = flat.take(rows + self.feature.take(nodes)) > self.threshold.take(nodes)
                nodes = children.take(2 * nodes + right)
            sums.append(self.value.take(nodes).sum(1))
        return np.concatenate(sums) + self.bias
