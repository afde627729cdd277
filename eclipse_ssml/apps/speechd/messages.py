"""The sound of speech-dispatcher's messages, under its settings."""

import re
import unicodedata
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from html import unescape

import numpy as np

from eclipse_ssml.apps.allowance import in_short_parts
from eclipse_ssml.apps.live import Live
from eclipse_ssml.document import Accent, Boundary, Delivery, Sentence, Word
from eclipse_ssml.errors import EclipseError
from eclipse_ssml.intonation.stretches import LONGEST_BREATH
from eclipse_ssml.languages import CODES, Language, get_language
from eclipse_ssml.reading import open_source
from eclipse_ssml.reading.source import Source
from eclipse_ssml.speech.definitions import Definition
from eclipse_ssml.text.language_check import language_of

_MARK = re.compile(r'<mark name="([^"]*)"\s*/>')
_PUNCTUATION_LEFT_OUT = {"none": None, "some": ".,;:!?()[]{}\"'“”‘’«»-–—…", "most": ".,!?'’", "all": ""}
_VARIANTS = {
    "male2": ("m2", 98),
    "male3": ("m3", 80),
    "female1": ("f2", 165),
    "female2": ("f3", 180),
    "female3": ("f4", 170),
    "child_male": ("f5", 200),
    "child_female": ("f3", 230),
}
"""eSpeak NG's variant, and the base pitch, for each of speech-dispatcher's kinds of voice."""
_CAPITAL = 4.0
"""How many semitones higher a capital letter is said."""
_BETWEEN_LETTERS = 0.08
_TAIL = 0.03


@dataclass(frozen=True)
class Settings:
    """The fields have speech-dispatcher's names. The numbers run from -100 to 100."""

    rate: int = 0
    pitch: int = 0
    volume: int = 100
    language: str = ""
    voice: str = ""
    synthesis_voice: str = ""
    punctuation_mode: str = "none"
    spelling_mode: str = "off"
    cap_let_recogn: str = "none"

    def changed(self, name: str, value: str) -> "Settings":
        if isinstance(getattr(self, name, None), int):
            return replace(self, **{name: min(max(int(value), -100), 100)})  # type: ignore[arg-type]
        return replace(self, **{name: "" if value == "NULL" else value}) if name in vars(self) else self  # type: ignore[arg-type]

    @property
    def tag(self) -> str | None:
        """The language that the client has set, with its region, if it is one of ours."""
        found = re.match(r"([a-z]+)(?:[-_][a-z]{2}\b)?", self.language.lower())
        return found[0] if found and found[1] in CODES else None

    @property
    def speed(self) -> float:
        return float((4 if self.rate > 0 else 2.2) ** (self.rate / 100))


@dataclass
class Sound:
    samples: np.ndarray
    sample_rate: int
    marks: list[tuple[str, int]]
    """Each name with its place in the samples."""


class Reader:
    def __init__(self, live: Live) -> None:
        self.live = live
        self.key = lru_cache(512)(self._key)

    def warm_up(self) -> None:
        """Loads all that a message needs, so that the first one does not wait."""
        language_of("a", self.live.lang)
        list(self.text("<speak>1 a.</speak>", Settings(language=self.live.lang)))

    def text(self, ssml: str, settings: Settings) -> Iterator[Sound]:
        bare = unescape(re.sub(r"<[^<>]*>", "", ssml))
        definition = self._definition(settings)
        lang = definition.tag
        if not settings.tag and settings.spelling_mode != "on":
            lang = _language_of_message(ssml, bare, lang)
            definition = self._definition(replace(settings, language=lang))
        frontend = self.live.choices(lang, rate=settings.speed, verbatim=True).frontend()
        frontend.load()  # A missing model must not pass for a message that cannot be read.
        sentences: list[Sentence] = []
        if settings.spelling_mode != "on":
            with suppress(EclipseError):
                sentences = frontend.analyse(ssml, format="ssml").sentences
            with suppress(EclipseError):  # Not every client sends well-formed SSML.
                sentences = sentences or frontend.analyse(bare).sentences
        if sentences:
            for word in (word for sentence in sentences for word in sentence.words):
                _prepare(word, settings, frontend.language)
            parts = [part for sentence in sentences for part in in_short_parts(sentence, settings.speed)]
            yield from self._sounds(parts, definition, settings)
            return
        # The message is to be spelled, or holds nothing but punctuation.
        for piece in re.findall(r"<[^<>]*>|&#?\w+;|.", ssml, re.S):
            if mark := _MARK.fullmatch(piece):
                yield Sound(np.zeros(0), 0, [(mark[1], 0)])
            elif not piece.startswith("<") and (
                piece.strip() or not bare.strip() or settings.spelling_mode == "on"
            ):
                sound = self.key(unescape(piece), settings)
                pause = round(_BETWEEN_LETTERS / settings.speed * sound.sample_rate)
                yield replace(sound, samples=np.pad(sound.samples, (0, pause)))

    def _key(self, name: str, settings: Settings) -> Sound:
        """A character, or a key's name such as shift_a."""
        definition = self._definition(settings)
        language = get_language(definition.language)
        parts = [name] if len(name) == 1 else [part for part in name.split("_") if part] or ["_"]
        said = " ".join(_name_of(part, language) for part in parts)[:LONGEST_BREATH]
        is_capital = len(parts[-1]) == 1 and parts[-1].isupper()
        if is_capital and settings.cap_let_recogn == "spell":
            said = f"{language.data('characters').get('capital', '')} {said}"
        delivery = Delivery(pitch=_semitones(settings) + _CAPITAL * is_capital)
        word = Word(said, accent=Accent.POINTED, boundary=Boundary.STRONG, spoken=said, delivery=delivery)
        return next(self._sounds([Sentence([word])], definition, settings, live=False))

    def _sounds(
        self, sentences: list[Sentence], definition: Definition, settings: Settings, live: bool = True
    ) -> Iterator[Sound]:
        """Leaves out the silence before the first word and after the last."""
        voice, gain = self.live.voice(definition), (settings.volume + 100) / 200
        for number, chunk in enumerate(voice.speak(sentences, rate=settings.speed, live=live)):
            rate, first = (
                chunk.sample_rate,
                chunk.words[0].start if chunk.words and not number else chunk.start,
            )
            start, end = round((first - chunk.start) * rate), None
            if chunk.words and chunk.words[-1].word is sentences[-1].words[-1]:
                end = round((chunk.words[-1].end + _TAIL - chunk.start) * rate)
            marks = [(name, max(0, round((time - first) * rate))) for name, time in chunk.marks]
            yield Sound(chunk.samples[start:end] * gain, rate, marks)

    def _definition(self, settings: Settings) -> Definition:
        """A language or a voice that we lack, or none, gets the default."""
        try:
            definition = self.live.definition(settings.synthesis_voice, settings.tag)
        except EclipseError:
            definition = self.live.definition(None, settings.tag)
        if (
            definition.engine == "espeak"
            and settings.voice in _VARIANTS
            and "+" not in definition.engine_voice
        ):
            variant, pitch = _VARIANTS[settings.voice]
            return replace(definition, engine_voice=f"{definition.engine_voice}+{variant}", pitch=pitch)
        return definition


def _language_of_message(ssml: str, bare: str, default: str) -> str:
    """A screen reader refuses neither broken SSML nor a language that we lack."""
    with suppress(EclipseError):
        return open_source(Source.of_text(ssml, "ssml")).language_or(default)
    with suppress(EclipseError):
        return language_of(bare, default)
    return default


def _semitones(settings: Settings) -> float:
    return settings.pitch * (0.1 if settings.pitch > 0 else 0.06)


def _prepare(word: Word, settings: Settings, language: Language) -> None:
    """Gives a word its pitch, and the names of its punctuation. A screen reader never refuses a word, however long."""
    word.delivery = replace(word.delivery, pitch=word.delivery.pitch + _semitones(settings))
    said = word.text if word.spoken is None else word.spoken
    if (
        left_out := _PUNCTUATION_LEFT_OUT.get(settings.punctuation_mode)
    ) is not None and not word.pronunciation:
        before, after = (
            [_name_of(mark, language) for mark in marks if mark not in left_out + " "]
            for marks in (word.before, word.after)
        )
        said = " ".join([*before, said, *after])
    if said != word.text or len(said) > LONGEST_BREATH:
        word.spoken = said[: LONGEST_BREATH // 2] if len(said) > LONGEST_BREATH else said


def _name_of(key: str, language: Language) -> str:
    names, symbols = language.data("characters"), language.data("spoken").get("symbols", {})
    if name := names.get(key) or names.get(key.lower()) or symbols.get(key):
        return str(name)
    if len(key) > 1:
        return key.replace("-", " ")
    base, *marks = list(unicodedata.normalize("NFD", key))
    if marks and base.isascii():
        return " ".join([base.upper(), *(names.get(mark, "") for mark in marks)])
    return key.upper() if key.isalnum() else unicodedata.name(key, "?").lower()
