"""As a participant and an organiser meet them, in Chromium and in Firefox."""

import re
from types import SimpleNamespace

import httpx
import pytest
from playwright.sync_api import expect
from support import process

from eclipse_ssml.evaluation.listening.store import Store

pytestmark = pytest.mark.parametrize("browser", ["chromium", "firefox"], indirect=True)
KINDS = {"paired": ["fast", "plain"], "rating": ["fast"], "phrasing": ["fast"], "annotation": []}


@pytest.fixture(scope="module")
def tests(serve, tmp_path_factory):
    folder = tmp_path_factory.mktemp("tests")
    (folder / "sentences").write_text("Ja, <b>zeker.\nNee hoor.\n")
    tokens, options = {}, []
    for kind, systems in KINDS.items():
        path = folder / f"{kind} 1.sqlite"
        more = ("--kind", kind, "-o", path, "--instructions", "Van <b>ons</b>.")
        made = process("listening", "create", folder / "sentences", *systems, *more, text=True)
        assert f"/{kind}%201/organiser" in made.stderr
        tokens[kind], options = made.stdout.strip(), [*options, "--listening", path]
    address = serve(*options)[1]
    return {
        kind: SimpleNamespace(
            address=f"{address}listening/{kind}%201/", token=token, store=Store(folder / f"{kind} 1.sqlite")
        )
        for kind, token in tokens.items()
    }


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def hear_all(page):
    for play in page.get_by_role("button", name="Afspelen").all():
        play.click()
        expect(play).to_contain_text("gehoord")


def answer(page):
    page.wait_for_timeout(400)  # Sooner, it would be the rest of a double click.
    hear_all(page)
    for scale in page.locator("fieldset fieldset").all():
        scale.get_by_label("Redelijk").check()
    if page.locator(".gap").count():
        page.locator(".gap").first.click()
    page.get_by_role("button", name=re.compile("^(Volgende|Aanvaardbaar|B is beter)$")).click()


def begin(page, test):
    """Up to the first trial that counts."""
    page.goto(test.address)
    button(page, "Beginnen").click()
    expect(page.locator("#progress")).to_contain_text("oefening")
    answer(page)
    expect(page.locator("#progress")).to_contain_text("0 van")


def key_of(page):
    return page.evaluate("location.hash.slice(1)")


def answers_of(page, test):
    key = key_of(page)
    return [test.store.trial(key, n).get("answer") for n in range(test.store.next_trial(key)["total"])]


@pytest.mark.parametrize(
    ("kind", "given"),
    [("paired", 2), ("rating", [2, 2, 2]), ("phrasing", "acceptable"), ("annotation", [[1, 0], [3, 0]])],
)
def test_a_whole_test_in_its_own_language_with_a_stop_halfway(page, tests, kind, given):
    page.set_viewport_size({"width": 360, "height": 700})
    page.goto(tests[kind].address)
    expect(page.locator("main")).to_contain_text(
        re.compile("Luistertest.*minuten.*Van <b>ons</b>.*Toetsen", re.S)
    )
    begin(page, tests[kind])
    for done in range(len(answers_of(page, tests[kind]))):
        expect(page.locator("#progress")).to_contain_text(f"{done} van")
        tops = [choice.bounding_box()["y"] for choice in page.locator(".choices button").all()]
        assert tops == sorted(tops) and page.locator("b").count() == 0
        answer(page)
        expect(page.locator("#progress")).to_contain_text(f"{done + 1} van")
        page.reload()
    expect(page.locator("#question")).to_contain_text("dank")
    assert answers_of(page, tests[kind])[-1] == given


def test_the_organisers_page(page, tests):
    test = tests["paired"]
    for key in [test.store.join() for _ in range(6)]:
        for position in range(2):
            test.store.answer(key, position, 0)
    page.goto(test.address + "organiser")
    page.get_by_label("token").fill("wrong")
    page.keyboard.press("Enter")
    expect(page.get_by_role("status")).to_contain_text("not this test's token")
    page.get_by_label("token").fill(test.token)
    page.keyboard.press("Enter")
    expect(page.locator("#verdict")).to_contain_text(re.compile("fast.*plain|plain.*fast"))
    expect(page.locator("#count")).to_contain_text(f"{test.store.attendance()['finished']} of the")
    expect(page.locator("#plot circle")).to_have_count(2)
    with page.expect_response("**/results.csv") as response:
        page.get_by_role("button", name="CSV").click()
    assert response.value.status == 200


def test_double_clicks_slips_and_a_lost_reply(page, tests):
    test, before = tests["annotation"], tests["annotation"].store.attendance()["started"]
    page.goto(test.address)
    button(page, "Beginnen").dblclick(delay=40)
    answer(page)
    expect(page.locator("#progress")).to_contain_text("0 van")
    page.wait_for_timeout(400)
    button(page, "Volgende").dblclick(delay=60)
    expect(page.locator("#progress")).to_contain_text("1 van")
    assert test.store.attendance()["started"] == before + 1
    assert answers_of(page, test) == [[[0, 0], [3, 0]], None]
    button(page, "Vorige antwoord wijzigen").click()
    expect(button(page, "Dit antwoord houden")).to_be_visible()
    answer(page)
    expect(button(page, "Vorige antwoord wijzigen")).to_be_visible()
    test.store.answer(key_of(page), 1, [[3, 1], [3, 1]])  # As if only the reply had been lost.
    answer(page)
    button(page, "Mijn nieuwe antwoord").click()
    expect(page.locator("#question")).to_contain_text("dank")
    assert answers_of(page, test) == [[[1, 0], [3, 0]]] * 2


def test_one_person_is_one_participant(page, tests):
    test = tests["annotation"]
    begin(page, test)
    own = page.evaluate("location.href")
    expect(page.locator("#personal")).to_contain_text("persoonlijk")
    page.goto("about:blank")
    page.goto(own[:-3])
    expect(page.get_by_role("status")).to_contain_text("beschadigd")
    expect(button(page, "Nee, ik ben iemand anders")).to_be_visible()
    button(page, "Ja, verdergaan").click()
    expect(page.locator("#personal")).not_to_be_empty()
    assert page.evaluate("location.href") == own


def test_with_storage_blocked(page, tests):
    page.add_init_script(
        "Object.defineProperty(window, 'localStorage', { get() { throw new Error('blocked'); } })"
    )
    begin(page, tests["annotation"])
    answer(page)
    expect(page.locator("#progress")).to_contain_text("1 van")
    page.reload()
    expect(page.locator("#progress")).to_contain_text("1 van")


def test_sounds_fail_openly_and_count_only_when_heard_out(page, tests):
    test = tests["paired"]
    begin(page, test)
    first, second = page.get_by_role("button", name="Afspelen").all()
    page.route("**/*.wav", lambda route: route.abort())
    first.click()
    expect(page.get_by_role("status")).to_contain_text("niet worden geladen")
    page.unroute("**/*.wav")
    page.evaluate(
        "document.querySelectorAll('[data-key=a], [data-key=b]').forEach((button) => button.click())"
    )
    expect(second).to_contain_text("gehoord")
    expect(first).not_to_contain_text("gehoord")
    expect(button(page, "B is beter")).to_be_disabled()
    hear_all(page)
    expect(button(page, "B is beter")).to_be_enabled()
    sound = f"{test.address}participants/{key_of(page)}/trials/0/first.wav"
    part = httpx.get(sound, headers={"Range": "bytes=0-3"}, trust_env=False)
    assert (part.status_code, part.content) == (206, b"RIFF")
