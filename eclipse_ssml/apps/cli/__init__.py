"""The command line. Each command is a module with `configure(parser)` and `run(arguments)`."""

import argparse
import gc
import importlib
import logging
import os
import signal
import sys
from collections import deque
from collections.abc import Sequence

from eclipse_ssml.errors import describe

COMMANDS = {
    "speak": "speak text with our pitch and timing",
    "book": "make an audiobook with chapters, and keep its corrections",
    "words": "list the words whose sound is a guess, as lines for a lexicon",
    "hear": "find the accents and boundaries that a reader made in a recording",
    "voices": "list the voices, or render the test sentences",
    "festival-path": "print the folder that holds eclipse.scm",
    "models": "list the models, or fetch what they need and mend the cache",
    "evaluate": "score accents and boundaries against a reference",
    "train": "train a model on a labelled corpus",
    "batch": "convert a folder or a manifest, on all cores",
    "serve": "run the HTTP server and the studio",
    "speechd": "install, or run, the module for speech-dispatcher",
    "listening": "make, export and analyse listening tests",
}


class _EachMessageOnce(logging.StreamHandler):
    """What holds for each line or item of a run is said only for the first."""

    def __init__(self) -> None:
        super().__init__()
        self._said: deque[str] = deque(maxlen=100)

    def emit(self, record: logging.LogRecord) -> None:
        if record.getMessage() not in self._said:
            self._said.append(record.getMessage())
            super().emit(record)


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    command = words.pop(0) if words and words[0] in COMMANDS else None
    # The matrices are small, so more threads only cost time to start and to wait.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(20_000)  # Words are many and short-lived, and seldom in cycles.
    logging.basicConfig(format="eclipse-ssml: %(message)s", handlers=[_EachMessageOnce()])
    _leave_cleanly_on_signals()
    try:
        module = importlib.import_module(f"{__name__}.{(command or 'convert').replace('-', '_')}")
        parser = _parser(command)
        module.configure(parser)
        has_actions = getattr(module, "HAS_ACTIONS", False)  # argparse cannot mix actions with options.
        arguments = parser.parse_args(words) if has_actions else parser.parse_intermixed_args(words)
        arguments.usage_error = parser.error
        status = module.run(arguments)
        sys.stdout.flush()
        gc.freeze()  # Spares the collection at exit, a fifth of a short run.
        return int(status or 0)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except KeyboardInterrupt:
        return 130
    except Exception as error:
        if os.environ.get("ECLIPSE_SSML_DEBUG"):
            raise
        print(f"eclipse-ssml: {describe(error)}", file=sys.stderr)
        return 1


def _leave_cleanly_on_signals() -> None:
    """Leaving by an exception removes the drafts. Under nohup, a hang-up stays ignored."""
    for number in (getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)):
        if signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, lambda number, _: sys.exit(128 + number))


def _parser(command: str | None) -> argparse.ArgumentParser:
    if command:
        return argparse.ArgumentParser(
            f"eclipse-ssml {command}", description=COMMANDS[command].capitalize() + "."
        )
    listing = "\n".join(f"  {name:15}{purpose}" for name, purpose in COMMANDS.items())
    return argparse.ArgumentParser(
        "eclipse-ssml",
        description="Find the pitch accents and phrase boundaries of a text, for a speech synthesiser.",
        epilog=f"other commands, each with its own --help:\n{listing}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
