"""`--phonemes`, and the list of the words whose sound is a guess."""

import json

import pytest
import soundfile
from lxml import html

from eclipse_ssml import Frontend, analyse, to_json
from eclipse_ssml.apps.guessed_words import GuessedWord
from eclipse_ssml.apps.live import Live
from eclipse_ssml.apps.server.requests import TextRequest
from eclipse_ssml.apps.server.service import Service
from eclipse_ssml.reading.lexicon_files import parse_lexicon

TEXT = (
    "Then Quenthil met ZORBLAX. Zorblax's husband knew the zorblax, and Quenthil’s plan.\n\nDrizzo paid $5."
)


def words_of(output):
    return [w for p in json.loads(output)["paragraphs"] for s in p["sentences"] for w in s["words"]]


def listed(result):
    assert result.status == 0, result.err
    return [(line.split()[0].lower(), line.split("# ")[1].split("×")[0]) for line in result.out.splitlines()]


@pytest.mark.parametrize(
    ("text", "kind"), [("Her husband paid $5.", "text"), ("Her *husband paid *$5. ///", "marked")]
)
def test_phonemes_stand_on_each_word(run, text, kind):
    arguments = ["-l", "en", "-f", "json", "--from", kind, "-t", text]
    sounds = [word["phonemes"] for word in words_of(run(*arguments, "--phonemes").out)]
    assert "zb" in sounds[1] and "ˈ" in sounds[1] and len(sounds[3].split()) == 2
    assert "phonemes" not in run(*arguments).out


def test_phonemes_follow_the_lexicon_and_are_ignored_when_read():
    document = Frontend("en", "punctuation", lexicon=parse_lexicon("cat ipa ˈdɒɡ"), phonemes=True).analyse(
        "A cat."
    )
    assert document.words[1].phonemes == "dˈɒɡ"
    assert [word.phonemes for word in analyse(to_json(document), format="json").words] == [None, None]


def test_phonemes_follow_a_passages_own_language():
    ssml = '<speak>Water <lang xml:lang="nl">water</lang> <lang xml:lang="fr">water</lang></speak>'
    english, dutch, other = (word.phonemes for word in Frontend("en", phonemes=True).analyse(ssml).words)
    assert english == other and "aː" in dutch


def test_phonemes_in_a_batch(run, tmp_path):
    (tmp_path / "lines.txt").write_text("a|The husband.\nb|Zorblax left.\n")
    assert not run(
        "batch", "lines.txt", "-o", "out", "-l", "en", "-f", "json", "--phonemes", "-j", "1"
    ).status
    assert all(
        word["phonemes"] for name in "ab" for word in words_of((tmp_path / f"out/{name}.json").read_text())
    )


def test_phonemes_in_a_request():
    request = TextRequest.model_validate({"text": "The husband.", "format": "json", "phonemes": True})
    assert "zb" in words_of(Service(Live("en")).prosody(request))[1]["phonemes"]


def test_guesses_are_listed_by_frequency_and_without_a_model(run, monkeypatch):
    monkeypatch.setenv("ECLIPSE_SSML_MODEL", "no-such-model")
    result = run("words", "-l", "en", "-t", TEXT)
    assert listed(result) == [("zorblax", "3"), ("quenthil", "2"), ("drizzo", "1")]
    assert result.out.splitlines()[2].endswith("× Drizzo paid $5.")
    assert listed(run("words", "-l", "en", "-t", TEXT, "--most", "1")) == [("zorblax", "3")]


def test_the_list_is_a_lexicon_that_covers_all_its_words(run, tmp_path):
    run("words", "-l", "en", "-t", TEXT, "-o", "words.txt")
    assert len(parse_lexicon((tmp_path / "words.txt").read_text("utf-8")).pronunciations) == 3
    assert listed(run("words", "-l", "en", "-t", TEXT, "--lexicon", "words.txt")) == []
    assert run("words", "-t", TEXT, "--lexicon", "words.txt", "-o", "words.txt").status == 1


def test_what_the_user_has_settled_is_left_out(run, tmp_path):
    (tmp_path / "own.txt").write_text("zorblax say zorblaks\nQuenthil always\n")
    result = run("words", "-l", "en", "-t", TEXT, "--lexicon", "own.txt")
    assert listed(result) == [("quenthil", "2"), ("drizzo", "1")]
    ssml = '<speak><sub alias="Drizzoh">Drizzo</sub> met <phoneme ph="kwɪl">Quenthil</phoneme> and Zorblax.</speak>'
    assert listed(run("words", "-l", "en", "-t", ssml)) == [("zorblax", "1")]


@pytest.mark.parametrize("lang", ["en", "nl", "pt"])
def test_an_abbreviation_that_we_write_out_is_no_guess(run, lang):
    assert listed(run("words", "-l", lang, "-t", "Zorblax etc.")) == [("zorblax", "1")]


def test_a_full_stop_is_not_doubled_for_espeak(run):
    assert ">etc.</sub>" in run("-l", "en", "-d", "espeak", "-t", "Apples etc.").out


def test_several_files_of_any_format_make_one_list(run, tmp_path):
    (tmp_path / "a.md").write_text("# Zorblax\n\nThe *Quenthil* came.")
    (tmp_path / "b.html").write_text("<p>The <b>Quenthil</b> left.</p>")
    (tmp_path / "c.json").write_text(to_json(analyse("The Quenthil sang.", "en", "punctuation")))
    assert listed(run("words", "-l", "en", "a.md", "b.html", "c.json")) == [
        ("quenthil", "3"),
        ("zorblax", "1"),
    ]


@pytest.mark.parametrize("text", ["a=b", "zorb;lax", "#zorb", 'zor"b'])
def test_a_word_that_no_line_can_hold_becomes_a_comment(text):
    line = GuessedWord(text, "zˈɔɹb", 1, "so").line
    assert text in line and not parse_lexicon(line).pronunciations


def test_samples_have_a_page_and_spare_the_users_files(run, tmp_path):
    arguments = ["words", "-l", "en", "-t", TEXT + " <script>", "--most", "2", "--samples"]
    assert len(listed(run(*arguments, "heard"))) == 2
    page = html.parse(tmp_path / "heard/index.html")
    sounds = [tmp_path / "heard" / name for name in page.xpath("//audio/@src")]
    assert len(sounds) == 2 and all(abs(soundfile.read(path)[0]).max() > 0.05 for path in sounds)
    assert not run(*arguments, "heard").status
    sounds[0].write_text("mine")
    assert run(*arguments, "heard").status == 1 and sounds[0].read_text() == "mine"
