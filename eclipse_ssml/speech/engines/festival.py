"""Festival as an engine: through pyfestival where it is installed, otherwise through the program."""

import importlib.util
import shutil
import subprocess
import tempfile
import threading
from collections.abc import Sequence
from functools import cache
from multiprocessing.util import Finalize
from pathlib import Path

from eclipse_ssml.document import Word
from eclipse_ssml.errors import EclipseError, MissingPart
from eclipse_ssml.files import bundled
from eclipse_ssml.phonetics.phones import Phone
from eclipse_ssml.speech.definitions import Definition
from eclipse_ssml.speech.scheme import festival_tokens, scheme

from . import Direction, Engine, Recording

_PACKAGES = {
    "kal_diphone": "festvox-kallpc16k",
    "ked_diphone": "festvox-kdlpc16k",
    "cmu_us_slt_arctic_hts": "festvox-us-slt-hts",
}
_DONE = b"eclipse-done\n"
_LOCK = threading.Lock()


def read_segments(path: Path) -> list[Phone]:
    """What `eclipse_write_segments` wrote. A silence has the word -1."""
    phones: list[Phone] = []
    for line in path.read_text(encoding="latin-1").splitlines():
        symbol, end, word, *flags = line.split()
        phones.append(
            Phone(
                symbol,
                phones[-1].end if phones else 0.0,
                float(end),
                int(word),
                *(flag == "1" for flag in flags),
            )
        )
    return phones


class _Interpreter:
    """Festival is one global interpreter, and so is this."""

    def __init__(self) -> None:
        self.folder = Path(tempfile.mkdtemp(prefix="eclipse-"))
        Finalize(
            self, shutil.rmtree, (self.folder, True), exitpriority=0
        )  # Unlike atexit, it runs in workers too.
        self._process = None
        # Festival's garbage collector scans the stack of the thread that started it, so a server uses the program.
        if threading.current_thread() is not threading.main_thread() or not importlib.util.find_spec(
            "_festival"
        ):
            if not shutil.which("festival"):
                raise MissingPart(
                    "Festival is missing; install the Debian packages festival and festvox-kallpc16k"
                )
            with (self.folder / "log").open("wb") as log:
                self._process = subprocess.Popen(
                    ["festival", "--pipe"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=log
                )
        self.run(f"(load {scheme(str(bundled('festival_scm') / 'eclipse_engine.scm'))})")

    def run(self, command: str) -> None:
        if self._process is None:
            importlib.import_module("festival").execCommand(command)
            return
        assert self._process.stdin and self._process.stdout
        try:
            self._process.stdin.write(
                f"{command}\n(format t {scheme(_DONE.decode())})\n(fflush nil)\n".encode()
            )
            self._process.stdin.flush()
            finished = any(line.endswith(_DONE) for line in self._process.stdout)
        except BrokenPipeError:
            finished = False
        if not finished:
            _interpreter.cache_clear()
            raise EclipseError(f"Festival stopped: {self.complaint()}")

    def complaint(self) -> str:
        log = self.folder / "log"
        return (
            " ".join(log.read_text(encoding="latin-1").split())[-200:]
            if log.exists()
            else "see its message above"
        )


@cache
def _interpreter() -> _Interpreter:
    return _Interpreter()


class Festival(Engine):
    def __init__(self, definition: Definition) -> None:
        super().__init__(definition)
        with _LOCK:
            listing = _interpreter().folder / "voices"
            _interpreter().run(f"(eclipse_write_voices {scheme(str(listing))})")
            if definition.engine_voice not in listing.read_text(encoding="latin-1").split():
                package = _PACKAGES.get(definition.engine_voice)
                advice = f"; install the Debian package {package}" if package else ""
                raise MissingPart(f"Festival has no voice {definition.engine_voice}{advice}")

        self.sample_rate = self.say([Word("a")], Direction()).sample_rate

    def say(self, words: Sequence[Word], direction: Direction) -> Recording:
        import soundfile

        voice, marks = self.definition, self.marks(words, direction)
        listed = [
            part for number, word in enumerate(words) for part in festival_tokens(word, marks[number], number)
        ]
        if not listed:
            return self.silence()
        hertz = voice.pitch * 1.15 if direction.level else 0
        with _LOCK:
            festival = _interpreter()
            wave, segments = festival.folder / "recording.wav", festival.folder / "segments"
            segments.unlink(missing_ok=True)
            arguments = [
                voice.engine_voice,
                listed,
                voice.rate * direction.speed,
                hertz or None,
                str(wave),
                str(segments),
            ]
            festival.run(f"(apply eclipse_record '{scheme(arguments)})")
            if not segments.exists():
                text = " ".join(word.text for word in words)
                raise EclipseError(f"Festival could not say {text[:60]!r}: {festival.complaint()}")
            samples, sample_rate = soundfile.read(wave, dtype="float32")
            phones = [phone for phone in read_segments(segments) if phone.word >= 0]
        return Recording(samples, sample_rate, phones)
