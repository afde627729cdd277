"""Hearing's `Network` in PyTorch, for training."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from eclipse_ssml.hearing.network import Network


class Learner(nn.Module):
    def __init__(self, widths: Sequence[int], kernels: Sequence[int], dropout: float) -> None:
        super().__init__()
        shapes = zip(pairwise(widths), kernels, strict=True)
        self.layers = nn.ModuleList(nn.Conv1d(*own, kernel, padding="same") for own, kernel in shapes)
        self._dropout, self._gap = dropout, max(kernels) // 2

    def forward(self, sequences: Sequence[np.ndarray]) -> Tensor:
        """All their rows, end to end. Between the sequences lie zeros, so that none sees another."""
        is_own = torch.cat([torch.arange(len(own) + self._gap) < len(own) for own in sequences])
        rows = torch.from_numpy(np.vstack([np.pad(own, [(0, self._gap), (0, 0)]) for own in sequences]))
        values = rows.float().T[None]
        for number, layer in enumerate(self.layers):
            values = layer(functional.dropout(values.relu(), self._dropout) * is_own if number else values)
        return values[0].T[is_own]

    def network(self) -> Network:
        arrays = [own.detach().half().numpy() for own in self.parameters()]
        return Network(list(zip(arrays[::2], arrays[1::2], strict=True)))


def batches(count: int, size: int, passes: int, random: np.random.Generator) -> list[np.ndarray]:
    return [
        own for _ in range(passes) for own in np.array_split(random.permutation(count), count // size + 1)
    ]
