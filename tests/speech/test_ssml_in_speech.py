import json
from pathlib import Path

import numpy as np
import pytest

from benchmarks.acoustics import silence_at
from benchmarks.naturalness import highest_word, tones
from eclipse_ssml import Voice, analyse


@pytest.fixture(scope="module", params=["espeak-en", "piper-ljspeech"])
def say(request):
    voice = Voice.load(request.param)
    return lambda inner: next(voice.speak(analyse(f"<speak>{inner}</speak>", "en", format="ssml")))


def test_a_break_has_its_time(say):
    chunk = say('Marianne <break time="1.2s"/> is in London.')
    middle = (chunk.words[0].end + chunk.words[1].start) / 2
    assert silence_at(chunk.samples, chunk.sample_rate, middle) == pytest.approx(1.2, abs=0.07)


def test_prosody(say):
    def measured(attributes):
        chunk = say(f"<prosody {attributes}>The morning was long and rainy.</prosody>")
        length = chunk.words[-1].end - chunk.words[0].start
        return np.array([length, np.median(tones(chunk)[1]), 20 * np.log10(chunk.samples.std())])

    usual = measured("")
    assert measured('rate="60%"')[0] > 1.3 * usual[0]
    assert measured('pitch="+5st"')[1] == pytest.approx(usual[1] + 5, abs=1.5)
    assert measured('volume="-12dB"')[2] == pytest.approx(usual[2] - 12, abs=3)


def test_a_strong_emphasis_is_the_highest_peak(say):
    assert (
        highest_word(say('Marianne was <emphasis level="strong">never</emphasis> in London.')).text == "never"
    )


def test_words_are_said_as_the_author_asks(say):
    chunk = say(
        '<sub alias="moon">sun</sub> <phoneme alphabet="ipa" ph="ˈniːl">cat</phoneme> '
        '<say-as interpret-as="characters">sos</say-as> <audio src="absent.wav">bell</audio>'
    )
    sounds = ["".join(phone.symbol for phone in timed.phones) for timed in chunk.words]
    assert [own[0] for own in sounds] == ["m", "n", "ɛ", "b"]


@pytest.mark.parametrize("name", ["festival-kal", "festival-slt"])
def test_a_pronunciation_reaches_festival(name):
    text = analyse(
        '<speak>A <phoneme alphabet="ipa" ph="məˈɹiːn">cat</phoneme>.</speak>', "en", format="ssml"
    )
    phones = next(Voice.load(name).speak(text)).words[1].phones
    assert [(phone.symbol, phone.stressed) for phone in phones if phone.vowel] == [
        ("ax", False),
        ("iy", True),
    ]


def test_marks_other_voices_and_one_warning(run, caplog):
    text = """<speak>Eerst <mark name="here"/><lang xml:lang="en">the weather</lang>
        <odd>en</odd> <odd>zo</odd>.</speak>"""
    run(
        "speak",
        "--from",
        "ssml",
        "-t",
        text,
        "-o",
        "a.wav",
        "--timings",
        "a.json",
        "--textgrid",
        "a.TextGrid",
    )
    timings = json.loads(Path("a.json").read_text())
    assert timings["marks"] == [{"name": "here", "time": timings["words"][1]["start"]}]
    assert "ð" in Path("a.TextGrid").read_text("utf-8")
    assert caplog.text.count("<odd>") == 1
