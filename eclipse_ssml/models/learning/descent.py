"""Gradient descent with PyTorch, as both networks are trained: a short warm-up, and then ever smaller steps."""

from pathlib import Path

import numpy as np
import torch

from eclipse_ssml.files import replacing

_WARM_UP = 0.04
_STEPS_BETWEEN_CHECKPOINTS = 200


class Descent:
    """With a checkpoint, it goes on where an interrupted run stopped: skip the first `done` batches."""

    def __init__(
        self, module: torch.nn.Module, step: float, steps: int, checkpoint: Path | None = None
    ) -> None:
        self._learned = [values for values in module.parameters() if values.requires_grad]
        self._optimiser = torch.optim.Adam(self._learned, betas=(0.9, 0.98), fused=True)
        self._module, self._step, self._steps, self._checkpoint = module, step, steps, checkpoint
        self.done = 0
        if checkpoint and checkpoint.exists():
            saved = torch.load(checkpoint, weights_only=True)
            module.load_state_dict(saved["module"])
            self._optimiser.load_state_dict(saved["optimiser"])
            self.done = saved["done"]

    def step(self, loss: torch.Tensor) -> None:
        progress = (self.done + 0.5) / self._steps
        self._optimiser.param_groups[0]["lr"] = self._step * min(
            progress / _WARM_UP, (1 - progress) / (1 - _WARM_UP)
        )
        loss.backward()
        torch.nn.utils.clip_grad_norm_(self._learned, 1.0)
        self._optimiser.step()
        self._optimiser.zero_grad()
        self.done += 1
        if self._checkpoint and self.done % _STEPS_BETWEEN_CHECKPOINTS == 0:
            saved = {
                "module": self._module.state_dict(),
                "optimiser": self._optimiser.state_dict(),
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
