"""Arriving text, and the servers through their own clients."""

import asyncio
import io
import subprocess

import av
import httpx
import openai
import pytest
from support import COMMAND, ROOT
from wyoming.audio import AudioChunk
from wyoming.client import AsyncTcpClient
from wyoming.info import Describe, Info
from wyoming.tts import Synthesize, SynthesizeChunk, SynthesizeStart, SynthesizeStop, SynthesizeVoice

from eclipse_ssml import Frontend, Voice


@pytest.mark.parametrize("lang", ["nl", "en", "pt"])
def test_pieces_of_three_characters_get_the_marks_of_the_whole_text(lang):
    frontend, text = (
        Frontend(lang),
        (ROOT / "benchmarks/texts" / f"{lang}.txt").read_text("utf-8").replace("\n", " "),
    )
    streamed = [
        w for s in frontend.sentences(text[n : n + 3] for n in range(0, len(text), 3)) for w in s.words
    ]
    whole = frontend.analyse(text).words
    same = [
        (a.text, a.accent, a.boundary) == (b.text, b.accent, b.boundary)
        for a, b in zip(streamed, whole, strict=True)
    ]
    assert sum(same) >= 0.99 * len(whole)


def test_a_sentence_is_spoken_as_soon_as_its_end_is_certain():
    def pieces():
        yield from ("Dr.", " Bos heeft er 3.", "5 gekocht. ", "Daarna ")
        raise AssertionError("read too far")

    chunk = next(Voice.load().speak(Frontend().sentences(pieces())))
    assert [timed.text for timed in chunk.words][-2:] == ["3.5", "gekocht"]


def test_stream_keeps_what_was_said_and_line_buffered_does_not():
    def last_line(flag):
        text = "I bought a red car.\nShe has a blue car.\n"
        command = [COMMAND, "-l", "en", "-m", "eclipse", "-f", "marked", flag]
        return subprocess.run(command, input=text, capture_output=True, text=True).stdout.splitlines()[-1]

    assert "*blue car" in last_line("--stream") and "*blue car" not in last_line("--line-buffered")


@pytest.fixture
def client(server):
    with openai.OpenAI(
        base_url=f"{server[0]}v1", api_key="none", http_client=httpx.Client(trust_env=False)
    ) as client:
        yield client


def seconds(client, **fields):
    answer = client.audio.speech.create(
        **{"model": "tts-1", "voice": "alloy", "input": "De boot vaart. Mooi."} | fields
    )
    if fields.get("response_format") == "pcm":
        return len(answer.content) / 48_000
    with av.open(io.BytesIO(answer.content)) as file:
        return sum(frame.samples / frame.sample_rate for frame in file.decode(audio=0))


@pytest.mark.parametrize("format", ["mp3", "opus", "aac", "flac", "pcm"])
def test_every_format_of_openai(client, format):
    assert seconds(client, response_format=format) == pytest.approx(
        seconds(client, response_format="wav"), abs=0.2
    )


def test_speed_ssml_lists_and_errors(client):
    assert seconds(client, speed=2) < 0.7 * seconds(client)
    assert seconds(client, input='<speak>Ja <break time="3s"/> nee.</speak>', voice="espeak-nl") > 3.5
    assert {"tts-1", "best"} <= {model.id for model in client.models.list()}
    with pytest.raises(openai.BadRequestError, match="unknown voice"):
        seconds(client, voice="nobody")
    with pytest.raises(openai.BadRequestError) as refusal:
        seconds(client, speed=9)
    assert refusal.value.param == "speed"


def test_the_sound_streams_and_a_short_request_passes_a_long_one(client):
    text = "De veerboot vaart vandaag niet, want het waait. " * 2_000
    with client.audio.speech.with_streaming_response.create(
        model="tts-1", voice="alloy", input=text, timeout=20
    ) as long:
        assert next(long.iter_bytes())
        assert seconds(client, input="Ja.", timeout=20) > 0.3


def test_a_requests_lexicon_and_its_unknown_fields(server):
    body = {"text": "Naar Texel.", "format": "spoken", "lexicon": ["Texel say Tessel"], "colour": 1}
    answer = httpx.post(f"{server[0]}v1/prosody", json=body, trust_env=False)
    assert answer.text.strip() == "Naar Tessel." and "colour" in answer.headers["Warning"]


def test_wyoming(server):
    async def until(client, kind):
        events = [await client.read_event()]
        while events[-1].type != kind:
            events.append(await client.read_event())
        return events

    def length(events):
        return sum(AudioChunk.from_event(event).seconds for event in events if AudioChunk.is_type(event.type))

    async def talk():
        async with AsyncTcpClient("127.0.0.1", server[1]) as client, asyncio.timeout(60):
            await client.write_event(Describe().event())
            (program,) = Info.from_event(await client.read_event()).tts
            assert program.supports_synthesize_streaming and "espeak-en" in {
                voice.name for voice in program.voices
            }
            await client.write_event(Synthesize("The ferry sails.", SynthesizeVoice("espeak-en")).event())
            assert length(await until(client, "audio-stop")) > 1
            for event in (SynthesizeStart(), SynthesizeChunk("De boot va"), SynthesizeChunk("art. Dat is ")):
                await client.write_event(event.event())
            assert length(await until(client, "audio-chunk")) > 0  # Before the text has ended.
            for event in (
                SynthesizeChunk("mooi."),
                Synthesize("De boot vaart. Dat is mooi."),
                SynthesizeStop(),
            ):
                await client.write_event(event.event())
            assert 1.5 < length(await until(client, "synthesize-stopped")) < 4

    asyncio.run(talk())
