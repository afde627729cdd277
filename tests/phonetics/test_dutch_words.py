import re

import pytest

from eclipse_ssml import Word, analyse
from eclipse_ssml.languages import get_language
from eclipse_ssml.languages.nl.sounds import mended
from eclipse_ssml.phonetics.dictionary import Dictionary, dictionary_path
from eclipse_ssml.phonetics.pronouncer import pronouncer_for

STRESSED = """
    minˈister minˈisters lˈichaam lˈichaamstaal ˈoordeel sigˈaar ˈonrust elkˈander terstˈond indˈien onderwˈeg buffˈet
    bizˈarre oorsprˈonkelijke onderstˈeunt onderstˈeuning overdrˈeven overwˈogen omhˈelsde komˈedie ˈonderzoek
    ˈovernemen informˈatie investˈeringen
"""
EVERYDAY = "volledig iedereen mooie bleef verdween inderdaad sociale gekregen zweeg kropen geworpen"


def said(word):
    return pronouncer_for("nl").word(Word(word))


@pytest.mark.parametrize("word", STRESSED.split())
def test_the_stress_of_common_words_and_their_forms(word):
    before = said(word.replace("ˈ", "")).ipa.partition("ˈ")[0]
    assert len(re.findall("[aeiouyøœɑɛɔɪʏə]+", before)) == len(re.findall("[aeiou]+", word.partition("ˈ")[0]))


@pytest.mark.parametrize(
    ("word", "ipa"),
    [
        ("aandeelhouders", "ˈaːndeːlhɑudərs"),
        ("aandelenkoers", "ˈaːndeːlənkurs"),
        ("stroefheid", "strˈufhɛit"),
        ("service", "sˈʏrvɪs"),
        ("rotorbladen", "rˈoːtɔrblaːdən"),
        ("vleugje", "vlˈøːxjə"),
        ("naderde", "nˈaːdərdə"),
        ("e-mail", "ˈimeːl"),
        ("gekregen", "ɣəkrˈeːɣən"),
        ("Française", "frɑnsˈɛːzə"),
        ("fauteuil", "foːtˈœyj"),
    ],
)
def test_sounds(word, ipa):
    assert said(word).ipa.replace("ˌ", "") == ipa


@pytest.mark.parametrize("word", EVERYDAY.split())
def test_an_everyday_word_is_no_guess(word):
    assert not said(word).is_guess


@pytest.mark.parametrize(
    ("word", "guess", "better"),
    [
        ("gekrompen", "ɣɛkrˈɔmpən", "ɣəkrˈɔmpən"),
        ("verzonk", "vˈərzɔŋk", "vərzˈɔŋk"),
        ("remedie", "rəmˈədi", "rəmˈeːdi"),
        ("inventariseren", "ˈɪnvɛntaːrizeːrən", "ɪnvɛntaːrizˈeːrən"),
        ("terugkeren", "tərˈʏxkeːrən", "tərˈʏxkeːrən"),
        ("kerncentrale", "kˈɛrnsɛntraːlə", "kˈɛrnsɛntraːlə"),
    ],
)
def test_a_guess_is_mended(word, guess, better):
    assert mended(word, guess, Dictionary("nl-NL")) == better


def test_the_dictionary_has_no_stressed_schwa():
    lines = dictionary_path(get_language("nl").folder, "nl-NL").read_text("utf-8").splitlines()
    assert lines and [line for line in lines if "ˈə" in line] == []


def test_the_old_spelling_inside_a_compound():
    words = analyse("de buitenmenschen achter het windscherm", "nl", "punctuation").sentences[0].words
    assert " ".join(word.said for word in words) == "de buitenmensen achter het windscherm"
