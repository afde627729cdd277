"""What each engine makes of its dialect, in English: python -m benchmarks.engines

It needs espeak-ng, flite, RHVoice with its voice slt, libttspico-utils, and gruut in the folder .venv/gruut.
Whisper counts the words that are lost. The rest is measured as a difference that one mark makes to a sentence.
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import soundfile
from rapidfuzz.distance import LCSseq

from eclipse_ssml import analyse, to_ssml
from eclipse_ssml.speech.praat import track_pitch

from .acoustics import document

ENGINES = {
    "espeak": ["espeak-ng", "-v", "en-us", "-m", "-w", "{out}"],
    "rhvoice": ["RHVoice-test", "-p", "slt", "-s", "-i", "{file}", "-o", "{out}"],
    "flite": ["flite", "-voice", "slt", "-ssml", "-f", "{file}", "-o", "{out}"],
    "pico": ["pico2wave", "-w", "{out}", "{text}"],
}
ROUTES = [*((engine, engine) for engine in ENGINES), ("espeak", "w3c"), ("flite", "w3c")]
FRAMES = [
    "{}Marianne{} will remain in *London. ///",
    "{}Nobody{} knew a *lawyer. ///",
    "{}Eleanor{} made a *lemon meringue. ///",
    "{}Miriam{} ran a *mile. ///",
    "{}Many{} will *never learn. ///",
]


def sound(engine, text):
    with tempfile.TemporaryDirectory() as folder:
        file, out = Path(folder, "in"), Path(folder, "out.wav")
        file.write_text(text, "utf-8")
        command = [part.format(file=file, out=out, text=text) for part in ENGINES[engine]]
        subprocess.run(command, input=text.encode(), check=True, capture_output=True)
        return soundfile.read(out)


def gruut_words(ssml):
    env = os.environ | {"PYTHONPATH": str(Path(sys.prefix, "gruut"))}
    command = [sys.executable, "-m", "gruut", "--language", "en-us", "--ssml"]
    lines = subprocess.run(command, input=ssml, env=env, capture_output=True, text=True, check=True).stdout
    return [word for line in lines.splitlines() for word in json.loads(line)["words"]]


def framed(frame, dialect, accent="", boundary=""):
    return to_ssml(analyse(frame.format(accent, boundary), "en", format="marked"), dialect)


def added_time(engine, dialect, frame, boundary):
    """Some engines' pauses are too noisy to find as silence."""
    (marked, rate), (plain, _) = (sound(engine, framed(frame, dialect, "*", own)) for own in (boundary, ""))
    return (len(marked) - len(plain)) / rate


def opening(samples, rate):
    """The pitch in semitones and the level in decibels of the first 0.3 seconds of voice."""
    times, hertz = track_pitch(samples, rate)
    start = round(times[hertz > 0][0] * rate)
    level = 20 * np.log10(samples[start : start + round(0.3 * rate)].std() / samples[-rate:].std())
    return np.array([12 * np.log2(np.percentile(hertz[hertz > 0][:30], 80)), level])


def words_lost(engine, dialect):
    """Of the sentences' words: how many Whisper misses without any markup, and with ours."""
    from .judges import plain_words, recognise

    text = document("en", 7)
    plain = " ".join(sentence.text for sentence in text.sentences)
    said = plain_words(plain, "en")
    forms = (plain if engine == "pico" else f"<speak>{plain}</speak>", to_ssml(text, dialect))
    heard = (plain_words(recognise(*sound(engine, form), "en"), "en") for form in forms)
    return " and ".join(str(len(said) - LCSseq.similarity(said, own)) for own in heard) + f" of {len(said)}"


def main():
    print(
        "| Engine | Dialect | Words lost, plain and ours | An accent adds | A boundary adds: weak, medium, strong |"
    )
    for engine, dialect in ROUTES:
        added = [
            opening(*sound(engine, framed(frame, dialect, "*")))
            - opening(*sound(engine, framed(frame, dialect)))
            for frame in FRAMES
        ]
        pauses = [
            np.median([added_time(engine, dialect, frame, mark) for frame in FRAMES])
            for mark in (" /", " //", " ///")
        ]
        semitones, decibels = np.median(added, 0)
        print(
            f"| {engine} | `{dialect}` | {words_lost(engine, dialect)} | {semitones:.1f} st, {decibels:.1f} dB "
            f"| {', '.join(f'{1000 * pause:.0f}' for pause in pauses)} ms |",
            flush=True,
        )
    text = document("en", 7)
    words = gruut_words(to_ssml(text, "gruut"))
    pauses = sorted({word["pause_after_ms"] or word["pause_before_ms"] for word in words} - {0})
    lost = len(text.words) - sum(word["is_spoken"] for word in words)
    print(f"| gruut, which makes no sound | `gruut` | {lost} | nothing | {pauses} ms |")


if __name__ == "__main__":
    main()
