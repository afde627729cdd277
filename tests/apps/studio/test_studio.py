import io
import json
import re
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import httpx
import pytest
import soundfile
from playwright.sync_api import expect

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


def test_correcting_by_mouse_and_keyboard(page, address):
    page.goto(address)
    page.get_by_label("Text", exact=True).fill("De <img/src=x> boot vaart.")
    page.get_by_role("button", name="Analyse").click()
    expect(page.get_by_role("status")).to_have_text("4 words.")
    assert page.locator("img").count() == 0
    page.get_by_label("Format").select_option("marked")
    output = page.get_by_label("Output")
    page.get_by_role("button", name="De, no accent").click()
    page.keyboard.press("ArrowRight")
    page.keyboard.press("Space")
    expect(output).to_have_value(re.compile(r"^\*De / "))
    page.keyboard.press("Control+z")
    page.get_by_role("button", name="Undo").click()
    expect(output).to_have_value(re.compile(r"^De [^/]"))
    page.get_by_role("button", name="boundary after vaart").focus()
    expect(page.locator("#why")).to_contain_text("break at punctuation")
    page.get_by_role("button", name="Copy").click()
    assert page.evaluate("navigator.clipboard.readText()") == output.input_value()
    with page.expect_download() as download:
        page.get_by_role("button", name="Download", exact=True).click()
    assert Path(download.value.path()).read_text("utf-8") == output.input_value()


def test_playing_lights_the_words_on_a_phone(page, address):
    page.set_viewport_size({"width": 340, "height": 700})
    page.goto(address)
    expect(page.get_by_role("status")).to_have_text("13 words.")
    assert page.evaluate("document.documentElement.scrollWidth") <= 340
    page.get_by_role("button", name="Play both in turn").click()
    expect(page.locator(".spoken")).to_be_visible(timeout=20_000)
    expect(page.get_by_role("status")).to_contain_text("engine's own", timeout=30_000)
    with page.expect_download() as download:
        page.get_by_role("button", name="Download audio").click()
    assert soundfile.info(download.value.path()).duration > 3


def test_the_docs_page(page, address):
    page.goto(address + "docs")
    expect(page.get_by_role("heading", name="POST /v1/prosody")).to_be_visible()
