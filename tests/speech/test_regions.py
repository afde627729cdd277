import json

import pytest

from eclipse_ssml import EclipseError, Word
from eclipse_ssml.apps.casting import cast
from eclipse_ssml.apps.conversion import Choices
from eclipse_ssml.apps.live import Live, offered_voices
from eclipse_ssml.speech.catalogue import find_voice
from eclipse_ssml.speech.engines import Direction
from eclipse_ssml.speech.engines.piper import Piper, _hub_files
from eclipse_ssml.speech.speaker import speaker_of


@pytest.mark.parametrize(
    ("name", "lang", "own", "tune"),
    [
        (None, "pt-BR", "pt-br", ""),
        ("kokoro", "pt_br", "pf_dora", ""),
        ("kokoro", "pt-PT", "if_sara", "hats"),
        ("kokoro", "en-GB", "bf_emma", ""),
        ("kokoro", "en-AU", "bf_emma", ""),
        ("kokoro", "en-CA", "af_heart", ""),
        ("kokoro-pt", "pt-BR", "if_sara", "hats"),
        (None, "nl-BE", "nl", ""),
    ],
)
def test_a_voice_follows_the_region(name, lang, own, tune):
    voice = find_voice(name, lang)
    assert (voice.engine_voice, voice.tune) == (own, tune)


def test_a_server_has_each_regions_voice():
    live = Live("pt", preferred=offered_voices("kokoro"))
    assert [live.definition(None, tag).name for tag in ("pt-BR", "pt", "pt-AO")] == [
        "kokoro-pt-BR",
        "kokoro-pt",
        "kokoro-pt",
    ]
    assert Live().definition(None, "pt-BR").name == "espeak-pt-BR"


def test_a_brazilian_voice_makes_the_text_brazilian():
    assert cast(Choices(), "espeak-pt-BR", lambda default: "pt")[0].lang == "pt-BR"


def test_kokoros_brazilian_voices_get_brazilian_sounds():
    recording = speaker_of(find_voice("pm_alex")).engine.say([Word("tarde")], Direction(plain=True))
    assert "ʤ" in [phone.symbol for phone in recording.phones]


def piper_with(folder, change):
    model, settings = (file.fetch() for file in _hub_files(find_voice("piper-ljspeech").engine_voice))
    config = json.loads(settings.read_bytes())
    (folder / "own.onnx").symlink_to(model)
    (folder / "own.onnx.json").write_text(json.dumps(config | change(config)))
    return Piper(find_voice(str(folder / "own.onnx")))


def symbols(engine, text):
    return [phone.symbol for phone in engine.say([Word(text)], Direction(plain=True)).phones]


def test_pipers_vowel_clusters_are_one_symbol(tmp_path):
    def with_cluster(config):
        return {"vowel_clusters": [["a", "ɪ"]], "phoneme_id_map": config["phoneme_id_map"] | {"aɪ": [161]}}

    assert symbols(piper_with(tmp_path, with_cluster), "time") == ["t", "aɪ", "m"]


def test_a_piper_voice_of_letters_gets_letters(tmp_path):
    assert symbols(piper_with(tmp_path, lambda _: {"phoneme_type": "text"}), "Time") == list("time")


def test_a_piper_voice_of_other_phonemes_is_refused(tmp_path):
    with pytest.raises(EclipseError, match="phoneme_type is pinyin"):
        piper_with(tmp_path, lambda _: {"phoneme_type": "pinyin"})


def test_pipers_default_speaker(tmp_path):
    engine = piper_with(tmp_path, lambda _: {"num_speakers": 3, "default_speaker_id": 2})
    assert engine._speaker["sid"] == [2]  # noqa: SLF001
