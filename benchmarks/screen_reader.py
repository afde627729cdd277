"""Our module beside speech-dispatcher's own for eSpeak NG: python -m benchmarks.screen_reader"""

import subprocess
import time
from contextlib import suppress
from statistics import median

from .speed import OURS

MODULES = {
    "eSpeak NG's": [
        "/usr/lib/speech-dispatcher-modules/sd_espeak-ng",
        "/etc/speech-dispatcher/modules/espeak-ng.conf",
    ],
    "ours": [*OURS, "speechd", "run"],
}
LONG = "<speak>" + "De veerboot naar Texel vaart vandaag niet, want het waait. " * 30 + "</speak>"


class Module:
    def __init__(self, command):
        self.process = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
        )
        self.send("INIT")
        self.until(b"299 ")
        self.block("AUDIO", "audio_output_method=server")
        self.until(b"203 ")
        self.block("SET", "language=nl")
        self.until(b"203 ")

    def send(self, text):
        self.process.stdin.write(text.encode() + b"\n")
        self.process.stdin.flush()

    def block(self, command, text):
        self.send(command)
        self.until(b"20")
        self.send(f"{text}\n.")

    def until(self, *starts):
        """The lines up to the first that starts so."""
        lines = []
        for line in self.process.stdout:
            lines.append(line)
            if line.startswith(starts):
                return lines
        raise RuntimeError("the module has ended")

    def first_sound(self, command, text):
        start = time.perf_counter()
        self.block(command, text)
        self.until(b"705 ")
        return time.perf_counter() - start

    def key(self, name):
        seconds = self.first_sound("CHAR", name)
        self.until(b"702 ")
        return seconds

    def stop(self):
        self.first_sound("SPEAK", LONG)
        start = time.perf_counter()
        self.send("STOP")
        self.until(b"703 ", b"702 ")
        return time.perf_counter() - start

    def close(self):
        with suppress(OSError), self.process:
            self.process.kill()


def main():
    for name, command in MODULES.items():
        module = Module(command)
        first, again = (median(map(module.key, "abcdefghijklmnopqrstuvwxyz")) for _ in range(2))
        stop = median(module.stop() for _ in range(9))
        print(
            f"{name:12} a new key {first * 1000:.1f} ms, again {again * 1000:.1f} ms, stop {stop * 1000:.1f} ms"
        )
        module.close()


if __name__ == "__main__":
    main()
