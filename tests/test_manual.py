"""The README's examples, each page's first example and every voice that they name, taken from the Markdown."""

import re
import shlex
import shutil
import subprocess
import sys
from contextlib import ExitStack, contextmanager
from pathlib import Path

import docx
import httpx
import numpy as np
import pytest
from markdown_it import MarkdownIt
from support import ROOT, epub, free_port, process, wait_for

from eclipse_ssml import Voice, analyse, speak
from eclipse_ssml.speech.catalogue import find_voice
from eclipse_ssml.speech.engines import engine_class

README = ROOT / "README.md"
PAGES = [README, *sorted((ROOT / "docs").glob("*.md"))]
TEXTS = {"nl": "De veerboot vaart vandaag niet.", "pt": "O barco não sai hoje."}
TEXTS["en"] = "The ferry to Quenthil will not sail today."  # No dictionary has the name, so `words` lists it.

# scripts/test has done the work of these, or is what runs this test.
SETTING_UP = re.compile(r"(sudo )?(pip|apt|apt-get|brew|docker) |scripts/")
OUTPUT_OPTIONS = {"-o", "-w", "--plot", "--timings", "--textgrid", "--festival-tree", "--split", "--render"}
PYTHON_SETTING = f"""
import eclipse_ssml
tokens = iter({re.findall("...?", TEXTS["en"])})
def play(samples, sample_rate): assert abs(samples).max() > 0.01
"""
FESTIVAL_SETTING = """(Parameter.set 'Audio_Method 'Audio_Command)
(Parameter.set 'Audio_Command "cat $FILE >> played")
"""


def examples(page):
    blocks = [token for token in MarkdownIt().parse(page.read_text("utf-8")) if token.type == "fence"]
    blocks = [block for block in blocks if block.info in ("sh", "console", "python", "scheme")]
    return blocks if page == README else blocks[:1]


def commands(block):
    """Each with the output that the page shows for it, if any."""
    text = block.content.replace("\\\n", "")
    if block.info == "sh":
        return [(line, "") for line in text.splitlines() if shlex.split(line, comments=True)]
    return [entry.partition("\n")[::2] for entry in re.split(r"(?m)^\$ ", text)[1:]]


def write_input(path, lang):
    corpus = ROOT / "corpora" / lang / "meaning.marked"
    match path.suffix:
        case ".txt" | ".md":
            path.write_text(TEXTS[lang], "utf-8")
        case ".wav":
            speak(TEXTS[lang], path, lang)
        case ".ssml":
            path.write_text(f"<speak>{TEXTS[lang]}</speak>", "utf-8")
        case ".csv":
            path.write_text(f"one|{TEXTS[lang]}\n", "utf-8")
        case ".epub":
            path.write_bytes(epub({"one": TEXTS[lang]}, lang))
        case ".docx":
            document = docx.Document()
            document.add_paragraph(TEXTS[lang])
            document.save(path)
        case ".marked":
            lines = [line for line in corpus.read_text("utf-8").splitlines() if "*" in line]
            path.write_text("\n".join(lines[:12]), "utf-8")
        case "":
            path.mkdir()
            write_input(path / "one.marked", lang)


def supply_inputs(words, example):
    """Writes the files and folders that a command reads, in the language that the example asks of them."""
    for option, word in zip(words, words[1:], strict=False):
        if option in OUTPUT_OPTIONS or not re.fullmatch(r"[\w-]+(\.\w+|/)", word) or Path(word).exists():
            continue
        if option != "--work":
            asked = re.search(rf"(?m)^(?=.*{re.escape(word)}).*(?:-l |--lang |kokoro-)(en|pt)\b", example)
            write_input(Path(word), asked[1] if asked else "nl")
        elif "serve" in words:
            shutil.copytree(ROOT / "tests" / "stored" / "1-book", word)


def is_ready(server, address):
    assert server.poll() is None, "the server has stopped"
    try:
        return httpx.get(f"{address}/health").is_success
    except httpx.TransportError:
        return False


@contextmanager
def serving(words, port):
    address = f"http://127.0.0.1:{port}"
    with subprocess.Popen([*words, "--port", port]) as server:
        try:
            wait_for(lambda: is_ready(server, address))
            assert "<html" in httpx.get(address).text
            asked = {"text": TEXTS["nl"], "lang": "nl", "format": "marked"}
            assert "*veerboot" in httpx.post(f"{address}/v1/prosody", json=asked, timeout=120).text
            yield
        finally:
            server.kill()


@contextmanager
def local_scheduler():
    from distributed import LocalCluster

    options = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": None}
    with LocalCluster(n_workers=1, threads_per_worker=1, **options) as cluster:
        yield cluster.scheduler_address


def output_of(*command):
    done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=600)
    assert done.returncode == 0, f"{command[-1]}\n{done.stderr}"
    return done.stdout


def run_in_a_shell(block):
    port = str(free_port())
    with ExitStack() as servers:
        for command, shown in commands(block):
            if SETTING_UP.match(command):
                continue
            command = command.replace("8000", port).replace("10200", str(free_port()))
            # Rendering every voice takes minutes, and each speaks in a test of its own below.
            command = command.replace("voices --render", "voices --voice espeak-nl --render")
            if scheduler := re.search(r"--scheduler (\S+)", command):
                command = command.replace(scheduler[1], servers.enter_context(local_scheduler()))
            words = shlex.split(command, comments=True)
            hosts = re.findall(r"(?:^| )\w+://([\w.-]+)", " ".join(words))
            assert set(hosts) <= {"127.0.0.1", "localhost"}, f"this would reach another machine: {command}"
            supply_inputs(words, block.content)
            if words[:2] == ["eclipse-ssml", "serve"]:
                servers.close()
                servers.enter_context(serving(words, port))
                continue
            output = output_of("bash", "-o", "pipefail", "-c", re.sub("^curl ", "curl --fail ", command))
            if shown.strip():
                assert output.strip() == shown.strip()
            for option, name in zip(words, words[1:], strict=False):
                if option in OUTPUT_OPTIONS and name != "-":
                    assert any(Path(name).iterdir()) if Path(name).is_dir() else Path(name).stat().st_size


def run_in_python(block):
    for name in re.findall(r'open\("([\w.]+)"', block.content):
        write_input(Path(name), "nl")
    output_of(sys.executable, "-c", PYTHON_SETTING + block.content)


def run_in_festival(block):
    folder = process("festival-path", text=True, check=True).stdout.strip()
    Path("example.scm").write_text(FESTIVAL_SETTING + block.content.replace("FOLDER", folder), "utf-8")
    output_of("festival", "-b", "example.scm")
    assert Path("played").stat().st_size > 10_000 * block.content.count("(SayText")


@pytest.mark.parametrize("page", [page for page in PAGES if examples(page)], ids=lambda page: page.name)
def test_the_examples_work(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(ROOT / "examples", "examples")
    Path("silent.conf").write_text("pcm.!default { type null }\n")
    monkeypatch.setenv("ALSA_CONFIG_PATH", str(tmp_path / "silent.conf"))
    for block in examples(page):
        {"python": run_in_python, "scheme": run_in_festival}.get(block.info, run_in_a_shell)(block)


VOICE_NAME = re.compile(
    r"(?<![\w-])(?:(?:kokoro|piper|espeak|festival)-[a-z_]+"
    r"|[a-z]{2}_[A-Z]{2}-\w+-\w+"
    r"|[a-z][fm]_[a-z]+(?:[*+][\w.*+]*\w)?)(?![\w-])"
)
NO_VOICES = {"espeak-ng", "espeak-xx", "festival-dev", "festival-path", "piper-tts", "piper-voices"}
NAMED = {found[0] for page in PAGES for found in VOICE_NAME.finditer(page.read_text("utf-8"))} - NO_VOICES
ON_THE_MIRROR = {"en_US-ljspeech-medium", "en_US-john-medium", "en_GB-cori-high"}
"""The only Piper voices that CI's copy of the model hub has."""
OUT_OF_REACH = {name for name in NAMED if engine_class("piper").resolve(name, None)} - ON_THE_MIRROR


def test_voices_of_every_engine_are_found_in_the_pages():
    assert {find_voice(name, "en").engine for name in NAMED} >= {"kokoro", "piper", "espeak", "festival"}


@pytest.mark.parametrize("name", sorted(NAMED - OUT_OF_REACH))
def test_a_named_voice_speaks(name):
    is_foreign = re.match("[efhijz][fm]_", name)
    voice = Voice.load(name, lang="en") if is_foreign else Voice.load(name)
    chunks = list(voice.speak(analyse(TEXTS[voice.lang], voice.lang)))
    samples = np.concatenate([chunk.samples for chunk in chunks])
    assert abs(samples).max() > 0.05 and 0.8 < len(samples) / chunks[0].sample_rate < 6


@pytest.mark.parametrize("name", sorted(OUT_OF_REACH))
def test_a_named_voice_that_the_mirror_lacks_is_only_resolved(name):
    definition = find_voice(name, name[:2] if name[:2] in TEXTS else "en")
    assert (definition.engine, definition.engine_voice) == ("piper", name)
