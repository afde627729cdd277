"""The Python side of festival_scm/eclipse.scm: one process for each Festival, so that the model loads once.

Festival writes `request` and then a line on our standard input;
we write `reply` and then a full stop on standard output.
"""

import faulthandler
import sys
from bisect import bisect_right
from dataclasses import replace
from functools import cache
from itertools import accumulate
from pathlib import Path
from typing import Any

import numpy as np
import soundfile

from eclipse_ssml.document import Boundary
from eclipse_ssml.errors import EclipseError, describe
from eclipse_ssml.frontend import Frontend
from eclipse_ssml.intonation.phones import Phone
from eclipse_ssml.intonation.plan import LEAD_IN, Plan, Stretch, stretches
from eclipse_ssml.intonation.tones import pause_after
from eclipse_ssml.reading.decoding import decode
from eclipse_ssml.speech.definitions import Definition, find_voice
from eclipse_ssml.speech.engines import Engine, Recording
from eclipse_ssml.speech.engines.festival import read_segments
from eclipse_ssml.speech.retune import SPILL, tighten
from eclipse_ssml.speech.tuner import Tuner
from eclipse_ssml.writing import festival as utterance
from eclipse_ssml.writing.scheme import festival_tokens, scheme

_NEW_PARAGRAPH = 0.4
_PATIENCE = 900


@cache
def _frontend(lang: str, model: str) -> Frontend:
    return Frontend(lang, model or None)


@cache
def _dutch() -> Engine:
    return find_voice(None, "nl").start()


@cache
def _tuner(name: str, mean_pitch: float) -> Tuner:
    try:
        voice = find_voice(name)
    except EclipseError:
        voice = Definition(name, "festival", "en", name, 0.85 * mean_pitch)
    return Tuner(voice.pitch, voice.range)


class Bridge:
    def __init__(self, folder: Path) -> None:
        self._request, self._wave = folder / "request", folder / "sound.wav"
        self._reply = folder / "reply"
        self._stretches: list[Stretch] = []
        self._plans: list[Plan] = []
        self._lead_in = LEAD_IN

    def serve(self) -> None:
        print(end=".", flush=True)
        for line in sys.stdin:
            command, *arguments = line.rstrip("\n").split("\t")
            faulthandler.dump_traceback_later(_PATIENCE, exit=True)  # Festival must never wait for ever.
            try:
                reply = [True, getattr(self, f"_{command}")(*arguments)]
            except Exception as error:
                reply = [None, describe(error)]
            faulthandler.cancel_dump_traceback_later()
            self._reply.write_bytes(scheme(reply).encode(errors="replace") + b"\n")
            print(end=".", flush=True)

    def _read(self, lang: str, model: str) -> list[int]:
        """Analyse the text, and give the offset at which each of Festival's tokens starts."""
        sources = "".join(decode([b" " + self._request.read_bytes()])).split("\x1f")
        frontend = _frontend(lang, model)
        paragraphs = frontend.analyse("".join(sources)).paragraphs
        self._stretches = list(stretches(paragraphs, frontend.language))
        # Only the next utterance shows whether a paragraph has ended, and it starts with a pause.
        if self._stretches:
            self._stretches[-1].pause = pause_after(Boundary.STRONG) - LEAD_IN
        gap = sources[0][: len(sources[0]) - len(sources[0].lstrip())]
        self._lead_in = LEAD_IN + _NEW_PARAGRAPH * (gap.count("\n") > 1)
        return [0, *accumulate(map(len, sources))]

    def _marks(self, model: str) -> list[Any]:
        """For each token that is to be said: its name, punctuation and word, the token it came from, and the marks."""
        starts = self._read("en", model)
        listed: list[Any] = []
        spoken = (
            (s, word, text) for s in self._stretches for word, text in zip(s.words, s.tokens, strict=True)
        )
        for number, (stretch, word, text) in enumerate(spoken):
            marks = utterance.marks(word, stretch)
            own = [
                [*token, bisect_right(starts, word.start) - 1, "NB", "", ""]
                for token in festival_tokens(str(text), number)
            ]
            if own:
                own[-1][4:] = marks
            elif listed and word.boundary:
                listed[-1][4::2] = marks[::2]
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
        segments, tuner = read_segments(self._request), _tuner(voice, float(mean_pitch) or 120)
        recordings = [Recording(np.zeros(0), 16_000, phones) for phones in self._by_stretch(segments)]
        self._plans = list(map(tuner.plan, self._stretches, recordings))
        return self._timing(segments, self._plans)

    def _space(self, voice: str, mean_pitch: str) -> list[Any]:
        """After that, the exact silences: diphones sound on into a pause."""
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
        return self._timing(segments, self._render(_tuner(voice, 0), *self._recordings(segments)))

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

    def _dutch(self, model: str) -> list[Any]:
        self._read("nl", model)
        recordings = [_dutch().say(stretch.tokens, level=True) for stretch in self._stretches]
        plans = self._render(_tuner("espeak-nl", 0), recordings, _dutch().say([]).sample_rate)
        return utterance.describe(zip(self._stretches, plans, strict=True), self._lead_in)

    def _render(self, tuner: Tuner, recordings: list[Recording], rate: int) -> list[Plan]:
        tuned = list(map(tuner.tune, self._stretches, recordings))
        self._write([samples for samples, _ in tuned], rate)
        return [plan for _, plan in tuned]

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
