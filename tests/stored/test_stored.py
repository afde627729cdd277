"""Files that earlier releases wrote. They are never regenerated: a new version gets new files."""

import json
import shutil
from pathlib import Path

import pytest

from eclipse_ssml import analyse, to_marked
from eclipse_ssml.evaluation.listening.store import Store
from eclipse_ssml.models import load_model
from eclipse_ssml.speech.catalogue import read_voice

HERE = Path(__file__).parent
RELEASED = json.loads((HERE / "1-marks.json").read_text("utf-8"))


@pytest.mark.parametrize("name", ["1.marked", "1.json"])
def test_text(run, name):
    assert (
        run(HERE / name, "-f", "marked").out
        == "# deel 1\nDe *veerboot / vaart *niet, // door de *+harde *-wind. ///\n"
    )


def test_lexicon(run):
    assert (
        "De veerboot van *red. *Bos"
        in run(
            "--lexicon", HERE / "1.lexicon", "-m", "pros", "-f", "marked", "-t", "De veerboot van red. Bos"
        ).out
    )


def test_voice():
    voice = read_voice(HERE / "1.toml")
    assert (voice.engine_voice, voice.pitch, voice.range, voice.rate) == ("nl", 120, 5, 1.1)


def marks(model):
    document = analyse(RELEASED["text"], "nl", model)
    return {"marked": to_marked(document), "prominence": [word.prominence for word in document.words]}


@pytest.mark.parametrize("learner", ["boost", "mbl", "cart"])
def test_a_model_gives_the_marks_that_it_gave_in_its_release(learner):
    found = marks(HERE / f"1-{learner}.model")
    assert found["marked"] == RELEASED[learner]["marked"] != marks("punctuation")["marked"]
    assert found["prominence"] == pytest.approx(RELEASED[learner]["prominence"], abs=0.0011)


@pytest.mark.parametrize("learner", ["boost", "mbl"])
def test_that_check_notices_two_features_changing_places(learner):
    model = load_model(HERE / f"1-{learner}.model", "nl")
    owner = getattr(model, "scorer", model)
    *rest, first, second = owner.number_names
    owner.number_names = [*rest, second, first]
    assert marks(model)["prominence"] != pytest.approx(RELEASED[learner]["prominence"], abs=0.0011)


def test_listening_test():
    store = Store(HERE / "1.sqlite")
    assert (store.systems, store.answers()[0].value) == (["punctuation"], [[0, 0], [1, 0], [3, 0]])


def test_listening_test_with_three_scales(tmp_path):
    store = Store(Path(shutil.copy(HERE / "2.sqlite", tmp_path)))
    assert [answer.value for answer in store.answers()] == [[3, 1, 2]]


def test_lexicon_with_pronunciations():
    words = analyse("Van Texel naar Gorinchem.", "nl", "pros", lexicon=HERE / "2.lexicon").words
    assert (words[1].spoken, words[3].pronunciation) == ("Tessel", "ˈɣɔrkəm")


def test_a_books_work_folder_keeps_its_corrections(run):
    shutil.copytree(HERE / "1-book", "work")
    Path("book.md").write_text("# Vertrek\n\nDe boot vaart niet. Het waait.\n")
    assert run("book", "book.md", "-m", "pros", "--work", "work").status == 0
    assert "*De boot vaart *niet. /// Het *waait." in Path("work/001-vertrek.marked").read_text("utf-8")
