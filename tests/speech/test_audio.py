import os
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pytest
import soundfile

from eclipse_ssml import EclipseError
from eclipse_ssml.speech.audio import FORMATS, to_file

NOISE = np.random.default_rng(0).uniform(-0.5, 0.5, 48_000).astype(np.float32)
START = """import numpy as np
from eclipse_ssml import EclipseError
from eclipse_ssml.speech import audio
from pathlib import Path
"""


def outcome(opening, before="", **env):
    """All that a process prints as it sends two seconds of a rising line to a sink."""
    script = f"""{START}{before}
try:
    with audio.{opening} as write:
        write(np.linspace(0.25, 0.75, 48_000) + np.resize([0, 0.1, 0.05, 0.2, 0.01], 48_000))
except EclipseError as error:
    print(error)"""
    done = subprocess.run(
        [sys.executable, "-c", script], env=os.environ | env, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done.stdout + done.stderr


def alsa(folder, configuration):
    """With this, ALSA knows no device of the machine's own."""
    (folder / "alsa.conf").write_text(configuration)
    return {"ALSA_CONFIG_PATH": str(folder / "alsa.conf"), "JACK_NO_START_SERVER": "1"}


def test_every_sample_is_played(tmp_path):
    device = f'pcm.default {{ type file; slave.pcm {{ type null }}; file "{tmp_path}/played"; format raw }}'
    assert outcome("to_loudspeaker(24_000)", **alsa(tmp_path, device)) == ""
    played = np.fromfile(tmp_path / "played", np.float32)
    assert np.count_nonzero(played) == 48_000
    assert played.max() == pytest.approx(0.95, abs=0.001)


def test_playing_names_what_is_missing(tmp_path):
    assert "check the sound device" in outcome(
        "to_loudspeaker(24_000)", **alsa(tmp_path, "pcm.default { type hw; card absent }")
    )
    hidden = "import ctypes.util; ctypes.util.find_library = lambda name: None"
    assert "libportaudio2" in outcome("to_loudspeaker(24_000)", hidden)


@pytest.mark.parametrize("format", FORMATS)
def test_a_failed_write_gives_the_systems_reason_and_keeps_the_old_file(tmp_path, format):
    path = tmp_path / f"a.{format}"
    path.write_text("old")
    limit = "import resource, soundfile; resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000))"
    assert outcome(f"to_file(Path('{path}'), 24_000)", limit) == (
        "the sound could not be written: File too large\n"
    )
    assert (list(tmp_path.iterdir()), path.read_text()) == ([path], "old")


def test_a_full_disk_stops_the_work_at_once():
    with pytest.raises(EclipseError, match="the disk is full"), to_file(Path("/dev/full"), 24_000) as write:
        write(NOISE)
        pytest.fail("it went on")


@pytest.mark.parametrize("format", FORMATS)
def test_a_named_pipe_gets_a_whole_file(tmp_path, format):
    pipe, copy = tmp_path / f"pipe.{format}", tmp_path / f"copy.{format}"
    os.mkfifo(pipe)
    reader = threading.Thread(target=lambda: copy.write_bytes(pipe.read_bytes()), daemon=True)
    reader.start()
    with to_file(pipe, 24_000) as write:
        write(NOISE)
    reader.join()
    assert len(soundfile.read(copy)[0]) == len(NOISE)
