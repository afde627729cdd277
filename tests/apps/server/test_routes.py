import io
import json
from concurrent.futures import ThreadPoolExecutor

import httpx
import pytest
import soundfile

from eclipse_ssml import analyse, to_ssml


@pytest.fixture(scope="module")
def address(serve):
    return serve()[1]


@pytest.fixture
def client(address):
    with httpx.Client(base_url=address, timeout=120, trust_env=False) as client:
        yield client


def test_routes(client, address):
    assert address.startswith("http://127.0.0.1:")
    assert client.get("/health").status_code == 200
    answer = client.post("/v1/prosody", json={"text": "Hello & bye.", "lang": "en", "dialect": "polly"})
    assert answer.text == to_ssml(analyse("Hello & bye.", "en", "fast"), "polly")
    assert soundfile.info(io.BytesIO(client.post("/v1/speech", json={"text": "Hallo."}).content)).duration > 1
    assert "/v1/speech" in client.get("/openapi.json").json()["paths"]


@pytest.mark.parametrize(
    ("route", "body", "status", "cause"),
    [
        ("prosody", {}, 422, "text"),
        ("prosody", b"{", 422, "JSON"),
        ("prosody", b'{"text": "\xff"}', 422, "UTF-8"),
        ("prosody", {"text": "a", "lang": "\ud800"}, 422, ""),
        ("prosody", {"text": "a", "model": "eclipse_ssml/languages/nl/fast.model"}, 422, "unknown model"),
        (
            "prosody",
            {"text": "a", "format": "festival", "voice": "voices/festival-kal.toml"},
            422,
            "unknown voice",
        ),
        ("prosody", {"text": "a", "dialect": "x"}, 422, "unknown dialect"),
        ("speech", {"text": "a", "voice": "voices/espeak-nl.toml"}, 422, "unknown voice"),
        ("prosody", {"text": "a " * 600_000}, 413, "1000000 bytes"),
        ("speech", {"text": "a " * 6_000}, 413, "10000 characters"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_refusals(client, route, body, status, cause):
    content = body if isinstance(body, bytes) else json.dumps(body)
    answer = client.post(f"/v1/{route}", content=content, headers={"Content-Type": "application/json"})
    assert answer.status_code == status
    assert cause in answer.json()["detail"]


def test_overload_gets_503_while_health_answers(client):
    with ThreadPoolExecutor(40) as pool:
        requests = [
            pool.submit(client.post, "/v1/speech", json={"text": "Een lange zin. " * 12}) for _ in range(40)
        ]
        assert client.get("/health").status_code == 200
        assert not all(request.done() for request in requests)
    assert {request.result().status_code for request in requests} == {200, 503}


def test_half_a_surrogate_pair_is_no_fault(client):
    def post(route, **body):
        return client.post(route, content=json.dumps(body), headers={"Content-Type": "application/json"})

    text = "Een \ud83d boot 😀."
    assert (
        "😀" in post("/v1/prosody", text=text, verbatim=True, lexicon="boot say b\ud83d", format="json").text
    )
    assert post("/v1/audio/speech", input=text, response_format="wav").status_code == 200
    assert post("/v1/speech", text=text, voice="\ud83d", **{"\ud83d": 1}).status_code == 422
