import json
from pathlib import Path

import numpy as np
import pytest
import soundfile

from eclipse_ssml.apps.batch.endings import stop_in_mid_sentence
from eclipse_ssml.speech.praat import track_pitch

QUICK = ("batch", "m.txt", "-o", "out", "-l", "nl", "-m", "fast", "-j", 1)
MANIFEST = "comma|We varen morgen,\nbare|We varen morgen\nstop|We varen morgen.\nheading|Hoofdstuk 3\n"


@pytest.mark.parametrize("text", ["Ja,", "Ja:", "Ja —", "Ja--", '"Ja," ', "Ja, enz.,", "Ja", "(ja)", "50%"])
def test_rows_that_go_on(text):
    assert stop_in_mid_sentence([text, "Nee."]) == [True, False]


@pytest.mark.parametrize("text", ["Ja.", "Ja?", '"Ja!"', "(Ja.)", "Ja…", "Ja;", "Ja! 😀", "_Ja._"])
def test_rows_that_end(text):
    assert stop_in_mid_sentence([text, "Nee."]) == [False, False]


def test_without_stops_in_the_manifest_only_a_comma_tells():
    assert stop_in_mid_sentence(["ja", "nee", "misschien,"]) == [False, False, True]


@pytest.mark.parametrize("model", ["fast", "pros", "punctuation"])
def test_a_row_that_goes_on_gets_no_final_fall(run, model):
    Path("m.txt").write_text(MANIFEST)
    assert run(*QUICK, "-f", "json", "-m", model).status == 0
    endings = {}
    for path in Path("out").glob("*.json"):
        word = json.loads(path.read_bytes())["paragraphs"][-1]["sentences"][-1]["words"][-1]
        endings[path.stem] = word["boundary"], word["tone"]
    goes_on, ends = ("medium", "rise"), ("strong", "fall")
    assert endings == {"comma": goes_on, "bare": goes_on, "stop": ends, "heading": ends}


@pytest.mark.parametrize(
    ("format", "extension", "fall"),
    [
        ("marked", "marked", "///"),
        ("ssml", "ssml", '<break strength="strong"'),
        ("festival", "scm", '"L-L%")'),
    ],
)
def test_nor_in_the_other_formats(run, format, extension, fall):
    Path("m.txt").write_text(MANIFEST)
    run(*QUICK, "-f", format)
    falls = [
        Path(f"out/{name}.{extension}").read_text("utf-8").count(fall) for name in ("comma", "bare", "stop")
    ]
    assert falls == [0, 0, 1]


@pytest.mark.parametrize(("format", "extension"), [("ssml", "ssml"), ("spoken", "txt")])
def test_an_engine_gets_the_comma_that_it_needs(run, format, extension):
    Path("m.txt").write_text(MANIFEST)
    run(*QUICK, "-f", format, "-d", "polly")
    assert Path(f"out/bare.{extension}").read_text() == Path(f"out/comma.{extension}").read_text()


def test_nor_in_the_sound(run):
    Path("m.txt").write_text(MANIFEST)
    run(*QUICK, "-f", "wav")

    def last_pitch(name):
        hertz = track_pitch(*soundfile.read(f"out/{name}.wav"))[1]
        return 12 * np.log2(np.median(hertz[hertz > 0][-8:]))

    assert min(last_pitch("comma"), last_pitch("bare")) > last_pitch("stop") + 3


def test_a_row_is_done_again_when_the_others_change_its_ending(run):
    Path("m.txt").write_text("a|We varen morgen\n")
    run(*QUICK, "-f", "marked")
    assert Path("out/a.marked").read_text().endswith(" ///\n")
    Path("m.txt").write_text("a|We varen morgen\nb|of overmorgen.\n")
    run(*QUICK, "-f", "marked")
    assert Path("out/a.marked").read_text().endswith(" //\n")
