"""From a text to a sound file, or from a recording to its marks, in one call."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from eclipse_ssml.document import Document
from eclipse_ssml.phonetics.phones import TimedWord
from eclipse_ssml.reading import open_source
from eclipse_ssml.reading.source import Source
from eclipse_ssml.speech.voice import Voice

from .casting import cast
from .conversion import Choices

if TYPE_CHECKING:
    from eclipse_ssml.hearing.listener import Hearing
    from eclipse_ssml.hearing.recording import Recording


def speak(
    text: str | Document,
    path: str | Path,
    lang: str | None = None,
    voice: str | Voice | None = None,
    *,
    format: str | None = None,
    tune: str | None = None,
    **options: Any,
) -> list[TimedWord]:
    """Speaks a text into a .wav, .flac, .ogg, .opus or .mp3 file, and gives the words' times.

    Without `lang`, the language is the text's, or the voice's if the text could be in any. The options are those
    of `Frontend`.
    """
    choices = Choices(lang, **options)
    if isinstance(text, Document):
        if not isinstance(voice, Voice):
            voice = Voice.load(voice, lang or text.language, rate=choices.rate)
        return voice.save(text, Path(path), tune=tune)
    reading = open_source(Source("", format, texts=text))
    if isinstance(voice, Voice):
        frontend = choices.frontend_for(reading.language_or, voice.lang)
    else:
        frontend, definition = cast(choices, voice, reading.language_or)
        voice = Voice(definition, choices.rate)
    return voice.save(frontend.paragraphs(reading), Path(path), tune=tune)


def hear(
    recording: "Recording", text: str, lang: str | None = None, *, format: str | None = None, **options: Any
) -> "Hearing":
    """The marks that a reader made, in a sound file or an open one. The options are those of `Frontend`."""
    from eclipse_ssml.hearing.listener import Text, listen
    from eclipse_ssml.hearing.recording import decoded

    reading = open_source(Source("", format, texts=text))
    return listen(
        decoded(recording), Text.read(reading, Choices(lang, **options).frontend_for(reading.language_or))
    )
