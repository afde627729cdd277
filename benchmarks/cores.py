"""Three ways to spread a voice over all cores, warm: python -m benchmarks.cores [VOICE...]"""

import multiprocessing
import os
import sys
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial

from eclipse_ssml import Frontend, Voice
from eclipse_ssml.runtime import usable_cores

from .acoustics import TEXTS

SPAWN = multiprocessing.get_context("spawn")


def say(name, sentence):
    return sum(len(chunk.samples) / chunk.sample_rate for chunk in Voice.load(name).speak([sentence]))


def times_real_time(name, make_pool, workers):
    sentences = Frontend("en").analyse((TEXTS / "en-report.txt").read_text("utf-8")).sentences
    with make_pool(workers) as pool:
        list(pool.map(partial(say, name), sentences[:4]))
        start, seconds = time.perf_counter(), 0
        while time.perf_counter() - start < 10:
            seconds += sum(pool.map(partial(say, name), sentences))
        return seconds / (time.perf_counter() - start)


def main():
    cores = usable_cores()
    ways = {
        "one core": (1, ThreadPoolExecutor, 1),
        "one sentence on all cores": (cores, ThreadPoolExecutor, 1),
        "threads": (1, ThreadPoolExecutor, cores),
        "processes": (1, partial(ProcessPoolExecutor, mp_context=SPAWN), cores),
    }
    for name in sys.argv[1:] or ["kokoro-en", "piper-ljspeech", "espeak-en"]:
        for way, (threads, *pool) in ways.items():
            os.environ["OMP_NUM_THREADS"] = str(threads)
            with ProcessPoolExecutor(1, SPAWN) as fresh:
                speed = fresh.submit(times_real_time, name, *pool).result()
            print(f"{name}, {way}: {speed:.1f} times real time", flush=True)


if __name__ == "__main__":
    main()
