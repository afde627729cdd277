"""From a text to a sound file, in one call."""

from pathlib import Path
from typing import Any

from eclipse_ssml.document import Document
from eclipse_ssml.frontend import Frontend
from eclipse_ssml.intonation.phones import TimedWord
from eclipse_ssml.reading import open_source
from eclipse_ssml.reading.source import Source

from .audio import to_file
from .definitions import find_voice
from .voice import Voice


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
    if isinstance(text, Document):
        frontend, paragraphs = Frontend(lang or text.language, lazy=True, **options), iter(text.paragraphs)
    else:
        reading = open_source(Source("", format, texts=text))
        lang = lang or reading.language_or(
            voice.lang if isinstance(voice, Voice) else find_voice(voice).language
        )
        frontend = Frontend(lang, lazy=True, **options)
        paragraphs = frontend.paragraphs(reading)
    if not isinstance(voice, Voice):
        voice = Voice.load(voice, frontend.lang, rate=options.get("rate", "medium"))
    words = []
    with to_file(Path(path), voice.sample_rate) as write:
        for chunk in voice.speak(paragraphs, tune=tune, language=frontend.language):
            write(chunk.samples)
            words += chunk.words
    return words
