import json
import os
import random
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import parselmouth
import pytest
import soundfile
from support import as_marked, process

from benchmarks.acoustics import RAISED, document, hear, listen, share, speak, through_pipe
from eclipse_ssml import Voice, analyse, to_ssml
from eclipse_ssml.intonation.stretches import stretches
from eclipse_ssml.reading.corpus import read_corpus
from eclipse_ssml.speech.catalogue import find_voice


def tones(samples, rate, timed):
    pitch = parselmouth.Sound(samples.astype(float), rate).to_pitch(0.01, 60, 400)
    hertz = pitch.selected_array["frequency"][(pitch.xs() > timed.start) & (pitch.xs() < timed.end)]
    return 12 * np.log2(hertz[hertz > 0])


@pytest.mark.parametrize(
    "voice", ["espeak-nl", "espeak-en", "espeak-pt", "festival-kal", "festival-slt", "piper-ljspeech"]
)
def test_accents_hats_and_pauses_are_in_the_sound(voice):
    text = document(find_voice(voice).language, 20)
    text.words[-1].pause = 0.5  # Its paragraph goes on.
    text.paragraphs[-1].sentences += as_marked("Ja, // de *+mama van *-Lina. ///", text.language).sentences
    heard = listen(*speak(text, voice))
    assert share(heard.accents, RAISED) >= 0.8  # Real readers raise fewer.
    assert share(heard.others, 4) <= 0.05
    assert np.median(heard.plateaus) >= 1.5
    assert max(map(abs, heard.pause_errors)) <= (0.1 if voice.startswith("piper") else 0.05)


def test_the_engines_own_prosody_fails_the_same_measure():
    assert share(listen(*speak(document("nl", 20), "espeak-nl", plain=True)).accents, RAISED) < 0.8


@pytest.mark.parametrize(
    "lang, text",
    [
        ("nl", "De {}buurman heeft de {}ladder in de {}garage gezet. ///"),
        ("en", "The {}woman has taken the {}ladder to the {}garden again. ///"),
        ("pt", "O {}vizinho deixou a {}escada na {}garagem de novo. ///"),
    ],
)
def test_a_moved_accent_is_heard_on_its_new_word(lang, text):
    moved = " ".join(text.format(*("*" * (place == own) for place in range(3))) for own in range(3))
    found = hear(*speak(as_marked(moved, lang), f"espeak-{lang}"), lang)
    assert all(found.accents) and np.mean(found.others) < 0.2


@pytest.mark.parametrize("lang", ["nl", "en", "pt"])
def test_the_espeak_dialect_through_a_pipe(lang):
    heard = listen(*through_pipe(document(lang, 20)))
    assert share(heard.accents, 4) >= 0.95
    assert share(list(map(abs, heard.pause_errors)), 0.06) <= 0.05


def test_espeak_skips_no_words_where_its_queue_fills_up():
    """Voiced fricatives take the most room in it."""

    def length(ssml):
        command = ["espeak-ng", "-v", "nl", "-m", "--stdout"]
        return len(subprocess.run(command, input=ssml.encode(), capture_output=True, check=True).stdout)

    chooser = random.Random(0)
    for _ in range(40):
        words = chooser.choices(["van", "voor", "gevonden", "verder", "geleden", "vanuit", "was"], k=12)
        marks = chooser.choices(["{}", "{}", "*{}", "{} /", "*{} /"], k=12)
        ssml = to_ssml(as_marked(" ".join(map(str.format, marks, words)) + " *verder. ///"), "espeak")
        assert length(ssml) > 0.9 * length(re.sub(r' (range|pitch)="[^"]*"', "", ssml)), ssml


@pytest.mark.parametrize(
    "route", [through_pipe, lambda text: speak(text, "espeak-nl")], ids=["pipe", "speak"]
)
def test_a_weak_boundary_lengthens_and_holds_its_word(route):
    (plain, rate, without), (held, _, weak) = (
        route(as_marked(f"De *oma van Lina {mark} wil naar *Rome. ///")) for mark in ("", "/")
    )
    assert weak[3].end - weak[3].start > 1.08 * (without[3].end - without[3].start)
    assert weak[4].start - weak[3].end < 0.05
    assert np.median(tones(held, rate, weak[3])[-8:]) > np.median(tones(plain, rate, without[3])[-8:]) + 1.5


def test_a_yes_no_question_rises_and_others_fall():
    ends = []
    for text in (
        "Ga je *morgen wandelen? ///",
        "Wie gaat *morgen wandelen? ///",
        "Je gaat *morgen wandelen. ///",
    ):
        samples, rate, words = speak(as_marked(text), "espeak-nl")
        track = tones(samples, rate, words[-1])
        ends.append(np.median(track[-4:]) - np.median(track[:8]))
    assert ends[0] > 3 and ends[1] < -1 and ends[2] < -1


@pytest.mark.parametrize("voice", ["espeak-en", "festival-kal", "piper-ljspeech"])
def test_odd_words_stay_text_and_shift_no_accent(voice, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = 'In 1987 "one" of the $(touch x) \\\\ [[café]] ☃ ) men of the *navy was on a *mission today. ///'
    samples, rate, words = speak(as_marked(text, "en"), voice)
    assert not (tmp_path / "x").exists()
    assert all(a.start <= a.end <= b.start for a, b in zip(words, words[1:], strict=False))
    assert min(listen(samples, rate, [*words, words[0]]).accents) >= RAISED


@pytest.mark.parametrize("name", ["out.wav", "out.flac", "out.ogg", "out.opus", "out.mp3"])
def test_files(run, name):
    text = 'De *boot / vaart "*niet", // *+echt *-waar. ///'
    more = ("--timings", "t.json", "--plot", "p.png", "--textgrid", "g.TextGrid")
    assert run("speak", "--from", "marked", "-t", text, "-o", name, *more).status == 0
    words = json.loads(Path("t.json").read_text())["words"]
    assert [word["text"] for word in words] == ["De", "boot", "vaart", "niet", "echt", "waar"]
    assert soundfile.info(name).duration == pytest.approx(words[-1]["end"] + 0.9 / 0.95, abs=0.06)
    assert Path("p.png").read_bytes().startswith(b"\x89PNG")
    grid = parselmouth.read("g.TextGrid")
    call = parselmouth.praat.call
    tiers = {call(grid, "Get tier name", n + 1) for n in range(call(grid, "Get number of tiers"))}
    assert {"words", "syllables", "phones", "tones", "breaks"} <= tiers
    grid.save("short.TextGrid", "SHORT_TEXT")
    call(grid, "Save as chronological text file", str(Path("chronological.TextGrid").resolve()))
    for grid in ("g.TextGrid", "short.TextGrid", "chronological.TextGrid"):
        again = read_corpus(grid, "nl").words
        assert [(w.text, w.accent, w.boundary) for w in again] == [
            (w.text, w.accent, w.boundary) for w in as_marked(text).words
        ]


def test_an_engine_never_gets_too_much_at_once(run):
    text = as_marked("de kat zit " * 80)
    assert [len(stretch.words) for stretch in stretches(text.words, 1)] == [120, 120]
    assert "limit of 500" in run("speak", "-m", "fast", "-t", "a" * 501, "-o", "out.wav").err
    assert not list(Path().iterdir())


def test_a_users_own_voice_and_the_listing(run, monkeypatch, tmp_path):
    monkeypatch.setenv("ECLIPSE_SSML_VOICES", str(tmp_path))
    Path("high.toml").write_text('engine = "espeak"\nlanguage = "nl"\npitch = 150\n')
    Path("absent.toml").write_text('engine = "festival"\nlanguage = "en"\nengine_voice = "ked_diphone"\n')
    listing = {line.split()[0]: line for line in run("voices").out.splitlines()}
    assert listing["high"].endswith("ready")
    assert "festvox-kdlpc16k" in listing["absent"]
    samples, rate, words = speak(as_marked("Mama en *oma. ///"), "high")
    assert np.median(tones(samples, rate, words[0])) == pytest.approx(12 * np.log2(150), abs=1.5)
    assert run("voices", "--render", "page", "--voice", "high").status == 0
    assert Path("page/index.html").read_text().count("<audio") == len(list(Path("page").glob("*.wav"))) == 36


def test_festival_through_pyfestival_without_the_program(tmp_path):
    env = os.environ | {"PYTHONPATH": str(Path(sys.prefix, "pyfestival")), "PATH": ""}
    arguments = [
        "speak",
        "-m",
        "fast",
        "--voice",
        "festival-kal",
        "-t",
        "Hello there.",
        "-o",
        tmp_path / "out.wav",
    ]
    process(*arguments, env=env, check=True)
    assert soundfile.info(tmp_path / "out.wav").duration > 1
    assert b"Debian packages festival" in process(*arguments, env=env | {"PYTHONPATH": ""}).stderr


def test_a_textgrid_with_tones_and_break_indices(tmp_path):
    call = parselmouth.praat.call
    grid = call("Create TextGrid", 0, 4, "words tones breaks", "tones breaks")
    for number, (text, index) in enumerate(zip(["the", "ferry", "sails", "today"], "1314", strict=True), 1):
        if number < 4:
            call(grid, "Insert boundary", 1, number)
        call(grid, "Set interval text", 1, number, text)
        call(grid, "Insert point", 3, number, index)
    for time, tone in ((1.4, "L+H*"), (2, "H-"), (3.5, "!H*"), (4, "L-L%")):
        call(grid, "Insert point", 2, time, tone)
    grid.save(str(tmp_path / "a.TextGrid"))
    words = read_corpus(tmp_path / "a.TextGrid", "en").words
    assert [(bool(word.accent), word.boundary) for word in words] == [
        (False, 0),
        (True, 1),
        (False, 0),
        (True, 3),
    ]


def test_three_times_the_rate_gives_every_word_a_length():
    words = [timed for chunk in Voice.load(rate=3).speak(document("nl", 15)) for timed in chunk.words]
    assert all(timed.end > timed.start for timed in words)
    assert len(words) / words[-1].end > 7


def test_a_dutch_compound_has_its_stress_on_the_first_part():
    (chunk,) = Voice.load().speak(as_marked("De *zonnebloempitten en het *gemeentehuis. ///"))
    for timed, syllable in ((chunk.words[1], 0), (chunk.words[4], 1)):
        assert [phone.stressed for phone in timed.phones if phone.vowel].index(True) == syllable


@pytest.mark.parametrize("dialect", ["espeak", "w3c"])
@pytest.mark.parametrize(
    "text", ["Het kost 800.", "Zij kocht brood, kaas enz.", "Dat is 5%.", "De boot vaart."]
)
def test_espeak_reads_no_full_stop_aloud(dialect, text):
    documents = [to_ssml(analyse(f"{text} Hij weet het.", "nl"), dialect)]
    if dialect == "espeak":
        own = f"<speak><s>{text}</s></speak>"
        documents.append(process("-d", dialect, "--from", "ssml", "-t", own, text=True).stdout)
    for ssml in documents:
        command = ["espeak-ng", "-v", "nl", "-m", "-q", "-x"]
        phonemes = subprocess.run(command, input=ssml, capture_output=True, text=True, check=True).stdout
        assert phonemes.strip() and "p'8nt" not in phonemes
