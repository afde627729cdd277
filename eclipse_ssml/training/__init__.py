"""All fitting: the corpus readers, the learners, and the rebuild of the shipped models."""

from dataclasses import dataclass
from typing import Any

from eclipse_ssml.errors import load_entry, require


@dataclass(frozen=True)
class Learner:
    code: str
    """`module:function`. The function makes a model from examples."""
    is_neural: bool = False
    """It goes on from `best`, needs PyTorch and no parser, and is too slow to cross-validate unasked."""

    def fit(self, examples: Any) -> Any:
        if self.is_neural:
            require("torch", "train")
        return load_entry(__name__, self.code)(examples)


LEARNERS = {
    "encoder": Learner("neural.encoder:adapt", is_neural=True),
    "boost": Learner("papers.boost:fit_boost"),
    "mbl": Learner("papers.mbl:fit_mbl"),
    "cart": Learner("papers.cart:fit_cart"),
}
