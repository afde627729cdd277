"""Finds accents, hats and pauses in the sound, by its pitch and by `hear`: python -m benchmarks.acoustics [VOICE...]"""

import copy
import random
import subprocess
import sys
import tempfile
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
import parselmouth
import soundfile

from eclipse_ssml import Accent, Boundary, Document, Frontend, to_ssml
from eclipse_ssml.hearing import listener
from eclipse_ssml.hearing.recording import RATE
from eclipse_ssml.intonation.tones import tune_mark
from eclipse_ssml.phonetics.phones import TimedWord, attribute, word_times
from eclipse_ssml.reading import open_source
from eclipse_ssml.reading.source import Source
from eclipse_ssml.speech.audio import resampled
from eclipse_ssml.speech.catalogue import find_voice
from eclipse_ssml.speech.engines.espeak import Espeak
from eclipse_ssml.speech.voice import Voice

TEXTS = Path(__file__).parent / "texts"
PAUSES = {Boundary.MEDIUM: 0.35, Boundary.STRONG: 0.5}
VOICES = ("espeak-nl", "espeak-en", "espeak-pt", "festival-kal", "festival-slt")
RAISED = 2
"""The semitones above the nearest unaccented words from which a word counts as raised."""
_SSML_AND_PHONEMES = 0x110


@dataclass
class Heard:
    """Semitones above the unaccented stretch beside each word, and seconds of error in each pause."""

    accents: list[float] = field(default_factory=list)
    others: list[float] = field(default_factory=list)
    plateaus: list[float] = field(default_factory=list)
    pause_errors: list[float] = field(default_factory=list)

    def __str__(self) -> str:
        return (
            f"raised: accents {share(self.accents, RAISED):4.0%} of {len(self.accents)}, "
            f"other words {share(self.others, RAISED):4.0%}, flat hats {share(self.plateaus, RAISED):4.0%}; "
            f"pauses within 50 ms {1 - share(list(map(abs, self.pause_errors)), 0.0501):6.1%}, "
            f"worst {1000 * max(self.pause_errors, key=abs):+.0f} ms"
        )


def share(values: list[float], least: float) -> float:
    return float(np.mean(np.array(values) >= least)) if len(values) else np.nan


def document(lang: str, sentences: int = 50, kind: str = "", model: str = "fast") -> Document:
    lines = (TEXTS / f"{lang}{kind}.txt").read_text(encoding="utf-8").splitlines()
    return Frontend(lang, model).analyse(" ".join(lines[:sentences]))


def with_random_accents(text: Document) -> Document:
    """Each sentence has as many accents as before, on any of its words."""
    text, chooser = copy.deepcopy(text), random.Random(0)
    for sentence in text.sentences:
        accents = [word.accent and Accent.POINTED for word in sentence.words]
        for word, accent in zip(sentence.words, chooser.sample(accents, len(accents)), strict=True):
            word.accent = accent
    return text


def conditions(text: Document) -> dict[str, tuple[Document, bool]]:
    """What a voice is to say, and whether in its own prosody. That one is scored against the text's marks too."""
    return {"own": (text, True), "ours": (text, False), "random": (with_random_accents(text), False)}


@dataclass
class Found:
    """Whether `hear` finds an accent, for each word that was given one and for each other word."""

    accents: list[bool]
    others: list[bool]

    def __str__(self) -> str:
        return f"heard: accents {np.mean(self.accents):4.0%}, other words {np.mean(self.others):4.0%}"


def hear(samples: np.ndarray, rate: int, words: list[TimedWord], lang: str) -> Found:
    """It gets only the plain text, so its prior leans towards the predicted accents."""
    source = Source("", "text", texts=" ".join(timed.word.written for timed in words))
    text = listener.Text.read(open_source(source), Frontend(lang, "fast"))
    heard = listener.listen(iter([resampled(samples, rate, RATE)]), text).document.words
    found = Found([], [])
    for timed, word in zip(words, heard, strict=True):
        (found.accents if timed.word.accent else found.others).append(bool(word.accent and word.time))
    return found


def silence_at(samples: np.ndarray, rate: int, time: float) -> float:
    """The length of the stretch around this time that stays 40 dB under the loudest 5 ms."""
    size = rate // 200
    levels = np.sqrt((samples[: len(samples) // size * size].reshape(-1, size) ** 2).mean(1))
    loud = np.concatenate([[-1], np.flatnonzero(levels > 0.01 * levels.max()), [len(levels)]])
    place = np.searchsorted(loud, time * rate / size)
    return float(loud[place] - loud[place - 1] - 1) * size / rate


def listen(samples: np.ndarray, rate: int, words: list[TimedWord]) -> Heard:
    sound = parselmouth.Sound(samples.astype(float), rate)
    rough = sound.to_pitch(0.01, 60, 450).selected_array["frequency"]
    pitch = sound.to_pitch(0.01, 60, 2.5 * np.median(rough[rough > 0]))  # A ceiling that suits the voice.
    times, hertz = pitch.xs(), pitch.selected_array["frequency"]

    def tones(start: float, end: float) -> np.ndarray:
        return 12 * np.log2(hertz[(times >= start) & (times <= end) & (hertz > 0)])

    tracks = [tones(timed.start, timed.end) for timed in words]
    low, rise = [], None
    hats = []
    for index, timed in enumerate(words):
        if timed.word.accent:
            hats += [(rise, index)] if rise is not None else []
            rise = index if timed.word.accent is Accent.FLAT_RISE else None
        elif rise is None and len(tracks[index]):
            low.append(index)

    sentences = np.cumsum([0, *(timed.word.boundary == Boundary.STRONG for timed in words)])

    def base(index: int) -> float:
        """Its own sentence comes first: the next one starts on a new pitch."""
        others = (other for other in low if other != index)
        beside = sorted(others, key=lambda other: (sentences[other] != sentences[index], abs(other - index)))[
            :2
        ]
        return float(np.median(np.concatenate([tracks[other] for other in beside])))

    heard = Heard()
    for index, (timed, track) in enumerate(zip(words, tracks, strict=True)):
        height = np.percentile(track, 95) - base(index) if len(track) else 0.0
        if timed.word.accent:
            heard.accents.append(height)
        elif index in low:
            heard.others.append(height)
        if timed.word.boundary in PAUSES and index + 1 < len(words):
            middle = (timed.end + words[index + 1].start) / 2
            heard.pause_errors.append(silence_at(samples, rate, middle) - PAUSES[timed.word.boundary])
    for rise, fall in hats:
        if len(between := tones(words[rise].end - 0.05, words[fall].start + 0.05)):
            heard.plateaus.append(float(np.median(between)) - base(rise))
    return heard


def speak(
    text: Document, voice: str, plain: bool = False, tune: str = "hats"
) -> tuple[np.ndarray, int, list[TimedWord]]:
    chunks = list(Voice(replace(find_voice(voice), rate=1)).speak(text, plain=plain, tune=tune))
    words = [timed for chunk in chunks for timed in chunk.words]
    return np.concatenate([chunk.samples for chunk in chunks]), chunks[0].sample_rate, words


def through_pipe(text: Document) -> tuple[np.ndarray, int, list[TimedWord]]:
    """The sound of the espeak dialect through the program. The library, given the same, tells the words' times."""
    ssml = to_ssml(text, "espeak")
    voice = replace(find_voice(None, text.language), rate=1)
    with tempfile.TemporaryDirectory() as folder:
        command = ["espeak-ng", "-v", voice.engine_voice, "-m", "-w", f"{folder}/out.wav"]
        subprocess.run(command, input=ssml.encode(), check=True)
        samples, rate = soundfile.read(f"{folder}/out.wav")
    engine = Espeak(voice)
    texts = [word.said + tune_mark(word) for word in text.words]
    phones, clock = [], 0.0
    for line in ssml.splitlines(keepends=True):
        recording = engine.synthesise(line, flags=_SSML_AND_PHONEMES)
        phones += [
            replace(phone, start=phone.start + clock, end=phone.end + clock) for phone in recording.phones
        ]
        clock += len(recording.samples) / rate
    attribute(phones, list(map(engine.transcribe, texts)))
    times = np.array(word_times(phones, len(texts))) * len(samples) / rate / clock
    return (
        samples,
        rate,
        [TimedWord(word, *span) for word, span in zip(text.words, times.tolist(), strict=True)],
    )


def through_module(text: str, voice: str, lang: str) -> tuple[np.ndarray, int, list[TimedWord]]:
    """One utterance of Festival's own, with eclipse.scm loaded."""
    from eclipse_ssml.files import bundled
    from eclipse_ssml.speech.engines.festival import read_segments
    from eclipse_ssml.speech.scheme import scheme

    with tempfile.TemporaryDirectory() as folder:
        script = f"""(load {scheme(str(bundled("festival_scm") / "eclipse.scm"))})
            (set! eclipse_model "fast") (voice_{voice}) (eclipse_enable)
            (set! utt (utt.synth (Utterance Text {scheme(text)})))
            (utt.save.wave utt "{folder}/out.wav" 'riff) (eclipse_write_segments utt "{folder}/segments")"""
        Path(folder, "script.scm").write_text(script, encoding="utf-8")
        subprocess.run(["festival", "-b", f"{folder}/script.scm"], check=True)
        samples, rate = soundfile.read(f"{folder}/out.wav")
        phones = read_segments(Path(folder, "segments"))
    words = Frontend(lang, "fast").analyse(text).words
    return (
        samples,
        rate,
        [TimedWord(word, *span) for word, span in zip(words, word_times(phones, len(words)), strict=True)],
    )


def main() -> None:
    for voice in sys.argv[1:] or VOICES:
        lang = find_voice(voice).language
        for label, (text, plain) in conditions(document(lang, kind="-report", model="best")).items():
            sound = speak(text, voice, plain)
            print(f"{voice:18} {label:6} {hear(*sound, lang)}; {listen(*sound)}", flush=True)
    english = " ".join(sentence.text for sentence in document("en", kind="-report").sentences)
    for voice in ("kal_diphone", "cmu_us_slt_arctic_hts"):
        print(f"{'module, ' + voice[:10]:18}", listen(*through_module(english, voice, "en")), flush=True)


if __name__ == "__main__":
    main()
