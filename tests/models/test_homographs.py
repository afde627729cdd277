"""The senses of homographs. None of these sentences is in the training text."""

import json
import subprocess
import sys

import numpy as np
import pytest
from support import ROOT

from eclipse_ssml import analyse
from eclipse_ssml.document import Word
from eclipse_ssml.languages import get_language
from eclipse_ssml.models import load_model
from eclipse_ssml.models.homographs.classifier import cue_weights, state_weights
from eclipse_ssml.phonetics.homographs import homograph_in, homographs, is_usual, sounds_of
from eclipse_ssml.training.homographs.examples import Example, HomographData
from eclipse_ssml.training.homographs.regression import Choices, Penalties, fit_hashed_classes
from eclipse_ssml.writing import Output

SENSES = {
    "I will read it. She has read it.": "present past",
    "They object to the object.": "verb noun",
    "He lives quietly, and saves many lives.": "verb noun",
    "We used to swim there, but the pool is now used to store boats.": "habit past",
    "The nurse wound a bandage round the wound.": "past injury",
    "You are too close to the door to close it.": "adjective verb",
    "The inspectors want to record the broken records.": "verb noun",
    "A learned judge had learned nothing.": "adjective past",
    "It was a live-action film.": "adjective",
    "PLEASE CLOSE THE LID.": "verb",
}


def senses(text, model="fast", lang="en", **options):
    return " ".join(word.sense for word in analyse(text, lang, model, **options).words if word.sense)


@pytest.mark.parametrize("model", ["punctuation", "fast", "best"])
def test_the_sense_follows_the_context(model):
    assert {text: senses(text, model) for text in SENSES} == SENSES


def test_other_languages_have_no_english_senses():
    assert senses("De wind is gaan liggen.", lang="nl") == ""


def test_the_lexicon_and_the_author_win(tmp_path):
    (tmp_path / "words").write_text("read /ɹiːd/\n", "utf-8")
    assert senses("She has read it.", lexicon=tmp_path / "words") == ""
    assert senses('<speak>She has <phoneme alphabet="ipa" ph="ɹiːd">read</phoneme> it.</speak>') == ""
    assert senses('<speak>She has <sub alias="seen">read</sub> it.</speak>') == ""


def test_a_sense_in_json_is_kept_and_a_missing_one_is_chosen():
    data = json.loads(Output("json").text(analyse("She has read it.", "en", "fast")))
    word = data["paragraphs"][0]["sentences"][0]["words"][2]
    assert word["sense"] == "past"
    word["sense"] = "present"
    assert senses(json.dumps(data), format="json") == "present"
    del word["sense"]
    assert senses(json.dumps(data), format="json") == "past"


def test_the_weights_wait_for_a_homograph():
    program = "import sys, eclipse_ssml as e; e.analyse(sys.argv[1], 'en', 'pros'); print(*sys.modules)"
    for text, is_loaded in (("Good morning.", False), ("Good record.", True)):
        modules = subprocess.check_output([sys.executable, "-c", program, text], text=True)
        assert ("homographs.classifier" in modules) == is_loaded


def test_the_sounds_follow_the_region():
    assert sounds_of("close", "verb", "en") == sounds_of("close", "verb", "en-US") == "ˈkloʊz"
    assert sounds_of("close", "verb", "en-GB") == "ˈkləʊz"
    assert sounds_of("close", "metal", "en") is None
    assert is_usual("lead", "guide") and not is_usual("lead", "metal")
    assert [homograph_in(form, "en") for form in ("wind-up", "project's", "window")] == [
        "wind",
        "project",
        None,
    ]


def test_each_homograph_has_senses_that_sound_different():
    for form, own in homographs("en").items():
        sounds = [sounds_of(form, sense, "en-US") for sense in own]
        assert len(set(sounds)) == len(sounds) > 1 and all(ipa.count("ˈ") == 1 for ipa in sounds), form


def test_the_weights_fit_the_table_and_the_encoder():
    """After a change to either, rebuild `homographs`."""
    rows = Choices(homographs("en"), 0).rows
    assert cue_weights("en").senses == state_weights("en").senses == rows
    assert state_weights("en").encoder == load_model("best", "en").digest


def test_every_written_sentence_gives_an_example():
    data = HomographData(get_language("en"), ROOT / "corpora")
    assert len(list(data.written())) == (data.folder / "written.txt").read_text("utf-8").count("*")


def test_a_homograph_without_examples_learns_from_its_kind():
    choices = Choices({"record": ["noun", "verb"], "permit": ["verb", "noun"]}, 0)
    nothing = [(np.empty(0, int), np.empty(0))] * 2
    for sense, classes in [("noun", [1, 0, 1]), ("verb", [0, 1, 1])] * 20:
        choices.add(Example("", "", [Word("record")], 0, "record", sense), np.array(classes), nothing)
    weights, _ = choices.fit(Penalties(1, 1, 1, 1))
    assert (weights[choices.rows["permit"]] @ np.array([[0, 1, 1], [1, 0, 1]]).T).argmax(0).tolist() == [0, 1]


def test_the_classes_are_learned_from_hashed_cues():
    weights = fit_hashed_classes(np.array([[0, 3], [1, 3], [2, 3]] * 20), np.array([2, 0, 1] * 20), 4)
    assert weights[:3].argmax(1).tolist() == [2, 0, 1]
