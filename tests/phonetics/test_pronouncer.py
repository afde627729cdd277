import random

import pytest

from eclipse_ssml import Accent, Boundary, Word
from eclipse_ssml.languages import get_language
from eclipse_ssml.phonetics.dictionary import Dictionary, as_lines, dictionary_path
from eclipse_ssml.phonetics.guesses import Guesser, has_lost_syllables
from eclipse_ssml.phonetics.pronouncer import Pronouncer, Sounds, pronouncer_for
from eclipse_ssml.phonetics.regions import region_of, region_of_espeak
from eclipse_ssml.training.misaki import british, plain


def sounds(text, tag="en"):
    """A star marks an accent."""
    words = [Word(own.lstrip("*"), accent=Accent.POINTED if own[0] == "*" else None) for own in text.split()]
    return [own.ipa for own in pronouncer_for(tag).sentence(words)]


@pytest.mark.parametrize("tag", ["en-US", "en-GB"])
def test_each_line_of_a_dictionary_is_found(tag):
    lines = dictionary_path(get_language(tag).folder, tag).read_text("utf-8").splitlines()
    dictionary = Dictionary(tag)
    for line in [lines[0], lines[-1], *random.Random(1).sample(lines, 500)]:
        form, ipa = line.split("\t")
        assert dictionary(form) == (ipa or None)
    assert not any(map(dictionary, ["", "!", "husban", "ÿÿ", "\ud800"]))


def test_a_regions_file_holds_only_what_differs():
    assert as_lines({"b": "1", "c": "2"}, {"a": "0", "b": "1", "c": "3"}) == "a\t\nc\t2\n"


@pytest.mark.parametrize(
    "text, american, british",
    [
        ("husband", "hˈʌzbənd", "hˈʌzbənd"),
        ("faced", "fˈeɪst", "fˈeɪst"),
        ("lived", "lˈɪvd", "lˈɪvd"),
        ("houses", "hˈaʊzɪz", "hˈaʊzɪz"),
        ("disguised", "dɪsɡˈaɪzd", "dɪsɡˈaɪzd"),
        ("gentlemen", "dʒˈɛntəlmən", "dʒˈɛntəlmən"),
        ("Englishmen", "ˈɪŋɡləʃmən", "ˈɪŋɡlɪʃmən"),
        ("ill-tempered", "ˌɪltˈɛmpəɹd", "ˌɪltˈɛmpəd"),
        ("drawer", "dɹˈɔɹ", "dɹˈɔː"),
        ("tours", "tˈʊɹz", "tˈʊəz"),
        ("m'm", "mˈəm", "mˈəm"),
        ("putting", "pˈʊtɪŋ", "pˈʊtɪŋ"),
        ("hoping", "hˈoʊpɪŋ", "hˈəʊpɪŋ"),
        ("hopping", "hˈɑpɪŋ", "hˈɒpɪŋ"),
        ("fearing", "fˈɪɹɪŋ", "fˈɪəɹɪŋ"),
        ("witch’s", "wˈɪtʃɪz", "wˈɪtʃɪz"),
        ("dog'll", "dˈɔɡəl", "dˈɒɡəl"),
        ("unsnappishness", "ʌnsnˈæpəʃnəs", "ʌnsnˈæpɪʃnɪs"),
        ("goin'", "ɡˈoʊɪn", "ɡˈəʊɪn"),
        ("'ouse", "ˈaʊs", "ˈaʊs"),
        ("to-day", "tədˈeɪ", "tədˈeɪ"),
        ("shewn", "ʃˈoʊn", "ʃˈəʊn"),
        ("learnèd", "lˈɜɹnɪd", "lˈɜːnɪd"),
        ("Newland", "nˈulənd", "njˈuːlənd"),
        ("Larry", "lˈɛɹi", "lˈæɹi"),
        ("Hermes", "hˈɜɹmiz", "hˈɜːmiːz"),
        ("red-and-green", "ɹˈɛd ənd ɡɹˈin", "ɹˈɛd ənd ɡɹˈiːn"),
        ("US", "jˌuˈɛs", "jˌuːˈɛs"),
        ("MPs", "ˌɛmpˈiz", "ˌɛmpˈiːz"),
        ("QZX", "kjˌuzˌiˈɛks", "kjˌuːzˌɛdˈɛks"),
        ("Shhh", "ʃː", "ʃː"),
        ("Hmmm", "hˈəm", "hˈəm"),
        ("p-p-please", "plə plə plˈiz", "plə plə plˈiːz"),
    ],
)
def test_words_that_need_no_guess(text, american, british):
    assert pronouncer_for("en").word(Word(text)) == Sounds(american, is_guess=False)
    assert pronouncer_for("en-GB").word(Word(text)) == Sounds(british, is_guess=False)


def test_a_prefix_brings_no_linking_r():
    assert pronouncer_for("en-GB").word(Word("reentered")).ipa.replace("ˌ", "") == "ɹiːˈɛntəd"


def test_a_guess_is_marked_and_has_the_dictionarys_notation():
    ipa, is_guess = pronouncer_for("en").word(Word("Zorrerby"))
    assert is_guess and ipa.startswith("z") and "ɹɹ" not in ipa and "ɚ" not in ipa


def test_weak_forms_follow_the_accents_and_the_next_word():
    assert sounds("she was at the *inn")[1:4] == ["wəz", "ət", "ði"]
    assert sounds("she *was at the *door")[1:4] == ["wˈʌz", "ət", "ðə"]
    assert sounds("look at")[1] == "æt"
    assert sounds("plan A was a *failure")[1:4] == ["ˈeɪ", "wəz", "ə"]
    at_comma = [Word("at", boundary=Boundary.MEDIUM), Word("then")]
    assert pronouncer_for("en").sentence(at_comma)[0].ipa == "æt"


def test_the_users_sounds_come_before_a_sense_and_that_before_the_dictionary():
    said = pronouncer_for("en-GB").word
    assert said(Word("lives", sense="verb", pronunciation="ˈlu")).ipa == "lˈu"
    assert [said(Word("lives", sense=sense)).ipa for sense in ("verb", "noun")] == ["lˈɪvz", "lˈaɪvz"]
    assert said(Word("101", spoken="a hundred and one")).ipa.split()[::2] == ["ə", "ənd"]
    assert said(Word("x", spoken="")) == Sounds("")


def test_regions():
    assert [region_of(tag).tag for tag in ("en", "en-CA", "en-au", "en-GB")] == ["en-US"] * 2 + ["en-GB"] * 2
    voices = ("en-us+f3", "gmw/en-US", "en", "en-gb+f3", "en-gb-x-rp")
    assert [region_of_espeak(voice, "en").tag for voice in voices] == ["en-US"] * 2 + ["en-GB"] * 3


def test_a_guess_that_has_lost_syllables_is_mended():
    assert has_lost_syllables("nadelige", "nˈaːə") and not has_lost_syllables("thoroughly", "θˈʌɹəli")
    guess = Guesser(region_of("nl"))("nadelige")
    assert "d" in guess and "l" in guess and guess.count("ˈ") == 1


def test_a_word_in_the_dictionary_starts_no_engine():
    def refuse(text):
        raise AssertionError(text)

    assert Pronouncer(region_of("en"), refuse).word(Word("unhappiest")).ipa.endswith("st")


def test_the_sources_notations():
    assert plain("lˈɪɾᵊl bˈʌʔn ʤˈY dɹˈɔɪŋ kˈɛː") == "lˈɪtəl bˈʌtən dʒˈɔɪ dɹˈɔːɪŋ kˈɛə"
    assert british("norbert", "nˈɔɹbəɹt") == "nˈɔːbət" and british("bronson", "bɹˈɑnsən") == "bɹˈɒnsən"


def test_a_homographs_sense_counts_inside_a_longer_word():
    pronouncer = pronouncer_for("en")
    assert pronouncer.word(Word("half-read", sense="past")).ipa.endswith("ɹˈɛd")
    assert pronouncer.word(Word("record's", sense="noun")).ipa.endswith("dz")
