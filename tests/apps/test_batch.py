import json
import subprocess
from contextlib import ExitStack
from pathlib import Path

import pytest
import soundfile
from support import COMMAND, ROOT, free_port, process, wait_for

NEWS = (ROOT / "examples" / "news.txt").read_text("utf-8")


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


@pytest.fixture
def library(tmp_path):
    (tmp_path / "in" / "deel").mkdir(parents=True)
    for number in range(40):
        (tmp_path / "in" / "deel" / f"{number:02}.txt").write_text(
            f"Hoofdstuk {number}.\n\n" + (NEWS + "\n") * 40
        )
    return tmp_path / "in"


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("metadata.csv", 'b|Dag 2, "jij".|Dag twee, "jij".\r\na|Café.\r\n'),
        ("quoted.csv", '"b"|"Dag twee, ""jij""."\n"a"|"Café."\n'),
        ("titled.csv", 'Opnamen\n\nid,text\nb,"Dag twee, ""jij""."\na,Café.\n'),
        ("m.jsonl", '{"id": "b", "text": "Dag twee, \\"jij\\"."}\n\n{"id": "a", "text": "Café."}'),
        ("m.csv", '\ufeffText;ID\n"Dag twee, ""jij"".";b\nCafé.;a\n'),
    ],
)
def test_manifests(run, name, text):
    Path(name).write_bytes(text.encode())
    assert run("batch", name, "-o", "out", "-m", "punctuation", "-f", "marked", "-j", 1).status == 0
    assert Path("out/b.marked").read_text("utf-8") == '*+Dag *-twee, // "jij". ///\n'
    assert [json.loads(line)["id"] for line in Path("out/index.jsonl").read_text().splitlines()] == ["b", "a"]


def test_bad_items_are_reported_and_the_rest_is_done(run):
    Path("m.txt").write_text("a|Goed.\n../weg|Fout.\na|Dubbel.\nkaal\nb|Ook goed.\n")
    result = run("batch", "m.txt", "-o", "out", "-m", "fast", "-f", "wav", "-j", 1)
    assert result.status == 1
    assert all(f"line {number}:" in result.err for number in (2, 3, 4))
    assert [soundfile.info(path).duration > 0.5 for path in Path().rglob("*.wav")] == [True, True]


def test_an_items_sound_does_not_depend_on_the_items_before_it(run):
    Path("m.txt").write_text("a|Er staat wind.\nb|Hallo.\nc|Er staat wind.\n")
    run("batch", "m.txt", "-o", "out", "-m", "fast", "-f", "wav", "-j", 1)
    assert Path("out/a.wav").read_bytes() == Path("out/c.wav").read_bytes()


def test_only_what_changed_is_done_again(run):
    Path("in").mkdir()
    for name in ("a.txt", "a.md"):
        Path("in", name).write_text("Een zin.")
    arguments = ("batch", "in", "-o", "in/out", "-m", "pros", "-j", 1)
    assert "2 written" in run(*arguments).err
    Path("in/a.md").write_text("Een andere zin.")
    assert "1 written, 1 already done" in run(*arguments).err
    assert "2 written" in run(*arguments, "-d", "polly").err


QUICK = ("-o", "out", "-m", "punctuation", "-j", 1)


@pytest.mark.parametrize(
    ("name", "text"),
    [("b.wav", "a recording"), ("index.jsonl", ""), ("index.jsonl", '{"version": 1, "id": "a"}')],
)
def test_a_users_file_is_refused_before_any_work(run, name, text):
    Path("m.txt").write_text("a|Goed.\nb|Ook goed.\n")
    Path("out").mkdir()
    Path("out", name).write_text(text)
    result = run("batch", "m.txt", *QUICK, "-f", "wav")
    assert result.status == 1 and name in result.err
    assert contents("out") == {Path(name): text.encode()}


@pytest.mark.parametrize("has_record", [True, False])
def test_a_file_put_over_our_output_stays(run, has_record):
    Path("m.txt").write_text("a|Goed.\nb|Ook goed.\n")
    run("batch", "m.txt", *QUICK)
    if not has_record:  # The first release kept none.
        Path("out/.eclipse-ssml-files").unlink()
        Path("out/a.ssml").write_text("edited")
        Path("m.txt").write_text("a|Beter.\nb|Ook goed.\n")
        assert "1 written, 1 already done" in run("batch", "m.txt", *QUICK).err
        assert [path.read_text() for path in Path("out").glob(".replaced-*/a.ssml.old")] == ["edited"]
    Path("out/b.ssml").write_text("mine")
    before = contents("out")
    assert "2 already done" in run("batch", "m.txt", *QUICK).err
    assert "b.ssml" in run("batch", "m.txt", *QUICK, "-d", "polly").err
    assert contents("out") == before


def test_a_failed_items_name_is_not_ours(run):
    Path("m.txt").write_text("a|<speak>Kapot.</p>\n")
    assert "1 failed" in run("batch", "m.txt", *QUICK).err
    Path("out/a.ssml").write_text("mine")
    for text in ("a|<speak>Kapot.</p>\n", "a|Heel.\n"):
        Path("m.txt").write_text(text)
        result = run("batch", "m.txt", *QUICK)
        assert result.status == 1 and "a.ssml" in result.err and Path("out/a.ssml").read_text() == "mine"


@pytest.mark.parametrize("renames", range(5))
@pytest.mark.parametrize("is_done", [False, True])
def test_a_stop_at_any_rename_can_be_resumed(run, monkeypatch, renames, is_done):
    Path("m.txt").write_text("a|Goed.\nb|Ook goed.\n")
    run("batch", "m.txt", *QUICK, "-d", "polly")
    left, replace = iter(range(renames)), Path.replace

    def stopping(draft, path):
        goes_on = next(left, None) is not None
        if goes_on or is_done:
            replace(draft, path)
        if not goes_on:
            raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", stopping)
        assert run("batch", "m.txt", *QUICK).status != 0
    assert run("batch", "m.txt", *QUICK).status == 0
    assert all("xml:lang" in Path(f"out/{name}.ssml").read_text() for name in "ab")


ENGLISH, DUTCH = "The ferry will not sail today.", "De veerboot vaart vandaag niet."


def test_each_document_gets_its_own_language_and_voice(run):
    Path("in").mkdir()
    for name, text in {"en": ENGLISH, "nl": DUTCH}.items():
        Path("in", f"{name}.txt").write_text(text)
    assert run("batch", "in", *QUICK, "-f", "wav").status == 0
    found = contents("out")
    for name, other in (("en", "nl"), ("nl", "en")):
        run("batch", "in", *QUICK, "-f", "wav", "-l", name, "--voice", f"espeak-{name}")
        assert Path(f"out/{name}.wav").read_bytes() == found[Path(f"{name}.wav")]
        assert Path(f"out/{other}.wav").read_bytes() != found[Path(f"{other}.wav")]


def test_an_unclear_row_gets_the_manifests_language(run):
    Path("m.txt").write_text(f"id|text\na|25\nb|{ENGLISH}\nc|There is too much wind for it.\nd|{DUTCH}\n")
    assert run("batch", "m.txt", *QUICK, "-f", "json").status == 0
    languages = [json.loads(Path(f"out/{name}.json").read_bytes())["language"] for name in "abcd"]
    assert languages == ["en", "en", "en", "nl"]


def test_a_manifest_in_a_language_that_we_lack_is_refused_as_a_whole(run):
    Path("m.txt").write_text(
        "a|Le bateau ne partira pas aujourd'hui.\nb|Il y a trop de vent sur la mer.\nc|25\n"
    )
    result = run("batch", "m.txt", *QUICK)
    assert result.status == 1 and "--lang" in result.err and not Path("out").exists()
    assert run("batch", "m.txt", *QUICK, "-l", "en").status == 0


def test_a_killed_batch_goes_on_and_jobs_change_nothing(library, tmp_path):
    one, two = tmp_path / "one", tmp_path / "two"
    arguments = ["batch", library, "-m", "fast", "-o"]
    assert process(*arguments, one, "-j", 1).returncode == 0
    with subprocess.Popen([COMMAND, *arguments, two, "-j", "2"], stderr=subprocess.PIPE) as running:
        done = wait_for(lambda: {path: path.stat().st_mtime_ns for path in two.rglob("*.ssml")})
        running.kill()
        running.stderr.read()  # It ends when the workers have gone too.
    assert len(list(two.rglob("*.ssml"))) < 40
    assert process(*arguments, two, "-j", 2).returncode == 0
    assert all(path.stat().st_mtime_ns == time for path, time in done.items())
    assert contents(two) == contents(one)


def test_a_cluster_that_loses_a_worker(library, tmp_path):
    port = free_port()
    address, dask = f"tcp://127.0.0.1:{port}", str(Path(COMMAND).with_name("dask"))
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    with ExitStack() as stack:

        def start(*command):
            running = stack.enter_context(subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.DEVNULL))
            stack.callback(running.kill)
            return running

        start(dask, "scheduler", "--port", str(port), *local)
        workers = [start(dask, "worker", address, "--nthreads", "1", "--no-nanny", *local) for _ in range(2)]
        batch = start(COMMAND, "batch", library, "-m", "fast", "-o", "cluster", "--scheduler", address)
        wait_for(lambda: len(list(tmp_path.glob("cluster/*/*.ssml"))) >= 6)
        workers[0].kill()
        assert batch.poll() is None
        assert batch.wait(120) == 0
    process("batch", library, "-m", "fast", "-o", tmp_path / "here")
    assert contents(tmp_path / "cluster") == contents(tmp_path / "here")
