"""Kokoro 82M. It predicts lengths, pitch and energy first, and its decoder follows them, so we set all three."""

import json
import os
import re
import tomllib
from collections.abc import Sequence
from functools import lru_cache, partial
from pathlib import Path

import numpy as np

from eclipse_ssml.document import Word
from eclipse_ssml.errors import EclipseError, MissingPart
from eclipse_ssml.intonation.stretches import is_short
from eclipse_ssml.languages import CODES, get_language
from eclipse_ssml.phonetics.espeak import EspeakProcess
from eclipse_ssml.phonetics.pronouncer import Pronouncer
from eclipse_ssml.phonetics.regions import region_of, rewritten
from eclipse_ssml.phonetics.transcription import Transcriber, from_dictionary
from eclipse_ssml.resources import CachedFolder, HubFile
from eclipse_ssml.runtime import start_session
from eclipse_ssml.speech.definitions import Definition

from . import Direction, Engine, Recording
from .kokoro_curves import steer
from .script import EarlyScript, voicing_of

_REPOSITORY, _REVISION = "onnx-community/Kokoro-82M-v1.0-ONNX", "1939ad2a8e416c0acfeecc08a694d14ef25f2231"
_MODEL, _SYMBOLS = (
    HubFile(_REPOSITORY, name, _REVISION, "Apache 2.0", sha256)
    for name, sha256 in (
        ("onnx/model.onnx", "8fbea51ea711f2af382e88c833d9e288c6dc82ce5e98421ea61c058ce21a34cb"),
        ("tokenizer.json", "77a02c8e164413299b4b4c403b14f8e0e1c1b727db4d46a09d6327b861060a34"),
    )
)
_CHECKSUMS = tomllib.loads(Path(__file__).with_name("kokoro_voices.toml").read_text("utf-8"))
_NAME = re.compile(r"(?:kokoro-)?(?P<blend>(?P<letter>[abefhijpz])[fm]_[a-z]+(?:[*+][\w.*+]+)?)")
_LENGTHS, _FRAMES = "/encoder/Div_output_0", "/encoder/Clip_output_0"
_PITCH, _ENERGY = "/encoder/F0_proj/Conv_output_0", "/encoder/N_proj/Conv_output_0"
_SOUNDS = "/encoder/MatMul_1_output_0"
_SYMBOL_FRAME = 0.025
_MOST_SYMBOLS, _STYLE_SIZE = 510, 256
_OWN_SYMBOLS = {"A": "eɪ", "I": "aɪ", "O": "oʊ", "Q": "əʊ", "W": "aʊ", "Y": "ɔɪ", "T": "ɾ", "ᵊ": "ə"}


def split_graph(path: Path, folder: Path) -> None:
    """Cuts the graph into the part that predicts and the part that speaks."""
    import onnx

    from .graphs import take_lengths

    model = onnx.load(path)
    tensors = {name for node in model.graph.node for name in node.output}
    if lacking := [name for name in (_LENGTHS, _FRAMES, _PITCH, _ENERGY, _SOUNDS) if name not in tensors]:
        raise EclipseError(f"this is not the graph of Kokoro 1.0: it lacks the tensor {lacking[0]}")
    take_lengths(model, _LENGTHS, [1, None])
    predicted = [_PITCH, _ENERGY, _SOUNDS]
    # The graph can be cut only at tensors whose types it declares. ONNX Runtime infers all the others.
    del model.graph.value_info[:]
    for name, shape in (dict.fromkeys(predicted, (1, None, None)) | {_FRAMES: None}).items():
        model.graph.value_info.append(onnx.helper.make_tensor_value_info(name, onnx.TensorProto.FLOAT, shape))
    extract = onnx.utils.Extractor(model).extract_model
    given = [entry.name for entry in model.graph.input]
    onnx.save(extract(given, [_FRAMES, *predicted]), folder / "predictor.onnx")
    onnx.save(extract(["style", *predicted], ["waveform"]), folder / "decoder.onnx")


GRAPHS = CachedFolder(
    f"kokoro/{_REVISION[:8]}-1", lambda folder: split_graph(_MODEL.mend(), folder), "Kokoro"
)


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
    folder = GRAPHS.fetch()
    try:
        return start_session(folder / "predictor.onnx"), start_session(folder / "decoder.onnx")
    except Exception:  # ONNX Runtime's errors have no common base.
        folder = GRAPHS.mend()
        return start_session(folder / "predictor.onnx"), start_session(folder / "decoder.onnx")


class Kokoro(Engine):
    is_neural = takes_pitch = True
    sample_rate = 24_000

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
        self._predictor, self._decoder = _sessions()

    def fits(self, words: Sequence[Word]) -> bool:
        if not is_short(words):
            return False
        # No letter gives more than a few symbols, so short sentences need no counting.
        return (
            sum(len(word.pronunciation or word.said) + 2 for word in words) < 60
            or len(self._script(words, Direction()).symbols) < _MOST_SYMBOLS
        )

    def say(self, words: Sequence[Word], direction: Direction) -> Recording:
        script = self._script(words, direction)
        if not script.phones:
            return self.silence()
        speed, style = self.definition.rate * direction.speed, self.styles[len(script.symbols) - 1][None]
        factors, least = script.lengths(direction.lengths and direction.lengths(script.phones))
        frames, pitch, energy, sounds = self._predictor.run(
            None,
            {
                "input_ids": np.array([[0, *map(self._ids.get, script.symbols), 0]]),
                "style": style,
                "speed": np.array([speed], np.float32),
                "factors": factors.astype(np.float32)[None],
                "least": (least / speed / _SYMBOL_FRAME).astype(np.float32)[None],
            },
        )
        edges = script.edges(frames.ravel() * _SYMBOL_FRAME)
        if direction.new_pitch:
            pitch, energy = steer(pitch, energy, script.timed_as_told(edges), direction.new_pitch)
        (samples,) = self._decoder.run(
            None, {"style": style, _PITCH: pitch, _ENERGY: energy, _SOUNDS: sounds}
        )
        phones = script.timed(edges, voicing_of(samples.ravel(), self.sample_rate))
        return Recording(samples.ravel(), self.sample_rate, phones)

    def _script(self, words: Sequence[Word], direction: Direction) -> EarlyScript:
        text = "\n".join(self._transcribe(words, self.marks(words, direction), not direction.plain))
        return EarlyScript(rewritten(text, self.rewrites).split("\n"), self._ids, _OWN_SYMBOLS)
