import json
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from cases import faults, read_cases
from support import ROOT, marked, shared

from eclipse_ssml import Boundary, Frontend, analyse
from eclipse_ssml.languages import CODES
from eclipse_ssml.models import NAMES, shipped_file

NEWS = (ROOT / "examples" / "news.txt").read_text("utf-8")
LONG = (
    "De nieuwe burgemeester van de stad heeft gisteren tijdens een bijeenkomst in het stadhuis aan de bewoners "
    "van de wijk beloofd dat de oude brug over het kanaal nog voor de zomer wordt vervangen door een tunnel."
)


@pytest.mark.parametrize("lang", CODES)
@pytest.mark.parametrize("model", NAMES)
def test_every_model_marks_every_language(model, lang):
    document = analyse(
        (ROOT / "benchmarks" / "texts" / f"{lang}.txt").read_text("utf-8"), lang, model, explain=True
    )
    words = document.words
    assert 0.2 < sum(bool(word.accent) for word in words) / len(words) < 0.65
    assert all(sentence.words[-1].boundary == Boundary.STRONG for sentence in document.sentences)
    assert all(word.why for word in words if word.accent or word.boundary)
    assert (words[0].prominence is not None) == (model in ("best", "fast", "mbl"))


@pytest.mark.parametrize(
    ("model", "least"),
    [("eclipse", (87, 82, 72)), ("best", (87, 80, 82)), ("fast", (85, 78, 80)), ("pros", (84, 76, 71))],
)
def test_scores_on_the_experts_text_do_not_fall(run, model, least):
    report = json.loads(run("evaluate", shared("data/nl-expert/dev.txt"), "-m", model, "-f", "json").out)
    assert all(
        report[name]["f"] >= floor
        for name, floor in zip(("boundaries", "strength", "accents"), least, strict=True)
    )


@pytest.mark.parametrize("model", ["eclipse", "best", "fast", "pros"])
def test_slow_speech_has_more_breaks(model):
    text = (ROOT / "benchmarks/texts/nl.txt").read_text("utf-8") + NEWS + LONG
    slow, medium, fast = (
        marked(text, model=model, rate=rate).count(" /") for rate in ("slow", "medium", "fast")
    )
    assert slow > medium > fast


@pytest.mark.parametrize("model", ["best", "fast"])
@pytest.mark.parametrize(("option", "mark"), [("accent_density", "*"), ("break_density", " /")])
def test_densities(model, option, mark):
    counts = [marked(NEWS + LONG, model=model, **{option: factor}).count(mark) for factor in (0.5, 1, 1.6)]
    assert counts[0] < counts[1] < counts[2]


@pytest.mark.parametrize("model", NAMES)
def test_the_users_lexicon_wins(tmp_path, model):
    (tmp_path / "words").write_text("veerboot never\nnaar always\nred. abbreviation rederij\n")
    result = marked("De veerboot naar Texel van red. Bos vaart.", model=model, lexicon=tmp_path / "words")
    assert "De veerboot *naar" in result
    assert "red. /" not in result


@pytest.mark.parametrize(("model", "least"), [("best", 0.85), ("fast", 0.5)])
def test_accents_that_depend_on_meaning(model, least):
    cases = read_cases(Path(__file__).with_name("meaning.jsonl"))
    assert sum(not faults(case, model) for case in cases) >= least * len(cases)


def test_best_hears_the_paragraph_before():
    alone = analyse("I want a new car.", "en", "best").words[-1]
    after = analyse("She bought an old car.\n\nI want a new car.", "en", "best").words[-1]
    assert alone.accent and not after.accent


@pytest.mark.parametrize("model", ["best", "fast"])
def test_explain_gives_probabilities_and_the_classifiers_decisions(model):
    words = analyse("Hij heeft de brief van de bank gelezen.", "nl", model, explain=True).words
    assert all(0 <= word.accent_probability <= 1 and 0 <= word.boundary_probability <= 1 for word in words)
    assert (words[4].attachment, words[-1].preceded_by) == ("noun", "argument")


def test_the_default_model_can_be_set(run, monkeypatch):
    monkeypatch.setenv("ECLIPSE_SSML_MODEL", "punctuation")
    assert run("-f", "marked", "-t", LONG).out.count("/") == 3


def test_two_models_mix():
    mixed, phrased, accented = (
        analyse(LONG, "nl", model, **more).words
        for model, more in (("pros", {"accents": "punctuation"}), ("pros", {}), ("punctuation", {}))
    )
    assert [word.boundary for word in mixed] == [word.boundary for word in phrased]
    assert [bool(word.accent) for word in mixed] == [bool(word.accent) for word in accented]


@pytest.mark.parametrize("other", ["fast", "a copy"])
def test_two_networks_keep_their_odds_and_contexts_apart(tmp_path, other):
    other = shutil.copy(shipped_file("best", "nl"), tmp_path) if other == "a copy" else other

    def words(model, **more):
        return [
            word
            for paragraph in Frontend("nl", model, **more).stream(NEWS.splitlines(True))
            for word in paragraph.words
        ]

    mixed = words("best", accents=other)
    assert [word.boundary for word in mixed] == [word.boundary for word in words("best")]
    assert [word.prominence for word in mixed] == [word.prominence for word in words(other)]


@pytest.mark.parametrize("model", ["best", "fast"])
def test_threads_and_batch_sizes_change_nothing(model):
    frontend = Frontend("nl", model)
    text = (NEWS + "\n") * 5
    with ThreadPoolExecutor(4) as pool:
        results = list(
            pool.map(lambda pieces: list(frontend.stream(pieces)), [[text], text.splitlines(True)] * 2)
        )
    assert results[0] and all(result == results[0] for result in results)


def test_the_spacy_component():
    import spacy

    nlp = spacy.blank("nl")
    nlp.add_pipe("eclipse_prosody")
    doc = nlp("Er staat een harde wind.")
    assert (doc[2]._.accent, doc[4]._.accent, doc[4]._.boundary) == (None, "flat-fall", "strong")


@pytest.mark.parametrize(
    ("arguments", "unwanted"),
    [
        (["-m", "fast", "-t", "Dag."], {"spacy", "sklearn", "scipy"}),
        (["-m", "best", "-t", "Dag."], {"spacy", "torch", "sklearn"}),
        (["--from", "marked", "-t", "*Dag"], {"numpy"}),
        (["--help"], {"numpy"}),
    ],
)
def test_heavy_libraries_load_only_when_used(arguments, unwanted):
    command = [sys.executable, "-X", "importtime", "-m", "eclipse_ssml", *arguments]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stderr.splitlines()
    loaded = {line.rpartition("|")[2].strip() for line in lines}
    assert "eclipse_ssml" in loaded and not unwanted & loaded


def test_the_shipped_models_are_small():
    assert 0 < sum(path.stat().st_size for path in Path(ROOT, "eclipse_ssml").rglob("*.model")) < 40e6
