"""The Python side of festival_scm/eclipse.scm: one process for each Festival, so that the model loads once.

Festival writes `request` and then a line on our standard input;
we write `reply` and then a full stop on standard output.
"""

import faulthandler
import os
import sys
from bisect import bisect_right
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import accumulate, pairwise
from pathlib import Path
from typing import Any

import numpy as np
import soundfile

from eclipse_ssml.decoding import decode, well_formed
from eclipse_ssml.document import Sentence
from eclipse_ssml.errors import EclipseError, describe
from eclipse_ssml.factors import speech_rate
from eclipse_ssml.frontend import Frontend
from eclipse_ssml.intonation.contour import USUAL_RANGE
from eclipse_ssml.intonation.plan import Plan
from eclipse_ssml.intonation.stretches import LEAD_IN, Stretch, stretches
from eclipse_ssml.intonation.tones import tune_mark
from eclipse_ssml.languages import get_language
from eclipse_ssml.models.base import Memory
from eclipse_ssml.phonetics.phones import Phone, TimedWord
from eclipse_ssml.reading.text import read_plain
from eclipse_ssml.speech.catalogue import find_voice
from eclipse_ssml.speech.definitions import TUNES
from eclipse_ssml.speech.engines import Recording
from eclipse_ssml.speech.engines.festival import read_segments
from eclipse_ssml.speech.exports import festival as utterance
from eclipse_ssml.speech.exports.festival_phones import inventory, phone_set, word_classes
from eclipse_ssml.speech.exports.phonetic import translated
from eclipse_ssml.speech.praat import track_pitch
from eclipse_ssml.speech.scheme import festival_language, festival_tokens, scheme
from eclipse_ssml.speech.silences import SPILL, tighten
from eclipse_ssml.speech.speaker import speaker_of
from eclipse_ssml.speech.tuner import Tuner, base_pitch
from eclipse_ssml.speech.voice import Voice
from eclipse_ssml.text.sentences import is_scene_break

_PATIENCE = 900


@dataclass(frozen=True)
class _Settings:
    """The Scheme variables, in the order in which eclipse.scm writes them."""

    model: str = ""
    rate: str = "medium"
    tune: str = ""
    lexicon: str = ""
    voice: str = ""


@lru_cache(4)
def _frontend(lang: str, settings: _Settings, lexicon_time: float) -> Frontend:
    return Frontend(lang, settings.model or None, rate=settings.rate, lexicon=settings.lexicon or None)


def _tuner(name: str, usual_pitch: Callable[[], float], tune: str) -> Tuner:
    """For one of Festival's own voices, of which we may have no definition."""
    try:
        voice = find_voice(name)
    except EclipseError:
        return Tuner(usual_pitch(), USUAL_RANGE, tune or "hats", festival_language().code)
    return Tuner(voice.pitch or usual_pitch(), voice.range, tune or "hats", voice.language)


class Bridge:
    def __init__(self, folder: Path) -> None:
        self._request, self._wave = folder / "request", folder / "sound.wav"
        self._reply = folder / "reply"
        self._settings = _Settings()
        self._memories: dict[Frontend, Memory] = {}
        self._pitches: dict[str, float] = {}
        self._sentences: list[Sentence] = []
        self._stretches: list[Stretch] = []
        self._plans: list[Plan] = []
        self._lead_in, self._scene_has_ended = LEAD_IN, False

    def serve(self) -> None:
        print(end=".", flush=True)
        for line in sys.stdin:
            command, *arguments = line.rstrip("\n").split("\t")
            faulthandler.dump_traceback_later(_PATIENCE, exit=True)  # Festival must never wait for ever.
            try:
                reply = [True, getattr(self, f"_{command}")(*arguments)]
            except Exception as error:
                reply = [None, well_formed(describe(error))]
            faulthandler.cancel_dump_traceback_later()
            self._reply.write_bytes(scheme(reply).encode() + b"\n")
            print(end=".", flush=True)

    def _read(self, lang: str, context: str) -> list[int]:
        """Analyse the text, and give the offset at which each of Festival's tokens starts.

        `context` says whether the utterance stands alone, is a file's first, or goes on in that file.
        """
        header, _, data = self._request.read_bytes().partition(b"\x1e")
        self._settings = settings = _Settings(*map(os.fsdecode, header.split(b"\x1f")))
        if settings.tune not in ("", *TUNES):
            raise EclipseError(f"eclipse_tune must be {' or '.join(TUNES)}")
        sources = "".join(decode([b" " + data])).split("\x1f")
        frontend = _frontend(
            lang, settings, Path(settings.lexicon).stat().st_mtime if settings.lexicon else 0
        )
        self._memories = {} if context == "first" else self._memories
        memory = None if context == "alone" else self._memories.setdefault(frontend, frontend.new_memory())
        text = "".join(sources)
        paragraphs = [paragraph for batch in read_plain([text], frontend.language) for paragraph in batch]
        self._sentences = [sentence for paragraph in paragraphs for sentence in paragraph.sentences]
        if paragraphs:  # Only the next utterance shows whether a paragraph has ended.
            paragraphs[-1].may_go_on = True
            self._sentences[0].after_blank_line = text[: len(text) - len(text.lstrip())].count("\n") > 1
            self._sentences[0].after_scene_break |= self._scene_has_ended
        self._scene_has_ended = is_scene_break(text.rstrip().rpartition("\n")[2])
        list(frontend.passages([paragraphs], memory=memory))
        lack = sum(sentence.pause_before for sentence in self._sentences[:1])
        self._lead_in = LEAD_IN + lack / speech_rate(settings.rate)
        return [0, *accumulate(map(len, sources))]

    def _marks(self, context: str) -> list[Any]:
        """For each token: its name, punctuation, word and phones, the token it came from, and the marks."""
        starts = self._read(festival_language().code, context)
        rate = speech_rate(self._settings.rate)
        for word in (word for sentence in self._sentences for word in sentence.words):
            word.delivery = replace(word.delivery, rate=rate)
        self._stretches = [stretch for own in self._sentences for stretch in stretches(own.words, 1)]
        for last in self._stretches[-1:]:
            last.pause = max(0, last.pause - LEAD_IN)  # The next utterance begins with that silence.
        listed: list[Any] = []
        spoken = ((stretch, word) for stretch in self._stretches for word in stretch.words)
        for number, (stretch, word) in enumerate(spoken):
            marks = utterance.marks(word, stretch)
            own = [
                [*token, bisect_right(starts, word.start) - 1, "NB", "", ""]
                for token in festival_tokens(word, tune_mark(word), number)
            ]
            if own:
                own[-1][5:] = marks
            elif listed and word.boundary:
                listed[-1][5::2] = marks[::2]
            listed += own
        return listed

    def _by_stretch(self, segments: list[Phone]) -> list[list[Phone]]:
        starts = [0, *accumulate(len(stretch.words) for stretch in self._stretches)]
        groups: list[list[Phone]] = [[] for _ in self._stretches]
        for phone in segments:
            if phone.word >= 0:
                number = bisect_right(starts, phone.word) - 1
                groups[number].append(replace(phone, word=phone.word - starts[number]))
        return groups

    def _tune(self, voice: str, mean_pitch: str) -> list[Any]:
        """Durations and targets, for a voice that follows them."""
        segments, tuner = (
            read_segments(self._request),
            _tuner(voice, lambda: 0.85 * (float(mean_pitch) or 120), "hats"),
        )
        self._plans = list(map(tuner.plan, self._stretches, self._by_stretch(segments)))
        return self._timing(segments, self._plans)

    def _space(self, voice: str, mean_pitch: str) -> list[Any]:
        """Trims the sound and puts in the exact pauses, because diphones run on into a silence."""
        segments = read_segments(self._request)
        recordings, rate = self._recordings(segments)
        tight, plans = list(map(tighten, recordings)), []
        for recording, plan in zip(tight, self._plans, strict=True):
            old, new = ([0, *(phone.end for phone in phones)] for phones in (plan.phones, recording.phones))
            plans.append(
                Plan(
                    recording.phones, [(float(np.interp(at, old, new)), hertz) for at, hertz in plan.targets]
                )
            )
        self._write([recording.samples for recording in tight], rate)
        return self._timing(segments, plans)

    def _retune(self, voice: str, mean_pitch: str) -> list[Any]:
        """For a voice that makes its own tune, which is then replaced in the sound."""
        segments = read_segments(self._request)
        recordings, rate = self._recordings(segments)
        whole = Recording(np.concatenate([np.zeros(1), *(own.samples for own in recordings)]), rate, [])
        tuner = _tuner(voice, lambda: self._pitches.setdefault(voice, base_pitch(whole)), self._settings.tune)
        tuned = list(map(tuner.retune_stretch, self._stretches, recordings))
        self._write([recording.samples for recording in tuned], rate)
        return self._timing(
            segments, [_heard(*pair, tuner) for pair in zip(self._stretches, tuned, strict=True)]
        )

    def _recordings(self, segments: list[Phone]) -> tuple[list[Recording], int]:
        samples, rate = soundfile.read(self._wave, dtype="float32")
        spoken = [segment for segment in segments if segment.word >= 0]
        recordings, done = [], 0
        for phones in self._by_stretch(segments):
            first, done = done, done + len(phones)
            start = end = 0.0
            if phones:  # With what spills over, up to halfway to the neighbours.
                start, end = max(0, phones[0].start - SPILL), phones[-1].end + SPILL
                if first:
                    start = max(start, (spoken[first - 1].end + phones[0].start) / 2)
                if done < len(spoken):
                    end = min(end, (spoken[done].start + phones[-1].end) / 2)
            moved = [replace(phone, start=phone.start - start, end=phone.end - start) for phone in phones]
            recordings.append(Recording(samples[round(start * rate) : round(end * rate)], rate, moved))
        return recordings, rate

    def _phones(self, lang: str) -> list[Any]:
        return [phone_set(get_language(lang)), word_classes(get_language(lang))]

    def _speak(self, context: str, lang: str) -> list[Any]:
        """The whole utterance, in one of our own voices."""
        self._read(lang, context)
        definition, tune = find_voice(self._settings.voice or None, lang), self._settings.tune or None
        if definition.engine == "festival":
            raise EclipseError(
                f"{definition.name} is Festival's own voice: select it, and call (eclipse_enable)"
            )
        voice, phones = Voice(definition, self._settings.rate), inventory(get_language(lang))
        chunks, rate = list(voice.speak(self._sentences, tune=tune)), voice.sample_rate
        edge = round(LEAD_IN * rate)  # The next utterance begins with this silence.
        samples = np.concatenate([chunk.samples for chunk in chunks])[:-edge] if chunks else np.zeros(edge)
        waiting = np.zeros(round((self._lead_in - LEAD_IN) * rate))
        soundfile.write(self._wave, np.concatenate([waiting, samples]), rate)
        planned, tuner = [], speaker_of(definition).tuner(tune)
        for stretch, recording in _as_stretches(
            [timed for chunk in chunks for timed in chunk.words], samples, rate
        ):
            plan = _heard(stretch, recording, tuner)
            plan.phones = [own for phone in plan.phones for own in translated(phone, phones)]
            planned.append((replace(stretch, pause=len(recording.samples) / rate - plan.length), plan))
        return utterance.describe(planned, self._lead_in)

    def _write(self, sounds: list[np.ndarray], rate: int) -> None:
        paused = [
            np.pad(sound, (0, round(s.pause * rate)))
            for sound, s in zip(sounds, self._stretches, strict=True)
        ]
        soundfile.write(
            self._wave, np.concatenate([np.zeros(round(self._lead_in * rate)), *paused]).clip(-1, 1), rate
        )

    def _timing(self, segments: list[Phone], plans: list[Plan]) -> list[Any]:
        """The new end of each of Festival's segments, and the targets."""
        spans, targets, clock = [], [], self._lead_in
        for stretch, plan in zip(self._stretches, plans, strict=True):
            spans += [(clock + phone.start, clock + phone.end) for phone in plan.phones]
            targets += [(clock + time, hertz) for time, hertz in plan.targets]
            clock += plan.length + stretch.pause
        ends, done = [], 0
        for segment in segments:
            done += segment.word >= 0
            ends.append(
                spans[done - 1][1] if segment.word >= 0 else spans[done][0] if done < len(spans) else clock
            )
        return [ends, targets]


def _as_stretches(
    words: list[TimedWord], samples: np.ndarray, rate: int
) -> Iterator[tuple[Stretch, Recording]]:
    """What a voice has said, cut after each pause. The phones' times count from their stretch's start."""
    ends = [end for end, timed in enumerate(words, 1) if timed.word.ends_clause or end == len(words)]
    times = [LEAD_IN, *(words[end].start for end in ends[:-1]), len(samples) / rate]
    for (first, stop), (start, end) in zip(pairwise([0, *ends]), pairwise(times), strict=False):
        phones = [
            replace(phone, start=max(0, phone.start - start), end=phone.end - start, word=number)
            for number, timed in enumerate(words[first:stop])
            for phone in timed.phones
        ]
        sound = samples[round(start * rate) : round(end * rate)]
        yield Stretch([timed.word for timed in words[first:stop]], 0), Recording(sound, rate, phones)


def _heard(stretch: Stretch, recording: Recording, tuner: Tuner) -> Plan:
    """With the targets that were drawn, or else the pitch that is measured in each vowel."""
    phones = recording.phones
    if tuner.tune == "natural" and phones:
        times, hertz = track_pitch(recording.samples, recording.sample_rate)
        middles = [(phone.start + phone.end) / 2 for phone in phones if phone.vowel and hertz.any()]
        if middles:
            return Plan(
                phones,
                [(time, float(np.interp(time, times[hertz > 0], hertz[hertz > 0]))) for time in middles],
            )
    return Plan(phones, tuner.targets(stretch, phones))
