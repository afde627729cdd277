"""The graph that `best` runs on, against the network that was trained."""

from dataclasses import replace

import numpy as np
import torch
from support import ROOT

from eclipse_ssml import Frontend
from eclipse_ssml.document import Paragraph
from eclipse_ssml.models import load_model
from eclipse_ssml.models.base import Context
from eclipse_ssml.models.neural.encoder.base import VOCABULARY, BaseWeights
from eclipse_ssml.models.neural.encoder.pieces import Tokeniser
from eclipse_ssml.reading.arriving import arriving_sentences
from eclipse_ssml.training.neural.encoder_network import Network, Window

TEXT = (ROOT / "examples/news.txt").read_text("utf-8")


def passages(size):
    """Of so many sentences each."""
    frontend = Frontend("nl", "punctuation")
    sentences = [sentence for own in arriving_sentences([TEXT * 5], frontend.language) for sentence in own]
    batches = ([Paragraph(sentences[at : at + size])] for at in range(0, len(sentences), size))
    return frontend.passages(batches, until="score")


def test_reading_sentences_together_changes_no_bit():
    model = load_model("best", "nl")
    alone, together = (
        np.vstack([model.word_states(own, own.memory.phraser) for own in passages(size)]) for size in (1, 100)
    )
    assert len(alone) > 256 and np.array_equal(alone, together)


def test_rounding_to_whole_numbers_keeps_the_answers():
    model, network = load_model("best", "nl"), Network(BaseWeights()).eval()
    network.load_state_dict({name: torch.tensor(own) for name, own in model.weights.items()}, strict=False)
    (passage,) = passages(100)
    runs = list(Tokeniser(VOCABULARY.fetch() / "tokeniser").runs(passage, Context()))
    with torch.no_grad():
        trained = network([Window(runs, None, None, 0)]).numpy()
    assert abs(model.odds(passage, Context())[:, :2] - trained[:, :2]).mean() < 0.3


def test_the_graph_for_a_gpu_gives_the_same_answers(monkeypatch):
    def odds():
        (passage,) = passages(100)
        return replace(load_model("best", "nl")).odds(passage, Context())

    rounded = odds()
    monkeypatch.setattr("eclipse_ssml.models.neural.encoder.has_gpu", lambda: True)
    assert 0 < abs(odds() - rounded).mean() < 0.2
