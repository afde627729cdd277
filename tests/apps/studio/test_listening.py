import csv
import io
import json
import sqlite3
from collections import Counter
from pathlib import Path

import httpx
import pytest
import soundfile

from eclipse_ssml.evaluation.listening.design import plan_trials
from eclipse_ssml.evaluation.listening.store import Store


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


def test_answers_are_blind_count_once_and_survive_a_kill(create, serve, run):
    token = create("paired", "fast", "plain")
    server, address = serve("--listening", "test.sqlite")
    with httpx.Client(base_url=address + "listening/test/", trust_env=False) as client:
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
    sqlite3.connect("test.sqlite").execute("PRAGMA user_version = 3").connection.close()
    assert "version 3" in run("listening", "export", "test.sqlite").err


def test_a_ready_test_is_blind(run, caplog):
    assert run("listening", "ready", "-o", "ready.sqlite").status == 0
    store = Store(Path("ready.sqlite"))
    key = store.join()
    assert store.systems == ["fast", "plain"] and len(store.sentences) >= 8
    first, second = (
        soundfile.read(io.BytesIO(store.audio(key, 0, is_second)))[0] for is_second in (False, True)
    )
    assert len(first) == len(second) and (first != second).any()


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
