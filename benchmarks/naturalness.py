"""Each voice with our marks against its own prosody: python -m benchmarks.naturalness [VOICE...]

The tunes were shaped on texts/LANG.txt, so this reads texts/LANG-report.txt. The marks are those of `best`.
"""

import argparse
import copy
import time
from dataclasses import replace
from pathlib import Path
from unittest.mock import patch

import numpy as np
import parselmouth
from scipy.ndimage import median_filter

from eclipse_ssml import Accent, Document, Frontend, Paragraph, Voice
from eclipse_ssml.speech.plot import plot
from eclipse_ssml.speech.voice import _ROOM_TONE

from .acoustics import TEXTS, conditions, document, hear, listen, share

VOICES = ("piper-ljspeech", "en_GB-cori-high", "kokoro-en", "kokoro-nl", "kokoro-pt")
_PASSAGE = 25
"""The fewest seconds on which the quality can be judged."""


def joined(chunks):
    words = [timed for chunk in chunks for timed in chunk.words]
    return np.concatenate([chunk.samples for chunk in chunks]), chunks[0].sample_rate, words


def tones(chunk):
    """The times and semitones of a sentence's voiced frames."""
    sound = parselmouth.Sound(chunk.samples.astype(float), chunk.sample_rate)
    rough = sound.to_pitch(0.01, 60, 450).selected_array["frequency"]
    pitch = sound.to_pitch(0.01, 60, 2.5 * np.median(rough[rough > 0]))
    hertz = pitch.selected_array["frequency"]
    times, heights = chunk.start + pitch.xs()[hertz > 0], 12 * np.log2(hertz[hertz > 0])
    is_real = (
        abs(heights - median_filter(heights, 13, mode="mirror")) < 6
    )  # The rest are the tracker's errors.
    return times[is_real], heights[is_real]


def end_height(chunk):
    """The last 80 ms of voice, in semitones above the sentence's median."""
    heights = tones(chunk)[1]
    return float(np.median(heights[-8:]) - np.median(heights))


def highest_word(chunk):
    times, heights = tones(chunk)
    tracks = [heights[(times >= timed.start) & (times <= timed.end)] for timed in chunk.words]
    return chunk.words[
        int(np.argmax([np.percentile(track, 95) if len(track) else 0 for track in tracks]))
    ].word


def with_focus(sentences, lang):
    """In each, another of its longer words gets a strong emphasis."""
    sentences = copy.deepcopy(sentences)
    for number, sentence in enumerate(sentences):
        words = [word for word in sentence.words if len(word.text) > 3]
        word = words[number % len(words)]
        word.accent, word.delivery = Accent.POINTED, replace(word.delivery, focus=True)
    return Document(lang, [Paragraph(sentences)])


def questions(lang):
    return Frontend(lang, "fast").analyse((TEXTS / f"{lang}-questions.txt").read_text(encoding="utf-8"))


def timed_speech(voice, text, plain):
    """It has no room tone, so that the quality can be judged without that too."""
    start = time.process_time()
    with patch("eclipse_ssml.speech.voice._ROOM_TONE", 0):
        return list(voice.speak(text, plain=plain)), time.process_time() - start


def with_room_tone(chunk):
    noise = np.random.default_rng(0).standard_normal(len(chunk.samples), np.float32)
    return replace(chunk, samples=chunk.samples + _ROOM_TONE * noise)


def mean_quality(chunks):
    from .judges import quality

    samples, rate, _ = joined(chunks)
    passages = np.array_split(samples, max(1, len(samples) // (_PASSAGE * rate)))
    return np.mean([quality(passage, rate) for passage in passages])


def report(name, sentences, plots):
    from .judges import word_errors

    voice = Voice.load(name)
    text = document(voice.lang, sentences, "-report", "best")
    list(voice.speak(text.sentences[:1]))
    for label, (marked, plain) in conditions(text).items():
        bare, seconds = timed_speech(voice, marked, plain)
        chunks = list(map(with_room_tone, bare))
        sound = joined(chunks)
        print(f"{name:16} {label:6} {hear(*sound, voice.lang)}; {listen(*sound)}", flush=True)
        if label == "random":
            continue
        if plots and label == "ours":
            plot(*sound, plots / f"{name}.png", "png")
        ends = [-end_height(chunk) for chunk in chunks if "." in chunk.words[-1].word.after]
        print(
            f"{name:16} {label:6} quality {mean_quality(chunks):.2f}, without room tone {mean_quality(bare):.2f}, "
            f"word errors {word_errors(chunks, voice.lang):5.1%}, {len(text.words) / seconds:5.1f} words a second, "
            f"statements end low {share(ends, 0):4.0%} of {len(ends)}",
            flush=True,
        )
    if voice.lang == "en":
        rising = share([end_height(chunk) for chunk in voice.speak(questions("en"))], 0)
        focused = [
            highest_word(chunk).delivery.focus for chunk in voice.speak(with_focus(text.sentences[:20], "en"))
        ]
        print(
            f"{name:16} questions end high {rising:.0%}, the emphasis is the highest peak {np.mean(focused):.0%}"
        )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("voices", nargs="*", default=VOICES)
    parser.add_argument("--sentences", type=int, default=25)
    parser.add_argument("--plots", type=Path, help="a folder for plots of the pitch")
    arguments = parser.parse_args()
    for name in arguments.voices:
        report(name, arguments.sentences, arguments.plots)


if __name__ == "__main__":
    main()
