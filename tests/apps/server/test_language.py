"""The request's `lang`, or else the declaration, or else the text, on every server."""

import socket

import httpx
import pytest
from wyoming.event import read_event, write_event
from wyoming.tts import Synthesize, SynthesizeChunk, SynthesizeStart, SynthesizeStop, SynthesizeVoice

from eclipse_ssml.apps.live import Live, offered_voices

ENGLISH = "The ferry costs 25 dollars."
FRENCH = "Le bateau ne part pas aujourd'hui, parce que le vent est trop fort et que la mer est mauvaise."


@pytest.fixture
def post(server):
    with httpx.Client(base_url=server[0], timeout=120, trust_env=False) as client:
        yield lambda route, **body: client.post(f"/v1/{route}", json=body)


@pytest.mark.parametrize(
    ("body", "said"),
    [
        ({"text": ENGLISH}, "twenty"),
        ({"text": ENGLISH, "lang": "nl"}, "twintig"),
        ({"text": "25"}, "twintig"),
        ({"text": f"<speak>{ENGLISH}</speak>"}, "twenty"),
        ({"text": f'<speak xml:lang="pt">{ENGLISH}</speak>'}, "vinte"),
        ({"text": f'<speak xml:lang="pt">{ENGLISH}</speak>', "lang": "nl"}, "twintig"),
        ({"text": f"{FRENCH} 25", "lang": "en"}, "twenty"),
    ],
)
def test_the_order(post, body, said):
    answer = post("prosody", format="spoken", **body).text
    assert said in answer and "speak" not in answer


@pytest.mark.parametrize("route", ["speech", "audio/speech"])
def test_the_voice_follows_the_language_and_settles_an_unclear_one(post, route):
    def length(text, **more):
        answer = post(route, text=text, input=text, response_format="wav", **more).raise_for_status()
        return len(answer.content)

    english = pytest.approx(length(ENGLISH, voice="espeak-en", lang="en"), rel=0.01)
    assert length(ENGLISH) == english != length(ENGLISH, lang="nl")
    assert length("777", voice="espeak-pt") == pytest.approx(length("777", lang="pt"), rel=0.01)


def test_a_language_that_we_lack_is_refused_with_advice_that_fits(post):
    for route in ("prosody", "speech", "audio/speech"):
        answer = post(route, text=FRENCH, input=FRENCH)
        assert answer.is_client_error and "French" in answer.text
        assert "`lang`" in answer.text and "--lang" not in answer.text


def test_wyoming(server):
    def answer(*events):
        with socket.create_connection(("127.0.0.1", server[1]), 60) as line, line.makefile("rwb") as file:
            for event in events:
                write_event(event.event(), file)
            size = 0
            while (event := read_event(file)).type not in ("audio-stop", "error"):
                size += len(event.payload or b"")
            return event.data.get("text") or size

    english = pytest.approx(answer(Synthesize(ENGLISH, SynthesizeVoice(language="en"))), rel=0.02)
    assert (
        answer(Synthesize(ENGLISH)) == english != answer(Synthesize(ENGLISH, SynthesizeVoice(language="nl")))
    )
    assert answer(SynthesizeStart(), *map(SynthesizeChunk, ENGLISH), SynthesizeStop()) == english
    assert "`language`" in answer(Synthesize(FRENCH))


def test_kokoro_stands_for_a_voice_in_each_language():
    live = Live("pt", preferred=offered_voices("kokoro"))
    for name in ("kokoro", None):
        assert [live.definition(name, lang).name for lang in ("en-GB", "nl")] == ["kokoro-en-GB", "kokoro-nl"]
        assert live.cast(live.choices(), name, lambda default: default)[1].name == "kokoro-pt"
