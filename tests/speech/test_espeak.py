import re
import shutil
import subprocess
from pathlib import Path

import pytest

from eclipse_ssml import EclipseError
from eclipse_ssml.phonetics.espeak import EspeakProcess
from eclipse_ssml.phonetics.espeak_library import VARIABLE, advice, libraries

TEXT = "tomato water noite"


@pytest.mark.parametrize("voice", ["en-gb", "en-GB", "en-us", "pt-br", "pt-pt", "nl+f3", "en-gb+f3"])
def test_a_voice_is_the_one_that_the_command_takes(voice):
    command = ["espeak-ng", "-q", "--ipa", "-v", voice.partition("+")[0], TEXT]
    assert EspeakProcess(voice).ipa(TEXT).split() == subprocess.check_output(command, text=True).split()


def test_a_voice_found_by_its_language_keeps_its_variant():
    plain, by_language, by_name = (
        EspeakProcess(voice).ask("say", TEXT, {}, 0)[1] for voice in ("en-gb", "en-gb+f3", "en+f3")
    )
    assert plain != by_language == by_name


@pytest.mark.parametrize("voice", ["no-such-voice", "xx", "xx-yy+f3", "klingonese"])
def test_a_wrong_name_is_refused(voice):
    with pytest.raises(EclipseError, match="has no voice"):
        EspeakProcess(voice)


def test_the_variable_names_a_library_or_its_folder_and_the_data_beside_it_is_used(tmp_path, monkeypatch):
    data = Path(re.search("Data at: (.*)", subprocess.check_output(["espeak-ng", "--version"], text=True))[1])
    library = shutil.copy(data.with_name("libespeak-ng.so.1"), tmp_path)
    shutil.copytree(data, tmp_path / data.name)
    (tmp_path / data.name / "lang/mine").write_text("name Mine\nlanguage nl\n")
    for named in (library, tmp_path):
        monkeypatch.setenv(VARIABLE, str(named))
        assert EspeakProcess("mine").ipa("boot") == "bˈoːt"
    monkeypatch.setenv(VARIABLE, str(tmp_path / "absent"))
    with pytest.raises(EclipseError, match=f"{VARIABLE} names .*absent"):
        EspeakProcess("nl")


@pytest.mark.parametrize(
    ("system", "library", "remedy"),
    [
        ("darwin", "/opt/homebrew/lib/libespeak-ng.dylib", "brew"),
        ("darwin", "/usr/local/lib/libespeak-ng.dylib", "brew"),
        ("linux", "/home/linuxbrew/.linuxbrew/lib/libespeak-ng.so.1", "apt"),
        ("win32", "D:/Programs/eSpeak NG/libespeak-ng.dll", ".msi"),
    ],
)
def test_each_system_has_its_places_and_its_advice(monkeypatch, system, library, remedy):
    monkeypatch.setenv("PROGRAMFILES", "D:/Programs")
    assert library in libraries(system)
    assert remedy in advice(system)
