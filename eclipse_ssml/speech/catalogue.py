"""Finds voices: ours in voices/, the user's own, and those that an engine knows by name."""

import os
import re
import tomllib
from dataclasses import replace
from pathlib import Path

from eclipse_ssml.decoding import read_text
from eclipse_ssml.errors import EclipseError, MissingPart, naming, require
from eclipse_ssml.files import bundled
from eclipse_ssml.languages import CODES, DEFAULT_CODE, get_language, language_tag
from eclipse_ssml.phonetics.regions import region_of

from .definitions import TUNES, Definition
from .engines import ENGINES, engine_class

VERSION = 1
_LIMITS = {"pitch": (50, 400), "range": (0, 18), "rate": (0.25, 4)}


def lack_of(voice: Definition) -> str | None:
    """What is needed before it can speak."""
    try:
        if not engine_class(voice.engine).takes_pitch:
            require("parselmouth", "speech")
        engine_class(voice.engine).check(voice)
    except EclipseError as error:
        return str(error)
    return None


def user_folder() -> Path:
    from platformdirs import user_config_path

    return Path(os.environ.get("ECLIPSE_SSML_VOICES") or user_config_path("eclipse-ssml") / "voices")


def voice_files() -> dict[str, Path]:
    return {
        path.stem: path
        for folder in (bundled("voices"), user_folder())
        for path in sorted(folder.glob("*.toml"))
    }


def voice_tags() -> list[str]:
    """Our languages, and then the regions that have voices of their own."""
    ours = (read_voice(path).tag for path in sorted(bundled("voices").glob("*.toml")))
    return list(dict.fromkeys([*CODES, *ours]))


def find_voice(name: str | None, lang: str | None = None) -> Definition:
    """By its name, its engine's name for it, its engine, or a path. The default is eSpeak NG.

    An engine stands for its voice of the region, such as kokoro-pt-BR, or else for that of the language.
    A voice of a language that we lack is refused, unless `lang` says what it is to speak.
    """
    voice = _find_voice(name, lang)
    if not lang and voice.language not in CODES:
        raise EclipseError(
            f"the voice {voice.name} speaks a language that we lack; --lang makes it read one of {', '.join(CODES)}"
        )
    is_abroad = lang and voice.language != get_language(lang).code
    return replace(voice, tune=voice.tune or "hats") if is_abroad else voice


def _find_voice(name: str | None, lang: str | None) -> Definition:
    files, code = voice_files(), get_language(lang or DEFAULT_CODE).code
    name = name or "espeak"
    if name in ENGINES:
        choices = (f"{name}-{tag}" for tag in (language_tag(lang or code), region_of(lang or code).tag, code))
        name = next(filter(files.__contains__, choices), name)
    if name == "espeak":
        return Definition(f"espeak-{code}", "espeak", code, code)
    if with_speaker := re.fullmatch(r"(.{2,}):([^:/\\]+)", name):
        voice = find_voice(with_speaker[1], lang)
        if voice.engine != "piper":
            raise EclipseError(f"{voice.name} has one speaker; only a Piper voice can have several")
        return replace(voice, speaker=with_speaker[2])
    if name in files or name.endswith(".toml"):
        return read_voice(files.get(name) or Path(name))
    named = next(
        filter(None, (engine_class(engine).resolve(name, lang and code) for engine in ENGINES)), None
    )
    ours = [read_voice(path) for path in sorted(bundled("voices").glob("*.toml"))]
    # Our own file for that voice has its pitch too.
    ours = [
        voice
        for voice in ours
        if name.removeprefix("voice_") in (voice.engine, voice.engine_voice)
        and (not named or named.language == voice.language)
    ]
    if found := next((voice for voice in ours if voice.language == code), ours[0] if ours else named):
        return found
    raise MissingPart(
        f"unknown voice {name!r}; choose from {', '.join(files)}, or name a Piper or Kokoro voice or a .toml file"
    )


def _region(tag: str) -> str:
    return next((part for part in language_tag(tag).split("-")[1:] if len(part) == 2), "")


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
        tag = str(fields.get("language"))
        fields["language"], fields["region"] = get_language(tag).code, _region(tag)
        own = str(fields.get("engine_voice", fields["language"]))
        fields["engine_voice"] = str(path.parent / own) if own.endswith(".onnx") else own
        return Definition(path.stem, **fields)
