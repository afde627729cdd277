"""Which sound file belongs to which row."""

from pathlib import Path

import pytest

from eclipse_ssml import EclipseError
from eclipse_ssml.apps.batch.items import find_items
from eclipse_ssml.apps.batch.recordings import with_recordings


@pytest.fixture
def pair(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def pair(manifest, *files):
        Path("m.csv").write_text(manifest, "utf-8")
        for name in files:
            Path("in", name).parent.mkdir(parents=True, exist_ok=True)
            Path("in", name).touch()
        items = with_recordings(
            find_items(Path("m.csv"), Path("in/out"), None, None), Path("in"), Path("in/out")
        )
        return [(item.stem, item.fault or item.recording.relative_to("in").as_posix()) for item in items]

    return pair


@pytest.mark.parametrize(
    ("name", "right", "others"),
    [
        ("a", "wavs/a.wav", ["wavs/a.txt", "wavs/aa.wav", "wavs/._a.wav", ".trash/a.wav", "out/a.wav"]),
        ("a", "one/two/A.FLAC", []),
        ("a", "a.m4a", ["old/a.wav"]),
        ("a.wav", "wavs/a.flac", []),
        ("a.wav", "wavs/a.wav", ["wavs/a.flac"]),
        ("wavs/a.wav", "a.wav", []),
        ("wavs/a.wav", "wavs/a.wav", ["a.wav", "raw/a.wav"]),
        ("/elsewhere/wavs/a.wav", "wavs/a.wav", ["raw/a.wav"]),
        ("C:\\corpus\\wavs\\a.wav", "wavs/a.wav", ["raw/a.wav"]),
    ],
)
def test_a_clip_is_found(pair, name, right, others):
    assert pair(f"{name}|Ja.\n", right, *others) == [("a", right)]


def test_names_with_dots_and_accents(pair):
    assert pair("1.2|Ja.\ncafé|Nee.\n", "1.2.wav", "1.wav", "cafe\u0301.wav") == [
        ("1.2", "1.2.wav"),
        ("café", "cafe\u0301.wav"),
    ]


@pytest.mark.parametrize("extension", ["", ".wav"])
def test_speakers_may_share_their_names_for_clips(pair, extension):
    rows = "".join(f"{speaker}/1{extension}|Ja.\n" for speaker in ("anna", "bob", "carl"))
    anna, bob, carl = pair(rows, "anna/1.wav", "bob/1.wav")
    assert (anna, bob) == (("anna/1", "anna/1.wav"), ("bob/1", "bob/1.wav")) and "no recording" in carl[1]


@pytest.mark.parametrize(
    "manifest", ['{"id": "7", "audio_filepath": "x/a.wav", "text": "Ja."}', "id,wav,text\n7,x/a.wav,Ja.\n"]
)
def test_a_path_in_a_field_of_its_own(pair, manifest):
    assert pair(manifest, "x/a.wav", "7.wav") == [("7", "x/a.wav")]


def test_a_missing_or_ambiguous_recording_is_that_items_fault(pair):
    a, b, c = pair("a|Ja.\nb|Nee.\nc|Soms.\n", "raw/a.webm", "clean/a.flac", "c.wav")
    assert "clean/a.flac, raw/a.webm" in a[1] and "no recording" in b[1] and c == ("c", "c.wav")


def test_links_are_followed_once(pair):
    Path("disk").mkdir()
    Path("disk/a.wav").touch()
    Path("in").mkdir()
    Path("in/wavs").symlink_to("../disk")
    Path("disk/back").symlink_to("../in")
    assert pair("a|Ja.\n") == [("a", "wavs/a.wav")]


def test_the_wrong_folder_is_one_error(pair):
    with pytest.raises(EclipseError, match="no such folder"):
        pair("a|Ja.\n")
    with pytest.raises(EclipseError, match="such as a"):
        pair("a|Ja.\nb|Nee.\n", "other.wav")


@pytest.mark.parametrize("name", ["../a", "/a", "C:\\a", "x/../../a", "x/../../a.wav"])
def test_no_id_leads_out_of_the_output_folder(pair, name):
    stems = [stem for stem, _ in pair(f"{name}|Ja.\ny/a.wav|Nee.\n", "a.wav")]
    assert stems[0] == ""
