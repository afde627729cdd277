"""How near each voice's melody is to real readers': python -m benchmarks.melody [VOICE...]

It is the correlation of their pitch along a time warp of MFCCs, on the sentences that are set aside.
"""

import argparse
from collections import defaultdict
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.fft import dct
from scipy.ndimage import median_filter
from scipy.spatial.distance import cdist
from scipy.stats import sem

from eclipse_ssml import Frontend, Voice
from eclipse_ssml.hearing.frames import pitch_of
from eclipse_ssml.hearing.recording import RATE, decoded
from eclipse_ssml.hearing.whisper import spectrum
from eclipse_ssml.languages import get_language
from eclipse_ssml.speech.audio import resampled
from eclipse_ssml.training.readers import read_clips

VOICES = (
    "espeak-nl",
    "kokoro-nl",
    "espeak-en",
    "festival-kal",
    "festival-slt",
    "piper-ljspeech",
    "kokoro-en",
)
_SILENCE = 10**-4
_FARTHEST, _LARGEST_JUMP = 11, 5
"""In semitones, from the median and from the frames around. The rest are creak, or the tracker's errors."""


@dataclass
class Track:
    """A sentence's frames, without the silent ones."""

    cepstra: np.ndarray
    tones: np.ndarray
    """In semitones, and NaN without voice."""

    @classmethod
    def of(cls, samples, rate=RATE):
        samples = resampled(samples, rate, RATE)
        powers = spectrum(samples)
        is_heard = powers.sum(1) > _SILENCE * powers.sum(1).max()
        cepstra = dct(np.log(powers[is_heard] + 1e-7 * powers.max()))[:, :13]
        tones = clear_tones(pitch_of(samples, len(powers))[is_heard])
        return cls((cepstra - cepstra.mean(0)) / cepstra.std(0), tones)


def clear_tones(hertz):
    tones, voiced = np.full(len(hertz), np.nan), np.flatnonzero(hertz)
    own = 12 * np.log2(hertz[voiced])
    is_clear = (abs(own - np.median(own)) < _FARTHEST) & (abs(own - median_filter(own, 21)) < _LARGEST_JUMP)
    tones[voiced[is_clear]] = own[is_clear]
    return tones


def warp(first, second):
    """The frames of each that are matched with each other, along the path of least distance."""
    distances = cdist(first, second)
    totals = np.full(np.add(distances.shape, 1), np.inf)
    totals[0, 0] = 0
    for row, own in enumerate(distances, 1):
        from_above = own + np.minimum(totals[row - 1, 1:], totals[row - 1, :-1])
        totals[row, 1:] = np.minimum.accumulate(from_above - own.cumsum()) + own.cumsum()
    path = [distances.shape]
    while path[-1] != (1, 1):
        row, column = path[-1]
        path.append(min((row - 1, column - 1), (row - 1, column), (row, column - 1), key=totals.__getitem__))
    return np.array(path[::-1]).T - 1


def correlation(first, second):
    own, other = warp(first.cepstra, second.cepstra)
    pairs = np.array([first.tones[own], second.tones[other]])
    return float(np.corrcoef(pairs[:, np.isfinite(pairs).all(0)])[0, 1])


@cache
def readings(lang, count=None, is_set_aside=True):
    """Each sentence's text, with one track for each who has read it."""
    takes = defaultdict(dict)
    for clip in (clip for clip in read_clips(get_language(lang)) if clip.is_set_aside == is_set_aside):
        takes[clip.letters][clip.reader] = clip
    return {
        next(iter(own.values())).text: [Track.of(np.concatenate(list(decoded(c.path)))) for c in own.values()]
        for own in list(takes.values())[:count]
    }


def nearness(voice, frontend, sentences, **options):
    """For each sentence, the mean over its readers."""
    scores = []
    for text, tracks in sentences.items():
        samples = np.concatenate([chunk.samples for chunk in voice.speak(frontend.analyse(text), **options)])
        said = Track.of(samples, voice.sample_rate)
        scores.append(np.mean([correlation(said, track) for track in tracks]))
    return np.array(scores)


def falling_line(track):
    """What a melody gets that knows nothing but that a sentence sinks."""
    voiced = np.flatnonzero(np.isfinite(track.tones))
    return float(np.corrcoef(-voiced, track.tones[voiced])[0, 1])


def with_error(values):
    return f"{np.mean(values):.2f} ± {sem(values):.3f}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("voices", nargs="*", default=VOICES)
    parser.add_argument("--sentences", type=int, help="default: all")
    parser.add_argument("--model", default="best")
    parser.add_argument("--tuning", action="store_true", help="use the sentences that are not set aside")
    arguments = parser.parse_args()
    languages = {}
    for voice in map(Voice.load, arguments.voices):
        sentences = languages[voice.lang] = readings(voice.lang, arguments.sentences, not arguments.tuning)
        frontend = Frontend(voice.lang, arguments.model)
        own, ours = (nearness(voice, frontend, sentences, plain=plain) for plain in (True, False))
        print(
            f"{voice.name:16} own {with_error(own)}, ours {with_error(ours)}, "
            f"gain {with_error(ours - own)}, of {len(own)} sentences",
            flush=True,
        )
    for lang, sentences in languages.items():
        lines = [np.mean(list(map(falling_line, tracks))) for tracks in sentences.values()]
        print(f"falling line, {lang} {with_error(lines)}")
        if between := [correlation(*tracks[:2]) for tracks in sentences.values() if len(tracks) > 1]:
            print(f"two readers, {lang}  {with_error(between)}, of {len(between)} sentences")


if __name__ == "__main__":
    main()
