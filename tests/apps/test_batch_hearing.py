"""A corpus with its recordings, which our own voices have made."""

import csv
import json
import pickle
import shutil
from pathlib import Path

import pytest
from support import ROOT, as_marked, process

from eclipse_ssml import Voice, to_marked
from eclipse_ssml.apps.batch.hearing import HearingRecipe
from eclipse_ssml.apps.batch.items import find_items
from eclipse_ssml.apps.batch.recordings import with_recordings
from eclipse_ssml.apps.batch.table import marked_phonemes, write_table
from eclipse_ssml.apps.batch.work import with_data, write_remotely
from eclipse_ssml.apps.conversion import Choices
from eclipse_ssml.files import OwnFiles
from eclipse_ssml.reading.corpus import read_corpus
from eclipse_ssml.writing import Output

SAID = {
    "plain": "The *ferry will not sail *today. ///",
    "open": "When the *wind drops in the *morning //",
    "closed": "We will sail in the *morning ///",
    "number": '"It *costs $200," // said the *clerk. ///',
    "longer": "The *harbour is closed. /// Nobody told the waiting *passengers about that yesterday. ///",
}
TEXTS = {name: " ".join(own.text for own in as_marked(said, "en").sentences) for name, said in SAID.items()}
TEXTS["longer"] = "The harbour is closed."
BATCH = ("batch", "corpus/metadata.csv", "--recordings", "corpus", "-j", 1, "-o")


def index(folder="out"):
    return {
        entry["id"]: entry for entry in map(json.loads, Path(folder, "index.jsonl").read_bytes().splitlines())
    }


def table(folder="out"):
    with Path(folder, "phonemes.txt").open(encoding="utf-8", newline="") as file:
        return {name: (text, phonemes) for name, text, phonemes in csv.reader(file, delimiter="|")}


def contents(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


@pytest.fixture(scope="module")
def heard(tmp_path_factory):
    folder, voice = tmp_path_factory.mktemp("heard"), Voice.load("piper-ljspeech")
    (folder / "corpus/wavs").mkdir(parents=True)
    for name, said in SAID.items():
        voice.save(as_marked(said, "en"), folder / f"corpus/wavs/{name}.wav", tune="hats")
    (folder / "corpus/metadata.csv").write_text(
        "".join(f"{name}|{own}|{own}\n" for name, own in TEXTS.items())
    )
    result = process(*BATCH, "out", "-j", 2, cwd=folder)
    assert result.returncode == 0, result.stderr
    return folder


@pytest.fixture
def corpus(heard, tmp_path):
    shutil.copytree(heard, tmp_path, dirs_exist_ok=True)


def test_the_table_has_the_clips_whose_sound_and_text_agree(run, corpus):
    result = run(*BATCH, "out")
    assert result.status == 0 and "0 written, 5 already done" in result.err
    assert "longer: left out of phonemes.txt: from 0:0" in result.err and Path("out/longer.TextGrid").exists()
    assert {name: text for name, (text, _) in table().items()} == {
        name: text for name, text in TEXTS.items() if name != "longer"
    }
    assert table()["plain"][1].endswith("dˈeɪ ///↘")


def test_the_sound_decides_how_a_clip_ends(heard):
    rows = table(heard / "out")
    assert rows["open"][1].endswith((" //↗", " //→")) and rows["closed"][1].endswith(" //↘")


def test_a_stop_and_the_number_of_jobs_change_nothing(run, corpus, monkeypatch):
    put = OwnFiles.put

    def stopping(files, draft, path):
        put(files, draft, path)
        if path.stem == "closed":
            raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(OwnFiles, "put", stopping)
        assert run(*BATCH, "again").status == 130
    assert "has not finished" in run("evaluate", "again").err
    assert "2 written, 3 already done" in run(*BATCH, "again").err
    assert contents("again") == contents("out")


def test_a_changed_recording_is_heard_again_and_a_bad_one_is_named(run, corpus):
    shutil.copy("corpus/wavs/plain.wav", "corpus/wavs/open.wav")
    Path("corpus/wavs/closed.wav").write_text("no sound")
    Path("corpus/wavs/number.wav").unlink()
    result = run(*BATCH, "out")
    assert result.status == 1 and "2 already done" in result.err
    assert all(f"eclipse-ssml: {name}: " in result.err for name in ("open", "closed", "number"))
    assert list(table()) == ["plain"]


def test_texts_beside_their_recordings(run, corpus):
    Path("corpus/wavs/plain.txt").write_text(TEXTS["plain"])
    assert run("batch", "corpus/wavs", *BATCH[2:], "beside").status == 0
    assert table("beside") == {"plain": table()["plain"]}


def test_a_cluster_worker_needs_none_of_our_files(corpus, tmp_path):
    items = with_recordings(
        find_items(tmp_path / BATCH[1], tmp_path / "out", None, None), tmp_path / "corpus"
    )
    sent = pickle.dumps((HearingRecipe(Choices(), Output("textgrid"), "en"), [with_data(items[0])]))
    shutil.rmtree(tmp_path / "corpus")
    [(outcome, output)] = write_remotely(*pickle.loads(sent))
    assert output == (tmp_path / "out/plain.TextGrid").read_bytes()
    assert outcome.findings["phonemes"] == table(tmp_path / "out")["plain"][1]


def test_a_users_table_is_not_replaced(run, corpus):
    Path("out/phonemes.txt").write_text("mine")
    before, result = contents("out"), run(*BATCH, "out")
    assert result.status == 1 and "phonemes.txt" in result.err and contents("out") == before


@pytest.mark.parametrize("format", ["textgrid", "json", "marked", "ssml"])
def test_the_folder_gives_back_the_marks_that_were_heard(run, corpus, format):
    folder = "out" if format == "textgrid" else format
    assert run(*BATCH, folder, "-f", format).status == 0
    document = read_corpus(folder)
    assert document.language == "en"
    heard = as_marked("\n".join(index()[name]["marked"] for name in table()), "en")
    assert [(word.text, word.accent, word.boundary) for word in document.words] == [
        (word.text, word.accent, word.boundary) for word in heard.words
    ]
    assert table(folder) == table()


def test_evaluate_pairs_two_folders_by_their_ids(run, corpus):
    Path("guess").mkdir()
    for name in ("plain", "longer", "closed"):
        Path("guess", f"{name}.marked").write_text(index()[name]["marked"])
    result = run("evaluate", "out", "guess", "-f", "json")
    assert json.loads(result.out)["accents"]["f"] == 100
    assert "not in nl" in run("evaluate", "out", "-l", "nl").err
    assert "overwrite an input" in run("evaluate", "out", "-o", "out/plain.TextGrid").err


def test_a_correction_in_a_textgrid_counts(corpus, tmp_path):
    path = tmp_path / "out/plain.TextGrid"
    path.write_text(path.read_text("utf-8").replace('"strong"', '"weak"'), "utf-16")
    assert to_marked(read_corpus(tmp_path / "out")).splitlines()[0].endswith("today. /")


def test_train_takes_the_folder_with_its_language(run, corpus):
    assert run("train", *["out"] * 6, "--learner", "mbl", "--folds", 1, "-o", "own.model").status == 0
    assert run("-l", "en", "-m", "own.model", "-t", TEXTS["plain"]).status == 0
    assert run("-l", "nl", "-m", "own.model", "-t", "Ja.").status == 1


@pytest.mark.parametrize("options", [("--recordings", ".", "-f", "wav"), ("-f", "textgrid")])
def test_a_format_that_does_not_fit_is_refused(run, options):
    assert run("batch", ROOT / "examples", "-o", "out", *options).status == 2


@pytest.mark.parametrize(
    ("lang", "text", "phonemes"),
    [
        ("en", "The *+big *-ship / sails, // does it? ///", "ðə *+bˈɪɡ *-ʃˈɪp /→ sˈeɪlz //↗ dˈʌz ɪt ///↗"),
        ("nl", "*€5000 ///", "*vˈɛif dˈœyzənt ˈøːroː ///↘"),
        ("en", "*$200 ///", "tˈu hˈʌndɹəd *dˈɑləɹz ///↘"),
    ],
)
def test_the_notation_of_the_phonemes(lang, text, phonemes):
    assert marked_phonemes(as_marked(text, lang)) == phonemes


@pytest.mark.parametrize(
    ("name", "text", "line"),
    [
        ("-x7_1", 'A "b" | c\nd', '-x7_1|"A ""b"" | c d"|ə'),
        ("=1+1", "=SUM(A1)", "'=1+1|'=SUM(A1)|ə"),
        ("1.2.txt", "Ja.", "1.2|Ja.|ə"),
        ("a", "-2+3", "a|'-2+3|ə"),
    ],
)
def test_text_stays_text_in_the_table(name, text, line):
    assert write_table([{"id": name, "text": text, "phonemes": "ə"}]) == line + "\n"
