"""Kokoro 82M. It predicts lengths, pitch and energy first, and its decoder follows them, so we set all three."""

import hashlib
import json
import os
import re
import tomllib
from collections.abc import Sequence
from functools import lru_cache, partial
from pathlib import Path

import numpy as np
from safetensors import SafetensorError
from safetensors.numpy import load_file, save

from eclipse_ssml.document import Word
from eclipse_ssml.errors import EclipseError, MissingDownload, MissingPart
from eclipse_ssml.intonation.stretches import is_short
from eclipse_ssml.languages import CODES, get_language
from eclipse_ssml.phonetics.espeak import EspeakProcess
from eclipse_ssml.phonetics.pronouncer import Pronouncer
from eclipse_ssml.phonetics.regions import region_of, rewritten
from eclipse_ssml.phonetics.transcription import Transcriber, from_dictionary
from eclipse_ssml.resources import CachedFolder, HubFile
from eclipse_ssml.runtime import start_from
from eclipse_ssml.speech.definitions import Definition

from . import Direction, Engine, Recording
from .kokoro_curves import steer
from .kokoro_sound import FRAME, RATE, PlannedSentence, PlannedSound, Timbre
from .script import EarlyScript

_REPOSITORY, _REVISION = "onnx-community/Kokoro-82M-v1.0-ONNX", "1939ad2a8e416c0acfeecc08a694d14ef25f2231"
MODEL, _SYMBOLS = (
    HubFile(_REPOSITORY, name, _REVISION, "Apache 2.0", sha256)
    for name, sha256 in (
        ("onnx/model.onnx", "8fbea51ea711f2af382e88c833d9e288c6dc82ce5e98421ea61c058ce21a34cb"),
        ("tokenizer.json", "77a02c8e164413299b4b4c403b14f8e0e1c1b727db4d46a09d6327b861060a34"),
    )
)
_CHECKSUMS = tomllib.loads(Path(__file__).with_name("kokoro_voices.toml").read_text("utf-8"))
_NAME = re.compile(r"(?:kokoro-)?(?P<blend>(?P<letter>[abefhijpz])[fm]_[a-z]+(?:[*+][\w.*+]+)?)")
_SYMBOL_FRAME = FRAME / RATE
_MOST_SYMBOLS, _STYLE_SIZE = 510, 256
_TIMBRE_LINE = 1
"""The test sentence of a usual length."""
_OWN_SYMBOLS = {"A": "eɪ", "I": "aɪ", "O": "oʊ", "Q": "əʊ", "W": "aʊ", "Y": "ɔɪ", "T": "ɾ", "ᵊ": "ə"}


def _derive_graphs(folder: Path) -> None:
    from .kokoro_graphs import derive_graphs

    derive_graphs(MODEL.mend(), folder)


GRAPHS = CachedFolder(f"kokoro/{_REVISION[:8]}-2", _derive_graphs, "Kokoro")


def _shares(blend: str) -> dict[str, float]:
    """`af_heart`, or a blend such as `if_sara*3+hf_alpha`."""
    parts = [re.fullmatch(r"\s*(\w+)(?:\*(\d+(?:\.\d+)?))?\s*", part) for part in blend.split("+")]
    shares = {part[1]: float(part[2] or 1) for part in parts if part}
    if not all(parts) or not sum(shares.values()):
        raise EclipseError(f"{blend!r} is no Kokoro voice, nor a blend such as if_sara*3+hf_alpha")
    return {name: share / sum(shares.values()) for name, share in shares.items()}


def _own_file(name: str) -> Path | None:
    folder = os.environ.get("ECLIPSE_SSML_KOKORO_VOICES")
    return Path(folder, f"{name}.bin") if folder and Path(folder, f"{name}.bin").is_file() else None


def _hub_file(name: str) -> HubFile:
    advice = "ECLIPSE_SSML_KOKORO_VOICES can name a folder of .bin files"
    return HubFile(_REPOSITORY, f"voices/{name}.bin", _REVISION, "Apache 2.0", _CHECKSUMS.get(name), advice)


def read_styles(blend: str) -> np.ndarray:
    """A row for each number of symbols."""
    styles = np.zeros((_MOST_SYMBOLS, _STYLE_SIZE), np.float32)
    for name, share in _shares(blend).items():
        path = _own_file(name) or _hub_file(name).fetch()
        if path.stat().st_size != styles.nbytes:
            raise EclipseError(f"{path}: not a Kokoro voice, which has {styles.nbytes} bytes")
        styles += share * np.fromfile(path, "<f4").reshape(styles.shape)
    return styles


@lru_cache(1)
def _sessions() -> tuple:
    """All voices share them."""
    return start_from(GRAPHS, "predictor.onnx"), start_from(GRAPHS, "decoder.onnx")


class Kokoro(Engine):
    is_neural = takes_pitch = True
    sample_rate = RATE

    @classmethod
    def resolve(cls, name: str, code: str | None) -> Definition | None:
        if not (parts := _NAME.fullmatch(name)):
            return None
        natives = (
            own
            for own in CODES
            if parts["letter"] in get_language(own).data("kokoro").get("native_letters", "")
        )
        native = next(natives, "")
        return Definition(
            name, "kokoro", code or native, parts["blend"], tune="" if code in (None, native) else "hats"
        )

    @classmethod
    def check(cls, definition: Definition) -> None:
        EspeakProcess(definition.language)
        names = _shares(definition.engine_voice)
        if not GRAPHS.find() or not all(_own_file(name) or _hub_file(name).find() for name in names):
            raise MissingPart(f"it is fetched from {_REPOSITORY} on first use")

    def __init__(self, definition: Definition) -> None:
        super().__init__(definition)
        self.styles = read_styles(definition.engine_voice)
        language = get_language(definition.language)
        accents = language.data("kokoro")
        if not accents:
            raise EclipseError(f"Kokoro has no phoneme mapping for {language.settings['name']}")
        accent = accents.get(definition.engine_voice[0], accents["default"])
        self.rewrites = accent["rewrites"]
        self._transcribe = (
            partial(from_dictionary, Pronouncer(region_of(accent["dictionary"])))
            if "dictionary" in accent
            else Transcriber(EspeakProcess(accent["espeak"]).ipa, language, accent["espeak"])
        )
        self._ids = json.loads(_SYMBOLS.fetch().read_bytes())["model"]["vocab"]
        self.predictor, self.decoder = _sessions()
        self.timbre = self._measured_timbre()

    def fits(self, words: Sequence[Word]) -> bool:
        if not is_short(words):
            return False
        # No letter gives more than a few symbols, so short sentences need no counting.
        return (
            sum(len(word.pronunciation or word.said) + 2 for word in words) < 60
            or len(self.script(words, Direction()).symbols) < _MOST_SYMBOLS
        )

    def say(self, words: Sequence[Word], direction: Direction) -> Recording:
        if not (planned := self.plan(words, direction)):
            return self.silence()
        length = planned.sound.length
        samples = planned.make(0, length, range(length))[:length]
        return Recording(samples, RATE, planned.heard())

    def plan(self, words: Sequence[Word], direction: Direction) -> PlannedSentence | None:
        script = self.script(words, direction)
        if not script.phones:
            return None
        sound, edges = self._predict(script, direction)
        return PlannedSentence(sound, self.timbre, script, edges)

    def published_inputs(self, script: EarlyScript, speed: float = 1.0) -> dict[str, np.ndarray]:
        return {
            "input_ids": np.array([[0, *map(self._ids.get, script.symbols), 0]]),
            "style": self.styles[len(script.symbols) - 1][None],
            "speed": np.array([self.definition.rate * speed], np.float32),
        }

    def _predict(self, script: EarlyScript, direction: Direction) -> tuple[PlannedSound, np.ndarray]:
        inputs = self.published_inputs(script, direction.speed)
        factors, least = script.lengths(direction.lengths and direction.lengths(script.phones))
        lengths = {"factors": factors, "least": least / inputs["speed"] / _SYMBOL_FRAME}
        inputs |= {name: own.astype(np.float32)[None] for name, own in lengths.items()}
        frames, pitch, energy, sounds = self.predictor.run(None, inputs)
        edges = script.edges(frames.ravel() * _SYMBOL_FRAME)
        if direction.new_pitch:
            pitch, energy = steer(pitch, energy, script.timed_as_told(edges), direction.new_pitch)
        return PlannedSound(self.decoder, sounds, pitch, energy), edges

    def _measured_timbre(self) -> Timbre:
        """It is measured once for each voice, in a sentence that is always the same, and kept in the cache."""
        direction = Direction(1 / self.definition.rate, plain=True)
        script = self.script(self.definition.sample_words(_TIMBRE_LINE), direction)

        def measure() -> Timbre:
            return self._predict(script, direction)[0].measure(self.published_inputs(script)["style"])

        def fill(folder: Path) -> None:
            (folder / "timbre").write_bytes(
                save({name: np.array(own) for name, own in vars(measure()).items()})
            )

        key = hashlib.sha256(self.styles.tobytes() + "".join(script.symbols).encode()).hexdigest()[:20]
        folder = CachedFolder(f"{GRAPHS.name}-voices/{key}", fill, self.definition.name)
        try:
            return Timbre(**load_file(folder.fetch() / "timbre"))
        except MissingDownload:  # The cache cannot be written.
            return measure()
        except (OSError, SafetensorError):
            return Timbre(**load_file(folder.mend() / "timbre"))

    def script(self, words: Sequence[Word], direction: Direction) -> EarlyScript:
        text = "\n".join(self._transcribe(words, self.marks(words, direction), not direction.plain))
        return EarlyScript(rewritten(text, self.rewrites).split("\n"), self._ids, _OWN_SYMBOLS)
