"""Say it like this. The browser's microphone is a fake one, which plays one of our voices."""

import base64
import contextlib
import io
import os
import re
import shutil

import httpx
import numpy as np
import pytest
import soundfile
from playwright.sync_api import expect, sync_playwright
from studio_page import analyse, expect_yours, open_file, word

from eclipse_ssml import speak
from eclipse_ssml.apps.cli import main
from eclipse_ssml.hearing.whisper import GRAPH

TEXT = "Het regent. Hij heeft een rode auto gekocht."
MOVED = "*Hij heeft een rode auto gekocht. ///"
WATCH_MICROPHONE = """
window.tracks = [];
const open = navigator.mediaDevices.getUserMedia.bind(navigator.mediaDevices);
navigator.mediaDevices.getUserMedia = (wish) => open(wish).then((own) => (tracks.push(...own.getTracks()), own));
"""


@pytest.fixture(scope="module")
def said(tmp_path_factory):
    def said(marked, name="take.wav"):
        path = tmp_path_factory.mktemp("said") / name
        speak(marked, path, "nl", "espeak-nl", format="marked")
        return path

    return said


@pytest.fixture(scope="module")
def browser(said):
    options = [
        "--use-fake-device-for-media-stream",
        f"--use-file-for-fake-audio-capture={said(MOVED)}%noloop",
        "--deny-permission-prompts",
        "--host-resolver-rules=MAP studio.test 127.0.0.1",
    ]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium") or "chromium", args=options)


@pytest.fixture(scope="module")
def address(serve):
    GRAPH.fetch()
    return serve("--allow-host", "studio.test")[1]


@pytest.fixture
def studio(page, address):
    page.add_init_script(WATCH_MICROPHONE)
    page.goto(address)
    expect(page.get_by_role("status")).to_have_text("13 words.")
    page.get_by_label("Format").select_option("marked")
    analyse(page, TEXT)
    word(page, "auto").focus()
    return page


def upload(page, content, name="take.wav"):
    buffer = content if isinstance(content, bytes) else content.read_bytes()
    page.locator("#recording").set_input_files({"name": name, "mimeType": "audio/wav", "buffer": buffer})


def silence(seconds):
    soundfile.write(file := io.BytesIO(), np.zeros(seconds * 8_000), 8_000, format="wav")
    return file.getvalue()


def expect_told(page, pattern):
    expect(page.locator("#heard")).to_have_text(re.compile(pattern))


def expect_marks(page, marked):
    expect(page.get_by_label("Output")).to_have_value(re.compile(re.escape(marked)))


@contextlib.contextmanager
def held_back(page):
    """The server does not get the recording until the block ends."""
    held = []
    page.route("**/studio/hear", lambda route: held.append(route), times=1)
    yield
    while not held:
        page.wait_for_timeout(20)
    held[0].continue_()


def test_a_recording_becomes_corrections_that_one_undo_takes_back(studio):
    studio.context.grant_permissions(["microphone"])
    expect_marks(studio, "*-auto")
    before = studio.get_by_label("Output").input_value()
    studio.keyboard.press("r")
    expect(studio.locator(".asked .word")).to_have_text(TEXT.split()[2:])
    studio.wait_for_function("() => document.getElementById('level').value > 0.3")
    expect(studio.locator("#record")).to_have_text(re.compile(r"Done \([3-9] s\)"))
    studio.keyboard.press("r")
    expect_told(studio, "^Changed: An accent on “Hij”. No accent on “rode”, “auto”.$")
    expect_marks(studio, MOVED)
    assert studio.evaluate("tracks.map((track) => track.readyState)") == ["ended"]
    assert len(studio.evaluate("JSON.stringify(localStorage)")) < 2_000
    studio.keyboard.press("Control+z")
    expect(studio.get_by_label("Output")).to_have_value(before)
    expect_yours(studio)
    expect(studio.locator("#heard")).to_be_empty()
    studio.keyboard.press("Control+y")
    studio.reload()
    expect_yours(studio, "Hij", "rode", "auto")


def test_an_upload_in_a_book(page, serve, said, tmp_path):
    (tmp_path / "book.txt").write_text(TEXT)
    assert not main(["book", str(tmp_path / "book.txt"), "--work", str(tmp_path / "work"), "-m", "fast"])
    (file,) = tmp_path.glob("work/*.marked")
    before, take = file.read_text(), said(MOVED, "take.mp3")
    GRAPH.fetch()
    page.goto(serve("--work", str(file.parent))[1])
    word(page, "auto").focus()
    upload(page, take)
    expect_told(page, "^Changed: An accent on “Hij”")
    expect(page.locator("#saved")).to_have_text("Saved in the book")
    assert MOVED in file.read_text()
    upload(page, take)
    expect_told(page, "^Nothing has changed: you said it as it is marked.$")
    page.get_by_role("button", name="Undo").click()
    expect(page.locator("#saved")).to_have_text("Saved in the book")
    assert file.read_text() == before


def test_words_that_were_not_heard_are_named_and_stay(studio, said):
    analyse(studio, "Hij heeft een rode auto gekocht voor zijn jongste dochter.")
    upload(studio, said(MOVED))
    expect_told(studio, "An accent on “Hij”.* Not heard, and left as it is: “voor zijn jongste dochter”.$")
    expect(studio.locator("#editor .gap.corrected")).to_have_count(0)
    expect(word(studio, "dochter")).to_have_class(re.compile("accented"))


def test_the_model_moves_no_mark_away_from_what_was_heard(studio):
    """Left to itself, it would join the two accents that have become the last in a flat hat."""
    analyse(studio, "Hij heeft een rode auto gekocht voor zijn jongste dochter.")
    expect_marks(studio, "*rode *auto gekocht / voor")
    marks = [{}] * 5 + [{"accent": None, "boundary": "none"}] * 4 + [{"accent": None}]
    studio.route("**/studio/hear", lambda route: route.fulfill(json={"marks": marks, "unheard": []}))
    upload(studio, silence(1))
    expect_told(studio, "^Changed: No break after “gekocht”. No accent on “jongste”, “dochter”.$")
    studio.reload()
    expect_marks(studio, "*rode *auto gekocht voor zijn jongste dochter. ///")


def test_marks_follow_their_sentence_and_never_land_on_another(studio, said):
    take = said(MOVED)
    for text in (TEXT.replace("rode", "oude"), f"{TEXT} {TEXT}"):
        with held_back(studio):
            upload(studio, take)
            expect_told(studio, "^Working")
            analyse(studio, text)
        expect_told(studio, "edited meanwhile.* Nothing has changed.$")
        expect_yours(studio)
        analyse(studio, TEXT)
        word(studio, "auto").focus()
    with held_back(studio):
        upload(studio, take)
        expect_told(studio, "^Working")
        analyse(studio, f"Zo is het. {TEXT}")
    expect_yours(studio, "Hij", "rode", "auto")


def test_a_dropped_recording_releases_the_microphone_and_changes_nothing(studio, said):
    studio.context.grant_permissions(["microphone"])
    for drop in (lambda: studio.keyboard.press("Escape"), lambda: open_file(studio, "a.txt", TEXT.encode())):
        studio.get_by_role("button", name="Say it like this").click()
        expect_told(studio, "^Recording")
        drop()
        expect_told(studio, "is dropped")
        studio.wait_for_function("() => tracks.every((track) => track.readyState === 'ended')")
    word(studio, "auto").focus()
    with studio.expect_response("**/studio/hear"), held_back(studio):
        upload(studio, said(MOVED))
        expect_told(studio, "^Working")
        studio.get_by_role("button", name="Cancel").click()
    studio.wait_for_timeout(300)
    expect_yours(studio)


def test_what_cannot_be_heard_gets_a_plain_message(studio, said):
    word(studio, "een").click()
    other = said("De *veerboot vaart vandaag *niet. ///")
    for content, cause in (
        (silence(2), "take.wav: no speech can be heard in it"),
        (other, "take.wav: it does not sound like this text"),
        (said("*Auto gekocht. ///"), "take.wav: less than half of the sentence"),
        (b"<html>", "take.wav: not a sound file"),
        (silence(70), "take.wav: it is longer than the limit of 60 seconds"),
        (b"", "take.wav: not a sound file"),
        (bytes(20_000_001), "take.wav is larger than the studio's limit of 20 MB"),
    ):
        upload(studio, content)
        expect_told(studio, f"^{cause}.* Nothing has changed.$")
    studio.get_by_role("button", name="Say it like this").click()
    expect_told(studio, "may not use the microphone")
    expect_yours(studio, "een")


def test_a_page_that_is_not_secure_says_why_it_cannot_record(browser, address):
    with browser.new_context(viewport={"width": 390, "height": 700}) as context:
        page = context.new_page()
        page.goto(address.replace("127.0.0.1", "studio.test"))
        word(page, r"\w+").focus()
        page.get_by_role("button", name="Say it like this").click()
        expect_told(page, "only to a page on localhost or https")
        expect(page.locator("#heard")).to_be_in_viewport(ratio=1)
        assert page.evaluate("document.documentElement.scrollWidth") <= 390


def test_the_encoder_is_fetched_only_if_the_user_agrees(page, serve, tmp_path):
    empty = {"ECLIPSE_SSML_CACHE": str(tmp_path), "HF_HUB_CACHE": str(tmp_path), "ECLIPSE_SSML_OFFLINE": "1"}
    address = serve(env=os.environ | empty)[1]
    take = {"name": "take.wav", "data": base64.b64encode(silence(1)).decode(), "text": "{}"}
    assert httpx.post(f"{address}studio/hear", json=take, trust_env=False).status_code == 501
    page.goto(address)
    expect(page.get_by_role("status")).to_have_text("13 words.")
    page.once("dialog", lambda dialog: dialog.dismiss() if "290 MB" in dialog.message else dialog.accept())
    upload(page, silence(1))
    expect_told(page, "^Without Whisper's encoder, no recording can be heard")
    assert not list(tmp_path.iterdir())
    page.once("dialog", lambda dialog: dialog.accept())
    upload(page, silence(1))
    expect_told(page, "could not be fetched: ECLIPSE_SSML_OFFLINE forbids downloads")
