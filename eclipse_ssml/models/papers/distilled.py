"""A small network over the surface of the text. Nothing trains one now; files of model version 1 still run."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from eclipse_ssml.models.base import Passage
from eclipse_ssml.models.examples import BOUNDARY

from .columns import Encoder
from .decoding import FORBIDDEN, Decoder
from .network import Network
from .surface_features import surface_table


@dataclass(eq=False)
class Distilled:
    encoder: Encoder
    network: Network
    needs_parser = False

    @classmethod
    def restore(cls, state: dict[str, Any]) -> Decoder:
        own = state.pop("scorer")
        return Decoder(cls(Encoder(**own["encoder"]), Network(**own["network"])), **state)

    def scores(self, passage: Passage) -> np.ndarray:
        table = passage.derived(surface_table)
        scores = self.network.predict(self.encoder.rows(table))
        # However long the phrase, it is not split before the "of" that belongs to a noun.
        scores[:-1, BOUNDARY][
            [
                name == "genitives" and not mark
                for name, mark in zip(table.symbols["class"][1:], table.symbols["written"], strict=False)
            ]
        ] = FORBIDDEN
        return scores

    def reasons(self, passage: Passage, kind: str) -> Sequence[str]:
        return [""] * len(passage.words)
