"""The front end decides tones, pauses and direct speech once, and every output follows."""

import json

import numpy as np
import pytest
from support import as_marked, process

from eclipse_ssml import Boundary, Frontend, Voice, analyse, to_json, to_marked, to_ssml
from eclipse_ssml.speech.praat import track_pitch

SCENES = "It was late.\n\nThe lamp went out.\n\n{}\n\nSpring came."


def pauses(document):
    return [sentence.words[-1].pause for sentence in document.sentences]


def silences(document, voice="espeak-en"):
    words = [timed for chunk in Voice.load(voice).speak(document) for timed in chunk.words]
    return {timed.text: after.start - timed.end for timed, after in zip(words, words[1:], strict=False)}


@pytest.mark.parametrize(
    "format, text",
    [
        *(("text", SCENES.format(rule)) for rule in ("* * *", "***", "---", "⁂")),
        ("markdown", SCENES.format("* * *")),
        ("html", "<p>It was late.<p>The lamp went out.<hr><p>Spring came."),
        ("html", "<p>It was late.<p>The lamp went out.<p>* * *<p>Spring came."),
    ],
)
def test_a_scene_break_is_a_longer_pause(format, text):
    document = analyse(text, "en", format=format)
    assert pauses(document) == [0.9, 1.8, 0.9]
    assert pauses(analyse(to_marked(document), "en", format="marked")) == [0.9, 1.8, 0.9]
    assert pauses(analyse(to_json(document), format="json")) == [0.9, 1.8, 0.9]
    assert to_ssml(document).count('time="1800ms"') == 1


def test_a_scene_break_in_a_pipe():
    written = process("-l", "en", "-f", "json", input=SCENES.format("* * *").encode()).stdout
    assert b'"pause": 1.8' in written and b"pause_before" not in written


def test_a_line_under_a_title_is_no_scene_break():
    assert pauses(analyse("The tide\n--------\n\nIt was late.", "en")) == [0.9, 0.9]


def test_a_scene_break_at_the_edge_of_a_piece_of_a_long_text():
    for filler in range(16_355, 16_385, 3):
        document = analyse(f"{' ' * filler}It was late.\n\n* * *\n\nSpring came.", "en", "punctuation")
        assert pauses(document) == [1.8, 0.9]


def test_arriving_text_gets_the_same_silences():
    text, frontend = SCENES.format("* * *"), Frontend("en")
    expected = silences(frontend.analyse(text))
    assert (expected["late"], expected["out"]) == pytest.approx((0.9 / 0.95, 1.8 / 0.95), abs=0.01)
    for arriving in (frontend.sentences(iter(text)), frontend.stream(iter(text))):
        assert silences(arriving) == pytest.approx(expected, abs=0.08)


def test_tone_and_pause_follow_a_boundary_that_is_changed_afterwards():
    document = as_marked("It was *late // and *cold. ///", "en")
    document.words[2].boundary, document.words[0].boundary = Boundary.NONE, Boundary.MEDIUM
    assert to_ssml(document, "espeak") == to_ssml(as_marked("It // was *late and *cold. ///", "en"), "espeak")


def test_json_follows_an_edited_boundary_and_obeys_an_edited_pause():
    data = json.loads(to_json(as_marked("It was *late // and *cold / out *there. ///", "en")))
    words = data["paragraphs"][0]["sentences"][0]["words"]
    assert [(word["tone"], word["pause"]) for word in words if "tone" in word] == [
        ("rise", 0.35),
        ("level", 0),
        ("fall", 0.9),
    ]
    words[2]["pause"], words[4]["boundary"] = 1.25, "medium"
    document = analyse(json.dumps(data), format="json")
    heard = silences(document)
    assert (heard["late"], heard["cold"]) == pytest.approx((1.25, 0.35 / 0.95), abs=0.01)
    assert 'time="1250ms"' in to_ssml(document, "polly")


@pytest.mark.parametrize(
    "edit, tone, pause",
    [
        ({"boundary": "strong"}, "fall", 0.5),
        ({"boundary": "none"}, None, 0),
        ({"pause": 0}, "rise", 0),
        ({"pause": 0.9}, "rise", 0.9),
        ({"tone": "level"}, "level", 0.35),
    ],
)
def test_each_edit_of_json_is_heard(edit, tone, pause):
    data = json.loads(to_json(as_marked("It was *late, // and *cold. ///", "en")))
    data["paragraphs"][0]["sentences"][0]["words"][2] |= edit
    word = analyse(json.dumps(data), format="json").words[2]
    assert (word.tone, word.pause_at(1)) == (tone, pause)


def test_a_pause_set_in_python_reaches_json_and_ssml():
    document = as_marked("It was *late. /// So *cold. ///", "en")
    document.words[0].pause, document.words[2].pause = 1.0, 0.9
    assert '"pause": 1.0' in to_json(document)
    for dialect in ("w3c", "polly"):
        assert 'time="1000ms"' in to_ssml(document, dialect) and 'time="900ms"' in to_ssml(document, dialect)


def test_a_quotation_falls_at_its_end_whatever_follows():
    words = as_marked("“I am *tired,” / the old man *pleaded. ///", "en").words
    assert (words[2].tone, words[2].pause) == ("fall", 0.15)


def test_json_gives_the_pauses_of_its_rate(run, tmp_path):
    (tmp_path / "slow.json").write_text(run("-t", "It was late.", "--rate", "0.5", "-f", "json").out)
    assert '"pause": 1.8' in (tmp_path / "slow.json").read_text()
    assert '"pause": 0.9' in run("slow.json", "-f", "json").out


@pytest.mark.parametrize(
    "lang, text, quoted",
    [
        ("en", "“Come in,” she said, “and sit.” He sat.", "Come in and sit"),
        ("en", "‘The boys’ coats are wet,’ he said.", "The boys coats are wet"),
        ("en", "She told 'em so, and the boys' mother knew.", ""),
        ("en", 'The so-called "experts" agreed. He said "no".', "no"),
        ("en", "It was late — too late — for that.", ""),
        ("nl", "»Kom binnen,« zei ze. Hij kwam.", "Kom binnen"),
        ("nl", "„Kom binnen”, zei ze.", "Kom binnen"),
        ("pt", "— Abre a janela — disse o pai. — Está calor.", "Abre a janela Está calor"),
        ("pt", "– Vens? – perguntou ela.\n– Vou.\n\nSaíram.", "Vens Vou"),
        ("pt", "— Eu — e o teu irmão — ficamos.", "Eu e o teu irmão ficamos"),
        ("pt", "— Não sei, disse ele.", "Não sei"),
        ("pt", "— Não sei, respondeu-lhe ela, rindo; talvez amanhã.", "Não sei talvez amanhã"),
        ("nl", "— Ik ben moe, zei ze, ik ga naar bed.", "Ik ben moe ik ga naar bed"),
        ("nl", ',,Ik ben moe," zei ze.', "Ik ben moe"),
        ("pt", "Ela gritou: — Espera!", "Espera"),
    ],
)
def test_direct_speech(lang, text, quoted):
    frontend = Frontend(lang, "punctuation")
    for sentences in (frontend.analyse(text).sentences, frontend.sentences(iter(text))):
        assert " ".join(word.text for own in sentences for word in own.words if word.quoted) == quoted


@pytest.mark.parametrize("voice", ["kokoro-en", "piper-ljspeech", "espeak-en"])
def test_a_question_keeps_its_rise_before_a_reporting_clause(voice):
    (chunk,) = Voice.load(voice).speak(as_marked("“Is the *ferry *leaving?” / she asked. ///", "en"))
    times, hertz = track_pitch(chunk.samples, chunk.sample_rate)
    asked = hertz[(hertz > 0) & (times < chunk.words[3].end)]
    assert 12 * np.log2(np.median(asked[-6:]) / np.percentile(asked, 25)) > 2


@pytest.mark.parametrize("voice, kinds", [("kokoro-en", 4), ("piper-ljspeech", 3)])
def test_a_neural_voice_gets_an_exclamation_an_ellipsis_and_a_dash(voice, kinds):
    sounds = (next(Voice.load(voice).speak(as_marked(f"*Wait{mark} ///", "en"))) for mark in ".!…—")
    assert len({chunk.samples.tobytes() for chunk in sounds}) == kinds


@pytest.mark.parametrize("voice", ["espeak-en", "piper-ljspeech", "en_GB-cori-high"])
def test_a_voice_does_not_change_as_it_speaks(voice):
    first, _, again = Voice.load(voice).speak(
        as_marked("*Yes. /// *So is *she? /// *Yes. /// ", "en").sentences
    )
    size = len(first.samples) // 3
    lead_in = round(0.05 * first.sample_rate)
    assert np.allclose(first.samples[lead_in:][:size], again.samples[:size], atol=0.002)
