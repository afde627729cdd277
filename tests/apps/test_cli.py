import json
import os
import resource
import signal
import subprocess
from functools import partial
from pathlib import Path

import pytest
from lxml import etree
from support import COMMAND, process, wait_for

PIPES = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["absent.txt"], "absent.txt: No such file"),
        (["binary"], "binary"),
        (["-l", "xx", "-t", "a"], "unknown language"),
        (["-m", "nope", "-t", "a"], "unknown model"),
        (["-m", "binary", "-t", "a"], "not a model file"),
        (["broken.marked"], "line 2"),
        (["binary", "-o", "binary"], "overwrite"),
        (["speak", "--voice", "nope", "-t", "a"], "unknown voice"),
        (["serve", "--listening", "binary"], "not a listening test"),
    ],
)
def test_bad_input_gets_one_line(run, arguments, cause):
    Path("binary").write_bytes(bytes(range(256)))
    Path("broken.marked").write_text("*Goed ///\n/ fout\n")
    result = run(*arguments)
    assert (result.status, result.out, result.err.count("\n")) == (1, "", 1)
    assert cause in result.err


def test_wrong_usage(run):
    assert run("--rate", "snel").status == 2


def test_empty_input_gives_an_empty_document(run):
    assert len(etree.fromstring(run("-t", "").out.encode())) == 0
    assert json.loads(run("-t", "", "-f", "json").out)["paragraphs"] == []


def test_a_failure_leaves_the_old_output(run):
    Path("in.txt").write_bytes(b"Een zin.\n\n" * 20_000 + b"\0")
    Path("out").write_text("oud")
    assert run("in.txt", "-m", "pros", "-o", "out").status == 1
    assert (Path("out").read_text(), len(list(Path().iterdir()))) == ("oud", 2)


def test_any_locale():
    result = process("-m", "pros", "-f", "marked", input="Café.".encode(), env=os.environ | {"LC_ALL": "C"})
    assert result.stdout == "*Café. ///\n".encode()


def test_output_begins_before_the_input_ends_and_ctrl_c_is_quiet():
    # A suite that runs in the background would hand down its own deafness to Ctrl-C.
    listen = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    with subprocess.Popen([COMMAND, "-m", "fast", "-f", "marked"], preexec_fn=listen, **PIPES) as running:
        running.stdin.write(b"Het regent niet.\n\n")
        running.stdin.flush()
        assert running.stdout.readline().endswith(b"niet. ///\n")
        running.send_signal(signal.SIGINT)
        assert (running.wait(30), running.stderr.read()) == (130, b"")


def test_a_closed_pipe_is_quiet(tmp_path):
    (tmp_path / "long").write_text("Een zin.\n\n" * 20_000)
    with subprocess.Popen([COMMAND, "-m", "pros", tmp_path / "long"], **PIPES) as running:
        running.stdout.close()
        assert (running.wait(60), running.stderr.read()) == (0, b"")


def test_line_buffered_answers_each_line_at_once():
    with subprocess.Popen([COMMAND, "-m", "fast", "--line-buffered"], **PIPES) as running:
        for line in ("Een regel", "", "Nog een."):
            running.stdin.write(line.encode() + b"\n")
            running.stdin.flush()
            assert "".join(etree.fromstring(running.stdout.readline()).itertext()).strip() == line


def test_offline_the_default_works_and_a_named_model_says_what_to_do(tmp_path):
    env = os.environ | {"ECLIPSE_SSML_CACHE": str(tmp_path), "ECLIPSE_SSML_OFFLINE": "1"}
    default, named = (process("-t", "Dag.", *more, env=env, text=True) for more in ([], ["-m", "eclipse"]))
    assert (default.returncode, default.stderr) == (0, "")
    assert (named.returncode, "models install nl" in named.stderr) == (1, True)


def test_an_interrupted_download_and_two_at_once_leave_a_whole_pipeline(tmp_path):
    env = os.environ | {"ECLIPSE_SSML_CACHE": str(tmp_path)}
    command = [COMMAND, "models", "install", "en"]
    with subprocess.Popen(command, env=env, **PIPES) as first:
        wait_for(lambda: list(tmp_path.glob("pipelines/*.part")))
        first.kill()
    both = [subprocess.Popen(command, env=env, stderr=subprocess.DEVNULL) for _ in range(2)]
    assert [running.wait(300) for running in both] == [0, 0]
    assert (
        process(
            "-l", "en", "-m", "eclipse", "-t", "Hello.", env=env | {"ECLIPSE_SSML_OFFLINE": "1"}
        ).returncode
        == 0
    )


@pytest.mark.parametrize("sign", [signal.SIGHUP, signal.SIGTERM])
@pytest.mark.parametrize("target", ["-o", "--split"])
def test_a_signal_leaves_nothing_behind(tmp_path, sign, target):
    with subprocess.Popen(
        [COMMAND, "-m", "pros", "-d", "polly", target, tmp_path / "out"], **PIPES
    ) as running:
        running.stdin.write(b"Dit is een zin.\n\n" * 15_000)  # More than a pipe holds, so it is at work.
        running.stdin.flush()
        running.send_signal(sign)
        assert running.wait(30) == 128 + sign
    assert not any(path.is_file() for path in tmp_path.rglob("*"))


def test_a_full_disk_is_named(tmp_path):
    def limit():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000))

    result = process(
        "speak", "-t", "Dit is een vrij lange zin.", "-o", tmp_path / "a.wav", preexec_fn=limit, text=True
    )
    assert (result.returncode, result.stderr.count("\n"), list(tmp_path.iterdir())) == (1, 1, [])
    assert "disk" in result.stderr or "too large" in result.stderr
