"""The rebuild, and the learners that need PyTorch, on tiny corpora."""

import re
from pathlib import Path

import numpy as np
from support import ROOT, marked

from benchmarks.ripper import Ripper, as_text, covered
from eclipse_ssml.languages import get_language
from eclipse_ssml.training.data import Data
from eclipse_ssml.training.marks import attach, detach
from eclipse_ssml.training.rebuild import Rebuild
from eclipse_ssml.training.sources import PlainText

LINES = [
    line
    for line in (ROOT / "corpora/nl/15-korte-zinnen.marked").read_text("utf-8").splitlines()
    if not line.startswith("#")
]
SENTENCES = [
    sentence.strip() + " ///" for line in LINES for sentence in line.split("///") if sentence.strip()
]


def test_the_rebuild_gives_models_that_work(tmp_path):
    (tmp_path / "marked/nl").mkdir(parents=True)
    texts = "".join(f"# text {number}\n{sentence}\n" for number, sentence in enumerate(SENTENCES[:40]))
    (tmp_path / "marked/nl/all.marked").write_text(texts, "utf-8")
    (tmp_path / "sources.toml").write_text("")
    rebuild = Rebuild([Data(tmp_path, get_language("nl"), tmp_path)], tmp_path / "out", tmp_path / "work")
    paths = list(rebuild.run(["vocabulary", "best", "fast", "mbl", "cart"]))
    assert [path.stem for path in paths] == ["vocabulary", "foreign_words", "best", "fast", "mbl", "cart"]
    for path in paths[2:]:
        assert re.fullmatch(
            r"De \*?kinderen hebben een \*taart \*?gebakken. ///",
            marked("De kinderen hebben een taart gebakken.", model=path),
        ), path


def test_the_encoder_learns_a_users_own_style(run):
    plain = [sentence.replace("*", "") for sentence in SENTENCES if " een " in sentence][:24]
    Path("own.marked").write_text(
        "".join(f"# {n}\n{s.replace(' een ', ' *een ')}\n" for n, s in enumerate(plain)), "utf-8"
    )
    assert run("train", "own.marked", "--learner", "encoder", "-o", "own.model").status == 0
    assert marked("Zij koopt een fiets.", model="own.model") == "Zij koopt *een fiets. ///"


def test_marks_are_kept_without_their_sentences(tmp_path):
    class Source:
        def texts(self):
            return [PlainText("a-1", [["De boot vaart.", "“Mooi”, zei ze."]])]

    text = "De *boot / vaart. /// “*Mooi”, // zei ze. ///"
    (tmp_path / "marks").write_text(detach(Source().texts()[0], text))
    assert "boot" not in (tmp_path / "marks").read_text()
    assert attach(tmp_path / "marks", Source()) == f"# a-1\n{text}\n"


def test_ripper_finds_the_rules_behind_noisy_cases():
    random = np.random.default_rng(0)
    columns = [random.choice(list("abcd"), 1_500), random.random(1_500), random.choice(list("xyz"), 1_500)]
    truth = (columns[0] == "a") | ((columns[1] > 0.7) & (columns[2] == "x"))
    rules = Ripper(columns, truth ^ (random.random(1_500) < 0.05)).fit()
    assert len(rules) <= 3 and (covered(rules, columns) == truth).mean() > 0.98
    assert "P = a" in as_text(rules, ["P", "cooc", "V"], "VERB", "NOUN")
