"""A recording and its text in; the words' times and the reader's marks out."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import accumulate, groupby, pairwise

import numpy as np

from eclipse_ssml.document import Document, Sentence, Word
from eclipse_ssml.errors import EclipseError
from eclipse_ssml.frontend import Frontend
from eclipse_ssml.models import base
from eclipse_ssml.phonetics.phones import Interval, Phone, TimedWord
from eclipse_ssml.phonetics.pronouncer import pronouncer_for
from eclipse_ssml.reading import Reading

from .alignment import Disagreement, Spoken, align, align_within, disagreements, fits_along, timed_phones
from .cues import Utterance
from .frames import Frames, frames_of
from .marks import give_marks, heard_odds
from .network import Networks, load_networks
from .path import OTHER
from .sounds import SILENCE, phones_in

MOST_WORDS = 200_000
_ODDS_OF_A_MARK = 2.0
"""For a model that gives only marks, and for marked text."""
_LEAST_HEARD, _LEAST_FIT = 0.5, -1.4
"""A few words fit somewhere in almost any speech, but poorly."""
_FEWEST_FRAMES, _FEWEST_WORDS = 100, 2
_OVERRUN = _LEAST_SPEECH = 0.1


@dataclass
class Text:
    """A document with the marks that the front end predicts, and what a reader of it is expected to say."""

    document: Document
    priors: np.ndarray
    """For each word, the log odds of an accent and of a boundary."""
    spoken: list[Spoken]
    """Their phones count the words within the document."""
    given_phones: Sequence[Interval] | None = None
    """A forced aligner's. Its words then have their times already."""

    @classmethod
    def read(cls, reading: Reading, frontend: Frontend) -> "Text":
        document, priors = Document(frontend.lang, [], reading.title, reading.author), [np.zeros((0, 2))]
        for passage in frontend.passages(reading.batches(frontend.language), has_marks=reading.has_marks):
            document.paragraphs += passage.paragraphs
            priors.append(_priors(passage))
            if sum(map(len, priors)) > MOST_WORDS:
                raise EclipseError(
                    f"the text has more than the limit of {MOST_WORDS:,} words; give one chapter"
                )
        return cls(document, np.vstack(priors), list(spoken_in(document)), reading.phones)


def spoken_in(document: Document) -> Iterator[Spoken]:
    pronouncer = pronouncer_for(document.language)
    said = (sounds for sentence in document.sentences for sounds in pronouncer.sentence(sentence.words))
    for number, sounds in enumerate(said):
        yield from filter(None, (phones_in(part, number) for part in sounds.ipa.split()))


def _priors(passage: base.Passage) -> np.ndarray:
    marks = np.array([(bool(word.accent), bool(word.boundary)) for word in passage.words]).reshape(-1, 2)
    priors = np.where(marks, _ODDS_OF_A_MARK, -_ODDS_OF_A_MARK)
    for column, (name, question) in enumerate(
        (("accent_odds", base.ACCENT), ("boundary_odds", base.BOUNDARY))
    ):
        if hasattr(passage, name):
            priors[:, column] = getattr(passage, name)[:, question]
    return priors


@dataclass
class Hearing:
    """What a reader made of a text.

    hearing = eclipse_ssml.hear("take.wav", "De veerboot vaart niet.")
    print(eclipse_ssml.to_marked(hearing.document), *hearing.disagreements)
    """

    document: Document
    """With the reader's marks, and each word's `time`. A word that was left out has none, and keeps its prediction."""
    disagreements: list[Disagreement]
    sentences: list[list[TimedWord]] = field(repr=False)
    """The words with their phones. One that was not heard takes no time, where it stands."""
    predicted: list[Word] = field(repr=False)
    """The same words, with the marks that the text alone would get."""
    frames: Frames = field(repr=False)


def listen(samples: Iterator[np.ndarray], text: Text, networks: Networks | None = None) -> Hearing:
    """It fills in the text's own document. The samples are those of `recording.decoded`."""
    networks, words = networks or load_networks(), text.document.words
    if not text.spoken:
        raise EclipseError("its text has no words")
    frames, predicted = frames_of(samples, networks.sounds), [replace(word) for word in words]
    phones, found = _aligned(frames, text) if text.given_phones is None else (_within_words(frames, text), [])
    by_word = {number: list(own) for number, own in groupby(phones, lambda phone: phone.word)}
    for number, word in enumerate(words):
        word.time = (by_word[number][0].start, by_word[number][-1].end) if number in by_word else None
        word.accent_probability = None
    silences = _silences(words, found)
    sizes = accumulate((len(sentence.words) for sentence in text.document.sentences), initial=0)
    for first, last in pairwise(sizes):
        own = [replace(phone, word=n - first) for n in range(first, last) for phone in by_word.get(n, ())]
        if own:
            utterance = Utterance.of(words[first:last], own, frames)
            odds = heard_odds(utterance, networks.marks, text.priors[first:last])
            give_marks(words[first:last], utterance, odds, silences[first:last])
    if text.given_phones:
        by_word = _as_given(text.given_phones, by_word)
    return Hearing(text.document, found, list(_timed(text.document.sentences, by_word)), predicted, frames)


def _aligned(frames: Frames, text: Text) -> tuple[list[Phone], list[Disagreement]]:
    path, words = align(frames.fits, text.spoken), text.document.words
    found = list(disagreements(frames.fits, path, text.spoken, words))
    speech = (frames.fits.argmax(1) != SILENCE).mean() * frames.seconds
    text_share = 1 - sum(len(own.words) for own in found) / len({own[0].word for own in text.spoken})
    speech_share = 1 - sum(own.end - own.start for own in found if own.has_speech) / max(speech, 0.01)
    along = fits_along(frames.fits, path, text.spoken)[path >= 0]
    is_unlike = not text_share or max(text_share, speech_share) < _LEAST_HEARD or along.mean() < _LEAST_FIT
    # A word or two that fill the recording are too little to judge by.
    is_brief = 0 < len(along) < _FEWEST_FRAMES and OTHER not in path and len(words) <= _FEWEST_WORDS
    if is_unlike and not (is_brief and speech > _LEAST_SPEECH):
        raise EclipseError(
            "it does not sound like this text" if speech > _LEAST_SPEECH else "no speech can be heard in it"
        )
    return timed_phones(path, text.spoken), found


def _within_words(frames: Frames, text: Text) -> list[Phone]:
    words, phones = text.document.words, []
    for time, group in groupby(text.spoken, lambda own: words[own[0].word].time):
        assert time
        if time[1] > frames.seconds + _OVERRUN:
            raise EclipseError(
                f"it ends at {frames.seconds:g} s, but the TextGrid has words until {time[1]:g} s"
            )
        phones += align_within(frames.fits, list(group), *time)
    return phones


def _as_given(given: Sequence[Interval], ours: dict[int, list[Phone]]) -> dict[int, list[Phone]]:
    """The aligner's symbols can be of any alphabet, so each takes its kind from our phone at that time."""
    middles, by_word = [(own.start + own.end) / 2 for own in given], {}
    for number, phones in ours.items():
        inside = range(bisect_left(middles, phones[0].start), bisect_left(middles, phones[-1].end))
        by_word[number] = [
            replace(next(own for own in phones if own.end > middles[n]), symbol=given[n].label).between(
                *given[n][:2]
            )
            for n in inside
        ]
    return by_word


def _silences(words: Sequence[Word], found: Sequence[Disagreement]) -> list[float | None]:
    """After each word, until the next speech of any kind."""
    starts = sorted(
        [*(word.time[0] for word in words if word.time), *(own.start for own in found if own.has_speech)]
    )
    ends = (word.time[1] if word.time else np.inf for word in words)
    places = ((end, bisect_left(starts, end - 1e-6)) for end in ends)
    return [starts[place] - end if place < len(starts) else None for end, place in places]


def _timed(sentences: Sequence[Sentence], by_word: dict[int, list[Phone]]) -> Iterator[list[TimedWord]]:
    clock, number = 0.0, 0
    for sentence in sentences:
        timed = []
        for word in sentence.words:
            span = word.time if word.time and number in by_word else (clock, clock)
            timed.append(TimedWord(word, *span, by_word.get(number, [])))
            clock, number = timed[-1].end, number + 1
        yield timed
