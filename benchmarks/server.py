"""The warm server: its first sound, and a minute under 16 clients: python -m benchmarks.server [VOICE]"""

import http.client
import json
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path
from statistics import median
from timeit import repeat

from eclipse_ssml import Frontend, Voice

from .acoustics import TEXTS
from .speed import OURS, first_words

CLIENTS = 16


def ask(address, text, voice, format):
    connection = http.client.HTTPConnection(address)
    body = json.dumps({"input": text, "voice": voice, "response_format": format}).encode()
    connection.request("POST", "/v1/audio/speech", body, {"Content-Type": "application/json"})
    return connection


def speech(address, text, voice, hangs_up=False):
    """The status, and the seconds until the first sound."""
    start = time.perf_counter()
    with closing(ask(address, text, voice, "wav")) as connection:
        response = connection.getresponse()
        response.read(100)
        seconds = time.perf_counter() - start
        if not hangs_up:
            response.read()
    return response.status, seconds


def arrivals(address, text, voice):
    """For each piece of the answer, when it came, and the seconds of sound before it."""
    start, pieces, size = time.perf_counter(), [], 0
    with closing(ask(address, text, voice, "pcm")) as connection:
        response = connection.getresponse()
        while piece := response.read1(1 << 20):
            pieces.append((time.perf_counter() - start, size / 48_000))
            size += len(piece)
    return pieces


def first_sound(address, name):
    voice = Voice.load(name)
    text = first_words((TEXTS / f"{voice.lang}.txt").read_text("utf-8").replace("\n", " "), 2_000)
    sentence = Frontend(voice.lang).analyse(text).sentences[:1]
    own = median(repeat(lambda: list(voice.speak(sentence, plain=True)), number=1, repeat=7))
    ours = []
    for _ in range(7):
        ours.append(speech(address, text, name, hangs_up=True)[1])
        time.sleep(2 * own + 0.1)  # The sentence that was under way is finished first.
    print(
        f"{name}: first sound after {median(ours) * 1000:.0f} ms, {median(ours) / own:.2f} times the engine's own"
    )


def under_load(address, process):
    lines, end = (TEXTS / "nl.txt").read_text("utf-8").splitlines(), time.monotonic() + 60

    def client(number):
        statuses = []
        while time.monotonic() < end:
            text = " ".join(lines) if number % 2 else lines[(number + len(statuses)) % len(lines)]
            statuses.append(speech(address, text, "espeak-nl", hangs_up=number % 2)[0])
        return statuses

    with ThreadPoolExecutor(CLIENTS) as pool:
        results, memory = pool.map(client, range(CLIENTS)), []
        for _ in range(6):
            time.sleep(10)
            memory.append(int(Path(f"/proc/{process.pid}/statm").read_text().split()[1]) // 256)
        statuses = [status for result in results for status in result]
    print(f"{len(statuses)} requests, {len(statuses) - statuses.count(200)} failed; MB every 10 s: {memory}")


def main():
    with subprocess.Popen([*OURS, "serve", "--port", "0"], stderr=subprocess.PIPE, text=True) as server:
        try:
            address = server.stderr.readline().split("/")[2]
            under_load(address, server)
            for name in sys.argv[1:] or ["espeak-nl", "piper-ljspeech"]:
                first_sound(address, name)
        finally:
            server.terminate()


if __name__ == "__main__":
    main()
