"""What a request may not do: come from another site, reach a path, fetch a voice, or ask for too much."""

import io
import json
import os
import socket
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import httpx
import pytest
import soundfile
from support import ROOT, free_port
from wyoming.event import read_event, write_event
from wyoming.tts import Synthesize, SynthesizeChunk, SynthesizeStart, SynthesizeVoice

from eclipse_ssml import Voice, analyse
from eclipse_ssml.speech.catalogue import find_voice


@pytest.fixture(scope="module")
def other_site():
    """It stands in for the hub too, and notes what it is asked."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            site.asked.append(self.path)
            self.send_response(200 if self.path == "/" else 404)
            self.send_header("Content-Type", "text/html")
            self.end_headers()

        do_HEAD = do_GET

    with HTTPServer(("127.0.0.1", 0), Handler) as site:
        site.asked, site.address = [], f"http://127.0.0.1:{site.server_port}"
        threading.Thread(target=site.serve_forever, daemon=True).start()
        yield site
        site.shutdown()


@pytest.fixture(scope="module")
def server(serve, other_site, tmp_path_factory):
    empty, port = str(tmp_path_factory.mktemp("cache")), free_port()
    env = {name: value for name, value in os.environ.items() if not name.endswith("_OFFLINE")}
    env |= {"HF_ENDPOINT": other_site.address, "HF_HUB_CACHE": empty, "ECLIPSE_SSML_CACHE": empty}
    return serve("--wyoming-port", str(port), "--allow-host", "Speech.Example", env=env)[1], port


@pytest.fixture
def client(server):
    with httpx.Client(base_url=server[0], timeout=120, trust_env=False) as client:
        yield client


@pytest.fixture
def wyoming(server):
    with socket.create_connection(("127.0.0.1", server[1]), 60) as line, line.makefile("rwb") as file:
        yield file


def wyoming_error(file):
    while (event := read_event(file)).type != "error":
        assert event.type != "audio-stop"
    return event.data["text"]


@pytest.mark.parametrize("host", ["localhost:1", "LOCALHOST.", "[::1]:80", "192.0.2.7", "speech.example:443"])
def test_our_own_hosts(client, host):
    assert client.get("/health", headers={"Host": host}).status_code == 200


@pytest.mark.parametrize("host", ["other.example", "localhost.other.example", "127.0.0.1.example:80", ""])
@pytest.mark.parametrize("path", ["/", "/static/studio.js", "/studio/book/lexicon.txt", "/v1/audio/voices"])
def test_another_host_is_refused(client, host, path):
    answer = client.get(path, headers={"Host": host})
    assert answer.status_code == 403 and "--allow-host" in answer.text


def test_the_machines_name_counts_only_beyond_loopback(serve, client):
    headers = {"Host": f"{socket.gethostname().partition('.')[0]}.local"}
    address = serve("--host", "0.0.0.0")[1].replace("0.0.0.0", "127.0.0.1")
    assert httpx.get(f"{address}health", headers=headers, trust_env=False).status_code == 200
    assert client.get("/health", headers=headers).status_code == 403


@pytest.mark.parametrize("body", ["undefined", "'{}'", "new Blob(['{}'])", "new URLSearchParams('a=b')"])
@pytest.mark.parametrize("path", ["listening/any/participants", "v1/speech"])
def test_a_page_of_another_origin_cannot_post(page, server, other_site, path, body):
    page.goto(other_site.address)
    with page.expect_response(server[0] + path) as answer:
        page.evaluate(
            f"to => void fetch(to, {{method: 'POST', mode: 'no-cors', body: {body}}})", server[0] + path
        )
    assert answer.value.status == 403


def test_json_from_another_origin_gets_no_leave(client):
    asking = {"Origin": "http://other.example", "Access-Control-Request-Method": "PUT"}
    assert "access-control-allow-origin" not in client.options("/studio/book/a", headers=asking).headers


@pytest.mark.parametrize(
    "name",
    ["kokoro", "piper-ljspeech", "en_US-amy-low", "af_bella", f"{ROOT}/voices/piper-ljspeech.toml:0"],
    ids=lambda name: name[-16:],
)
def test_no_request_opens_or_fetches_a_voice(client, wyoming, other_site, name):
    other_site.asked.clear()
    word = {"text": "Hallo", "delivery": {"voice": name}}
    document = json.dumps(
        {"version": 1, "language": "nl", "paragraphs": [{"sentences": [{"words": [word]}]}]}
    )
    ssml = f'<speak>Ja <voice name="{name}">hallo</voice>.</speak>'
    for path, body in [
        ("/v1/speech", {"text": "Hallo."}),
        ("/v1/prosody", {"text": "Hallo.", "format": "pho"}),
        ("/v1/prosody", {"text": "Hallo.", "format": "festival"}),
        ("/v1/audio/speech", {"input": "Hallo."}),
        ("/studio/export", {"text": document, "format": "wav"}),
    ]:
        answer = client.post(path, json=body | {"voice": name})
        assert answer.is_error and ("unknown voice" in answer.text or "not ready" in answer.text)
    warning = client.post("/v1/speech", json={"text": ssml}).headers["Warning"]
    assert "unknown voice" in warning or "not ready" in warning
    for path, body in [
        ("/studio/export", {"text": document, "format": "wav"}),
        ("/v1/speech", {"text": document, "from": "json"}),
        ("/v1/audio/speech", {"input": ssml}),
    ]:
        assert client.post(path, json=body).status_code == 200
    write_event(Synthesize("Hallo.", SynthesizeVoice(name)).event(), wyoming)
    assert "voice" in wyoming_error(wyoming)
    assert not other_site.asked


def test_no_text_names_a_file_by_way_of_a_speaker(caplog):
    ssml = f'<speak><voice name="{ROOT}/voices/piper-ljspeech.toml:0">Ja.</voice></speak>'
    list(Voice.load().speak(analyse(ssml, "nl", format="ssml")))
    assert "not the file" in caplog.text


def test_a_voice_stops_at_a_sentence_that_turns_out_too_long():
    voice, text = Voice(find_voice(None), longest=5), '<speak>Ja <break time="9s"/> nee.</speak>'
    with pytest.raises(Exception, match="limit of 5 seconds"):
        list(voice.speak(analyse(text, "nl", format="ssml")))


BREAK = '<break time="60s"/>'
TOO_MUCH = {
    "breaks in a sentence": {"text": f"<speak>{f'ja {BREAK}' * 90}</speak>"},
    "breaks in many": {"text": f"<speak>{f'<s>Ja.{BREAK}</s>' * 300}</speak>"},
    "slow": {"text": f'<speak><prosody rate="1%">{"veerbootkapitein " * 240}</prosody></speak>'},
    "sub": {"text": "<speak>" + f'<sub alias="{"ja " * 130}">a</sub> ' * 5 + f"ja {BREAK}" * 9 + "</speak>"},
    "lexicon": {"text": "ja " * 200, "lexicon": [f"ja say {'nee ' * 100}"]},
}


@pytest.mark.parametrize("kind", TOO_MUCH)
def test_too_much_sound_is_refused(client, wyoming, kind):
    body = TOO_MUCH[kind] | {"lang": "nl"}
    document = client.post("/v1/prosody", json=body | {"format": "json"}).text
    for path, more in [
        ("/v1/speech", {}),
        ("/v1/prosody", {"format": "pho"}),
        ("/v1/audio/speech", {"input": body["text"]}),
        ("/studio/export", {"text": document, "format": "wav"}),
    ]:
        answer = client.post(path, json=body | more)
        assert answer.status_code in (400, 413) and "minutes" in answer.text, path
    if "lexicon" not in body:
        write_event(Synthesize(body["text"], SynthesizeVoice(language="nl")).event(), wyoming)
        assert "minutes" in wyoming_error(wyoming)


def test_long_breaks_within_the_limit_are_kept(client):
    answer = client.post("/v1/speech", json={"text": f"<speak>{f'ja {BREAK}' * 3}</speak>"})
    assert soundfile.info(io.BytesIO(answer.content)).duration > 180


def test_a_stream_that_passes_the_limit_is_not_handed_over_as_whole(client):
    body = TOO_MUCH["lexicon"]
    with pytest.raises(httpx.RemoteProtocolError):
        client.post("/v1/audio/speech", json=body | {"input": f"Goed. {'Dat ' * 60}. Dan {body['text']}"})


def test_a_lexicons_entry_has_a_limit(client):
    lexicon = f"<lexicon><lexeme><grapheme>a</grapheme><alias>{'b ' * 600}</alias></lexeme></lexicon>"
    assert "limit of 1000" in client.post("/v1/prosody", json={"text": "a", "lexicon": lexicon}).text


@pytest.mark.parametrize(
    "sent",
    [
        b'{"type": "synthesize", "data_length": 2000000000}\n',
        b'{"type": "audio-chunk", "payload_length": 2000000000}\n',
        b" " * 1_000_001,
    ],
    ids=["data", "payload", "header"],
)
def test_wyomings_events_have_a_limit(wyoming, sent):
    wyoming.write(sent)
    wyoming.flush()
    assert "1000000 bytes" in wyoming_error(wyoming)


def test_wyomings_streams_have_a_limit(wyoming):
    for event in (
        SynthesizeStart(),
        SynthesizeChunk("<speak>" + "a " * 30_000),
        SynthesizeChunk("a " * 30_000),
    ):
        write_event(event.event(), wyoming)
    assert "100000 characters" in wyoming_error(wyoming)
