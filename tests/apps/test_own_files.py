"""Where we choose the names in a user's folder, we replace only what we wrote."""

import shutil
from pathlib import Path

import pytest

from eclipse_ssml import EclipseError
from eclipse_ssml.files import OwnFiles
from eclipse_ssml.writing.ssml.dialects import DIALECTS

SPLIT = ("-t", "De boot vaart niet.", "-m", "punctuation", "--split", "out")


@pytest.fixture(autouse=True)
def cache(monkeypatch, tmp_path):
    monkeypatch.setenv("ECLIPSE_SSML_CACHE", str(tmp_path / "cache"))


@pytest.mark.parametrize("name", ["part-000001.ssml", "part-000007.ssml"])
def test_split_refuses_a_users_part(run, name):
    Path("out").mkdir()
    Path("out", name).write_text("<speak>Van mij.</speak>\n")
    result = run(*SPLIT)
    assert result.status == 1 and name in result.err
    assert [path.read_text() for path in Path("out").iterdir()] == ["<speak>Van mij.</speak>\n"]


def test_split_refuses_a_part_that_the_user_has_changed(run):
    assert run(*SPLIT).status == run(*SPLIT, "-d", "polly").status == 0
    (part,) = Path("out").iterdir()
    part.write_text(part.read_text().replace("boot", "pont"))
    assert run(*SPLIT).status == 1 and "pont" in part.read_text()


@pytest.mark.parametrize("dialect", DIALECTS)
def test_split_knows_its_parts_without_a_record(run, dialect):
    assert run(*SPLIT, "-d", dialect).status == 0
    shutil.rmtree("cache")
    assert run(*SPLIT).status == 0


def test_split_needs_no_cache(run):
    Path("cache").touch()
    assert run(*SPLIT).status == run(*SPLIT).status == 0


@pytest.mark.parametrize("name", ["index.html", "espeak-nl-02-hats.wav"])
def test_the_voices_page_refuses_a_users_file(run, name):
    Path("site").mkdir()
    Path("site", name).write_text("mine")
    result = run("voices", "--render", "site", "--voice", "espeak-nl")
    assert result.status == 1 and name in result.err
    assert [path.read_text() for path in Path("site").iterdir()] == ["mine"]


def test_the_voices_page_is_known_without_a_record(run):
    arguments = ("voices", "--render", "site", "--voice", "espeak-nl")
    assert run(*arguments).status == 0
    Path("site/.eclipse-ssml-files").unlink()
    assert run(*arguments).status == 0


def test_a_file_that_appears_during_the_work_stays(tmp_path):
    path = tmp_path / "a"
    with pytest.raises(EclipseError), OwnFiles(tmp_path, lambda _: False).replacing(path) as draft:
        draft.write_text("ours")
        path.write_text("mine")
    assert [own.read_text() for own in tmp_path.iterdir()] == ["mine"]


def test_half_a_line_in_the_record_disowns_nothing(tmp_path):
    (tmp_path / ".eclipse-ssml-files").write_text('\n["a", "01')
    for text in ("first", "second"):
        with OwnFiles(tmp_path, lambda _: False).replacing(tmp_path / "a") as draft:
            draft.write_text(text)
    assert (tmp_path / "a").read_text() == "second"
