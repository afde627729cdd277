"""The encoder in PyTorch, for training: XLM-RoBERTa's own weights stay fixed, and low-rank changes are learned."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from eclipse_ssml.models.neural.calibrated import RECENCY_STEPS
from eclipse_ssml.models.neural.encoder.base import (
    FIXED_LAYERS,
    HEADS,
    LAYERS,
    MATRICES,
    NORMS,
    WIDTH,
    BaseWeights,
)
from eclipse_ssml.models.neural.encoder.pieces import Run, View, joined

_RANK = 32
_HIDDEN = 256
_DROPOUT = 0.1
_HAS_BFLOAT = hasattr(torch.cpu, "get_capabilities") and torch.cpu.get_capabilities().get("avx512_bf16")
_PRECISION = torch.bfloat16 if _HAS_BFLOAT else torch.float32
"""Matrix products in 16 bits are four times as fast where the processor has them, and slower elsewhere."""


@dataclass
class Window:
    """Some runs of one text, end to end."""

    runs: list[Run]
    answers: Tensor
    asked: Tensor
    style: int
    """Which labeller's habits it shows; 0 is the style to learn."""
    fixed_states: Tensor | None = None
    """What the fixed layers make of it, which is the same in each pass."""

    def joined(self, field: str) -> Tensor:
        return torch.from_numpy(joined(self.runs, field))

    @property
    def size(self) -> int:
        return sum(len(run.pieces) for run in self.runs)

    def mask(self) -> Tensor:
        """Each run sees itself and the pieces just before it, as it does in use."""
        visible = torch.zeros(self.size, self.size, dtype=torch.bool)
        view = View(self.runs)
        for own, seen in zip(view.own, view.seen, strict=True):
            visible[own[0] : own[-1] + 1, seen] = True
        return visible


class _Adapted(nn.Module):
    def __init__(self, base: BaseWeights, name: str, learns: bool) -> None:
        super().__init__()
        self.fixed, self.learns = torch.tensor(base[f"{name}.weight"], dtype=_PRECISION), learns
        self.bias = nn.Parameter(torch.tensor(base[f"{name}.bias"]), learns)
        self.seen: list[Tensor] | None = None
        if learns:
            outputs, inputs = self.fixed.shape
            self.down = nn.Parameter(torch.randn(inputs, _RANK) / inputs**0.5)
            self.up = nn.Parameter(torch.zeros(_RANK, outputs))

    def forward(self, states: Tensor) -> Tensor:
        if self.seen is not None:
            self.seen.append(torch.stack([states.amin(0), states.amax(0)]).float())
        states = states.to(_PRECISION)
        result = functional.linear(states, self.fixed, self.bias.to(_PRECISION))
        if self.learns:
            result.addmm_(states @ self.down.to(_PRECISION), self.up.to(_PRECISION))
        return result


def _norm(base: BaseWeights, name: str, learns: bool) -> nn.LayerNorm:
    norm = nn.LayerNorm(WIDTH)
    norm.load_state_dict({part: torch.tensor(base[f"{name}.{part}"]) for part in ("weight", "bias")})
    return norm.requires_grad_(learns)


class _Layer(nn.ModuleDict):
    def __init__(self, base: BaseWeights, number: int) -> None:
        prefix, self.learns = f"encoder.layer.{number}.", number >= FIXED_LAYERS
        super().__init__(
            {ours: _Adapted(base, prefix + theirs, self.learns) for ours, theirs in MATRICES.items()}
            | {ours: _norm(base, prefix + theirs, self.learns) for ours, theirs in NORMS.items()}
        )

    def forward(self, states: Tensor, masks: Sequence[Tensor]) -> Tensor:
        sizes = [len(mask) for mask in masks]
        queries, keys, values = (
            self[name](states).view(1, -1, HEADS, WIDTH // HEADS).transpose(1, 2).split(sizes, 2)
            for name in ("query", "key", "value")
        )
        attended = torch.cat(
            list(map(functional.scaled_dot_product_attention, queries, keys, values, masks)), 2
        )
        merged = self["merge"](attended.transpose(1, 2).reshape(-1, WIDTH))
        states = self["attention_norm"](states + self._dropped(merged))
        change = self["contract"](functional.gelu(self["expand"](states)))
        return self["output_norm"](states + self._dropped(change))

    def _dropped(self, states: Tensor) -> Tensor:
        return functional.dropout(states, _DROPOUT, self.training and self.learns)


def make_head(outputs: int) -> nn.Sequential:
    return nn.Sequential(
        nn.Dropout(_DROPOUT), nn.Linear(3 * WIDTH, _HIDDEN), nn.ReLU(), nn.Linear(_HIDDEN, outputs)
    )


class Network(nn.Module):
    def __init__(self, base: BaseWeights) -> None:
        super().__init__()
        self._base, self._places = base, base["embeddings.position_embeddings.weight"]
        self._kind = base["embeddings.token_type_embeddings.weight"][0]
        self.embedding_norm = _norm(base, "embeddings.LayerNorm", False)
        self.layers = nn.ModuleList(_Layer(base, number) for number in range(LAYERS))
        self.recency = nn.Parameter(torch.zeros(len(RECENCY_STEPS) + 1, WIDTH))
        self.marks = make_head(4)

    def forward(self, windows: Sequence[Window]) -> Tensor:
        """A row of log odds for each word."""
        masks = [window.mask() for window in windows]
        states = torch.cat(list(map(self._fixed_states, windows, masks))).float()
        states = states + self.recency[torch.cat([window.joined("recency") for window in windows])]
        for layer in list(self.layers)[FIXED_LAYERS:]:
            states = layer(states, masks)
        runs = [run for window in windows for run in window.runs]
        starts = np.cumsum([0, *(len(run.pieces) for run in runs)])
        slots = np.vstack([run.slots + start for run, start in zip(runs, starts, strict=False)])
        return self.marks(states[torch.from_numpy(slots)].flatten(1))

    @torch.no_grad()
    def input_ranges(self, batches: Sequence[Sequence[Window]]) -> dict[str, np.ndarray]:
        """The usual lowest and highest value of each input to each matrix."""
        matrices = {name: module for name, module in self.named_modules() if isinstance(module, _Adapted)}
        seen: dict[str, list[Tensor]] = {name: [] for name in matrices}
        for name, matrix in matrices.items():
            matrix.seen = seen[name]
        self.eval()
        for batch in batches:
            self([replace(window, fixed_states=None) for window in batch])
        return {f"{name}.range": torch.stack(own).mean(0).half().numpy() for name, own in seen.items()}

    @torch.no_grad()
    def _fixed_states(self, window: Window, mask: Tensor) -> Tensor:
        if window.fixed_states is None:
            pieces = self._base.piece_vectors((n, n + 1) for n in window.joined("pieces").tolist())
            embedded = pieces + self._places[window.joined("positions").numpy()] + self._kind
            states = self.embedding_norm(torch.from_numpy(embedded))
            for layer in list(self.layers)[:FIXED_LAYERS]:
                states = layer(states, [mask])
            window.fixed_states = states.half()
        return window.fixed_states
