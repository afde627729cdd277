"""`hear`, on voices that it has not learned from."""

import io
import json
from functools import cache
from pathlib import Path

import av
import numpy as np
import pytest
import soundfile
from support import ROOT, as_marked

import eclipse_ssml
from eclipse_ssml import Boundary, EclipseError, Tone, Voice, analyse, to_json
from eclipse_ssml.hearing import recording, whisper
from eclipse_ssml.reading.corpus import read_corpus
from eclipse_ssml.speech.audio import to_wav

SAID = "The *old skipper pointed at the *nets, // and *then he left the *harbour. ///"
TEXT = "The old skipper pointed at the nets, and then he left the harbour."


@cache
def spoken(marked=SAID, lang="en", voice="af_bella"):
    """A WAV file's bytes, and its words' times."""
    chunks = list(Voice.load(voice, lang).speak(as_marked(marked, lang), tune="hats"))
    samples = np.concatenate([chunk.samples for chunk in chunks])
    return to_wav(samples, chunks[0].sample_rate), [timed for chunk in chunks for timed in chunk.words]


def heard(text=TEXT, *speech):
    return eclipse_ssml.hear(io.BytesIO(spoken(*speech)[0]), text)


def accented(words):
    return [word.text for word in words if word.accent]


@pytest.fixture
def take(run):
    Path("take.wav").write_bytes(spoken()[0])
    return "take.wav"


@pytest.mark.parametrize(
    ("marked", "lang", "voice"),
    [
        (SAID, "en", "af_bella"),
        ("Mijn *oude buurman heeft gisteren een *rode wagen gekocht. ///", "nl", "kokoro-nl"),
        ("A *minha irmã *comprou uma casa nova na *cidade. ///", "pt", "kokoro-pt-BR"),
    ],
)
def test_the_readers_accents_win_over_the_texts(marked, lang, voice):
    said = as_marked(marked, lang)
    hearing = heard(said.sentences[0].text, marked, lang, voice)
    assert accented(hearing.document.words) == accented(said.words) != accented(hearing.predicted)
    times = [(timed.start, timed.end) for timed in spoken(marked, lang, voice)[1]]
    errors = abs(np.array([word.time for word in hearing.document.words]) - times)
    assert not hearing.disagreements and np.median(errors) < 0.04


def test_boundaries_and_tones_follow_the_sound():
    marked = "We *waited // for *Anna and then we went *home? ///"
    words = heard("We waited for Anna, and then we went home", marked).document.words
    assert [word.text for word in words if word.boundary >= Boundary.MEDIUM] == ["waited", "home"]
    assert (words[1].tone, words[-1].tone, words[-1].boundary) == (Tone.RISE, Tone.RISE, Boundary.MEDIUM)
    assert words[1].pause == pytest.approx(0.35, abs=0.1)
    last = heard(TEXT.rstrip(".")).document.words[-1]
    assert (last.tone, last.boundary) == (Tone.FALL, Boundary.STRONG)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (TEXT.replace("the nets", "the magnificent nets"), '"magnificent" is not in the recording'),
        (TEXT.replace("skipper ", ""), "this speech is not in the text"),
        (TEXT.replace("pointed", "laughs"), 'it does not sound like "laughs"'),
        (TEXT + " Nobody saw him again.", '"Nobody saw him again" is not in the recording'),
    ],
)
def test_a_disagreement_is_named(run, take, caplog, text, message):
    result = run("hear", take, "-t", text)
    assert result.status == 0 and "*then" in result.out.replace("*+", "*")
    assert [own.partition(": ")[2] for own in caplog.messages] == [message]


@pytest.mark.parametrize(
    ("name", "codec", "rate"),
    [("a.mp3", "libmp3lame", 24_000), ("a.webm", "libopus", 48_000), ("a.m4a", "aac", 8_000)],
)
def test_any_usual_file_gives_the_same_marks(run, take, name, codec, rate):
    with av.open(take) as source, av.open(name, "w") as target:
        stream = target.add_stream(codec, rate, layout="stereo")
        for frame in [*source.decode(audio=0), None]:
            target.mux(stream.encode(frame))
    assert run("hear", name, "-t", TEXT).out == run("hear", take, "-t", TEXT).out != ""


def test_each_output_reads_back_with_the_same_marks(run, take):
    def marks(words):
        return [(word.written, word.accent, word.boundary) for word in words]

    for name in ("a.marked", "a.json", "a.TextGrid", "a.ssml"):
        assert run("hear", take, "-t", TEXT, "-o", name, "--plot", "a.png").status == 0
    words = heard().document.words
    assert all(
        marks(read_corpus(name, "en").words) == marks(words) for name in ("a.marked", "a.json", "a.TextGrid")
    )
    again = analyse(to_json(analyse(Path("a.json").read_text(), format="json")), format="json").words
    assert [(w.time, w.tone, w.pause_at(1)) for w in again] == [(w.time, w.tone, w.pause) for w in words]
    assert "old</emphasis>" in Path("a.ssml").read_text() and Path("a.png").stat().st_size > 10_000


def aligners_grid(words, tier="words"):
    """Praat's short form, without capitals or punctuation, and with one phone for each word."""
    lines = ['File type = "ooTextFile"', 'Object class = "TextGrid"', "0 99 <exists> 2"]
    for name, label in ((tier, lambda own: own.text.lower()), ("phones", lambda own: "AH1")):
        lines += [f'"IntervalTier" "{name}" 0 99 {len(words)}']
        lines += [f'{own.start + 0.0004:.4f} {own.end - 0.0004:.4f} "{label(own)}"' for own in words]
    return "\n".join(lines) + "\n"


@pytest.mark.parametrize(
    ("name", "tier"), [("a.TextGrid", "words"), ("a.txt", "Ann - words"), ("a", "ORT-MAU")]
)
def test_an_aligners_times_are_kept(run, take, name, tier):
    timed = spoken()[1]
    Path(name).write_text(aligners_grid(timed, tier), "utf-16")
    (paragraph,) = json.loads(run("hear", take, name, "-f", "json").out)["paragraphs"]
    words = [word for sentence in paragraph["sentences"] for word in sentence["words"]]
    assert [word["time"] for word in words] == [
        [round(w.start + 0.0004, 4), round(w.end - 0.0004, 4)] for w in timed
    ]
    assert [word["text"] for word in words if word["accent"]] == ["old", "nets", "then", "harbour"]
    assert run("hear", take, name, "-f", "textgrid").out.count('text = "AH1"') == len(timed)
    assert run(name, "-f", "spoken").out.startswith("the old skipper")


def test_bad_input_is_refused_with_its_cause(run, take, monkeypatch):
    soundfile.write("silent.wav", np.zeros(16_000), 16_000)
    soundfile.write("empty.wav", np.zeros(0), 16_000)
    Path("list.m3u8").write_text("ffconcat version 1.0\nfile take.wav\n")
    Path("long.TextGrid").write_text(aligners_grid(spoken()[1]))
    for arguments, message in [
        (("gone.wav", "-t", TEXT), "gone.wav: No such file"),
        (("list.m3u8", "-t", TEXT), "not a sound file"),
        (("empty.wav", "-t", TEXT), "empty.wav: it has no sound"),
        (("silent.wav", "-t", TEXT), "no speech can be heard"),
        (("silent.wav", "long.TextGrid"), "it ends at 1 s"),
        ((take, "-t", "Quite possibly you imagined something different."), "does not sound like this text"),
        ((take, "-t", "…"), "has no words"),
        ((take, "-t", TEXT, "-o", take), "take.wav"),
    ]:
        result = run("hear", *arguments)
        assert (result.status, result.out) == (1, "") and message in result.err, arguments
    assert Path(take).read_bytes() == spoken()[0]
    monkeypatch.setattr(recording, "MOST_HOURS", 1e-4)
    with pytest.raises(EclipseError, match="longer than the limit"):
        next(recording.decoded(take))


def test_words_that_are_said_as_one_have_one_time_and_their_boundary_at_the_end():
    words = heard("It costs $ 45 000, he said.", "It *costs $ *45 000, // he *said. ///").document.words
    assert words[2].time == words[3].time == words[4].time is not None
    assert [word.boundary >= Boundary.MEDIUM for word in words[2:5]] == [False, False, True]


def test_a_short_recording_is_found_in_a_long_text_of_which_only_it_is_scored(run, take):
    page = (ROOT / "benchmarks/texts/en.txt").read_text("utf-8")
    Path("book.txt").write_text(f"{page}\n{TEXT}\n\n{page}", "utf-8")
    for name in ("a.json", "a.TextGrid"):
        assert run("hear", take, "book.txt", "-o", name).status == 0
        assert " ".join(word.written for word in read_corpus(name, "en").words) == TEXT
    assert Path("a.TextGrid").read_text().count("is not in the recording") == 2


def test_an_mp3_with_stray_bytes_is_heard_to_its_end(run, take):
    soundfile.write("a.mp3", *soundfile.read(take))
    Path("b.mp3").write_bytes(Path("a.mp3").read_bytes() + bytes(2_000))
    assert run("hear", "b.mp3", "-t", TEXT).out == run("hear", "a.mp3", "-t", TEXT).out != ""


def test_one_word_is_heard():
    sound = io.BytesIO(spoken("*No. ///", "en", "piper-ljspeech")[0])
    assert eclipse_ssml.hear(sound, "No.", "en").document.words[0].time


def test_a_tone_falls_in_its_own_band_and_frame():
    samples = np.zeros(recording.RATE, np.float32)
    samples[7_800:8_200] = np.sin(2 * np.pi * 1_000 / recording.RATE * np.arange(400))
    powers = whisper.spectrum(samples)
    assert np.unravel_index(powers.argmax(), powers.shape) == (50, 26)
