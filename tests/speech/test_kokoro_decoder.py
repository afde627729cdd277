"""Our faster decoder against Kokoro's published graph, and its parts against the whole."""

import re
from itertools import pairwise

import numpy as np
import onnx
import pytest

from eclipse_ssml import Voice, Word, analyse
from eclipse_ssml.graph_builder import GraphBuilder
from eclipse_ssml.runtime import start_session
from eclipse_ssml.speech.audio import levels_of
from eclipse_ssml.speech.catalogue import find_voice
from eclipse_ssml.speech.engines import Direction, kokoro
from eclipse_ssml.speech.engines.winograd import ROWS, Signal, convolve, rows_at
from eclipse_ssml.speech.speaker import speaker_of


def decibels_under(samples, expected):
    return 20 * np.log10(expected.std() / (samples - expected).std())


@pytest.mark.parametrize("dilation", [1, 3, 5])
@pytest.mark.parametrize("kernel", [3, 7, 11])
def test_a_convolution_in_tiles_is_the_direct_one(kernel, dilation):
    random, graph = np.random.default_rng(0), GraphBuilder()
    rows, weights = random.standard_normal((2 * ROWS, 4), np.float32), random.standard_normal((6, 4, kernel))
    result = convolve(graph, Signal("rows", graph("Identity", len(rows))), weights, dilation)
    graph("Identity", rows_at(graph, result, graph("Range", 0, len(rows), 1)), name="result")
    session = start_session(
        graph.finish({"rows": (np.float32, rows.shape)}, {"result": (np.float32, [None, 6])})
    )
    padded = np.pad(rows, [(kernel // 2 * dilation,) * 2, (0, 0)], "edge")
    direct = sum(padded[tap * dilation :][: len(rows)] @ weights[:, :, tap].T for tap in range(kernel))
    assert decibels_under(session.run(None, {"rows": rows})[0], direct) > 45


def with_lasting_edges(model):
    """The published graph pads with zeros, and ours repeats the edge. In a short sentence that moves the statistics."""
    for node in list(model.graph.node):
        if node.op_type.startswith("Conv") and re.search("resblocks|noise_res|/ups", node.name):
            pads = next(own.ints for own in node.attribute if own.name == "pads")
            added, pads[:] = (pads[0], [0, 0]) if node.op_type == "Conv" else (1, [3 * pads[0]] * 2)
            sizes = onnx.numpy_helper.from_array(np.array([0, 0, added] * 2), f"{node.name}/sizes")
            model.graph.initializer.append(sizes)
            padded = f"{node.name}/padded"
            model.graph.node.append(
                onnx.helper.make_node("Pad", [node.input[0], sizes.name], [padded], mode="edge")
            )
            node.input[0] = padded
    return model


def test_with_a_sentences_own_statistics_the_sound_is_the_published_graphs():
    engine, model = (
        speaker_of(find_voice("kokoro-en")).engine,
        with_lasting_edges(onnx.load(kokoro.MODEL.fetch())),
    )
    inner = {
        "sounds": "/encoder/MatMul_1_output_0",
        "pitch": "/encoder/F0_proj/Conv_output_0",
        "energy": "/encoder/N_proj/Conv_output_0",
        "source": "/decoder/decoder/generator/Concat_3_output_0",
    }
    model.graph.output.extend(map(onnx.helper.make_empty_tensor_value_info, inner.values()))
    given = engine.published_inputs(engine.script([Word("Six"), Word("boats")], Direction()))
    as_it_likes = {
        name: np.full(given["input_ids"].shape, own, "f") for name, own in (("factors", 1), ("least", 0))
    }
    # Our decoder takes a multiple of six frames.
    speeds = ({"speed": np.array([speed], "f")} for speed in np.arange(1, 2, 0.02))
    given |= next(
        own for own in speeds if engine.predictor.run(None, given | own | as_it_likes)[0].sum() % 6 == 0
    )
    published, *tensors = start_session(model.SerializeToString()).run(None, given)

    inputs = dict(zip(inner, tensors, strict=True))
    inputs |= {"source": inputs["source"][0].T, "style": given["style"]}
    inputs |= {"means": engine.timbre.means, "deviations": engine.timbre.deviations}
    samples = engine.decoder.run(None, inputs | {"first": [0], "last": [10**6], "measuring": [True]})[0]
    assert decibels_under(samples, published.ravel()) > 30


def test_live_parts_come_early_and_join_into_the_same_sound():
    text = analyse(
        '<speak>The old skipper pointed at the <prosody volume="-6dB">heavy nets</prosody>, and smiled.</speak>',
        "en",
    )
    voice = Voice.load("kokoro-en")
    (whole,), parts = voice.speak(text), list(voice.speak(text, live=True))
    assert len(parts) > 3 and len(parts[0].samples) < voice.sample_rate
    assert [round(part.start * voice.sample_rate) for part in parts[1:]] == list(
        np.cumsum([len(part.samples) for part in parts[:-1]])
    )
    joined = np.concatenate([part.samples for part in parts])
    for seam in (round(part.start * voice.sample_rate) for part in parts[1:]):
        assert abs(joined - whole.samples)[seam - 240 : seam + 240].max() < 0.005
    assert decibels_under(joined, whole.samples) > 30
    words = [timed for part in parts for timed in part.words]
    assert all(one.end <= other.start for one, other in pairwise(words))
    assert all(abs(one.end - other.end) < 0.08 for one, other in zip(words, whole.words, strict=True))


@pytest.mark.parametrize("name", ["kokoro-en", "am_fenrir"])
def test_one_word_and_slow_speech_are_about_as_loud_as_a_usual_sentence(name):
    def decibels(text):
        samples = next(Voice.load(name).speak(analyse(text, "en"))).samples
        levels = levels_of(samples, 480)
        assert abs(samples).max() < 1
        return 20 * np.log10(levels[levels > 0.1 * levels.max()].mean())

    usual = decibels("The old skipper pointed at the heavy nets on the quay.")
    for text in ("Wait.", '<speak><prosody rate="50%">Not yet.</prosody></speak>'):
        assert abs(decibels(text) - usual) < 4


def test_a_final_stop_keeps_its_release_before_a_pause():
    text = analyse("Hij zocht de *kat, // zij vond het *hek, // het is *acht. ///", "nl", format="marked")
    (chunk,) = Voice.load("kokoro-nl").speak(text)
    levels = levels_of(chunk.samples, 120)
    for timed in (timed for timed in chunk.words if timed.word.boundary):
        own = levels[round(timed.start * 200) + 20 : round(timed.end * 200) + 5] / levels.max()
        closure = np.flatnonzero(own < 0.02)[0]
        assert own[closure:].max() > 0.025, timed.text


def test_a_new_voice_speaks_though_the_cache_cannot_be_written(monkeypatch, tmp_path):
    Voice.load("kokoro-en")
    (tmp_path / "file").touch()
    monkeypatch.setenv("ECLIPSE_SSML_CACHE", str(tmp_path / "file"))
    assert abs(next(Voice.load("af_heart*3+af_sky").speak(analyse("Hello.", "en"))).samples).max() > 0.1
