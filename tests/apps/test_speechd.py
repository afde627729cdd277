"""Through spd-say and the real daemon. It plays into libao's null driver."""

import os
import subprocess
from contextlib import contextmanager

import numpy as np
import pytest
from support import COMMAND, ROOT, process, wait_for

from benchmarks.screen_reader import LONG, Module
from eclipse_ssml.apps.live import Live
from eclipse_ssml.apps.speechd.messages import Reader, Settings
from eclipse_ssml.speech.praat import track_pitch

RATE = 22_050


@contextmanager
def daemon(home, settings, install):
    (home / ".config/speech-dispatcher").mkdir(parents=True)
    (home / ".config/speech-dispatcher/speechd.conf").write_text(f'AudioOutputMethod "libao"\n{settings}')
    (home / ".libao").write_text("default_driver=null\n")
    env = {name: value for name, value in os.environ.items() if not name.startswith(("XDG_", "LANG", "LC_"))}
    env |= dict.fromkeys(("HOME", "TMPDIR", "XDG_RUNTIME_DIR"), str(home))
    env |= {"SPEECHD_ADDRESS": f"unix_socket:{home}/socket"}
    install(env)
    command = ["speech-dispatcher", "-s", "-t", "0", "-S", home / "socket", "-L", home, "-P", home / "pid"]
    with subprocess.Popen(command, env=env) as server:
        try:
            wait_for((home / "socket").exists)
            yield (
                lambda *arguments: (
                    subprocess.run(
                        ["spd-say", *arguments],
                        env=env,
                        check=True,
                        timeout=60,
                        capture_output=True,
                        text=True,
                    ).stdout
                )
            )
        finally:
            server.terminate()


def samples_in(replies):
    pieces = [line[10:] for line in replies.split(b"\n") if line.startswith(b"705-AUDIO")]
    data = b"".join(pieces).replace(b"\x7d\x2a", b"\n").replace(b"\x7d\x5d", b"\x7d")
    return np.frombuffer(data, "<i2") / 32768


@pytest.fixture(scope="module")
def heard(tmp_path_factory):
    """Gives the sound that the installed module hands the daemon for one spd-say."""
    home = tmp_path_factory.mktemp("home")

    def install(env):
        process("speechd", "install", env=env, check=True)
        for program in home.glob(".local/libexec/*/sd_eclipse-ssml"):
            line = program.read_text().splitlines()[1].removeprefix("exec ")
            program.write_text(f"#!/bin/bash\nexec {line} > >(tee -a {home}/replies)\n")

    with daemon(home, "", install) as say:

        def heard(*arguments):
            (home / "replies").write_bytes(b"")
            say("-w", "-o", "eclipse-ssml", *arguments)
            wait_for(lambda: b"702 END" in (home / "replies").read_bytes(), 10)
            return samples_in((home / "replies").read_bytes())

        heard.say = say
        yield heard


def pitch(samples):
    hertz = track_pitch(samples, RATE)[1]
    return np.percentile(hertz[hertz > 0], 85)


def test_rate_pitch_volume_voice_and_punctuation(heard):
    text = "De boot vaart, maar (vandaag) niet."
    usual = heard(text)  # No language is set.
    assert len(heard("-r", "60", text)) < 0.6 * len(usual) < 0.5 * len(heard("-r", "-50", text))
    assert pitch(heard("-p", "60", text)) > 1.3 * pitch(usual)
    assert heard("-i", "-60", text).std() < 0.5 * usual.std()
    assert pitch(heard("-t", "female1", text)) > 1.4 * pitch(usual)
    assert len(heard("-m", "all", text)) > len(usual) + RATE
    assert "espeak-pt" in heard.say("-o", "eclipse-ssml", "-L")


@pytest.mark.parametrize("key", ".,?(a")
def test_a_key_is_heard_at_once_and_without_a_tail(heard, key):
    samples = heard("-c", key)
    loud = np.flatnonzero(abs(samples) > 0.01)
    assert loud[0] < 0.05 * RATE and len(samples) - loud[-1] < 0.12 * RATE < loud[-1]


def test_capitals_and_spelling(heard):
    assert pitch(heard("-c", "A")) > 1.15 * pitch(heard("-c", "a"))
    assert len(heard("-s", "boot")) > 2 * len(heard("boot"))


def test_marks_pause_and_stop():
    module = Module([COMMAND, "speechd", "run"])
    module.block("SPEAK", '<speak>Een <mark name="x"/>twee.</speak>')
    before, after = module.until(b"700-x"), module.until(b"702 ")
    assert all(len(samples_in(b"".join(lines))) > 0.1 * RATE for lines in (before, after))
    module.first_sound("SPEAK", LONG.replace(". ", '. <mark name="__spd_1"/>'))
    module.send("PAUSE")
    assert module.until(b"704 ", b"702 ")[-3:] == [b"700-__spd_1\n", b"700 INDEX MARK\n", b"704 PAUSE\n"]
    module.first_sound("SPEAK", LONG)
    module.send("STOP")
    assert module.until(b"703 ", b"702 ")[-1] == b"703 STOP\n"
    module.close()


def seconds(text, **settings):
    return [
        len(sound.samples) / RATE
        for sound in Reader(Live()).text(f"<speak>{text}</speak>", Settings(**settings))
    ]


def test_the_language_is_the_clients_or_else_the_texts_and_is_never_refused():
    text = "The ferry costs 777 dollars."
    english = pytest.approx(seconds(text, language="en-US"), rel=0.01)
    assert seconds(text, language="c") == english != seconds(text, language="nl")
    assert sum(seconds("Le bateau ne part pas, parce que le vent est trop fort.")) > 2


def test_a_message_cannot_name_a_file_or_make_a_sentence_too_long_to_hold(caplog):
    assert seconds('<voice name="en_US-amy-low">Ja.</voice>', synthesis_voice=f"{ROOT}/voices/espeak-en.toml")
    assert "unknown voice" in caplog.text
    parts = seconds('ja <break time="60s"/>' * 12)
    assert max(parts) < 240 and sum(parts) > 660
