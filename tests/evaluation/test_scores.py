import json
from pathlib import Path

import numpy as np
import pytest
from lxml import html

from eclipse_ssml.evaluation.agreement import against_judges, consensus, kappa
from eclipse_ssml.evaluation.comparisons import scheffe, thurstone
from eclipse_ssml.evaluation.scores import any_boundary, outcomes, paired_test, rates, score, viana_measures


def rounded(matrix):
    return pytest.approx(list(rates(outcomes(np.array(matrix))).values()), abs=0.6)


@pytest.mark.parametrize(
    ("table", "first", "second"),
    [
        ([[303, 7, 0, 0], [4, 7, 5, 0], [0, 2, 11, 0], [0, 0, 1, 20]], [97, 92, 87, 89], [95, 84, 76, 80]),
        ([[301, 6, 0, 0], [6, 7, 3, 0], [2, 8, 6, 0], [0, 0, 1, 20]], [96, 85, 88, 87], [93, 66, 79, 72]),
        ([[290, 15, 0, 0], [5, 13, 5, 0], [0, 0, 11, 0], [0, 0, 1, 20]], [94, 91, 77, 83], [93, 88, 69, 77]),
    ],
    ids=["table 2.8", "table 2.4 E04", "table 2.4 E08"],
)
def test_the_thesis_boundary_tables(table, first, second):
    assert first == rounded(any_boundary(np.array(table)))
    assert second == rounded(table)


def test_the_thesis_accent_tables():
    assert rounded([[223, 6], [25, 106]]) == [91, 81, 95, 87]
    assert rounded([[203, 28], [28, 101]]) == [84, 78, 78, 78]


def test_vianas_measures():
    assert list(viana_measures(np.array([15, 3, 5, 77])).values()) == [75, 92, 3, 5]


def test_intervals_and_the_paired_test():
    random = np.random.default_rng(1)
    right = random.integers(2, size=(2000, 2))
    good, poor = (right ^ (random.random(right.shape) < share) for share in (0.1, 0.3))
    accents = score(right, good, [10] * 200)["accents"]
    assert (
        accents["f"] - 3
        < accents["f_interval"][0]
        < accents["f"]
        < accents["f_interval"][1]
        < accents["f"] + 3
    )
    assert paired_test(right, good, poor, [10] * 200)["accents"]["p"] < 0.01
    assert paired_test(right, good, good, [10] * 200)["accents"]["p"] == 1


@pytest.mark.parametrize(("people", "sums", "accent_from"), [(10, (7, 15, 24), 7), (3, (2, 5, 8), 2)])
def test_the_thesis_consensus_bands(people, sums, accent_from):
    for total in range(3 * people + 1):
        marks = np.array([[[(total + n) // people, n < total]] for n in range(people)])
        assert consensus(marks).tolist() == [[sum(total >= least for least in sums), total >= accent_from]]


def test_kappa_agrees_with_scikit_learn():
    from sklearn.metrics import cohen_kappa_score

    choices = np.array([[0, 1, 2, 0, 0, 3, 1, 0], [0, 1, 1, 0, 2, 3, 1, 0]])
    assert kappa(choices) == pytest.approx(cohen_kappa_score(*choices), abs=1e-3)


def test_vianas_false_insertions():
    breaks = np.arange(1715) < 389
    support = np.concatenate([np.zeros(26), np.full(363, 0.1), np.full(30, 0.7), np.full(1296, 2 / 3)])
    result = against_judges(breaks, support)
    assert (result["false_percent_of_breaks"], result["missing_breaks"]) == (6.7, 30)


def test_scheffe_on_the_thesis_table_6_4():
    means = {("A", "B"): 0.42, ("A", "C"): 0.40, ("C", "B"): 0.07}
    judgements = [
        judgement
        for (a, b), mean in means.items()
        for noise in (-1, 1) * 50
        for judgement in ((a, b, mean + noise + 0.3), (b, a, -mean + noise + 0.3))
    ]
    merits = scheffe(judgements)
    assert (round(merits["B"] - merits["A"], 2), round(merits["B"] - merits["C"], 2)) == (0.44, 0.05)


def test_thurstone():
    scale = thurstone([("A", "B", 2)] * 80 + [("A", "B", 0)] * 8 + [("B", "A", 1)] * 12)
    assert scale["B"] - scale["A"] == pytest.approx(0.994, abs=0.002)


def test_evaluate_lists_and_marks_the_differences(run):
    Path("right").write_text("De *boot / vaart <b>niet</b>. ///\n")
    Path("guess").write_text("De boot vaart *<b>niet</b>. ///\n")
    assert (
        "[*boot /] vaart <b>niet</b>: missed accent; boundary none, not weak"
        in run("evaluate", "right", "guess").out
    )
    assert json.loads(run("evaluate", "right", "guess", "-f", "json").out)["boundaries"]["recall"] == 50
    page = html.fromstring(run("evaluate", "right", "guess", "-f", "html", "--against", "pros").out)
    assert page.xpath("string(//ins[@title='extra accent'])") == "<b>niet</b>"
    Path("guess").write_text("De bus vaart niet.\n")
    assert "word 2 is 'bus'" in run("evaluate", "right", "guess").err
