import io
import json
import shutil
import subprocess
from pathlib import Path

import av
import numpy as np
import pytest
import soundfile
from matplotlib.image import imsave
from support import COMMAND, epub, wait_for

from eclipse_ssml.speech.praat import track_pitch

CHAPTERS = {
    "Inhoud": "Vertrek. Aankomst.",
    "Vertrek": "De boot vertrekt om acht uur. Het waait hard.</p><p>“Ga maar”, zei de schipper.",
    "Aankomst": "De haven ligt in de mist. Niemand wacht op de kade.",
}


@pytest.fixture
def book(run):
    def book(*options, chapters=CHAPTERS):
        imsave(cover := io.BytesIO(), np.zeros((16, 16)), format="png")
        item = '<item id="cover" href="cover.png" properties="cover-image"/>'
        Path("book.epub").write_bytes(epub(chapters, items=item, files={"cover.png": cover.getvalue()}))
        return run("book", "book.epub", "-m", "pros", "--voice", "espeak", *options)

    return book


def sound(path):
    with av.open(str(path)) as file:
        return np.concatenate([frame.to_ndarray()[0] for frame in file.decode(audio=0)])


def high_frames(path):
    return (track_pitch(*soundfile.read(path))[1] > 165).sum()


def test_an_m4b_has_chapters_tags_a_cover_and_word_times(book, caplog):
    assert book("-o", "out.m4b", "--vtt").status == 0
    assert "left out: 1 (Inhoud)" in caplog.text
    with av.open("out.m4b") as file:
        first, second = file.chapters()
        assert [own["metadata"]["title"] for own in (first, second)] == ["Vertrek", "Aankomst"]
        assert float(second["end"] * second["time_base"]) == pytest.approx(file.duration / 1e6, abs=0.2)
        assert (file.metadata["title"], file.metadata["artist"]) == ("De overtocht", "Anoniem")
        assert len(file.streams.video) == 1
    assert Path("out.vtt").read_text("utf-8").count("-->") == 5


@pytest.mark.parametrize("format", ["mp3", "opus"])
def test_a_folder_of_tagged_chapters(book, format):
    assert book("-o", "out", "-f", format, "--chapters", "3").status == 0
    (path,) = Path("out").glob(f"*.{format}")
    with av.open(str(path)) as file:
        assert (file.metadata | file.streams.audio[0].metadata)["title"] == "Aankomst"
    assert 0.3 < abs(sound(path)).max() < 0.9


def test_the_list_and_a_wrong_choice(book):
    assert [line.split()[3:] for line in book("--list").out.splitlines()] == [
        ["Inhoud", "(left", "out)"],
        ["Vertrek"],
        ["Aankomst"],
    ]
    assert "no chapter 9" in book("-o", "out.m4b", "--chapters", "9").err


def test_only_changes_are_spoken_again_and_corrections_outlive_a_new_edition(book):
    options = ("-o", "out.m4b", "--work", "work")
    assert "5 sentences spoken" in book(*options).err
    chapter = next(Path("work").glob("*aankomst.marked"))
    chapter.write_text(chapter.read_text("utf-8").replace(" op de", " *op de"), "utf-8")
    assert "1 sentences spoken, 4 kept" in book(*options).err
    Path("work/lexicon.txt").write_text("schipper say kapitein\n")
    assert "1 sentences spoken, 4 kept" in book(*options).err
    revised = {"Voorwoord": "Dit is nieuw."} | CHAPTERS | {"Aankomst": "Het regent. " + CHAPTERS["Aankomst"]}
    assert "2 sentences spoken, 5 kept" in book(*options, chapters=revised).err
    assert "regent" in chapter.read_text("utf-8") and " *op de" in chapter.read_text("utf-8")


def test_a_second_voice_changes_only_sentences_with_quotes(book):
    Path("high.toml").write_text('engine = "espeak"\nlanguage = "nl"\npitch = 190\n')
    for name, more in (("one", ()), ("two", ("--quote-voice", "high.toml"))):
        assert book("-o", name, *more).status == 0
    one, two = (list(map(high_frames, sorted(Path(name).glob("*.mp3")))) for name in ("one", "two"))
    assert two[0] > one[0] + 8 and two[1] < one[1] + 5


@pytest.mark.parametrize(
    ("output", "mine"),
    [
        ("out", "out/002-aankomst.mp3"),
        ("out", "out/001-vertrek.vtt"),
        ("out", "out/cover.png"),
        ("out.m4b", "out.vtt"),
        ("out.m4b", "work/003-aankomst.marked"),
        ("out.m4b", "work/.sounds/mine.flac"),
    ],
)
def test_a_users_file_is_refused_before_any_work(book, output, mine):
    Path(mine).parent.mkdir(parents=True, exist_ok=True)
    Path(mine).write_text("mine")
    result = book("-o", output, "--vtt", "--work", "work")
    assert result.status == 1 and mine in result.err
    assert {path for path in Path().rglob("*") if path.is_file()} == {Path("book.epub"), Path(mine)}
    assert Path(mine).read_text() == "mine"


@pytest.mark.parametrize(("output", "edited"), [("out", "out/002-aankomst.vtt"), ("out.m4b", "out.vtt")])
def test_our_own_outputs_are_replaced_until_the_user_changes_one(book, monkeypatch, tmp_path, output, edited):
    monkeypatch.setenv("ECLIPSE_SSML_CACHE", str(tmp_path / "cache"))
    options = ("-o", output, "--vtt", "--chapters", "3")
    assert book(*options).status == 0
    # The first release kept no record.
    Path("out/.eclipse-ssml-files").unlink() if output == "out" else shutil.rmtree("cache")
    assert book(*options, "--rate", "fast").status == book(*options).status == 0
    Path(edited).write_bytes(corrected := Path(edited).read_bytes().replace(b"haven", b"Haven"))
    assert edited in book(*options).err and Path(edited).read_bytes() == corrected


def test_a_work_folder_may_hold_other_files_and_its_lexicon_is_used(book):
    Path("work").mkdir()
    mine = {Path("work/001-notes.marked"): "*mine", Path("work/lexicon.txt"): "boot never\n"}
    for path, text in mine.items():
        path.write_text(text)
    assert book("--work", "work").status == 0
    assert {path: path.read_text() for path in mine} == mine
    assert "De boot" in Path("work/002-vertrek.marked").read_text("utf-8")


def test_a_book_gets_its_own_language_and_a_work_folder_keeps_one(run):
    Path("book.txt").write_text("The ferry will not sail today, because there is too much wind.")

    def language(*options):
        assert run("book", "book.txt", "-m", "punctuation", "--work", "work", *options).status == 0
        return json.loads(Path("work/book.json").read_bytes())["language"]

    assert [language(), language("-l", "en-GB"), language()] == ["en", "en-GB", "en-GB"]


def test_the_default_voice_is_kokoro_in_the_books_language(run):
    Path("book.txt").write_text("The ferry will not sail today.")
    options = ("book", "book.txt", "-m", "punctuation", "--work", "work", "-o", "out.m4b")
    assert "1 sentences spoken" in run(*options).err
    assert "0 sentences spoken" in run(*options, "--voice", "kokoro-en").err


def test_a_killed_run_goes_on_where_it_stopped(run):
    Path("book.md").write_text("# Een\n\n" + " ".join(f"Dit is zin {number}." for number in range(60)))
    arguments = [
        "book",
        "book.md",
        "-m",
        "pros",
        "--voice",
        "espeak",
        "-o",
        "out.m4b",
        "--work",
        "work",
        "-j",
        "2",
    ]
    with subprocess.Popen([COMMAND, *arguments]) as running:
        wait_for(lambda: len(list(Path("work/.sounds").glob("[!.]*.flac"))) > 3)
        running.kill()
    assert not Path("out.m4b").exists()
    result = run(*arguments[:-1], "1")
    assert result.status == 0 and " 0 kept" not in result.err


def test_another_format_leaves_the_first_and_says_so(book, caplog):
    assert book("-o", "out", "--chapters", "3").status == 0 and "also holds" not in caplog.text
    assert book("-o", "out", "--chapters", "3", "-f", "opus").status == 0
    assert sorted(path.suffix for path in Path("out").glob("0*")) == [".mp3", ".opus"]
    assert "also holds this book as .mp3 files" in caplog.text


@pytest.mark.parametrize("header", ["", "The Project Gutenberg eBook\n\nTitle: Tides\n\nAuthor: Bo\n\n"])
def test_shops_credits_without_a_title_or_an_author_get_a_warning(run, caplog, header):
    Path("pg1.txt").write_text(f"{header}The tide came in over the flats and the boats began to lift.")
    assert run("book", "pg1.txt", "-m", "pros", "--voice", "espeak", "--acx", "-o", "out").status == 0
    assert ("file's name, 'pg1'" in caplog.text) == ("no author" in caplog.text) == (not header)


def test_the_list_says_how_to_cut_a_very_long_chapter(run, caplog):
    half = "The tide came in over the flats and the boats began to lift.\n\n" * 2_000
    Path("book.txt").write_text(f"# Ebb\n\n{half}# Flood\n\n{half}")
    assert run("book", "book.txt", "--list").out.count("\n") == 2 and not caplog.text
    Path("book.txt").write_text(half * 2)
    assert run("book", "book.txt", "--list").out.count("\n") == 1 and "`# Title`" in caplog.text
