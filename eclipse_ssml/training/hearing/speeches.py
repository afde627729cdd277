"""What hearing learns from: real readers, and our voices saying marks that their text would not get."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import cycle

import numpy as np

from eclipse_ssml.document import Accent, Boundary, Document, Paragraph, Sentence, Tone, unmarked
from eclipse_ssml.frontend import Frontend
from eclipse_ssml.hearing.listener import Text, spoken_in
from eclipse_ssml.hearing.recording import RATE, decoded
from eclipse_ssml.languages import fold
from eclipse_ssml.phonetics.phones import Interval
from eclipse_ssml.reading import open_source
from eclipse_ssml.reading.source import Source
from eclipse_ssml.speech.audio import resampled
from eclipse_ssml.speech.voice import Voice
from eclipse_ssml.training.data import Data, shuffled
from eclipse_ssml.training.readers import read_clips

_WORDS = range(4, 15)


@dataclass
class Speech:
    speaker: str
    samples: np.ndarray
    text: Text
    is_real: bool
    """A real reader's marks are unknown, so its text has predicted ones."""
    aligned: Sequence[Interval] = ()


def real_speech(frontend: Frontend) -> Iterator[Speech]:
    @cache
    def read(text: str) -> Text:
        return Text.read(open_source(Source("", "text", texts=text)), frontend)

    one_take = {
        (clip.reader, clip.text): clip for clip in read_clips(frontend.language) if not clip.is_set_aside
    }
    for clip in one_take.values():
        aligned = [phone for word in clip.aligned for phone in word]
        yield Speech(clip.reader, np.concatenate(list(decoded(clip.path))), read(clip.text), True, aligned)


def our_speech(data: Data, random: np.random.Generator) -> Iterator[Speech]:
    """The language lists the voices, each with its number of sentences."""
    texts = data.reference("training")
    sentences = [own for text in texts for paragraph in text.paragraphs for own in paragraph.sentences]
    waiting = cycle(shuffled([own for own in sentences if len(own.words) in _WORDS]))
    for name, count in data.language.training.get("voices_to_hear", {}).items():
        voice = Voice.load(name, data.code)
        frontend = Frontend(data.code, "punctuation")
        for _, sentence in zip(range(count), waiting, strict=False):
            document = _with_other_marks(sentence, frontend, random)
            tune = "natural" if voice.is_neural and random.random() < 0.3 else "hats"
            (chunk,) = voice.speak(document, tune=tune, rate=random.uniform(0.85, 1.2))
            samples = resampled(
                chunk.samples[: round((chunk.words[-1].end + 0.1) * chunk.sample_rate)],
                chunk.sample_rate,
                RATE,
            )
            yield Speech(
                name,
                samples,
                Text(document, np.zeros((len(document.words), 2)), list(spoken_in(document))),
                False,
            )


def _with_other_marks(sentence: Sentence, frontend: Frontend, random: np.random.Generator) -> Document:
    paragraph = unmarked(Paragraph([sentence]))
    for word, before in zip(paragraph.words, sentence.words, strict=True):
        chance = 0.08 if fold(word.text) in frontend.language.function_words else 0.5
        word.accent = Accent.POINTED if random.random() < chance else None
        if random.random() < (0.6 if before.boundary else 0.06):
            word.boundary = Boundary.WEAK if random.random() < 0.6 else Boundary.MEDIUM
    paragraph.words[-1].boundary = Boundary.STRONG
    frontend.take_marks([paragraph])
    paragraph.words[-1].tone = Tone.RISE if random.random() < 0.25 else Tone.FALL
    return Document(frontend.lang, [paragraph])
