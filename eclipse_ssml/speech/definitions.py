"""Voice definitions: ours in voices/, and the user's own."""

import json
import os
import re
import tomllib
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from eclipse_ssml.errors import EclipseError, MissingPart, load_entry, naming, require
from eclipse_ssml.files import bundled
from eclipse_ssml.intonation.contour import USUAL_RANGE
from eclipse_ssml.intonation.phones import Phone, Token
from eclipse_ssml.languages import CODES, DEFAULT_CODE, Language, get_language
from eclipse_ssml.reading.decoding import read_text

from . import engines
from .engines import ENGINES, Direction, Engine
from .tuner import TUNES

VERSION = 1
PIPER_NAME = re.compile(
    r"(?P<locale>(?P<language>[a-z]{2,3})_[A-Z]{2})-(?P<speaker>\w+)-(?P<quality>x_low|low|medium|high)"
)
_KOKORO_NAME = re.compile(r"(?:kokoro-)?(?P<blend>(?P<accent>[abefhijpz])[fm]_[a-z]+(?:[*+][\w.*+]+)?)")
_KOKORO_LANGUAGES = dict(
    zip("abefhijpz", ["en", "en", "es", "fr", "hi", "it", "ja", "pt", "zh"], strict=True)
)
_LIMITS = {"pitch": (50, 400), "range": (0, 18), "rate": (0.25, 4)}


@dataclass(frozen=True)
class Definition:
    """What a voice file says."""

    name: str
    engine: str
    language: str
    engine_voice: str
    pitch: float = 0.0
    """The base line in hertz. Without it, it is measured in the engine's first words."""
    range: float = USUAL_RANGE
    """The height of a hat, in semitones."""
    rate: float = 1.0
    speaker: str = ""
    """For a Piper voice that has several."""
    tune: str = ""
    """Its default. Without one: natural for a neural voice in its own language, and otherwise hats."""

    @property
    def known_language(self) -> Language | None:
        return get_language(self.language) if self.language in CODES else None

    def start(self, rate: float | None = None) -> Engine:
        engine: Engine = self._engine_class(replace(self, rate=rate or self.rate))
        return engine

    def start_transcriber(self, rate: float) -> Callable[[Sequence[Token]], list[Phone]]:
        engine = self.start(rate)
        return lambda tokens: engine.say(tokens, Direction(level=True)).phones

    def lacks(self) -> str | None:
        """What is needed before it can speak."""
        try:
            if not self._engine_class.takes_pitch:
                require("parselmouth", "speech")
            self._engine_class.check(self)
        except EclipseError as error:
            return str(error)
        return None

    @property
    def _engine_class(self) -> Any:
        return load_entry(engines.__name__, ENGINES[self.engine])


def user_folder() -> Path:
    from platformdirs import user_config_path

    return Path(os.environ.get("ECLIPSE_SSML_VOICES") or user_config_path("eclipse-ssml") / "voices")


def voice_files() -> dict[str, Path]:
    return {
        path.stem: path
        for folder in (bundled("voices"), user_folder())
        for path in sorted(folder.glob("*.toml"))
    }


def find_voice(name: str | None, lang: str | None = None) -> Definition:
    """By its name, its engine's name for it, its engine, or a path. The default is eSpeak NG in the language.

    A voice of a language that we lack is refused, unless `lang` says what it is to speak.
    """
    voice = _find_voice(name, lang)
    if not lang and voice.language not in CODES:
        raise EclipseError(
            f"the voice {voice.name} speaks a language that we lack; --lang makes it read one of {', '.join(CODES)}"
        )
    return voice


def _find_voice(name: str | None, lang: str | None) -> Definition:
    files, code = voice_files(), get_language(lang or DEFAULT_CODE).code
    name = name or f"espeak-{code}"
    if with_speaker := re.fullmatch(r"(.{2,}):([^:/\\]+)", name):
        voice = find_voice(with_speaker[1], lang)
        if voice.engine != "piper":
            raise EclipseError(f"{voice.name} has one speaker; only a Piper voice can have several")
        return replace(voice, speaker=with_speaker[2])
    if name in files or name.endswith(".toml"):
        return read_voice(files.get(name) or Path(name))
    if name.endswith(".onnx"):
        return Definition(Path(name).stem, "piper", code if lang else _piper_language(name), name)
    voices = [read_voice(path) for path in sorted(bundled("voices").glob("*.toml"))]
    if known := [
        voice
        for voice in voices
        if name.removeprefix("voice_") in (voice.engine, voice.engine_voice)
        and not _KOKORO_NAME.fullmatch(name)
    ]:
        return next((voice for voice in known if voice.language == code), known[0])
    if parts := PIPER_NAME.fullmatch(name):
        return Definition(name, "piper", parts["language"], name)
    if parts := _KOKORO_NAME.fullmatch(name):
        native = _KOKORO_LANGUAGES[parts["accent"]]
        code = code if lang else native
        return Definition(name, "kokoro", code, parts["blend"], tune="" if code == native else "hats")
    raise MissingPart(
        f"unknown voice {name!r}; choose from {', '.join(files)}, or name a Piper or Kokoro voice or a .toml file"
    )


def read_voice(path: Path) -> Definition:
    with naming(path):
        try:
            fields = tomllib.loads(read_text(path).replace("\r\n", "\n").replace("\r", "\n"))
        except tomllib.TOMLDecodeError as error:
            raise EclipseError(f"not valid TOML: {error}") from None
        if (version := fields.pop("version", VERSION)) != VERSION:
            raise EclipseError(f"voice version {version} is unknown; this release reads version {VERSION}")
        if unknown := fields.keys() - {"engine", "language", "engine_voice", "speaker", "tune", *_LIMITS}:
            raise EclipseError(f"unknown setting {min(unknown)!r}")
        if fields.get("engine") not in ENGINES:
            raise EclipseError(f"engine must be one of {', '.join(ENGINES)}")
        if fields.get("tune", TUNES[0]) not in TUNES:
            raise EclipseError(f"tune must be {' or '.join(TUNES)}")
        fields["speaker"] = str(fields.get("speaker", ""))
        for name, (least, most) in _LIMITS.items():
            if name in fields and not (
                isinstance(fields[name], int | float) and least <= fields[name] <= most
            ):
                raise EclipseError(f"{name} must be a number from {least} to {most}")
        fields["language"] = get_language(str(fields.get("language"))).code
        own = str(fields.get("engine_voice", fields["language"]))
        fields["engine_voice"] = str(path.parent / own) if own.endswith(".onnx") else own
        return Definition(path.stem, **fields)


def _piper_language(model: str) -> str:
    try:
        return str(json.loads(Path(f"{model}.json").read_bytes())["espeak"]["voice"]).partition("-")[0]
    except (ValueError, LookupError, TypeError):
        raise EclipseError(f"{model}.json: it names no language; give one with --lang") from None
