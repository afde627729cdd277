"""What a listening test concludes from its answers."""

import pytest

from benchmarks.listeners import Panel, rate_of_claims
from eclipse_ssml.evaluation.listening.design import plan_trials
from eclipse_ssml.evaluation.listening.leads import Difference, chance_of, contests, fewest_people, winner
from eclipse_ssml.evaluation.listening.results import analyse
from eclipse_ssml.evaluation.listening.store import Stimulus, Store, create_test

MARKS = {"fast": [[1, 1], [3, 0]], "plain": [[0, 0], [3, 0]], "best": [[0, 1], [3, 1]]}


@pytest.fixture
def taken(tmp_path):
    """The report on a test in which `respond` gives each answer, or None for one that is not given."""

    def taken(kind, people, respond, sentences=8, systems=("fast", "plain")):
        stimuli = [Stimulus(n, system, MARKS[system], None) for n in range(sentences) for system in systems]
        create_test(
            tmp_path / "t", kind, "", "nl", [[("", "Ja", ""), ("", "hoor", ".")]] * sentences, stimuli
        )
        store = Store(tmp_path / "t")
        for person in range(people):
            key = store.join()
            for position, trial in enumerate(plan_trials(kind, sentences, list(systems), person)):
                if (answer := respond(person, trial)) is not None:
                    store.answer(key, position, answer)
        return analyse(store)

    return taken


def liking(trial, *ranking):
    return 1 if ranking.index(trial.second) < ranking.index(trial.first) else -1


def test_mild_people_who_leave_half_way_do_not_make_a_winner_of_what_nobody_preferred(taken):
    reached = {
        3: {"fast": [2, 6], "plain": [0, 3, 4, 5, 6, 7]},
        4: {"fast": [0, 3, 4, 6], "plain": [1, 3, 5, 6]},
    }

    def respond(person, trial):
        if person in reached:
            return [3, 3, 3] if trial.sentence in reached[person][trial.first] else None
        return [int(person == 0 and trial.first == "fast" and trial.sentence < 6)] * 3

    report = taken("rating", 5, respond)
    assert "plain wins" not in report["verdict"]
    assert (
        report["ratings"]["plain"]["mean"] > report["ratings"]["fast"]["mean"]
    )  # The means of all answers mislead.
    (contest,) = report["comparisons"]["whole"]
    assert (report["winner"], contest["ahead"], contest["worse"], contest["chance"]) == (None, "fast", 0, 1)
    fast, plain = report["findings"][0]["plot"]["points"]
    assert fast["value"] > plain["value"]


@pytest.mark.parametrize(
    ("people", "sentences", "chance", "said"),
    [(8, 1, 2 / 2**4, "may be luck: equal systems differ as much in 12.5%"), (1, 8, 1, "at least 6 people")],
)
def test_four_wins_and_four_ties_are_no_victory(taken, people, sentences, chance, said):
    report = taken("paired", people, lambda _, trial: int(trial.second == "fast"), sentences)
    assert (
        "fast 4 times, plain 0 times, and neither 4 times" in report["verdict"] and said in report["verdict"]
    )
    assert (report["winner"], report["comparisons"]["preference"][0]["chance"]) == (None, chance)


def test_people_who_all_heard_one_order_show_nothing(taken):
    report = taken("paired", 16, lambda person, _: None if person % 2 else 2, sentences=1)
    assert report["winner"] is None and "no clear winner" in report["verdict"]


RESPONSES = {
    "compare": lambda trial: liking(trial, "fast", "plain"),
    "rate": lambda trial: [2, 2, 0] if trial.first == "fast" else [1, 2, 3],
    "judge": lambda trial: "good" if trial.first == "fast" else "acceptable",
    "place": lambda trial: MARKS["fast"],
    "annotate": lambda trial: MARKS["fast"],
}


@pytest.mark.parametrize("kind", ["paired", "rating", "phrasing", "annotation"])
@pytest.mark.parametrize(("people", "best"), [(0, None), (5, None), (6, "fast")])
def test_six_people_who_agree_are_the_fewest_to_make_a_winner(taken, kind, people, best):
    report = taken(kind, people, lambda _, trial: RESPONSES[trial.task](trial), sentences=2)
    assert report["winner"] == best and ("The winner is fast." in report["verdict"]) == bool(best)


def test_a_rating_has_a_verdict_for_each_scale(taken):
    report = taken("rating", 6, lambda _, trial: RESPONSES["rate"](trial), sentences=1)
    assert [(finding["title"], finding["verdict"].partition(".")[0]) for finding in report["findings"]] == [
        ("The whole", "The winner is fast"),
        ("The accents", "There is no clear winner"),
        ("The phrasing", "The winner is plain"),
    ]


def test_one_system_alone_gets_its_scores(taken):
    report = taken("rating", 2, lambda person, _: [person, 2, 3], sentences=1, systems=["fast"])
    assert report["winner"] is None and "The whole: fast scores 0.5 out of 3." in report["verdict"]


def test_a_winner_must_beat_every_other_system(taken):
    def respond(_, trial):
        return liking(trial, "best", "fast", "plain") if "plain" in trial else 0

    report = taken("paired", fewest_people(3), respond, sentences=2, systems=list(MARKS))
    assert report["winner"] is None and report["verdict"].count("is clear") == 2
    assert sorted(contest["chance"] for contest in report["comparisons"]["preference"]) == [3 / 64, 3 / 64, 1]


def test_many_answers_of_one_person_count_once():
    keen = [Difference(0, 3)] * 500 + [Difference(person, 0) for person in range(1, 9)]
    assert winner(contests({("A", "B"): keen})) is None


def test_a_large_panel_gets_the_same_chance_each_time():
    leads = [1] * 30 + [-1] * 20
    assert (
        chance_of(leads) == chance_of(leads) == pytest.approx(0.203, abs=0.015)
    )  # The binomial test gives that.


@pytest.mark.parametrize("kind", ["paired", "rating", "phrasing", "annotation"])
def test_equal_systems_win_one_test_in_twenty_with_drop_outs_and_a_bias_for_the_second_sound(kind):
    """A true 5% would fall outside these limits with fewer than one seed in a hundred."""
    assert 0.015 <= rate_of_claims(kind, Panel(9, leaving=0.4, bias=1), 400) <= 0.08


@pytest.mark.parametrize("kind", ["paired", "rating", "phrasing", "annotation"])
def test_a_real_difference_is_found(kind):
    assert rate_of_claims(kind, Panel(12, leaving=0.2, bias=1, merit=1), 25) >= 0.75
