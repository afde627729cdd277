"""A <phoneme> stands only where the engine would go wrong, and holds only what its vendor lists."""

import re
import subprocess
import unicodedata

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from lxml import etree

from eclipse_ssml import analyse, to_ssml
from eclipse_ssml.languages import CODES, get_language
from eclipse_ssml.phonetics.homographs import homographs, sounds_of
from eclipse_ssml.phonetics.phones import VOWELS
from eclipse_ssml.writing.ssml.phone_sets import phone_set

TABLES = [
    (vendor, locale, table["phones"].split())
    for code in CODES
    for vendor in ("azure", "polly", "google")
    for table in get_language(code).data("vendor_phones")[vendor]
    for locale in table["locales"]
    if "phones" in table
]
each_table = pytest.mark.parametrize(
    ("vendor", "locale", "phones"), TABLES, ids=[f"{vendor}-{locale}" for vendor, locale, _ in TABLES]
)
SIGNS = [*sorted(VOWELS), *"bcdfghjklmnpqrstvwxzɡɹɾʀʁɣχʃʒθðŋɲʎɫʋɦʔʧʤçɬʍǃ", *"ˈˌ'.ː: ‿ʰʲ˞/()1A&<"]
SIGNS += [*"\u0303\u0361\u032f\u0329ãẽ", "aɪ", "oʊ", "əʊ", "ɛi", "œy", "tʃ", "ɐ̃w̃"]


def assert_in_table(ipa, phones):
    """Each syllable is an optional stress mark and then phones of the table, of which one is a vowel."""
    any_phone = "|".join(map(re.escape, phones))
    vowel = "|".join(re.escape(phone) for phone in phones if phone[0] in VOWELS)
    consonant = "|".join(re.escape(phone) for phone in phones if phone[0] not in VOWELS)
    syllable = f"[ˈˌ]?(?:{consonant})*(?:{vowel})(?:{consonant})*"
    assert re.fullmatch(rf"{syllable}(?:\.{syllable})*|(?:{any_phone})+", ipa), ipa
    assert unicodedata.is_normalized("NFD", ipa)


def phonemes(ssml):
    return {e.text: e.get("ph") for e in etree.fromstring(ssml.encode()).iter("{*}phoneme")}


def written(text, lang, dialect, voice=None, **settled):
    """The SSML of a text in which some words have a sense, or else a pronunciation in slashes."""
    document = analyse(text, lang, "punctuation")
    for word in document.words:
        own = settled.get(word.text, "")
        word.sense, word.pronunciation = (None, own[1:-1]) if own.startswith("/") else (own or None, None)
    return to_ssml(document, dialect, voice=voice)


@each_table
@settings(max_examples=60)
@given(st.lists(st.sampled_from(SIGNS), max_size=12).map("".join))
@example("ˈtɕɐɹ")
@example("ˈ")
def test_odd_ipa_gives_only_the_vendors_phones_or_nothing(vendor, locale, phones, ipa):
    if (fitted := phone_set(vendor, locale).fitted(ipa)) is not None:
        assert_in_table(fitted, phones)
        assert phone_set(vendor, locale).fitted(fitted) == fitted


@each_table
def test_every_phone_of_a_table_and_every_homograph_can_be_written(vendor, locale, phones):
    fit = phone_set(vendor, locale).fitted
    for phone in phones:
        is_bound = phone[0] not in VOWELS and ("\u0303" in phone or phone == "ɫ")
        if phone[0] in VOWELS:
            assert fit(f"ˈpip.p{phone}p").endswith(f".p{phone}p")
        elif not is_bound:
            assert fit(f"ˈ{phone}ɛp") == f"ˈ{phone}ɛp"
    for form, senses in homographs(locale[:2]).items():
        for sense in senses:
            fitted = fit(sounds_of(form, sense, locale))
            assert_in_table(fitted, phones)
            assert fitted.count("ˈ") == 1


@pytest.mark.parametrize(
    ("dialect", "lang", "ipa", "expected"),
    [
        ("azure", "en", "təˈmeɪtoʊ", "tə.ˈmeɪ.toʊ"),
        ("azure", "en", "ˈbɜːɹd", "ˈbɝd"),
        ("azure", "en", "ɹɪkˈɔːɹd", "ɹɪ.ˈkɔɹd"),
        ("azure", "en", "ˈnaɪt.ɹeɪt", "ˈnaɪt.ɹeɪt"),
        ("azure", "en", "ˈkɪtn̩", "ˈkɪ.tən"),
        ("azure", "en", "ˈbʌɾɚ", "ˈbʌ.tɚ"),
        ("azure", "en", "nuː ˈjɔːɹk", "nu.ˈjɔɹk"),
        ("azure", "en-GB", "ˈkloʊz", "ˈkləʊz"),
        ("azure", "en-AU", "ˈtɛɹ", "ˈtɛə"),
        ("azure", "en-GB", "ˈɹeɪdɪəʊ", "ˈɹeɪ.dɪ.əʊ"),
        ("azure", "nl", "ˈɣɔrkəm", "ˈχɔʀ.kəm"),
        ("azure", "nl-BE", "ˈhœys", "ˈɦœ͡ys"),
        ("azure", "pt", "puɾtuˈɡal", "puɾ.tu.ˈgaɫ"),
        ("azure", "pt-BR", "ˈʁiu", "ˈxiw"),
        ("polly", "en", "ˈtʃɜːtʃ", "ˈt͡ʃɝt͡ʃ"),
        ("polly", "en", "pɪˈkɑn", "pɪˈkɑn"),
        ("polly-neural", "nl", "ˈɣɑudaː", "ˈɣʌu.daː"),
        ("google", "en", "ˈtʃɝtʃ", "ˈʧɚʧ"),
        ("google", "nl", "ˈɣɔrkəm", "ˈɣɔrkəm"),
        ("w3c", "en-GB", "ˈkloʊz", "ˈkloʊz"),
    ],
)
def test_a_users_pronunciation_moves_to_the_nearest_phones(dialect, lang, ipa, expected):
    assert phonemes(written("Xa.", lang, dialect, Xa=f"/{ipa}/")) == {"Xa": expected}


@pytest.mark.parametrize(
    ("lang", "voice", "expected"),
    [
        ("en", None, "ˈkloʊz"),
        ("en-GB", None, "ˈkləʊz"),
        ("en", "en-GB-RyanNeural", "ˈkləʊz"),
        ("en-NZ", None, "ˈkloʊz"),  # We know no voice for it, so the American one speaks.
    ],
)
def test_only_an_unusual_reading_is_written_and_as_the_voices_region_says_it(lang, voice, expected):
    ssml = written("Please close the house.", lang, "azure", voice, close="verb", house="noun")
    assert phonemes(ssml) == {"close": expected}


@pytest.mark.parametrize(
    ("lang", "dialect", "voice", "ipa"),
    [
        ("en-IN", "azure", None, "ˈkɑ"),
        ("en", "azure", "de-DE-KatjaNeural", "ˈkɑ"),
        ("en", "azure", "en-US-Ava:DragonHDLatestNeural", "ˈkɑ"),
        ("en", "azure", None, "ˈǃosa"),
        ("en", "polly", None, "K OW1"),
        ("en", "polly-generative", None, "ˈkɑ"),
    ],
)
def test_what_a_voice_cannot_take_is_left_out_with_one_warning(caplog, lang, dialect, voice, ipa):
    ssml = written("Xa met Xa.\n\nXa left.", lang, dialect, voice, Xa=f"/{ipa}/")
    assert not phonemes(ssml) and ssml.count("Xa") == 3
    assert len(caplog.records) == 1


def test_enriching_fits_each_phoneme_to_its_own_voice(run, tmp_path, caplog):
    (tmp_path / "words.txt").write_text("Zoe ipa ˈzoʊi\n", "utf-8")
    (tmp_path / "in.ssml").write_text(
        """<speak xml:lang="en-US">
        <voice name="en-GB-RyanNeural">Zoe saw <phoneme alphabet="ipa" ph="təˈmeɪtoʊ">one</phoneme>.</voice>
        <voice name="en-US-JennyNeural">ZOE saw <phoneme alphabet="ipa" ph="təˈmɑːtəʊ">two</phoneme>,
        <phoneme alphabet="sapi" ph="t uw">three</phoneme> and <phoneme ph="ˈǃo">four</phoneme> more.</voice>
        <voice name="fr-FR-HenriNeural"><phoneme alphabet="ipa" ph="ʁy">rue</phoneme></voice></speak>""",
        "utf-8",
    )
    result = run("in.ssml", "-d", "azure", "--lexicon", "words.txt")
    british, american = {"Zoe": "ˈzəʊ.iː", "one": "tə.ˈmeɪ.təʊ"}, {"ZOE": "ˈzoʊ.i", "two": "tə.ˈmɑ.toʊ"}
    assert phonemes(result.out) == british | american | {"three": "t uw", "rue": "ʁy"}
    assert "four" in result.out and "'four'" in caplog.text
    again = run("-t", result.out, "-d", "azure", "--lexicon", "words.txt")
    assert phonemes(again.out) == phonemes(result.out)


@pytest.mark.parametrize(
    ("text", "form", "sense", "is_spelled_out", "heard"),
    [
        ("The house is old.", "house", "noun", False, "haʊs"),
        ("We house them.", "house", "verb", False, "haʊz"),
        ("Old barns house them.", "house", "verb", True, "haʊz"),
        ("I have read it.", "read", "past", False, "ɹɛd"),
        ("I read it then.", "read", "past", True, "ɹɛd"),
        ("We used to sing.", "used", "habit", True, "juːst"),
        ("The import is low.", "import", "noun", True, "ˈɪmp"),
    ],
)
def test_espeak_is_told_a_reading_only_where_it_would_choose_another(
    text, form, sense, is_spelled_out, heard
):
    ssml = written(text, "en-US", "espeak", **{form: sense})
    assert ("[[" in ssml) == is_spelled_out
    command = ["espeak-ng", "-v", "en-us", "-m", "-q", "--ipa"]
    said = subprocess.run(command, input=ssml, capture_output=True, text=True, check=True).stdout
    assert heard in said or heard in re.sub("[ˈˌ]", "", said)
