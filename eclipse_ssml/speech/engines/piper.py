"""Piper's neural voices, by name or by path."""

import json
import re
import tomllib
import unicodedata
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from eclipse_ssml.document import Word
from eclipse_ssml.errors import EclipseError, MissingPart, require
from eclipse_ssml.phonetics.transcription import Transcriber
from eclipse_ssml.resources import HubFile
from eclipse_ssml.runtime import start_session
from eclipse_ssml.speech.definitions import Definition

from . import Direction, Engine, Recording
from .script import Script, voicing_of

_REPOSITORY = "rhasspy/piper-voices"
_REVISION = "787e2bde51f316fdd6727dbe37b765f37c766413"
_CHECKSUMS = tomllib.loads(Path(__file__).with_name("piper_voices.toml").read_text("utf-8"))
_NAME = re.compile(
    r"(?P<locale>(?P<language>[a-z]{2,3})_[A-Z]{2})-(?P<speaker>\w+)-(?P<quality>x_low|low|medium|high)"
)
_LOUDEST = 0.7
_NEAREST_MARKS = {"…": ";", "—": ";"}
"""Its voices were trained on eSpeak NG's clauses, in which these count as a semicolon."""


def _hub_files(name: str) -> list[HubFile]:
    parts = _NAME.fullmatch(name)
    if not parts:
        return []
    folder = f"{parts['language']}/{parts['locale']}/{parts['speaker']}/{parts['quality']}"
    licence = "under the licence in its MODEL_CARD"
    advice = "you can download its .onnx and .onnx.json yourself, and give --voice the path of the .onnx file"
    return [
        HubFile(_REPOSITORY, f"{folder}/{file}", _REVISION, licence, _CHECKSUMS.get(file), advice)
        for file in (f"{name}.onnx", f"{name}.onnx.json")
    ]


def _own_files(name: str) -> list[Path]:
    paths = [Path(name), Path(f"{name}.json")]
    for path in paths:
        if not path.is_file():
            raise MissingPart(f"{path}: this file of the Piper voice is missing")
    return paths


class Piper(Engine):
    is_neural = True

    @classmethod
    def resolve(cls, name: str, code: str | None) -> Definition | None:
        if name.endswith(".onnx"):
            return Definition(Path(name).stem, "piper", code or _language_of(name), name)
        parts = _NAME.fullmatch(name)
        return parts and Definition(name, "piper", parts["language"], name)

    @classmethod
    def check(cls, definition: Definition) -> None:
        require("piper", "piper")
        if not all(file.find() for file in _hub_files(definition.engine_voice)):
            raise MissingPart(f"it is fetched from {_REPOSITORY} on first use")
        if not _hub_files(definition.engine_voice):
            _own_files(definition.engine_voice)

    def __init__(self, definition: Definition) -> None:
        super().__init__(definition)
        piper, name = require("piper", "piper"), definition.engine_voice
        model, settings = [file.fetch() for file in _hub_files(name)] or _own_files(name)
        try:
            self._config = piper.PiperConfig.from_dict(json.loads(settings.read_bytes()))
            self._session = start_session(_steerable(model))
        except Exception as error:  # From JSON, protobuf or ONNX Runtime.
            raise EclipseError(
                f"{model}: not a Piper voice, or a damaged one ({type(error).__name__})"
            ) from None
        if (kind := self._config.phoneme_type.value) not in ("espeak", "text"):
            raise EclipseError(f"{model}: its phoneme_type is {kind}; only espeak and text can be used")
        self._reads_letters = kind == "text"
        clusters = sorted(map("".join, self._config.vowel_clusters or ()), key=len, reverse=True)
        known = (cluster for cluster in clusters if cluster in self._config.phoneme_id_map)
        self._symbol = re.compile("|".join([*map(re.escape, known), "."]))
        self.sample_rate = self._config.sample_rate
        self._piper = piper.PiperVoice(self._session, self._config)
        self._transcribe = Transcriber(self._phonemise, definition.known_language, self._config.espeak_voice)
        self._speaker = self._find_speaker()

    def say(self, words: Sequence[Word], direction: Direction) -> Recording:
        config = self._config
        marks = [_NEAREST_MARKS.get(mark, mark) for mark in self.marks(words, direction)]
        script = Script(self._symbols(words, marks, direction), config.phoneme_id_map)
        if not script.phones:
            return self.silence()
        speed, frame = self.definition.rate * direction.speed, config.hop_length / self.sample_rate
        factors, least = script.lengths(direction.lengths and direction.lengths(script.phones))
        # A blank follows each symbol, and holds the change from one sound to the next.
        ids = [
            config.phoneme_id_map[symbol] + config.phoneme_id_map["_"] for symbol in ["^", *script.symbols]
        ]
        ids.append(config.phoneme_id_map["$"])
        sizes = np.array(list(map(len, ids)))
        given = {
            "input": np.concatenate(ids)[None],
            "input_lengths": sizes.sum(keepdims=True),
            "scales": np.array(
                [config.noise_scale, config.length_scale / speed, config.noise_w_scale], np.float32
            ),
            "factors": np.pad(factors, 1, constant_values=1).repeat(sizes).astype(np.float32)[None, None],
            "least": (np.pad(least, 1) / speed / frame / sizes).repeat(sizes).astype(np.float32)[None, None],
        }
        samples, *_, frames = (result.ravel() for result in self._session.run(None, given | self._speaker))
        blanks = sizes.cumsum()[:-1] - 1
        edges = (frames.cumsum() - frames / 2)[blanks] * frame
        peak = max(float(abs(samples).max()), 0.5)
        phones = script.timed(edges, voicing_of(samples, self.sample_rate))
        return Recording(samples * (_LOUDEST / peak), self.sample_rate, phones)

    def _symbols(self, words: Sequence[Word], marks: list[str], direction: Direction) -> list[list[str]]:
        """For each word, what the voice was trained on: its letters, or its sounds with the vowel clusters as one."""
        if self._reads_letters:
            spelled = [word.said.lower() + mark + " " for word, mark in zip(words, marks, strict=True)]
            return [list(unicodedata.normalize("NFD", piece)) for piece in spelled]
        return list(map(self._symbol.findall, self._transcribe(words, marks, not direction.plain)))

    def _phonemise(self, text: str) -> str:
        return " ".join(map("".join, self._piper.phonemize(text)))

    def _find_speaker(self) -> dict[str, np.ndarray]:
        """The graph's input for the speaker, who is asked for by name or by number."""
        config, asked = self._config, self.definition.speaker
        numbers = {str(number): number for number in range(config.num_speakers)} | dict(config.speaker_id_map)
        if asked and asked not in numbers:
            names = ", ".join(list(config.speaker_id_map or numbers)[:20])
            raise EclipseError(f"{self.definition.name} has no speaker {asked!r}; it has {names}")
        number = numbers.get(asked, config.default_speaker_id)
        return {"sid": np.array([number])} if config.num_speakers > 1 else {}


def _steerable(path: Path) -> bytes:
    """The graph's one Ceil node rounds the symbols' lengths."""
    import onnx

    from .graphs import fix_noise, give_out, take_lengths

    model = onnx.load(path)
    (rounding,) = (node for node in model.graph.node if node.op_type == "Ceil")
    give_out(model, rounding.output[0])
    take_lengths(model, rounding.input[0], [1, 1, None])
    fix_noise(model)
    return bytes(model.SerializeToString())


def _language_of(model: str) -> str:
    try:
        return str(json.loads(Path(f"{model}.json").read_bytes())["espeak"]["voice"]).partition("-")[0]
    except (ValueError, LookupError, TypeError):
        raise EclipseError(f"{model}.json: it names no language; give one with --lang") from None
