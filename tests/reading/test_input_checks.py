import gzip
import json

import parselmouth
import pytest
from parselmouth.praat import call

from eclipse_ssml import EclipseError, analyse
from eclipse_ssml.reading.corpus import read_corpus
from eclipse_ssml.reading.source import Source

LABELS = ["café", "", 'zo"n\tgroot\nhuis']


@pytest.fixture
def grid():
    grid = call("Create TextGrid", 0, 3, "words accents boundaries", "accents boundaries")
    for number, label in enumerate(LABELS, 1):
        if number < 3:
            call(grid, "Insert boundary", 1, number)
        call(grid, "Set interval text", 1, number, label)
    call(grid, "Insert point", 2, 2.5, "pointed")
    call(grid, "Insert point", 3, 1, "medium")
    return grid


@pytest.mark.parametrize("form", ["text", "short text", "chronological text"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_each_form_of_textgrid(grid, tmp_path, form, encoding):
    call(grid, f"Save as {form} file", str(tmp_path / "saved"))
    text = (tmp_path / "saved").read_text("utf-16")
    (tmp_path / "a.gz").write_bytes(gzip.compress(text.encode(encoding)))
    words = read_corpus(tmp_path / "a.gz", "nl").words
    assert [(word.text, word.accent, word.boundary) for word in words] == [
        ("café", None, 2),
        ('zo"n', None, 0),
        ("groot", None, 0),
        ("huis", "pointed", 0),
    ]


@pytest.mark.parametrize(
    ("rest", "cause"),
    [("<absent>", "no tiers"), ("<exists>\n0", "no tier"), ('<exists>\n1\n"IntervalTier"', "cut off")],
)
def test_a_broken_textgrid_names_the_cause(tmp_path, rest, cause):
    (tmp_path / "a").write_text(f'File type = "ooTextFile"\nObject class = "TextGrid"\n\n0\n1\n{rest}\n')
    with pytest.raises(EclipseError, match=cause):
        read_corpus(tmp_path / "a")


def test_another_of_praats_objects_is_refused(tmp_path):
    parselmouth.Sound([0.0] * 9).save_as_text_file(str(tmp_path / "a"))
    with pytest.raises(EclipseError, match="Sound, not a TextGrid"):
        read_corpus(tmp_path / "a")


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"tone": "up"}, "\"tone\" is 'up', not one of rise, fall, level"),
        ({"pause": 61}, '"pause" must lie between 0 and 60'),
        ({"delivery": {"rate": 0}}, '"rate" must lie between 0.25 and 4'),
        ({"prominence": True}, '"prominence" has the wrong type'),
    ],
)
def test_a_wrong_field_in_json_is_named_with_its_place(fields, cause):
    data = {"version": 1, "paragraphs": [{"sentences": [{"words": [{"text": "ja"} | fields]}]}]}
    with pytest.raises(EclipseError, match=f"paragraph 1: word 'ja': {cause}"):
        analyse(json.dumps(data), "nl", format="json")


@pytest.mark.parametrize("format", ["text", "marked", "ssml", "html", "markdown"])
def test_a_lone_surrogate_is_not_read(format):
    text = "<speak>Ja\ud800 nee.</speak>" if format == "ssml" else "Ja\ud800 nee."
    assert [word.written for word in analyse(text, "nl", "punctuation", format=format).words] == [
        "Ja",
        "nee.",
    ]


def test_no_source_gives_a_lone_surrogate():
    for source in (Source.of_text("a\udc80"), Source("", "text", "a\udc80".encode("utf-7"), "utf-7")):
        assert source.all_text() == source.all_markup() == "a\u2060"
