import ctypes

import numpy as np
import pytest
import soundfile

import eclipse_ssml
from eclipse_ssml import Voice, analyse


def test_a_chunk_for_each_sentence_with_its_words_on_one_clock():
    chunks = list(Voice.load("espeak-nl").speak(analyse("De boot vaart niet, helaas. Jammer.", "nl", "pros")))
    assert [[timed.text for timed in chunk.words] for chunk in chunks] == [
        ["De", "boot", "vaart", "niet", "helaas"],
        ["Jammer"],
    ]
    assert all(chunk.samples.dtype == np.float32 and 0.1 < abs(chunk.samples).max() <= 1 for chunk in chunks)
    assert chunks[1].start == pytest.approx(len(chunks[0].samples) / chunks[0].sample_rate)
    assert chunks[0].words[-1].end < chunks[1].start <= chunks[1].words[0].start + 0.001


def test_the_first_chunk_does_not_wait_for_the_second_paragraph():
    def paragraphs():
        yield from analyse("Eerst dit.", "nl", "pros").paragraphs
        raise AssertionError("read too far")

    assert next(Voice.load().speak(paragraphs())).words[0].text == "Eerst"


def test_speak_writes_a_file(tmp_path):
    words = eclipse_ssml.speak("The ferry will not sail.", tmp_path / "out.wav", lang="en", model="pros")
    assert 0.8 < words[-1].end < soundfile.info(tmp_path / "out.wav").duration


def test_speaking_leaves_the_processes_random_numbers_alone():
    library, voice = ctypes.CDLL(None), Voice.load()
    library.srand(7)
    expected = library.rand()
    library.srand(7)
    list(voice.speak(analyse("Sissende slangen.", "nl", "pros")))
    assert library.rand() == expected
