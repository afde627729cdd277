"""As a participant and an organiser meet them, in Chromium, and where browsers differ also in Firefox."""

import re
from types import SimpleNamespace

import httpx
import numpy as np
import pytest
from playwright.sync_api import expect
from support import process

from eclipse_ssml.evaluation.listening.design import plan_trials
from eclipse_ssml.evaluation.listening.store import Stimulus, Store, create_test
from eclipse_ssml.languages import get_language
from eclipse_ssml.speech.audio import to_wav

in_both = pytest.mark.parametrize("browser", ["chromium", "firefox"], indirect=True)
KINDS = {"paired": ["fast", "plain"], "rating": ["fast"], "phrasing": ["fast"], "annotation": []}
QUICK = {
    "growing": ("annotation", "nl", [2, 40, 2]),
    "ready": ("rating", "nl", [2]),
    **{lang: ("annotation", lang, [150]) for lang in ("nl", "en", "pt")},
}
BLOCKED = "Object.defineProperty(window, 'localStorage', { get() { throw new Error('blocked'); } })"
PHONE = {"width": 390, "height": 660}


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
    paths = {kind: folder / f"{kind} 1.sqlite" for kind in KINDS}
    for name, (kind, lang, lengths) in QUICK.items():
        paths[name] = folder / f"{name} 1.sqlite"
        tokens[name] = quick_test(paths[name], kind, lang, lengths, is_ready_made=name == "ready")
        options += ["--listening", paths[name]]
    address = serve(*options)[1]
    return {
        name: SimpleNamespace(
            address=f"{address}listening/{name}%201/", token=tokens[name], store=Store(path)
        )
        for name, path in paths.items()
    }


def quick_test(path, kind, lang, lengths, is_ready_made):
    """Its sounds are a moment's silence."""
    sentences = [[("", "woordje", "")] * length for length in lengths]
    sound = to_wav(np.zeros(400), 8000)
    stimuli = [
        Stimulus(number, system, [[0, 0]] * length, sound)
        for number, length in enumerate(lengths)
        for system in ("fast", "plain")
    ]
    return create_test(path, kind, '"></body>', lang, sentences, stimuli, is_ready_made=is_ready_made)


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def settle(page):
    page.wait_for_timeout(500)  # Sooner, a click would be the rest of a double click.


def press(page, name):
    settle(page)
    button(page, name).click()


def hear_all(page):
    for play in page.get_by_role("button", name="Afspelen").all():
        play.click()
        expect(play).to_contain_text("gehoord")


def answer(page):
    settle(page)
    hear_all(page)
    for scale in page.locator("fieldset fieldset").all():
        scale.get_by_label("Redelijk").check()
    if page.locator(".gap").count():
        page.locator(".gap").first.click()
    page.get_by_role(
        "button", name=re.compile("^(Volgende|Dit antwoord houden|Aanvaardbaar|B is beter)$")
    ).click()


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
@in_both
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


@in_both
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
    expect(page.locator(".plot .mean")).to_have_count(1)
    with page.expect_response("**/results.csv") as response:
        page.get_by_role("button", name="CSV").click()
    assert response.value.status == 200


@in_both
def test_double_clicks_slips_and_a_lost_reply(page, tests):
    test, before = tests["annotation"], tests["annotation"].store.attendance()["started"]
    page.goto(test.address)
    button(page, "Beginnen").dblclick(delay=40)
    answer(page)
    expect(page.locator("#progress")).to_contain_text("0 van")
    settle(page)
    button(page, "Volgende").dblclick(delay=60)
    expect(page.locator("#progress")).to_contain_text("1 van")
    assert test.store.attendance()["started"] == before + 1
    assert answers_of(page, test) == [[[0, 0], [3, 0]], None]
    press(page, "Vorige antwoord wijzigen")
    expect(button(page, "Dit antwoord houden")).to_be_visible()
    answer(page)
    expect(button(page, "Volgende")).to_be_visible()
    test.store.answer(key_of(page), 1, [[3, 1], [3, 1]])  # As if only the reply had been lost.
    answer(page)
    press(page, "Mijn nieuwe antwoord")
    expect(page.locator("#question")).to_contain_text("dank")
    assert answers_of(page, test) == [[[1, 0], [3, 0]]] * 2


def resume(page, test, *answers):
    """As one who has given these answers."""
    key = test.store.join()
    for position, given in enumerate(answers):
        test.store.answer(key, position, given)
    page.goto(f"{test.address}#{key}")
    expect(page.locator("#progress")).not_to_be_empty()


def accents(page):
    return page.locator(".word.accented")


UNMARKED, MARKED = [[0, 0], [3, 0]], [[0, 1], [3, 0]]


def test_keeping_an_answer_keeps_what_is_on_the_screen(page, tests):
    resume(page, tests["annotation"], UNMARKED)
    button(page, "Vorige antwoord wijzigen").click()
    expect(button(page, "Dit antwoord houden")).to_be_visible()
    page.locator(".word").first.press("Space")
    press(page, "Dit antwoord houden")
    expect(button(page, "Dit antwoord houden")).to_be_hidden()
    assert answers_of(page, tests["annotation"]) == [MARKED, None]


@pytest.mark.parametrize("storage", ["", BLOCKED], ids=["stored", "blocked"])
def test_marks_in_progress_outlast_going_back_and_no_correction_is_passed_over(page, tests, storage):
    page.add_init_script(storage)
    resume(page, tests["growing"], UNMARKED, [[0, 0]] * 40)
    page.locator(".word").first.click()
    button(page, "Vorige antwoord wijzigen").click()
    expect(page.locator(".word")).to_have_count(40)
    page.locator(".word").last.press("Space")
    button(page, "Vorige antwoord wijzigen").press("Space")
    expect(page.locator(".word")).to_have_count(2)
    button(page, "Dit antwoord houden").press("Space")
    expect(page.locator(".word")).to_have_count(40)
    expect(page.get_by_text("Deze wijziging telt zodra")).to_be_visible()
    button(page, "Dit antwoord houden").press("Space")
    expect(button(page, "Volgende")).to_be_visible()
    if not storage:
        page.reload()
    expect(accents(page)).to_have_count(1)
    assert answers_of(page, tests["growing"]) == [UNMARKED, [[0, 0]] * 39 + [[0, 1]], None]


@in_both
def test_the_rest_of_a_double_click_marks_nothing(page, tests):
    page.clock.pause_at("2030-01-01")  # On a busy machine, the two clicks would be seconds apart.
    page.goto(f"{tests['growing'].address}#{tests['growing'].store.join()}")
    button(page, "Volgende").press("Space")
    expect(page.locator("#progress")).to_contain_text("0 van")
    box = button(page, "Volgende").bounding_box()
    page.mouse.move(box["x"] + 30, box["y"] + box["height"] / 2)
    for count in (1, 2):
        page.mouse.down(click_count=count)
        page.clock.run_for(80)
        page.mouse.up(click_count=count)
        page.locator(".word").nth(39).wait_for()
        page.clock.run_for(300)
    assert page.locator(".word:hover").count() == 1
    expect(accents(page)).to_have_count(0)
    page.clock.run_for(1000)
    page.mouse.down()
    page.mouse.up()
    expect(accents(page)).to_have_count(1)


def test_nothing_changes_while_an_answer_is_on_its_way(page, tests):
    resume(page, tests["growing"], UNMARKED)
    held = []
    page.route("**/trials/1", lambda route: held.append(route))
    with page.expect_request("**/trials/1"):
        button(page, "Volgende").click()
    page.locator(".word").first.click()
    expect(accents(page)).to_have_count(0)
    held[0].continue_()
    expect(page.locator("#progress")).to_contain_text("2 van")


def scores(page):
    return page.locator("input:checked").evaluate_all(
        "(all) => all.map(({ name, value }) => name + value).join(' ')"
    )


@in_both
def test_digits_answer_the_scale_that_shows_them_and_ratings_outlast_going_back(page, tests):
    resume(page, tests["ready"], [0, 0, 0])
    hear_all(page)
    settle(page)
    page.keyboard.type("123")
    page.get_by_label("Slecht").first.focus()
    page.keyboard.type("3")
    assert scores(page) == "part03 part12 part23"
    expect(page.locator("fieldset fieldset").nth(1).locator("kbd:visible")).to_have_count(4)
    expect(page.locator("kbd:visible")).to_have_count(4)
    page.keyboard.type("a012")  # The last digit comes after the last scale.
    press(page, "Vorige antwoord wijzigen")
    expect(button(page, "Dit antwoord houden")).to_be_visible()
    settle(page)
    page.keyboard.type("2")
    button(page, "Dit antwoord houden").click()
    button(page, "Volgende").press("Enter")
    expect(page.locator("#question")).to_contain_text("dank")
    assert answers_of(page, tests["ready"]) == [[2, 0, 0], [3, 0, 1]]


def test_a_lone_listener_is_led_to_the_result(page, tests):
    test = tests["ready"]
    key = test.store.join()
    for position, trial in enumerate(
        plan_trials("rating", 1, ["fast", "plain"], test.store.attendance()["started"] - 1)
    ):
        test.store.answer(key, position, [3, 1, 1] if trial.first == "fast" else [2, 1, 2])
    page.goto(f"{test.address}#{key}")
    button(page, "Uw uitslag bekijken").click()
    expect(page.locator("td")).to_have_text(list("100001010"))
    page.reload()
    expect(page.locator("table").first).to_contain_text(re.compile("geheel.*onze prosodie.*stem zelf", re.I))
    expect(page.get_by_role("button")).to_have_count(0)
    page.get_by_role("link").click()
    expect(page.locator("#title")).to_contain_text("Results: ")
    page.get_by_label("token").fill(test.token)
    page.keyboard.press("Enter")
    expect(page.locator("#verdict h2")).to_have_text(["The whole", "The accents", "The phrasing"])
    expect(page.locator(".plot")).to_contain_text(["the voice's own"] * 3)


def test_a_second_tab_makes_no_second_participant(page, tests):
    test, other = tests["annotation"], page.context.new_page()
    before = test.store.attendance()["started"]
    for tab in (page, other):
        tab.goto(test.address)
        expect(button(tab, "Beginnen")).to_be_visible()
    for tab in (page, other):
        tab.bring_to_front()
        button(tab, "Beginnen").click()
        expect(button(tab, "Beginnen")).to_be_hidden()
    assert test.store.attendance()["started"] == before + 1
    press(other, "Nee, ik ben iemand anders")
    press(other, "Beginnen")
    expect(other.locator("#progress")).to_contain_text("oefening")
    assert test.store.attendance()["started"] == before + 2


@pytest.mark.parametrize("lang", ["nl", "en", "pt"])
def test_errors_are_in_view_on_a_phone_and_in_the_tests_language(page, tests, lang):
    words, status = get_language(lang).data("listening"), page.get_by_role("status")
    page.set_viewport_size(PHONE)
    page.route("**/participants/*", lambda route: route.abort())
    page.goto(f"{tests[lang].address}#{tests[lang].store.join()}")
    expect(status).to_have_text(words["unreachable"])
    page.unroute("**/participants/*")
    button(page, words["again"]).click()
    expect(page.locator("#progress")).to_have_text(words["practice"])
    expect(page.locator("#title")).to_have_text('"></body>')
    for code, message in {404: "gone", 500: "failed", 507: "not_stored"}.items():
        page.route("**/participants/*", lambda route, _, code=code: route.fulfill(status=code, body="Broken"))
        button(page, words["next"]).press("Space")
        expect(status).to_have_text(words[message])
        for top in (0, 10_000):
            page.evaluate("(top) => scrollTo(0, top)", top)
            assert 0 < (box := status.bounding_box())["y"] <= PHONE["height"] - box["height"]


@in_both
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


@in_both
def test_with_storage_blocked(page, tests):
    page.add_init_script(BLOCKED)
    begin(page, tests["annotation"])
    answer(page)
    expect(page.locator("#progress")).to_contain_text("1 van")
    page.reload()
    expect(page.locator("#progress")).to_contain_text("1 van")


@in_both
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
