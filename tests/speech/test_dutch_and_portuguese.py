import re

import pytest
from support import as_marked

from eclipse_ssml import Word, analyse, to_ssml
from eclipse_ssml.languages.pt.sounds import by_spelling
from eclipse_ssml.phonetics.dictionary import Dictionary
from eclipse_ssml.phonetics.pronouncer import pronouncer_for
from eclipse_ssml.speech.catalogue import find_voice
from eclipse_ssml.speech.engines import Direction
from eclipse_ssml.speech.speaker import speaker_of


def sounds(marked, tag):
    words = as_marked(marked, tag).sentences[0].words
    return [own.ipa for own in pronouncer_for(tag).sentence(words)]


@pytest.mark.parametrize(
    ("tag", "word", "ipa"),
    [
        ("nl", "nadelige", "naːdˈeːləɣə"),
        ("nl", "brieven", "brˈivən"),
        ("nl", "handen", "hˈɑndən"),
        ("nl", "tafeltjes", "tˈaːfəltjəs"),
        ("nl", "wandelde", "ʋˈɑndəldə"),
        ("nl", "fietsverhuur", "fˈitsfərhˌyr"),
        ("nl", "kaasschaafwinkel", "kˈaːsxaːfʋˌɪŋkəl"),
        ("pt", "festas", "fˈɛʃtɐʃ"),
        ("pt", "levam", "lˈɛvɐ\u0303w\u0303"),
        ("pt", "disse-lhe", "dˈisɨʎɨ"),
        ("pt", "táxis", "tˈaksiʃ"),
        ("pt-BR", "cidades", "sidˈadʒis"),
        ("pt-BR", "vez", "vˈes"),
    ],
)
def test_a_word_from_the_dictionary_or_its_parts(tag, word, ipa):
    found = pronouncer_for(tag).word(Word(word))
    assert (found.ipa.replace("ˌ", ""), found.is_guess) == (ipa.replace("ˌ", ""), False)


@pytest.mark.parametrize(
    "word",
    ["ˈiemand", "ˈavond", "ˈonderzoek", "kantˈoor", "problˈeem", "mˈoeilijk", "organisˈatie", "tˈandarts"],
)
def test_dutch_stress(word):
    before = pronouncer_for("nl").word(Word(word.replace("ˈ", ""))).ipa.partition("ˈ")[0]
    assert len(re.findall("[aeiouyøœɑɛɔɪʏə]+", before)) == len(re.findall("[aeiou]+", word.partition("ˈ")[0]))


@pytest.mark.parametrize("word", ["rainha", "cair", "saiu", "órgão", "também", "história", "peru", "falam"])
def test_portuguese_spelling_agrees_with_wiktionary(word):
    assert by_spelling(word, "pt-PT") == Dictionary("pt-PT")(word)


def test_weak_forms_follow_the_accents():
    assert sounds("Het is een *boek. ///", "nl")[::2] == ["ət", "ən"]
    assert sounds("*Het is *een boek. ///", "nl")[::2] == ["hˈɛt", "ˈeːn"]


def test_a_final_s_follows_the_next_sound_within_a_phrase():
    text = "os *amigos dos *meninos // as *portas. ///"
    assert [own[-1] for own in sounds(text, "pt")] == list("zʒʒʃʃʃ")
    assert [own[-1] for own in sounds(text, "pt-BR")] == list("zzzsss")


def test_s_avonds_has_no_vowel_and_no_pause():
    text = as_marked("Hij komt 's *avonds. ///", "nl")
    assert 'alias="[[s]]"' in to_ssml(text, "espeak")
    engine = speaker_of(find_voice("espeak-nl")).engine
    phones = engine.say(text.sentences[0].words, Direction()).phones
    (own,) = (number for number, phone in enumerate(phones) if phone.word == 2)
    assert phones[own].symbol == "s" and phones[own].start - phones[own - 1].end < 0.03


@pytest.mark.parametrize(
    ("written", "said"),
    [
        ("Zoo liepen de menschen met een groote visch", "Zo liepen de mensen met een grote vis"),
        ("de Fransche heeren loopen officieele wegen", "de Franse heren lopen officiële wegen"),
        ("Bosch is logisch in Hoogeveen", None),
        ("de tweede zeeman wil zijn zoon meenemen", None),
        ("een basisch verschil", None),
    ],
)
def test_the_old_spelling(written, said):
    words = analyse(written, "nl", "punctuation").sentences[0].words
    assert " ".join(word.said for word in words) == (said or written)
