"""Our Kokoro beside its published graph on ONNX Runtime, both warm: python -m benchmarks.kokoro [VOICE...]

We are timed from text to sound. The published graph gets its phonemes ready made, at no cost, and keeps its own
prosody. The two take turns, a sentence at a time. `--no-judges` leaves out what needs benchmarks/judges.py.
"""

import argparse
import multiprocessing
import os
import subprocess
import time
from concurrent.futures import ProcessPoolExecutor
from itertools import accumulate
from statistics import median

import numpy as np
import onnxruntime

from eclipse_ssml import Frontend, Voice
from eclipse_ssml.phonetics.phones import TimedWord
from eclipse_ssml.speech.catalogue import find_voice
from eclipse_ssml.speech.engines import Direction, kokoro
from eclipse_ssml.speech.speaker import speaker_of
from eclipse_ssml.speech.voice import Chunk

from .acoustics import TEXTS
from .server import arrivals
from .speed import OURS

VOICES = ("af_bella", "am_michael", "bf_emma", "pf_dora", "kokoro-nl")
"""The decoder was developed with other voices, except for the last."""
LONG_SENTENCE = (
    "After the council had voted to close the library on Mondays, a group of retired teachers opened a reading room "
    "above the bakery, where children can now do their homework until their parents come home."
)


class Published:
    def __init__(self):
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = len(os.sched_getaffinity(0))
        self._session = onnxruntime.InferenceSession(kokoro.MODEL.fetch(), options)

    def say(self, voice, sentence):
        """The sound, and the seconds that it took."""
        engine = speaker_of(find_voice(voice.name)).engine
        inputs = engine.published_inputs(engine.script(sentence.words, Direction(plain=True)))
        start = time.perf_counter()
        (samples,) = self._session.run(None, inputs)
        words = [TimedWord(word, 0, 0) for word in sentence.words]
        return Chunk(samples.ravel(), voice.sample_rate, words, 0), time.perf_counter() - start


def race(names, words):
    """For each voice, both sides' sound and seconds."""
    published, results = Published(), {}
    for name in names:
        voice = Voice.load(name)
        frontend = Frontend(find_voice(name).tag)
        warm_up, *lines = (TEXTS / f"{voice.lang}-report.txt").read_text("utf-8").splitlines()
        totals = accumulate((len(line.split()) for line in lines), initial=0)
        sides = {"published": [], "ours": []}
        for line in [warm_up, *(line for line, total in zip(lines, totals, strict=False) if total < words)]:
            start = time.perf_counter()
            sentence = frontend.analyse(line).sentences[0]
            sides["ours"].append((*voice.speak([sentence]), time.perf_counter() - start))
            sides["published"].append(published.say(voice, sentence))
        results[name] = voice.lang, {side: list(zip(*own[1:], strict=True)) for side, own in sides.items()}
    return results


def first_sound(name):
    voice, published = Voice.load(name), Published()
    (sentence,) = Frontend("en").analyse(LONG_SENTENCE).sentences
    published.say(voice, Frontend("en").analyse("Good morning.").sentences[0])
    theirs = published.say(voice, sentence)[1]
    command = [*OURS, "serve", "--port", "0", "--lang", "en", "--voice", name]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
        try:
            address = server.stderr.readline().split("/")[2]
            runs = [arrivals(address, text, name) for text in ("Good morning.", *[LONG_SENTENCE] * 3)][1:]
        finally:
            server.terminate()
    ours = median(run[0][0] for run in runs)
    lead = min(run[0][0] + heard - arrived for run in runs for arrived, heard in run[1:])
    return f"first sound {ours:.2f} s, 1/{theirs / ours:.1f} of {theirs:.1f} s; least lead {lead:.2f} s"


def on_cores(cores, work, *arguments):
    context = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(1, context, os.sched_setaffinity, (0, cores)) as pool:
        return pool.submit(work, *arguments).result()


def judge(results):
    from .judges import quality, word_errors

    for name, (lang, sides) in results.items():
        for side, (chunks, _) in sides.items():
            samples = np.concatenate([chunk.samples for chunk in chunks])
            words = sum(len(chunk.words) for chunk in chunks)
            score, errors = quality(samples, chunks[0].sample_rate), word_errors(chunks, lang)
            print(f"{name:11} {side:9} quality {score:.2f}, word errors {errors:.1%} of {words}", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("voices", nargs="*", default=VOICES)
    parser.add_argument("--words", type=int, default=70, help="for each voice")
    parser.add_argument("--no-judges", action="store_true")
    arguments = parser.parse_args()
    every_core = sorted(os.sched_getaffinity(0))
    for cores in (every_core[:1], every_core):
        results = on_cores(cores, race, arguments.voices, arguments.words)
        for name, (_, sides) in results.items():
            (theirs, ours), sound = (sum(seconds) for _, seconds in sides.values()), sides["ours"][0]
            length = sum(len(chunk.samples) / chunk.sample_rate for chunk in sound)
            print(
                f"{len(cores)} cores, {name:11} {length:.0f} s in {ours:.1f} s, not {theirs:.1f}: {theirs / ours:.2f}"
            )
        print(f"{len(cores)} cores, {on_cores(cores, first_sound, 'kokoro-en')}", flush=True)
    if not arguments.no_judges:
        judge(results)


if __name__ == "__main__":
    main()
