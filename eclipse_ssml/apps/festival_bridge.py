"""The Python side of festival_scm/eclipse.scm: one process for each Festival, so that the model loads once.

Festival writes `request` and then a line on our standard input;
we write `reply` and then a full stop on standard output.
"""

import faulthandler
import os
import sys
from bisect import bisect_right
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from itertools import accumulate, pairwise
from pathlib import Path
from typing import Any

import numpy as np
import soundfile

from eclipse_ssml.document import USUAL_DELIVERY, Boundary
from eclipse_ssml.errors import EclipseError, describe
from eclipse_ssml.frontend import Frontend, speech_rate
from eclipse_ssml.intonation.phones import Phone
from eclipse_ssml.intonation.plan import Plan
from eclipse_ssml.intonation.stretches import LEAD_IN, Stretch, stretches
from eclipse_ssml.intonation.tones import NEW_PARAGRAPH, pause_after
from eclipse_ssml.languages import get_language
from eclipse_ssml.reading.decoding import decode
from eclipse_ssml.reading.text import read_plain
from eclipse_ssml.speech.definitions import Definition, find_voice
from eclipse_ssml.speech.engines import Recording
from eclipse_ssml.speech.engines.festival import read_segments
from eclipse_ssml.speech.praat import track_pitch
from eclipse_ssml.speech.silences import SPILL, tighten
from eclipse_ssml.speech.speaker import Said, Speaker
from eclipse_ssml.speech.tuner import TUNES, Tuner
from eclipse_ssml.writing import festival as utterance
from eclipse_ssml.writing.festival_phones import inventory, phone_set, word_classes
from eclipse_ssml.writing.phonetic import translated
from eclipse_ssml.writing.scheme import festival_tokens, scheme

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


@lru_cache(3)
def _speaker(name: str, lang: str) -> Speaker:
    definition = find_voice(name or None, lang)
    if definition.engine == "festival":
        raise EclipseError(f"{name} is Festival's own voice: select it, and call (eclipse_enable)")
    return Speaker(definition)


@cache
def _tuner(name: str, mean_pitch: float, tune: str) -> Tuner:
    try:
        voice = find_voice(name)
    except EclipseError:
        voice = Definition(name, "festival", "en", name, 0.85 * mean_pitch)
    return Tuner(voice.pitch, voice.range, tune or "hats")


class Bridge:
    def __init__(self, folder: Path) -> None:
        self._request, self._wave = folder / "request", folder / "sound.wav"
        self._reply = folder / "reply"
        self._settings = _Settings()
        self._memories: dict[Frontend, dict[Any, Any]] = {}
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

    def _read(self, lang: str, context: str, speed_is_ours: bool) -> list[int]:
        """Analyse the text, and give the offset at which each of Festival's tokens starts.

        `context` says whether the utterance stands alone, is a file's first, or goes on in that file.
        """
        header, _, text = self._request.read_bytes().partition(b"\x1e")
        self._settings = settings = _Settings(*map(os.fsdecode, header.split(b"\x1f")))
        if settings.tune not in ("", *TUNES):
            raise EclipseError(f"eclipse_tune must be {' or '.join(TUNES)}")
        sources = "".join(decode([b" " + text])).split("\x1f")
        frontend = _frontend(
            lang, settings, Path(settings.lexicon).stat().st_mtime if settings.lexicon else 0
        )
        self._memories = {} if context == "first" else self._memories
        memory = None if context == "alone" else self._memories.setdefault(frontend, {})
        passages = frontend.passages(read_plain(["".join(sources)], frontend.language), memory=memory)
        paragraphs = [paragraph for passage in passages for paragraph in passage.paragraphs]
        rate = speech_rate(settings.rate)
        for word in (word for paragraph in paragraphs for word in paragraph.words if speed_is_ours):
            word.delivery = replace(USUAL_DELIVERY, rate=rate)
        self._stretches = list(stretches(paragraphs, frontend.language, 1 if speed_is_ours else rate))
        # Only the next utterance shows whether a paragraph has ended, and it starts with a pause.
        if self._stretches:
            self._stretches[-1].pause = pause_after(Boundary.STRONG, rate) - LEAD_IN
        gap = sources[0][: len(sources[0]) - len(sources[0].lstrip())]
        self._lead_in = LEAD_IN + NEW_PARAGRAPH / rate * (gap.count("\n") > 1)
        return [0, *accumulate(map(len, sources))]

    def _marks(self, context: str) -> list[Any]:
        """For each token: its name, punctuation, word and phones, the token it came from, and the marks."""
        starts = self._read("en", context, speed_is_ours=True)
        listed: list[Any] = []
        spoken = (
            (s, word, text) for s in self._stretches for word, text in zip(s.words, s.tokens, strict=True)
        )
        for number, (stretch, word, text) in enumerate(spoken):
            marks = utterance.marks(word, stretch)
            own = [
                [*token, bisect_right(starts, word.start) - 1, "NB", "", ""]
                for token in festival_tokens(text, number)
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
        segments, tuner = read_segments(self._request), _tuner(voice, float(mean_pitch) or 120, "hats")
        self._plans = list(map(tuner.plan, self._stretches, self._by_stretch(segments)))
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
        segments, tuner = read_segments(self._request), _tuner(voice, 0, self._settings.tune)
        recordings, rate = self._recordings(segments)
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
        self._read(lang, context, speed_is_ours=False)
        speaker, language = _speaker(self._settings.voice, lang), get_language(lang)
        tune, rate = self._settings.tune or speaker.default_tune(language), speaker.engine.sample_rate
        ends = [number for number, stretch in enumerate(self._stretches, 1) if stretch.ends_sentence]
        said: list[Said] = []
        for start, end in pairwise([0, *ends]):
            said += speaker.say(self._stretches[start:end], tune, speech_rate(self._settings.rate))
        planned = []
        for stretch, part in zip(self._stretches, said, strict=True):
            plan = _heard(stretch, Recording(part.samples, rate, part.phones), speaker.tuners[tune])
            plan.phones = [own for phone in plan.phones for own in translated(phone, inventory(language))]
            planned.append((replace(stretch, pause=len(part.samples) / rate - plan.length), plan))
        sounds = [np.zeros(round(self._lead_in * rate)), *(part.samples for part in said)]
        soundfile.write(self._wave, np.concatenate(sounds).clip(-1, 1), rate)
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
