import json
import re
import subprocess
import zipfile
from pathlib import Path

import numpy as np
import pytest
from support import ROOT

from eclipse_ssml import Frontend, analyse
from eclipse_ssml.models import load_model
from eclipse_ssml.models.papers.cart import viana_table
from eclipse_ssml.models.papers.neighbours import Neighbours
from eclipse_ssml.reading.corpus import read_corpus
from eclipse_ssml.speech.scheme import scheme
from eclipse_ssml.training.papers.festival_tree import write_festival_tree
from eclipse_ssml.training.papers.fitting import boost_trees

CORPUS = ROOT / "corpora" / "nl" / "01-mail.marked"


@pytest.mark.parametrize("learner", ["boost", "mbl", "cart"])
def test_a_trained_model_is_scored_usable_and_the_same_each_time(run, learner):
    report = json.loads(run("train", CORPUS, "--learner", learner, "-o", "a", "--folds", 2, "-f", "json").out)
    assert report["accents"]["f"] > 65 and report["boundaries"]["f"] > 78
    assert "*wind. ///" in run("-m", "a", "-f", "marked", "-t", "Er staat wind.").out
    run("train", CORPUS, "--learner", learner, "-o", "b", "--folds", 1)
    assert Path("a").read_bytes() == Path("b").read_bytes()


def test_a_model_learns_the_users_own_style(run):
    text = re.sub(r"\bhet\b", "*het", CORPUS.read_text("utf-8").replace("*", ""))
    Path("own.marked").write_text(text, "utf-8")
    run("train", "own.marked", "-o", "own", "--folds", 1)
    assert "*het huis" in run("-m", "own", "-f", "marked", "-t", "We zien het huis.").out


def test_damaged_newer_and_foreign_models_are_refused(run):
    shipped = ROOT / "eclipse_ssml" / "languages" / "nl" / "cart.model"
    Path("cut").write_bytes(shipped.read_bytes()[:-40])
    with zipfile.ZipFile("newer", "w") as archive:
        archive.writestr("model.json", '{"version": 99}')
    assert "damaged" in run("-m", "cut", "-t", "a").err
    assert "version 99" in run("-m", "newer", "-t", "a").err
    assert "--lang nl" in run("-m", shipped, "-l", "en", "-t", "a").err


def test_too_small_a_corpus_leaves_no_model(run):
    Path("small").write_text("*Ja. ///\n")
    assert "too small" in run("train", "small", "-o", "model").err
    assert [path.name for path in Path().iterdir()] == ["small"]


def test_helsinki_columns(tmp_path):
    rows = (
        "<file>\t1_2_3.txt\nWell\t2\t2\t2.1\t1.9\n,\tNA\tNA\tNA\tNA\ngo\t1\t0\t0.5\t0.1\non\t0\t2\t0.1\t2.0\n"
    )
    (tmp_path / "corpus").write_text(rows)
    words = read_corpus(tmp_path / "corpus", "en").words
    assert [(bool(w.accent), w.prominence, w.boundary) for w in words] == [
        (True, 1, 2),
        (False, 1, 0),
        (False, 0, 3),
    ]


def test_exported_trees_predict_as_scikit_learn_does():
    from sklearn.ensemble import GradientBoostingClassifier

    features = np.random.default_rng(0).normal(size=(500, 4)).astype(np.float32)
    labels = features[:, 0] * features[:, 1] > 0
    expected = (
        GradientBoostingClassifier(n_estimators=20, random_state=0)
        .fit(features, labels)
        .decision_function(features)
    )
    assert boost_trees(features, labels, n_estimators=20).predict(features) == pytest.approx(
        expected, abs=1e-3
    )


@pytest.mark.parametrize(
    ("options", "settings"),
    [
        ("-mO -k1", {}),
        ("-mO -k3", {"k": 3}),
        ("-mM -k5 -dID", {"k": 5, "value_difference": True, "inverse_distance": True}),
    ],
)
def test_the_memory_based_learner_agrees_with_timbl(tmp_path, options, settings):
    random = np.random.default_rng(0)
    symbols = random.integers([4, 8, 12, 20], size=(900, 4))
    labels = ((symbols[:, 0] + symbols[:, 1] % 3 + symbols[:, 2] % 2 + random.normal(size=900)) > 3).astype(
        int
    )
    for name, part in (("train", slice(700)), ("test", slice(700, None))):
        np.savetxt(tmp_path / name, np.column_stack([symbols, labels])[part], "%d")
    subprocess.run(
        ["timbl", "-f", "train", "-t", "test", "-o", "out", *options.split()], cwd=tmp_path, check=True
    )
    shares = Neighbours(symbols[:700], np.zeros((700, 0)), labels[:700], **settings).predict(
        symbols[700:], np.zeros((200, 0))
    )
    decided = shares != 0.5
    assert decided.sum() > 150
    assert ((shares > 0.5) == np.loadtxt(tmp_path / "out")[:, -1])[decided].all()


def test_festival_gives_the_same_breaks_with_an_exported_tree(tmp_path):
    text = re.sub(r"\*| /+|# .*", "", (ROOT / "corpora" / "nl" / "05-nieuws.marked").read_text("utf-8"))
    frontend = Frontend("nl", "cart")
    script = [write_festival_tree(load_model("cart", "nl"))]
    script.append("""(define (breaks words) (let ((utt (Utterance Words nil)))
        (utt.relation.create utt 'Token) (utt.relation.create utt 'Word)
        (mapcar (lambda (word)
                  (item.append_daughter (utt.relation.append utt 'Token (list "w" (list (list "punc" (cadr word)))))
                                        (utt.relation.append utt 'Word (list "w" (list (list "pos" (car word)))))))
                words)
        (mapcar (lambda (word) (format t "%s\\n" (item.feat word "pbreak")))
                (utt.relation.items (Phrasify utt) 'Word))))""")
    for passage in frontend.passages([analyse(text, "nl", "punctuation").paragraphs], until="score"):
        rows = zip(*viana_table(passage).symbols.values(), strict=True) if passage.words else ()
        script += [
            f"(breaks '{scheme([next(rows) for _ in sentence.words])})" for sentence in passage.sentences
        ]
    (tmp_path / "tree.scm").write_text("\n".join(script), "utf-8")
    said = subprocess.run(
        ["festival", "-b", tmp_path / "tree.scm"], capture_output=True, text=True, check=True
    ).stdout
    assert [name != "NB" for name in said.split()] == [
        bool(word.boundary) for word in analyse(text, "nl", "cart").words
    ]
