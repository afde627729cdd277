"""Fills the memory of `mbl`."""

from collections.abc import Sequence

import numpy as np

from eclipse_ssml.models.papers.mbl import MemoryBased
from eclipse_ssml.models.papers.neighbours import Neighbours
from eclipse_ssml.training.examples import Example

from .fitting import fit_codebook

_WINDOW = dict.fromkeys(("word", "lemma", "tag", "chunk"), (-1, 0, 1)) | {"punctuation": (-1, 0)}
_LARGEST_MEMORY = 25_000
_NEIGHBOURS = 15
_VOTE = 0.45


def fit_mbl(examples: Sequence[Example]) -> MemoryBased:
    """The memory is a shuffled sample, which bounds the time for each word."""
    tables = [example.marsi_table for example in examples]
    codebook, names = fit_codebook(tables, _WINDOW, most=60_000), list(tables[0].numbers)
    accents = np.concatenate([example.labels[:, 1] for example in examples]).astype(np.int8)
    kept = np.random.default_rng(0).permutation(len(accents))[:_LARGEST_MEMORY]
    symbols = np.vstack([codebook.codes(table) for table in tables])[kept].astype(np.uint16)
    numbers = np.vstack([table.matrix(names) for table in tables])[kept]
    return MemoryBased(codebook, Neighbours(symbols, numbers, accents[kept], _NEIGHBOURS), _VOTE, names)
