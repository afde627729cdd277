"""From a text to a sound file, in one call."""

from pathlib import Path
from typing import Any

from eclipse_ssml.document import Document
from eclipse_ssml.frontend import Frontend
from eclipse_ssml.phonetics.phones import TimedWord
from eclipse_ssml.reading import open_source
from eclipse_ssml.reading.source import Source
from eclipse_ssml.speech.catalogue import find_voice
from eclipse_ssml.speech.voice import Voice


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
        lang, paragraphs = lang or text.language, iter(text.paragraphs)
    else:
        reading = open_source(Source("", format, texts=text))
        lang = lang or reading.language_or(
            voice.lang if isinstance(voice, Voice) else find_voice(voice).language
        )
        paragraphs = Frontend(lang, lazy=True, **options).paragraphs(reading)
    if not isinstance(voice, Voice):
        voice = Voice.load(voice, lang, rate=options.get("rate", "medium"))
    return voice.save(paragraphs, Path(path), tune=tune)
