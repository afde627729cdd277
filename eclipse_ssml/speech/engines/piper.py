"""Piper's neural voices, by name or by path."""

import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path

import numpy as np

from eclipse_ssml.errors import EclipseError, MissingPart, require
from eclipse_ssml.intonation.phones import Phone, Token, attribute
from eclipse_ssml.resources import HubFile
from eclipse_ssml.speech.definitions import PIPER_NAME, Definition

from . import Engine, Recording

_REPOSITORY = "rhasspy/piper-voices"
_REVISION = "787e2bde51f316fdd6727dbe37b765f37c766413"
_LOUDEST = 0.7


def _hub_files(name: str) -> list[HubFile]:
    parts = PIPER_NAME.fullmatch(name)
    if not parts:
        return []
    place = f"{parts['language']}/{parts['locale']}/{parts['speaker']}/{parts['quality']}/{name}.onnx"
    licence, advice = "under the licence in its MODEL_CARD", "--voice also takes the path of an .onnx file"
    return [HubFile(_REPOSITORY, place + end, _REVISION, licence, advice=advice) for end in ("", ".json")]


def _own_files(name: str) -> list[Path]:
    paths = [Path(name), Path(f"{name}.json")]
    for path in paths:
        if not path.is_file():
            raise MissingPart(f"{path}: this file of the Piper voice is missing")
    return paths


class Piper(Engine):
    @classmethod
    def check(cls, definition: Definition) -> None:
        require("piper", "piper")
        if not all(file.find() for file in _hub_files(definition.engine_voice)):
            raise MissingPart(f"it is fetched from {_REPOSITORY} on first use")
        if not _hub_files(definition.engine_voice):
            _own_files(definition.engine_voice)

    def __init__(self, definition: Definition) -> None:
        super().__init__(definition)
        piper = require("piper", "piper")
        require("onnx", "piper")
        files = [file.fetch() for file in _hub_files(definition.engine_voice)] or _own_files(
            definition.engine_voice
        )
        try:
            self._piper = piper.PiperVoice.load(*files, include_alignments=True)
        except Exception as error:  # From JSON, protobuf or ONNX Runtime.
            raise EclipseError(f"{files[0]}: not a Piper voice ({type(error).__name__})") from None
        self._settings = piper.SynthesisConfig(length_scale=self._piper.config.length_scale / definition.rate)
        self._ipa = lru_cache(1 << 12)(lambda text: "".join(self._phonemes(text)))
        self._peak = 0.0

    def say(self, tokens: Sequence[Token], level: bool = False) -> Recording:
        texts = list(map(str, tokens))
        rate, ids = self._piper.config.sample_rate, self._piper.config.phoneme_id_map
        symbols = self._phonemes(" ".join(texts))
        if not any(symbol.isalpha() for symbol in symbols):
            return Recording(np.zeros(0, np.float32), rate, [])
        samples, lengths = self._piper.phoneme_ids_to_audio(
            self._piper.phonemes_to_ids(symbols), self._settings, True
        )
        if lengths is None:
            raise EclipseError("this Piper voice does not report the lengths of its phonemes")
        # A blank follows each symbol, and holds the change from one sound to the next.
        places = np.cumsum([0, *(len(ids[symbol]) + len(ids["_"]) for symbol in ["^", *symbols])])[1:]
        times = ((np.cumsum(lengths)[places - 1] - lengths[places - 1] / 2) / rate).tolist()
        phones: list[Phone] = []
        for symbol, start, end in zip(symbols, times, times[1:], strict=False):
            if unicodedata.category(symbol[0]) in ("Ll", "Lo"):
                phones.append(Phone(symbol, phones[-1].end if phones else start, end))
            elif phones and symbol not in "ˈˌ":
                phones[-1].end = end
        attribute(phones, list(map(self._ipa, texts)))
        self._peak = max(self._peak, float(abs(samples).max()), 0.5)
        return Recording(samples * (_LOUDEST / self._peak), rate, phones)

    def reset(self) -> None:
        self._peak = 0.0

    def _phonemes(self, text: str) -> list[str]:
        known = self._piper.config.phoneme_id_map
        sentences = self._piper.phonemize(text.replace("[", " "))
        return [symbol for sentence in sentences for symbol in [" ", *sentence] if symbol in known][1:]
