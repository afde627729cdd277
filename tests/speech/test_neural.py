import numpy as np
import onnx
import pytest
from support import as_marked

from benchmarks.acoustics import RAISED, document, listen, share
from benchmarks.naturalness import end_height, highest_word, joined, questions, with_focus
from eclipse_ssml import EclipseError, Voice, Word, analyse
from eclipse_ssml.speech.catalogue import find_voice
from eclipse_ssml.speech.engines import Direction
from eclipse_ssml.speech.engines.kokoro_graphs import derive_graphs
from eclipse_ssml.speech.speaker import speaker_of


@pytest.mark.parametrize("name", ["piper-ljspeech", "kokoro-en"])
def test_the_natural_tune(name):
    voice = Voice.load(name)
    chunks = list(voice.speak(document("en", 6)))
    heard = listen(*joined(chunks))
    assert share(heard.accents, 2) >= 0.9
    assert np.median(np.abs(heard.pause_errors)) < 0.04
    statements = [chunk for chunk in chunks if chunk.words[-1].word.after == "."]
    assert share([-end_height(chunk) for chunk in statements], 0) >= 0.8
    assert all(end_height(chunk) > 0 for chunk in voice.speak(questions("en").sentences[:2]))


def test_a_strong_emphasis_is_the_highest_peak():
    chunks = Voice.load("piper-ljspeech").speak(with_focus(document("en", 12).sentences, "en"))
    assert sum(highest_word(chunk).delivery.focus for chunk in chunks) >= 11


def test_kokoros_pitch_is_planned_on_the_sounds_that_are_heard():
    """Before there is any sound to align with, its hisses must already be expected where they will be."""
    planned = []

    def keep_pitch(phones, times, hertz, is_clear):
        planned.extend(phones)
        return hertz

    words = [Word(text) for text in ("Lisa", "saw", "a", "messy", "sofa", "in", "Essex.")]
    recording = speaker_of(find_voice("kokoro-en")).engine.say(
        words, Direction(plain=True, new_pitch=keep_pitch)
    )

    def hiss(phone):
        own = recording.samples[round(phone.start * 24_000) : round(phone.end * 24_000)]
        return np.mean(np.diff(np.sign(own)) != 0)

    assert np.median([hiss(phone) for phone in planned if phone.symbol == "s"]) > 0.3
    assert np.median([hiss(phone) for phone in planned if phone.vowel]) < 0.2


@pytest.mark.parametrize("lang", ["nl", "pt"])
def test_kokoro_follows_our_hats_in_other_languages(lang):
    chunks = list(Voice.load(f"kokoro-{lang}").speak(document(lang, 3)))
    assert share(listen(*joined(chunks)).accents, RAISED) >= 0.8


def test_a_sentence_past_kokoros_510_symbols_loses_no_word():
    text = as_marked("The *internationally / *distinguished congratulations " * 10 + "*ended. ///", "en")
    (chunk,) = Voice.load("kokoro-en", rate=2).speak(text)
    assert len(chunk.words) == 41 and all(timed.phones for timed in chunk.words)
    assert all(timed.end > timed.start + (0.15 if timed.word.accent else 0) for timed in chunk.words)


def test_another_graph_than_kokoros_is_refused(tmp_path):
    onnx.save(onnx.helper.make_model(onnx.helper.make_graph([], "empty", [], [])), tmp_path / "model.onnx")
    with pytest.raises(EclipseError, match="lacks the tensor"):
        derive_graphs(tmp_path / "model.onnx", tmp_path)


def test_an_unknown_speaker_is_refused():
    with pytest.raises(EclipseError, match="no speaker 'anna'"):
        list(Voice.load("piper-ljspeech:anna").speak(analyse("Hello.", "en")))
