"""A language is its folder: no code names one, and one that has only language.toml breaks nothing."""

import ast
import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import httpx
import pytest
import soundfile

import eclipse_ssml
from eclipse_ssml.apps.conversion import FORMATS
from eclipse_ssml.files import bundled
from eclipse_ssml.languages import CODES, DEFAULT_CODE, get_language
from eclipse_ssml.speech.exports import EXPORTS
from eclipse_ssml.writing.ssml.dialects import DIALECTS

PACKAGE = Path(eclipse_ssml.__file__).parent
TEXT = "Zub miko vlo zub talu, kwo zub sena vlo 3 miko."
SETTINGS = """[settings]
name = "Zubbish"
locale = "zz-ZZ"
verb_final = false
questions_invert = false
modifier_first = true
compounds_are_closed = false
inflections = "ko"
stress_marks = ""
stress_marks_in_names = ""
opening_silences = []
dialogue_dashes = ""
usual_stress = 0
possessive = []
kept_hyphen = "-ko$"
shapes = []
"""
WORDS = {"determiners": "zub", "prepositions": "vlo", "coordinators": "kwo"}


def strings_in(path):
    """Those that the program uses. Docstrings and comments may give examples."""
    source = path.read_text("utf-8")
    if path.suffix != ".py":
        return re.sub(r'/\*.*?\*/|(?<!:)//[^\n]*|<html lang="en">', "", source, flags=re.S).splitlines()
    nodes = list(ast.walk(ast.parse(source)))
    docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
    # The pages that we write are in English, whatever the language of the text.
    calls = [node for node in nodes if isinstance(node, ast.Call) and ast.unparse(node.func) == "E.html"]
    left_out = docstrings | {keyword.value for call in calls for keyword in call.keywords}
    return [str(node.value) for node in nodes if isinstance(node, ast.Constant) and node not in left_out]


def test_no_code_names_a_language():
    languages = list(map(get_language, CODES))
    names = [*CODES, *(language.settings["name"] for language in languages)]
    samples = [" ".join(language.settings["sample"].split()[:2]) for language in languages]
    named = re.compile(rf"(?<![\w.])({'|'.join([*names, *samples, 'tekst', 'texto', '[Hh]allo'])})\b")
    paths = [path for kind in ("py", "js", "html") for path in PACKAGE.rglob(f"*.{kind}")]
    paths = [path for path in paths if PACKAGE / "languages" not in path.parents]
    assert len(paths) > 100
    assert not [(path.name, text) for path in paths for text in strings_in(path) if named.search(text)]


@pytest.fixture(scope="module")
def invented(tmp_path_factory):
    """The environment of a copy of the package that also has the language zz. Only `own` speaks it."""
    root = tmp_path_factory.mktemp("invented")
    shutil.copytree(PACKAGE, root / PACKAGE.name)
    for name in ("voices", "festival_scm"):
        if not (root / PACKAGE.name / name).exists():
            shutil.copytree(bundled(name), root / name)
    usual, folder = get_language(DEFAULT_CODE), root / PACKAGE.name / "languages" / "zz"
    folder.mkdir()
    lists = "".join(f'{name} = "{WORDS.get(name, "")}"\n' for name in usual.lists)
    (folder / "language.toml").write_text(f"{SETTINGS}[words]\n{lists}[tags]\n[abbreviations]\n[spoken]\n")
    (root / "own").mkdir()
    (root / "own/own.toml").write_text('engine = "espeak"\nlanguage = "zz"\nengine_voice = "eo"\n')
    env = {name: value for name, value in os.environ.items() if name != "ECLIPSE_SSML_MODEL"}
    return env | {"PYTHONPATH": str(root), "ECLIPSE_SSML_VOICES": str(root / "own")}


@pytest.fixture
def command(invented, tmp_path):
    def command(*arguments):
        words = [sys.executable, "-m", "eclipse_ssml", *arguments]
        return subprocess.run(words, env=invented, cwd=tmp_path, capture_output=True, text=True)

    return command


def succeeded(result):
    assert result.returncode == 0, result.stderr
    return result.stdout


def refused(result):
    assert result.returncode == 1 and "unexpected" not in result.stderr, result.stderr
    return result.stderr


def test_the_lists_say_what_it_lacks(command):
    states = {tuple(line.split()[:2]): line for line in succeeded(command("models", "list")).splitlines()}
    assert "ready" in states["zz", "pros"] and "ready" in states[DEFAULT_CODE, "fast"]
    assert "not been trained" in states["zz", "fast"] and "pipeline" in states["zz", "eclipse"]
    assert "not zz" in states["zz", "best"]
    assert re.search(r"own +zz +espeak +ready", succeeded(command("voices")))


@pytest.mark.parametrize("model", [(), ("-m", "eclipse")])
def test_a_model_that_it_lacks_points_to_one_that_it_has(command, model):
    assert "--model pros" in refused(command("-l", "zz", "-t", TEXT, *model))


def test_it_is_recognised_and_takes_no_other_languages_text(command):
    for code, text in {"zz": TEXT, **{code: get_language(code).settings["sample"] for code in CODES}}.items():
        assert json.loads(succeeded(command("-m", "pros", "-f", "json", "-t", text)))["language"] == code


@pytest.mark.parametrize("format", FORMATS)
def test_each_format_is_written_or_refused_by_name(command, format):
    result = command("-m", "pros", "-t", TEXT, "-f", format)
    if format in EXPORTS:  # These need an engine's phones.
        assert re.search("zz|Zubbish", refused(result))
    else:
        assert "miko" in succeeded(result)


def test_each_dialect(invented):
    script = f"""from eclipse_ssml import analyse, to_ssml
for dialect in {[name for name in DIALECTS if name != "azure"]}:
    assert "miko" in to_ssml(analyse({TEXT!r}, model="pros"), dialect=dialect)"""
    subprocess.run([sys.executable, "-c", script], env=invented, check=True)


def test_azure_needs_to_be_told_a_voice(command):
    arguments = ("-m", "pros", "-t", TEXT, "-d", "azure")
    assert "--voice" in refused(command(*arguments))
    assert "miko" in succeeded(command(*arguments, "--voice", "zz-ZZ-MikoNeural"))


def test_it_is_spoken_by_a_voice_of_its_own(command, tmp_path):
    arguments = ("speak", "-m", "pros", "-t", TEXT, "-o", "out.wav")
    assert "zz" in refused(command(*arguments))
    succeeded(command(*arguments, "--voice", "own", "--textgrid", "out.TextGrid"))
    assert soundfile.info(tmp_path / "out.wav").duration > 2


def test_a_batch_needs_only_the_voices_of_its_own_languages(command, tmp_path):
    (tmp_path / "own.txt").write_text(f"one|{TEXT}\n")
    (tmp_path / "usual.txt").write_text(f"one|{get_language(DEFAULT_CODE).settings['sample']}\n")
    for name, options in {"own": ("--voice", "own"), "usual": ()}.items():
        succeeded(command("batch", f"{name}.txt", "-o", name, "-m", "pros", "-f", "wav", *options))
        assert soundfile.info(tmp_path / name / "one.wav").duration > 2


def test_a_listening_test_needs_the_words_of_its_pages(command, tmp_path):
    (tmp_path / "items.txt").write_text(TEXT)
    for action in (("create", "items.txt", "pros", "plain", "--title", "Zub"), ("ready", "-m", "pros")):
        assert "listening.toml" in refused(
            command("listening", *action, "--voice", "own", "-o", "test.sqlite")
        )


def test_the_server(serve, invented):
    with httpx.Client(base_url=serve(env=invented)[1], timeout=60) as client:
        assert client.get("/v1/options").json()["language_names"]["zz"] == "Zubbish"
        lacking = client.post("/v1/prosody", json={"text": TEXT})
        assert lacking.status_code == 501 and "pros" in lacking.text
        assert 'xml:lang="zz' in client.post("/v1/prosody", json={"text": TEXT, "model": "pros"}).text
        assert client.post("/v1/speech", json={"text": TEXT, "model": "pros"}).status_code == 501
        spoken = client.post("/v1/speech", json={"text": TEXT, "model": "pros", "voice": "own"})
        assert spoken.content.startswith(b"RIFF")
        assert client.post("/studio/analyse", json={"text": TEXT, "model": "pros"}).json()["contours"]
