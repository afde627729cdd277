import os
import shutil
import subprocess
from pathlib import Path

import pytest
import soundfile
from support import COMMAND, ROOT

from benchmarks.acoustics import RAISED, document, listen, share, through_module
from eclipse_ssml import analyse
from eclipse_ssml.speech.scheme import scheme

START = f'(load "{ROOT}/festival_scm/eclipse.scm") (set! eclipse_model "fast") (voice_kal_diphone) (eclipse_enable)'
SHOW = """(define (say text) (utt.synth (eval (list 'Utterance 'Text text))))
(define (show utt relation feature)
  (mapcar (lambda (item) (format t "%s " (item.feat item feature))) (utt.relation.items utt relation))
  (format t "\\n"))"""


@pytest.fixture
def festival(tmp_path):
    def festival(script, start=START, **env):
        (tmp_path / "script.scm").write_text(f"{start}\n{SHOW}\n{script}", "utf-8")
        command = ["festival", "-b", "script.scm"]
        return subprocess.run(
            command, cwd=tmp_path, env=os.environ | env, capture_output=True, text=True, timeout=60
        )

    return festival


@pytest.mark.parametrize("voice", ["kal_diphone", "cmu_us_slt_arctic_hts"])
def test_our_prosody_is_in_festivals_sound(voice):
    heard = listen(*through_module(" ".join(s.text for s in document("en", 20).sentences), voice, "en"))
    assert share(heard.accents, RAISED) >= 0.8
    assert share(heard.others, 4) <= 0.05
    assert max(map(abs, heard.pause_errors)) <= (0.05 if voice == "kal_diphone" else 0.08)


def test_relations_follow_expanded_tokens_until_it_is_disabled(festival):
    text = scheme('It cost $21 in 1987, said "Zoë" \\ $(ls).')
    lines = festival(f"""(voice_cmu_us_slt_arctic_hts) (voice_kal_diphone) (set! utt (say {text}))
        (show utt 'Word "name") (show utt 'Word "pbreak") (show utt 'IntEvent "name")
        (eclipse_disable) (show (say {text}) 'Token "eclipse_word")""").stdout.splitlines()
    breaks = dict(zip(lines[0].split(), lines[1].split(), strict=True))
    assert (breaks["nineteen"], breaks["eighty"], breaks["seven"], "Zoe" in breaks) == ("NB", "NB", "B", True)
    assert {"H*", "L-H%", "L-L%"} <= set(lines[2].split())
    assert set(lines[3].split()) == {"0"}


def test_dutch(festival, tmp_path):
    lines = festival("""(voice_eclipse_nl) (set! utt (say "Het café is dicht, helaas."))
        (show utt 'Word "name") (show utt 'Syllable "stress") (show utt 'Segment "end") (show utt 'Target "f0")
        (utt.save.wave utt "out.wav" 'riff)""").stdout.splitlines()
    assert lines[0].split() == ["Het", "café", "is", "dicht", "helaas"]
    assert "".join(lines[1].split()) == "1011101"
    assert soundfile.info(tmp_path / "out.wav").duration == pytest.approx(
        float(lines[2].split()[-1]), abs=0.01
    )
    assert max(map(float, lines[3].split())) > 120


def test_a_dutch_abbreviation_ends_no_utterance(festival, tmp_path):
    (tmp_path / "text").write_text("Volgens mevr. Visser kan het.\n\nMooi.")
    script = """(voice_eclipse_nl) (set! tts_hooks (list utt.synth (lambda (utt) (show utt 'Word "pbreak"))))
        (tts_file "text" nil)"""
    assert [line.split()[-4:] for line in festival(script).stdout.splitlines()] == [
        ["NB", "NB", "NB", "BB"],
        ["BB"],
    ]


def test_text2wave_and_tts_start_python_once_from_a_folder_with_an_odd_name(tmp_path):
    folder = Path(shutil.copytree(ROOT / "festival_scm", tmp_path / "it's $(odd)"))
    (folder / "counting").write_text(f'#!/bin/sh\necho >> {tmp_path}/starts\nexec {COMMAND} "$@"\n')
    (folder / "counting").chmod(0o755)
    (tmp_path / "start.scm").write_text(START.replace(str(ROOT / "festival_scm"), str(folder)))
    (tmp_path / "text").write_text("The ferry will not sail. It is too windy.\n\nWe try again tomorrow.")
    options = {
        "cwd": tmp_path,
        "env": os.environ | {"ECLIPSE_SSML_COMMAND": str(folder / "counting")},
        "check": True,
    }
    subprocess.run(["text2wave", "-eval", "start.scm", "text", "-o", "out.wav"], **options)
    assert soundfile.info(tmp_path / "out.wav").duration > 4
    assert (tmp_path / "starts").read_text() == "\n"
    (tmp_path / ".festivalrc").write_text(f"{START} (set! tts_hooks (list utt.synth save_tts_output))")
    subprocess.run(
        ["festival", "--tts", "text"], **options | {"env": options["env"] | {"HOME": str(tmp_path)}}
    )
    assert len(list(tmp_path.glob("tts_file_*"))) == 2
    assert (tmp_path / "starts").read_text() == "\n\n"


@pytest.mark.parametrize(
    ("script", "env", "reason"),
    [
        ("", {"ECLIPSE_SSML_COMMAND": "/absent"}, "could not be started"),
        ('(set! eclipse_model "x")', {}, "unknown model"),
    ],
)
def test_festival_says_why_python_failed(festival, script, env, reason):
    result = festival(script + '(say "Hello.")', **env)
    assert result.returncode != 0
    assert reason in result.stderr


def test_festival_outlives_a_killed_python(festival, tmp_path):
    (tmp_path / "noting").write_text(f'#!/bin/sh\necho $$ > pid\nexec {COMMAND} "$@"\n')
    (tmp_path / "noting").chmod(0o755)
    script = """(say "One.") (system "kill -9 $(cat pid)") (unwind-protect (say "Two.") nil)
        (show (say "Three.") 'Word "name")"""
    result = festival(script, ECLIPSE_SSML_COMMAND=str(tmp_path / "noting"))
    assert result.returncode == 0
    assert result.stdout.split() == ["Three"]


@pytest.mark.parametrize(
    ("lang", "text"), [("nl", 'De "boot" vaart.'), ("en", "The \\ boat sails."), ("pt", "O pão não.")]
)
def test_written_utterances_need_no_python(run, festival, lang, text):
    utterances = run("-m", "fast", "-l", lang, "-f", "festival", "-t", text).out
    start = "(set! tts_hooks (list utt.synth save_tts_output))"
    assert festival(utterances, start, ECLIPSE_SSML_COMMAND="/absent").returncode == 0
    assert abs(soundfile.read("tts_file_1.wav")[0]).max() > 0.05


def test_mbrola(run):
    lines = [
        line.split()
        for line in run("--from", "marked", "-f", "pho", "-t", "Een *huis, // *ja. ///").out.splitlines()
    ]
    assert [line[0] for line in lines] == ["_", "@", "n", "h", "9y", "s", "_", "j", "a", "_"]
    assert max(map(int, lines[4][3::2])) > 120


@pytest.mark.parametrize(("lang", "text"), [("nl", "De boot is er."), ("pt", "O pão não chegou.")])
def test_every_standard_feature_answers_and_an_utterance_loads_again(festival, lang, text):
    features = {
        "Segment": "ph_vc ph_vlng ph_vheight ph_vfront ph_vrnd ph_ctype ph_cplace ph_cvox seg_onsetcoda",
        "Syllable": "stress syl_break syl_in syl_out accented syl_vowel syl_onsetsize tobi_accent syl_midpitch",
        "Word": "pos gpos word_numsyls word_break pos_in_phrase word_duration",
    }
    shown = "".join(
        f"(show utt '{kind} {scheme(name)})" for kind, names in features.items() for name in names.split()
    )
    result = festival(f"""(voice_eclipse_{lang}) (utt.save (say {scheme(text)}) "a.utt")
        (set! utt (utt.load nil "a.utt")) {shown}""")
    assert (result.returncode, result.stderr) == (0, "")
    assert set(result.stdout.splitlines()[0].split()) == {"+", "-"}


def test_a_file_gets_the_marks_of_the_command_line(festival, tmp_path):
    text = "I bought a red car.\n\nShe has a blue car."
    (tmp_path / "text").write_text(text)
    script = """(set! eclipse_model "eclipse")
        (set! tts_hooks (list utt.synth (lambda (utt) (show utt 'Word "R:SylStructure.daughter1.tobi_accent"))))
        (tts_file "text" nil)"""
    expected = [bool(word.accent) for word in analyse(text, "en", "eclipse").words]
    assert [name != "NONE" for name in festival(script).stdout.split()] == expected and not expected[-1]


def test_variables_set_the_rate_the_lexicon_and_the_voice(festival, tmp_path):
    (tmp_path / "words").write_text("Texel say moe\n")
    lines = festival("""(voice_eclipse_nl) (set! eclipse_lexicon "words")
        (show (say "Texel") 'Segment "name")
        (utt.save.wave (say "Het kost 12 euro.") "usual.wav" 'riff)
        (set! eclipse_rate 2) (utt.save.wave (say "Het kost 12 euro.") "fast.wav" 'riff)
        (set! eclipse_voice "kokoro-nl") (utt.save.wave (say "Hallo.") "kokoro.wav" 'riff)""").stdout
    assert "m u" in lines
    usual, fast, kokoro = (soundfile.info(tmp_path / f"{name}.wav") for name in ("usual", "fast", "kokoro"))
    assert fast.duration < 0.7 * usual.duration and kokoro.samplerate == 24_000


@pytest.mark.parametrize("voice", ["(voice_eclipse_en)", "(voice_kal_diphone) (eclipse_enable)"])
def test_a_scene_break_is_a_longer_pause(tmp_path, voice):
    (tmp_path / "start.scm").write_text(f"(load {scheme(str(ROOT / 'festival_scm/eclipse.scm'))}) {voice}")

    def seconds(between):
        (tmp_path / "text").write_text(f"It was late.\n\n{between}Morning came.\n")
        command = ["text2wave", "-eval", "start.scm", "text", "-o", "out.wav"]
        assert not subprocess.run(command, cwd=tmp_path, capture_output=True, timeout=120).stderr
        return soundfile.info(tmp_path / "out.wav").duration

    assert seconds("* * *\n\n") - seconds("") == pytest.approx(0.9, abs=0.2)
