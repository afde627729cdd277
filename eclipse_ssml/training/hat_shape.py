"""Fits the `HatShape` to recordings of real speech. Their accents are those that `best` predicts."""

import json
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from functools import partial

import numpy as np
import soundfile
from scipy.optimize import least_squares

from eclipse_ssml.document import Boundary, Word, phrases
from eclipse_ssml.frontend import Frontend
from eclipse_ssml.intonation.contour import pitch_targets
from eclipse_ssml.intonation.hat_shape import HatShape, fitted_shape
from eclipse_ssml.intonation.tones import Ending, ending_of
from eclipse_ssml.phonetics.espeak import EspeakProcess
from eclipse_ssml.phonetics.phones import Phone, Syllable, attribute, syllabify
from eclipse_ssml.phonetics.transcription import Transcriber
from eclipse_ssml.resources import CachedFolder, unpack_repository
from eclipse_ssml.speech.praat import track_pitch

_FILES = r"metadata\.csv|[^/]*_align\.jsonl|verified/.*"
_LEAST_CORRELATION = 0.4
_BOUNDS = {
    "first_height": (0, 12),
    "downstep": (0.5, 1),
    "nuclear_height": (0, 12),
    "early_peak": (0.2, 1.5),
    "nuclear_peak": (0.2, 1.5),
    "rise_time": (0.05, 0.3),
    "fall_time": (0.05, 0.3),
    "declination": (0, 3),
    "final_low": (-6, 0),
    "continuation": (0, 8),
}


@dataclass
class Heard:
    """The speech between two pauses."""

    words: list[Word]
    ending: Ending
    syllables: list[tuple[Syllable, list[Phone]]]
    times: np.ndarray
    tones: np.ndarray

    def errors(self, shape: HatShape) -> np.ndarray:
        targets = pitch_targets(self.words, [syllable for syllable, _ in self.syllables], self.ending, shape)
        errors = self.tones - np.interp(self.times, *np.array(targets).T)
        return errors - errors.mean()

    def follows(self, shape: HatShape) -> bool:
        """Whether the speaker seems to have made the accents that were predicted."""
        return bool(np.corrcoef(self.tones, self.tones - self.errors(shape))[0, 1] > _LEAST_CORRELATION)


def read_speech(frontend: Frontend) -> Iterator[Heard]:
    repository, commit = frontend.language.training["recordings"].split("@")
    fill = partial(unpack_repository, repository, commit, _FILES)
    folder = CachedFolder(f"corpora/{repository.partition('/')[2]}", fill, repository).fetch()
    transcribe = Transcriber(EspeakProcess(frontend.language.code).ipa, frontend.language)
    texts = dict(line.split("|", 1) for line in (folder / "metadata.csv").read_text("utf-8").splitlines())
    for entry in map(json.loads, next(folder.glob("*_align.jsonl")).read_text("utf-8").splitlines()):
        path = folder / f"verified/{entry['id']}.flac"
        words = frontend.analyse(texts.get(entry["id"], "")).words
        aligned = [word["phones"] for word in entry["words"] if word["word"] != "<eps>"]
        if len(aligned) != len(words) or not path.exists():
            continue
        samples, rate = soundfile.read(path)
        times, hertz = track_pitch(samples, rate, floor=100)
        for span in phrases(words, Boundary.MEDIUM):
            phones = [_phone(phone, index - span.start) for index in span for phone in aligned[index]]
            # The aligner's own stress marks are often guesses.
            attribute(phones, transcribe([Word(words[index].text) for index in span], with_accents=False))
            inside = np.any([(times > p.start) & (times < p.end) for p in phones if p.sonorant], 0)
            # What lies further from the median is silence, creak or an error.
            inside &= abs(np.log2(hertz.clip(1) / np.median(hertz[hertz > 0]))) < 0.6
            if inside.sum() > 20:
                own, ending = words[span.start : span.stop], ending_of(words[span[-1]])
                syllables = syllabify(phones, [Word(word.text) for word in own])
                yield Heard(own, ending, syllables, times[inside], 12 * np.log2(hertz[inside]))


def _phone(entry: dict, word: int) -> Phone:
    return Phone(entry["phone"].lstrip("ˈˌ"), entry["start"], entry["start"] + entry["duration"], word)


def fit_hat_shape(speech: Sequence[Heard]) -> HatShape:
    def shape(values: np.ndarray) -> HatShape:
        return replace(fitted_shape(), least_height=0, **dict(zip(_BOUNDS, values.tolist(), strict=True)))

    lowest, highest = np.array(list(_BOUNDS.values())).T
    agreeing = [heard for heard in speech if heard.follows(shape((lowest + highest) / 2))]
    result = least_squares(
        lambda values: np.concatenate([heard.errors(shape(values)) for heard in agreeing]),
        (lowest + highest) / 2,
        bounds=(lowest, highest),
        x_scale=highest - lowest,
        diff_step=0.02,
        loss="soft_l1",
        max_nfev=20,
    )
    return replace(
        shape(result.x), weak_lengthening=_lengthening(speech), least_height=fitted_shape().least_height
    )


def _lengthening(speech: Sequence[Heard]) -> float:
    """The last rhyme before a weak boundary, against the same phones in words without a boundary."""
    lengths: dict[Boundary, dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))
    for heard in speech:
        for word, (syllable, phones) in {pair[0].word: pair for pair in heard.syllables}.items():
            if len(heard.words[word].text) > 3:
                for phone in (phone for phone in phones if phone.sonorant and phone.start >= syllable.vowel):
                    lengths[heard.words[word].boundary][phone.symbol].append(phone.end - phone.start)
    usual = {symbol: np.mean(own) for symbol, own in lengths[Boundary.NONE].items()}
    held = lengths[Boundary.WEAK].items()
    return float(np.mean([length / usual[s] for s, own in held if s in usual for length in own]))


def as_toml(shape: HatShape, source: str) -> str:
    lines = [f"# Fitted by the rebuild to {source}. intonation/hat_shape.py explains each value."]
    return "\n".join(lines + [f"{name} = {value:.2f}" for name, value in asdict(shape).items()]) + "\n"
