"""What the routes do, apart from HTTP. All of it runs in threads."""

from typing import Any

from eclipse_ssml.apps.allowance import MAX_HELD_SECONDS, check_length, within_limit
from eclipse_ssml.apps.conversion import FORMATS, Choices, Inputs, convert, write
from eclipse_ssml.apps.live import MAX_TEXT, Live, Speech
from eclipse_ssml.document import Paragraph
from eclipse_ssml.errors import EclipseError, naming
from eclipse_ssml.factors import speech_rate
from eclipse_ssml.languages import CODES, get_language
from eclipse_ssml.models import NAMES, default_model
from eclipse_ssml.reading import EXTENSIONS
from eclipse_ssml.reading.lexicon_files import parse_lexicon
from eclipse_ssml.reading.source import Source
from eclipse_ssml.speech.definitions import Definition
from eclipse_ssml.speech.exports import EXPORTS
from eclipse_ssml.text.lexicon import Lexicon
from eclipse_ssml.writing import Header, Output
from eclipse_ssml.writing.ssml.dialects import DIALECTS

from .requests import Body, SpeechRequest, TextRequest

MAX_SPOKEN_TEXT = 10_000
"""For an answer that is held whole. /v1/audio/speech streams, and takes MAX_TEXT."""
_LONGEST_ENTRY = 1_000
"""An entry of a lexicon is repeated for every word that it matches."""
NOT_UPLOADED = {
    "textgrid": "the studio opens no TextGrids; `eclipse-ssml FILE -f marked -o OUT.marked` makes a file that it does"
}
"""With the refusal of each. Praat reads TextGrids, and a bad one can crash it, and the server with it."""


class Service:
    def __init__(self, live: Live, has_book: bool = False) -> None:
        self.live, self._has_book = live, has_book
        self.prosody(TextRequest.model_validate({"text": "a", "lang": live.lang}))
        for definition in live.preferred:
            live.voice(definition)

    def options(self) -> dict[str, Any]:
        # The first voice of a language is the studio's default: the operator's, or else the plainest name.
        preferred = self.live.preferred
        voices = sorted(self.live.definitions(), key=lambda voice: "" if voice in preferred else voice.name)
        return {
            "languages": CODES,
            "language_names": {code: get_language(code).settings["name"] for code in CODES},
            "samples": {code: get_language(code).settings.get("sample", "") for code in CODES},
            "has_book": self._has_book,
            "models": list(NAMES),
            "dialects": list(DIALECTS),
            "extensions": [own for own, format in EXTENSIONS.items() if format not in NOT_UPLOADED],
            "voices": [{"name": voice.name, "lang": voice.language, "tag": voice.tag} for voice in voices],
            "defaults": {
                "lang": self.live.lang.partition("-")[0],
                "model": self.live.model or default_model(),
            },
        }

    def prosody(self, request: TextRequest) -> str:
        choose("format", request.format, FORMATS)
        choose("dialect", request.dialect, DIALECTS)
        if request.voice and not request.voice.isprintable():
            raise EclipseError("the voice's name holds a control character")
        output = Output(
            request.format, request.dialect, speech_rate(request.rate), request.voice, request.explain
        )
        if request.format not in EXPORTS:
            source = self._source(request, MAX_TEXT)
            return "".join(convert([source], self.choices(request), output, self.live.lang))
        # These formats start an engine, so they have the limits of speech, and no voice may be a path.
        paragraphs, header, _ = self._to_be_spoken(request)
        return "".join(write(list(within_limit(paragraphs, output.rate, MAX_HELD_SECONDS)), header, output))

    def speech(self, request: SpeechRequest) -> Speech:
        paragraphs, _, voice = self._to_be_spoken(request)
        speed = speech_rate(request.rate)
        return self.live.say(
            paragraphs, voice, speed, MAX_HELD_SECONDS, tune=request.tune, plain=request.plain
        )

    def _to_be_spoken(self, request: TextRequest) -> tuple[list[Paragraph], Header, Definition]:
        inputs = Inputs([self._source(request, MAX_SPOKEN_TEXT)])
        frontend, voice = self.live.cast(self.choices(request), request.voice, inputs.language)
        paragraphs = list(inputs.paragraphs(frontend))
        check_length(sum(len(word.text) for own in paragraphs for word in own.words), MAX_SPOKEN_TEXT)
        return paragraphs, inputs.header(frontend), voice

    def choices(self, request: TextRequest) -> Choices:
        if request.model is not None:
            choose("model", request.model, NAMES)
        rate, lexicon = speech_rate(request.rate), self.lexicon(request)
        phonemes = request.phonemes and request.format == "json"
        return self.live.choices(
            request.lang,
            request.model,
            rate=rate,
            verbatim=request.verbatim,
            explain=request.explain,
            lexicon=lexicon,
            phonemes=phonemes,
        )

    def lexicon(self, request: Body) -> Lexicon:
        """The server's own lexicon, with the request's entries on top."""
        if not request.lexicon:
            return self.live.lexicon
        with naming("lexicon"):
            text = request.lexicon if isinstance(request.lexicon, str) else "\n".join(request.lexicon)
            own = parse_lexicon(text)
            for said in (*own.respellings.values(), *own.pronunciations.values()):
                check_length(len(said), _LONGEST_ENTRY)
        return self.live.lexicon | own

    def _source(self, request: TextRequest, limit: int) -> Source:
        check_length(0 if request.source == "json" else len(request.text), limit)
        return Source.of_text(request.text, request.source)


def choose(what: str, name: str, choices: Any) -> None:
    if name not in choices:
        raise EclipseError(f"unknown {what} {name[:60]!r}; choose from {', '.join(choices)}")
