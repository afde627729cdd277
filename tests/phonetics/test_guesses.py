"""Words that no dictionary has: names, loans, numerals and hyphenated words."""

import re
import subprocess

import pytest

from eclipse_ssml import Word
from eclipse_ssml.phonetics.pronouncer import pronouncer_for


def said(text, tag):
    return pronouncer_for(tag).word(Word(text)).ipa


@pytest.mark.parametrize(
    "tag, name, start",
    [
        ("en", "Tscherbatzky", "tʃ"),
        ("en-GB", "Dzhugashvili", "dʒ"),
        ("en", "Mstislav", "mst"),
        ("en", "Nkosi", "nk"),
        ("nl", "Tscherbatzky", "ts"),
        ("pt", "Tscherbatzky", "ts"),
        ("nl", "McZorble", "mɛkz"),
        ("pt-BR", "McZorble", "mɛkz"),
    ],
)
def test_no_part_of_a_name_is_spelled_out(tag, name, start):
    assert said(name, tag).startswith(start) and said(name, tag).count("ˈ") == 1


@pytest.mark.parametrize("tag", ["en", "en-GB"])
def test_a_numeral_is_not_announced(tag):
    assert said("iv", tag) == said("four", tag)


@pytest.mark.parametrize(
    "tag, text, ipa",
    [
        ("nl", "McDonnell", "məkdˈɔnəl"),
        ("nl", "Times", "tˈɑjms"),
        ("pt", "Christine", "kɾistˈin"),
        ("pt", "e-mail", "imˈejl"),
        ("pt-BR", "e-mails", "imˈejws"),
    ],
)
def test_an_english_word_keeps_its_sounds_and_stays_a_guess(tag, text, ipa):
    assert pronouncer_for(tag).word(Word(text)) == (ipa, True)


@pytest.mark.parametrize(
    "tag, name", [("nl", "Fonseca"), ("nl", "Victoria"), ("nl", "Hendriks"), ("pt", "Moreira")]
)
def test_a_name_is_not_english_just_because_that_dictionary_has_it(tag, name):
    assert pronouncer_for("en").known(name) and said(name, tag) == said(name.lower(), tag)


def test_a_letter_before_a_hyphen_has_its_name():
    assert said("e-fatura", "pt").startswith("ˈɛ ") and said("a-b", "en") == "ˈeɪ bˈi"
    assert said("a-going", "en").startswith("ə ") and said("dia-a-dia", "pt").split()[1] == "ɐ"


def test_a_pronoun_leans_on_a_guessed_verb_too():
    assert [said("baseia-se", tag) for tag in ("pt", "pt-BR")] == ["bɐzˈejɐsɨ", "bazˈejɐsi"]


def test_espeak_says_a_long_clause_of_lexicon_words_whole(run, tmp_path):
    (tmp_path / "own.txt").write_text("zorb ipa ˈbəlɪbəlɪbəlɪbəlɪ\n", "utf-8")
    options = ["-l", "en", "-m", "punctuation", "-d", "espeak", "--lexicon", "own.txt"]
    ssml = run(*options, "-t", "zorb " * 80).out
    command = ["espeak-ng", "-m", "-q", "-x"]
    heard = subprocess.run(command, input=ssml, capture_output=True, text=True, check=True).stdout
    assert re.sub("[^A-Za-z@]", "", heard) == "b@lI" * 4 * 80
