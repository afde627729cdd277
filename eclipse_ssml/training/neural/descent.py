"""Gradient descent with PyTorch, as both networks are trained: a short warm-up, and then ever smaller steps."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import torch

from eclipse_ssml.files import replacing

_WARM_UP = 0.04
_MUON_STEP = 0.02
_STEPS_BETWEEN_CHECKPOINTS = 200


class Descent:
    """With a checkpoint, it goes on where an interrupted run stopped: skip the first `done` batches.

    Adam moves the weights, except the `matrices`. Muon moves those, and teaches a new network sooner.
    """

    def __init__(
        self,
        module: torch.nn.Module,
        step: float,
        steps: int,
        checkpoint: Path | None = None,
        matrices: Sequence[torch.Tensor] = (),
    ) -> None:
        self._learned = [values for values in module.parameters() if values.requires_grad]
        others = [values for values in self._learned if all(values is not own for own in matrices)]
        self._optimisers: list[torch.optim.Optimizer] = [
            torch.optim.Adam(others, step, betas=(0.9, 0.98), fused=True)
        ]
        if matrices:
            self._optimisers.append(torch.optim.Muon(matrices, _MUON_STEP, weight_decay=0.01))
        self._module, self._steps, self._checkpoint = module, steps, checkpoint
        self._largest_steps = [optimiser.defaults["lr"] for optimiser in self._optimisers]
        self.done = 0
        if checkpoint and checkpoint.exists():
            saved = torch.load(checkpoint, weights_only=True)
            module.load_state_dict(saved["module"])
            for optimiser, state in zip(self._optimisers, saved["optimisers"], strict=True):
                optimiser.load_state_dict(state)
            self.done = saved["done"]

    def step(self, loss: torch.Tensor) -> None:
        progress = (self.done + 0.5) / self._steps
        share = min(progress / _WARM_UP, (1 - progress) / (1 - _WARM_UP))
        loss.backward()
        torch.nn.utils.clip_grad_norm_(self._learned, 1.0)
        for optimiser, largest in zip(self._optimisers, self._largest_steps, strict=True):
            optimiser.param_groups[0]["lr"] = share * largest
            optimiser.step()
            optimiser.zero_grad()
        self.done += 1
        if self._checkpoint and self.done % _STEPS_BETWEEN_CHECKPOINTS == 0:
            saved = {
                "module": self._module.state_dict(),
                "optimisers": [optimiser.state_dict() for optimiser in self._optimisers],
                "done": self.done,
            }
            with replacing(self._checkpoint) as draft:
                torch.save(saved, draft)


def learned_arrays(module: torch.nn.Module) -> dict[str, np.ndarray]:
    return {
        name: values.detach().half().numpy()
        for name, values in module.named_parameters()
        if values.requires_grad
    }
