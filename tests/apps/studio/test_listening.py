import csv
import io
import json
import shutil
import sqlite3
from collections import Counter
from pathlib import Path

import httpx
import pytest
import soundfile
from support import ROOT

from eclipse_ssml.evaluation.listening.design import plan_trials
from eclipse_ssml.evaluation.listening.results import own_result
from eclipse_ssml.evaluation.listening.store import Conflict, Store, Unknown
from eclipse_ssml.languages import get_language


@pytest.fixture
def create(run):
    def create(kind, *systems):
        Path("sentences").write_text("=Ja, <b>zeker</b>.\nNee hoor.\n")
        return run(
            "listening", "create", "sentences", *systems, "--kind", kind, "-o", "test.sqlite"
        ).out.strip()

    return create


def test_every_pair_is_heard_in_both_orders_equally_often():
    heard = Counter(
        trial[1:] for person in range(4) for trial in plan_trials("paired", 3, list("ABC"), person)
    )
    assert (len(heard), set(heard.values())) == (18, {2})


@pytest.mark.parametrize("kind", ["rating", "phrasing"])
def test_each_person_meets_each_system_first_in_as_many_sentences(kind):
    for person in range(4):
        trials = [trial for trial in plan_trials(kind, 6, list("ABC"), person) if trial.first]
        firsts = {trial.sentence: trial.first for trial in reversed(trials)}
        assert len(set(trials)) == len(trials) == 18 and sorted(firsts.values()) == list("AABBCC")


def test_every_language_has_all_the_words_of_the_pages():
    english, *others = (get_language(code).data("listening") for code in ("en", "nl", "pt"))
    for words in others:
        assert words.keys() == english.keys() and not [key for key in words if words[key] == english[key]]


def test_answers_are_blind_count_once_and_survive_a_kill(create, serve, run):
    token = create("paired", "fast", "plain")
    server, address = serve("--listening", "test.sqlite")
    with httpx.Client(base_url=address + "listening/test/", trust_env=False, timeout=60) as client:
        own = "participants/" + client.post("participants").json()["key"]
        assert "fast" not in client.get(own).text
        statuses = [
            client.put(f"{own}/trials/0", json={"answer": answer}).status_code for answer in (9, -2, -2, 1)
        ]
        assert statuses == [422, 200, 200, 409]
        server.kill()
        client.base_url = serve("--listening", "test.sqlite")[1] + "listening/test/"
        assert client.get(own).json()["position"] == 1
        client.put(f"{own}/trials/1", json={"answer": 2})
        for route in ("results", "results.csv"):
            assert client.get(route, headers={"Authorization": "Bearer wrong"}).status_code == 401
        results = client.get("results", headers={"Authorization": f"Bearer {token}"}).json()
    assert (results["answers"], sorted(results["scheffe"]["merits"].values())) == (2, [-1, 1])
    rows = list(csv.DictReader(io.StringIO(run("listening", "export", "test.sqlite").out)))
    assert {row["text"] for row in rows} == {"'=Ja, <b>zeker</b>.", "Nee hoor."}


@pytest.mark.parametrize(
    ("kind", "systems", "answers", "expected"),
    [
        ("annotation", [], {"annotate": [[1, 1], [3, 0]]}, '"*Nee / hoor. ///"'),
        ("phrasing", ["punctuation"], {"place": [[1, 0], [3, 0]], "judge": "good"}, '"missing_breaks": 1,'),
        ("rating", ["plain"], {"rate": [1, 2, 3]}, '"mean": 1'),
    ],
)
def test_analysis(create, run, kind, systems, answers, expected):
    create(kind, *systems)
    store = Store(Path("test.sqlite"))
    for key in (store.join(), store.join()):
        while "task" in (trial := store.next_trial(key)):
            store.answer(key, trial["position"], answers[trial["task"]])
    assert expected in run("listening", "analyse", "test.sqlite").out


def test_a_test_is_never_overwritten_and_a_newer_one_is_refused(create, run):
    assert create("annotation") and not create("annotation")
    sqlite3.connect("test.sqlite").execute("PRAGMA user_version = 4").connection.close()
    assert "version 4" in run("listening", "export", "test.sqlite").err


def test_a_ready_test_is_blind_and_leads_a_lone_listener_to_the_result(run):
    made = run("listening", "ready", "-o", "ready.sqlite")
    assert "our prosody against the voice's own" in made.err and "last page shows" in made.err
    store = Store(Path("ready.sqlite"))
    key = store.join()
    assert store.systems == ["fast", "plain"] and len(store.sentences) >= 8
    first, second = (
        soundfile.read(io.BytesIO(store.audio(key, 0, is_second)))[0] for is_second in (False, True)
    )
    assert len(first) == len(second) and (first != second).any()
    for position, trial in enumerate(plan_trials("paired", 8, store.systems, 0)):
        with pytest.raises(Conflict):
            own_result(store, key)
        gain = [1, 3, 1, 2, 1, -1, 0, 0][position]
        store.answer(key, position, gain if trial.second == "fast" else -gain)
    assert own_result(store, key) == {
        "names": ["onze prosodie", "die van de stem zelf"],
        "tallies": [[5, 1, 2]],
    }
    with pytest.raises(Conflict, match="final"):
        store.answer(key, 0, 0, replace=True)
    said = run("listening", "analyse", "ready.sqlite").err
    assert "One person favoured our prosody 5 times, the voice's own once, and neither 2 times." in said


def test_only_a_ready_test_shows_participants_their_result(create):
    create("annotation", "fast", "plain")
    store = Store(Path("test.sqlite"))
    key = store.join()
    for position in range(2):
        store.answer(key, position, [[0, 0], [3, 0]])
    with pytest.raises(Unknown):
        own_result(store, key)


@pytest.mark.parametrize("version", [1, 2, 3])
def test_a_stored_test_is_analysed_and_goes_on(run, version):
    shutil.copy(ROOT / "tests" / "stored" / f"{version}.sqlite", "test.sqlite")
    store = Store(Path("test.sqlite"))
    before, key = store.answers(), store.join()
    assert json.loads(run("listening", "analyse", "test.sqlite").out)["answers"] == len(before) > 0
    store.answer(key, 0, before[0].value)
    assert store.answers()[:-1] == before and store.is_ready_made == (version == 3)


def test_identical_systems_get_a_warning(create, caplog):
    create("phrasing", "eclipse", "mbl")
    assert "identical" in caplog.text


def test_agreement_of_marked_files(run):
    for name, text in zip(
        "abc", ("*Ja / hoor *zeker ///", "*Ja // hoor zeker ///", "Ja hoor *zeker ///"), strict=True
    ):
        Path(name).write_text(text)
    report = json.loads(
        run("listening", "agreement", "a", "b", "c", "--consensus", "all", "--prediction", "c").out
    )
    assert Path("all").read_text() == "*Ja / hoor *zeker ///\n"
    assert report["kappa"]["boundaries"] == pytest.approx(0.6)
