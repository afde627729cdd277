"""The dictionary's sounds reach each engine."""

import pytest

from eclipse_ssml import Word
from eclipse_ssml.speech.catalogue import find_voice
from eclipse_ssml.speech.engines import Direction
from eclipse_ssml.speech.speaker import speaker_of


def heard(voice, *words):
    """The phones of each word."""
    phones = speaker_of(find_voice(voice, "en")).engine.say(words, Direction()).phones
    return ["".join(phone.symbol for phone in phones if phone.word == number) for number in range(len(words))]


@pytest.mark.parametrize("voice", ["espeak-en", "piper-ljspeech", "kokoro-en"])
def test_the_dictionary_corrects_the_engine(voice):
    _, husband, faced, _ = heard(voice, *map(Word, ["Her", "husband", "faced", "them"]))
    assert "z" in husband and faced.endswith("st")


@pytest.mark.parametrize("voice", ["espeak-en", "piper-ljspeech", "kokoro-en", "festival-kal"])
def test_a_homographs_sense_decides(voice):
    verb, noun = (heard(voice, Word("the"), Word("lives", sense=sense))[1] for sense in ("verb", "noun"))
    assert verb in ("lɪvz", "lihvz") and noun in ("laɪvz", "layvz")


def test_a_voice_speaks_as_its_own_region_does():
    assert [heard(voice, Word("dancer"))[0] for voice in ("af_heart", "bf_emma")] == ["dænsəɹ", "dɑnsə"]


def test_espeak_never_spells_out_the_phonemes_of_a_long_clause():
    speaker = speaker_of(find_voice("espeak-en"))
    said = speaker.say([Word("husband") for _ in range(70)], "hats", 1, iter([]))
    assert "".join(phone.symbol for part in said for phone in part.phones) == "hʌzbənd" * 70
