"""Decides the pitch of what an engine says, in either tune, and puts it on the sound where the engine cannot."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from eclipse_ssml.document import Word
from eclipse_ssml.intonation.hat_shape import BASE_PERCENTILE, fitted_shape
from eclipse_ssml.intonation.natural import Melody
from eclipse_ssml.intonation.plan import Length, Plan, drawn_pitch, lengths, make_plan, retimed
from eclipse_ssml.intonation.stretches import Stretch
from eclipse_ssml.phonetics.phones import Phone, syllabify

from .engines import Recording
from .overlap_add import overlap_add
from .periods import Periods, periods_of
from .praat import track_pitch
from .silences import faded_out, tighten

_USUAL_PITCH = 120.0
_LONGEST_BLIP, _HIGHEST_JUMP = 5, 1.5
_SMALL_MOVEMENT = 0.6
"""The most semitones of the engine's own quick movements that a drawn contour keeps."""


@dataclass
class Breath:
    """Some stretches that an engine says at once."""

    stretches: Sequence[Stretch]

    @cached_property
    def words(self) -> list[Word]:
        return [word for stretch in self.stretches for word in stretch.words]

    def lengths(self, phones: Sequence[Phone], language: str = "") -> list[Length]:
        return lengths(self.words, phones, fitted_shape(language))

    def by_stretch(self, phones: Sequence[Phone]) -> Iterator[tuple[Stretch, list[Phone]]]:
        """Each stretch with its own phones, which number their words from its start."""
        first = 0
        for stretch in self.stretches:
            own = range(first, first + len(stretch.words))
            copies = [phone.between(phone.start, phone.end) for phone in phones if phone.word in own]
            for phone in copies:
                phone.word -= first
            yield stretch, copies
            first = own.stop


def base_pitch(recording: Recording) -> float:
    """The line from which a voice's accents rise, in hertz."""
    hertz = track_pitch(recording.samples, recording.sample_rate)[1]
    return float(np.percentile(hertz[hertz > 0], BASE_PERCENTILE)) if hertz.any() else _USUAL_PITCH


@dataclass(frozen=True)
class Tuner:
    pitch: float
    """The base line in hertz."""
    range: float
    tune: str = "hats"
    language: str = ""
    """Whose hats it draws."""

    def new_pitch(
        self,
        breath: Breath,
        phones: Sequence[Phone],
        times: np.ndarray,
        hertz: np.ndarray,
        is_clear: np.ndarray,
    ) -> np.ndarray:
        """`hertz` is the engine's own pitch, or zero without voice. The tune is laid over the frames that are clear."""
        clear = _without_blips(np.flatnonzero(is_clear), hertz)
        if len(clear) < 3 or not phones:
            return hertz
        choose = self._natural if self.tune == "natural" else self._hats
        changes = choose(breath, phones, times[clear], 12 * np.log2(hertz[clear]))
        edges = [time for phone in phones for time in (phone.start + 0.01, phone.end - 0.01)]
        asked = np.interp(times, edges, np.repeat([breath.words[p.word].delivery.pitch for p in phones], 2))
        wanted = hertz * 2 ** ((np.interp(times, times[clear], changes) + asked) / 12)
        # Where a voice dies away its pitch jumps about, which would undo a final fall.
        wanted[clear[-1] :] = wanted[clear[-1]] * (hertz[clear[-1] :] > 0)
        return wanted

    def retune_breath(self, breath: Breath, recording: Recording) -> Recording:
        """For an engine that has taken the lengths, but not the pitch."""
        samples, rate = recording.samples, recording.sample_rate
        own = self._periods(recording)
        hertz = self.new_pitch(breath, recording.phones, own.times, own.hertz, own.is_clear)
        return replace(recording, samples=overlap_add(samples, rate, own.pulses, own.ratios(hertz)))

    def retune_stretch(self, stretch: Stretch, recording: Recording, rate: float = 1.0) -> Recording:
        """For an engine that has taken neither. The result has no silence at its edges or inside."""
        recording = tighten(recording)
        phones = retimed(stretch, recording.phones, fitted_shape(self.language), rate)
        if not phones or not phones[-1].end:
            return recording
        old, new = ([0.0, *(phone.end for phone in own)] for own in (recording.phones, phones))
        own, sample_rate = self._periods(recording), recording.sample_rate
        hertz = self.new_pitch(
            Breath([stretch]), phones, np.interp(own.times, old, new), own.hertz, own.is_clear
        )
        samples = overlap_add(recording.samples, sample_rate, own.pulses, own.even_ratios(hertz), old, new)
        return Recording(faded_out(samples, sample_rate), sample_rate, phones)

    def plan(self, stretch: Stretch, phones: Sequence[Phone]) -> Plan:
        return make_plan(stretch, phones, self.pitch, self.range, self.language)

    def targets(self, stretch: Stretch, phones: Sequence[Phone]) -> list[tuple[float, float]]:
        hats = fitted_shape(self.language)
        return drawn_pitch(stretch, phones, self.pitch, self.range, hats) if phones else []

    def _periods(self, recording: Recording) -> Periods:
        limits = max(45, 0.6 * self.pitch), max(300, 2.6 * self.pitch)
        return periods_of(recording.samples, recording.sample_rate, recording.level_period, *limits)

    def _natural(
        self, breath: Breath, phones: Sequence[Phone], times: np.ndarray, tones: np.ndarray
    ) -> np.ndarray:
        ends = np.cumsum([len(stretch.words) for stretch in breath.stretches]) - 1
        endings = {int(end): stretch.ending for end, stretch in zip(ends, breath.stretches, strict=True)}
        syllables = [syllable for syllable, _ in syllabify(phones, breath.words)]
        return Melody(breath.words, syllables, endings, times, tones).corrections()

    def _hats(
        self, breath: Breath, phones: Sequence[Phone], times: np.ndarray, tones: np.ndarray
    ) -> np.ndarray:
        phones = _voiced_parts(phones, times)
        targets = np.array([target for pair in breath.by_stretch(phones) for target in self.targets(*pair)])
        slow = np.convolve(np.pad(tones, 3, "edge"), np.ones(7) / 7, "valid")
        quick = np.where(abs(tones - slow) < 3, tones - slow, 0).clip(-_SMALL_MOVEMENT, _SMALL_MOVEMENT)
        return np.interp(times, targets[:, 0], 12 * np.log2(targets[:, 1])) + quick - tones


def _voiced_parts(phones: Sequence[Phone], voiced_times: np.ndarray) -> list[Phone]:
    """An engine counts the silence before a t or a k as part of the vowel."""
    lasts = voiced_times[np.maximum(0, np.searchsorted(voiced_times, [phone.end for phone in phones]) - 1)]
    return [
        phone.between(phone.start, max(last + 0.015, phone.start))
        if phone.sonorant and last + 0.015 < phone.end
        else phone
        for phone, last in zip(phones, lasts.tolist(), strict=True)
    ]


def _without_blips(frames: np.ndarray, hertz: np.ndarray) -> np.ndarray:
    """A tracker finds a few frames of false pitch in hiss and creak: very few, or far above the voice beside them."""
    runs = [run for run in np.split(frames, np.flatnonzero(np.diff(frames) > 1) + 1) if len(run) > 2]
    long = np.concatenate([frames[:0], *(run for run in runs if len(run) > _LONGEST_BLIP)])
    if len(long):
        jumps = hertz / np.interp(np.arange(len(hertz)), long, hertz[long])
        runs = [run for run in runs if len(run) > _LONGEST_BLIP or np.median(jumps[run]) < _HIGHEST_JUMP]
    return np.concatenate([frames[:0], *runs])
