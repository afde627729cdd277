import numpy as np
import onnx
import pytest
from support import as_marked

from benchmarks.acoustics import document, listen, share
from benchmarks.naturalness import end_height, joined, questions
from eclipse_ssml import EclipseError, Voice, analyse
from eclipse_ssml.speech.engines.kokoro import split_graph


@pytest.mark.parametrize("name", ["piper-ljspeech", "kokoro-en"])
def test_the_natural_tune(name):
    voice = Voice.load(name)
    chunks = list(voice.speak(document("en", 6)))
    heard = listen(*joined(chunks))
    assert share(heard.accents, 2) >= 0.85
    assert np.median(np.abs(heard.pause_errors)) < 0.04
    if name.startswith("piper"):  # Kokoro ends in a random creak, which the tracker cannot follow.
        assert share([-end_height(chunk) for chunk in chunks], 0) >= 0.8
    assert all(end_height(chunk) > 0 for chunk in voice.speak(questions("en").sentences[:2]))


@pytest.mark.parametrize("lang", ["nl", "pt"])
def test_kokoro_follows_our_hats_in_other_languages(lang):
    chunks = list(Voice.load(f"kokoro-{lang}").speak(document(lang, 3)))
    assert share(listen(*joined(chunks)).accents, 3) >= 0.85


def test_a_sentence_past_kokoros_510_symbols_loses_no_word():
    text = as_marked("The *internationally / *distinguished congratulations " * 10 + "*ended. ///", "en")
    (chunk,) = Voice.load("kokoro-en", rate=2).speak(text)
    assert len(chunk.words) == 41 and all(timed.phones for timed in chunk.words)
    assert all(timed.end > timed.start + 0.15 for timed in chunk.words if timed.word.accent)


def test_another_graph_than_kokoros_is_refused(tmp_path):
    onnx.save(onnx.helper.make_model(onnx.helper.make_graph([], "empty", [], [])), tmp_path / "model.onnx")
    with pytest.raises(EclipseError, match="lacks the tensor"):
        split_graph(tmp_path / "model.onnx", tmp_path)


def test_an_unknown_speaker_is_refused():
    with pytest.raises(EclipseError, match="no speaker 'anna'"):
        list(Voice.load("piper-ljspeech:anna").speak(analyse("Hello.", "en")))
