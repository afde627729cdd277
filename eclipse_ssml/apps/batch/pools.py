"""Runs chunks of work on this machine's cores or on a Dask cluster, a few at a time, and gives each when it is done."""

import gc
import logging
import multiprocessing
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from pathlib import Path
from typing import Any

from eclipse_ssml.errors import EclipseError, MissingPart, require
from eclipse_ssml.files import replacing
from eclipse_ssml.reading.source import Source

from .work import Recipe, with_data, write_all, write_remotely

Chunk = Sequence[tuple[Source, Path]]
Results = Iterator[tuple[Chunk, list[str]]]
_RESUME = "run the same command again to go on"


def run_here(recipe: Recipe, chunks: Iterable[Chunk], jobs: int) -> Results:
    if jobs == 1:
        yield from ((chunk, write_all(recipe, chunk)) for chunk in chunks)
        return
    # A forked worker starts with the models that are already loaded.
    gc.freeze()  # Or its first collection would copy them.
    context = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    pool = ProcessPoolExecutor(jobs, context, _serve_parent, (os.getpid(),))
    try:
        yield from _windowed(lambda chunk: pool.submit(write_all, recipe, chunk), chunks, lambda: 2 * jobs)
    except BrokenProcessPool:
        raise EclipseError(f"a worker process died; {_RESUME}") from None
    except BaseException:
        for worker in multiprocessing.active_children():
            worker.terminate()
        raise
    finally:
        pool.shutdown(cancel_futures=True)


def run_on_cluster(recipe: Recipe, chunks: Iterable[Chunk], address: str) -> Results:
    """Dask gives the work of a lost worker to another."""
    distributed = require("distributed", "cluster")
    try:
        client = distributed.Client(address, timeout=10)
    except (OSError, ValueError) as error:
        raise MissingPart(f"no Dask scheduler answers at {address}") from error
    with client:
        if not client.nthreads():
            logging.getLogger("eclipse_ssml").warning("waiting for a worker to join %s", address)
        executor = client.get_executor(pure=False)

        def submit(chunk: Chunk) -> "Future[Any]":
            return executor.submit(write_remotely, recipe, [with_data(source) for source, _ in chunk])

        try:
            for chunk, outputs in _windowed(submit, chunks, lambda: 2 + 2 * sum(client.nthreads().values())):
                for (_, path), output in zip(chunk, outputs, strict=True):
                    if isinstance(output, bytes):
                        path.parent.mkdir(parents=True, exist_ok=True)
                        with replacing(path) as draft:
                            draft.write_bytes(output)
                yield chunk, [output if isinstance(output, str) else "" for output in outputs]
        except (CancelledError, distributed.KilledWorker, distributed.comm.CommClosedError):
            raise EclipseError(f"the cluster failed; {_RESUME}") from None


def _windowed(
    submit: "Callable[[Chunk], Future[Any]]", chunks: Iterable[Chunk], window: Callable[[], int]
) -> Iterator[tuple[Chunk, Any]]:
    waiting = iter(chunks)
    running: dict[Future[Any], Chunk] = {}
    while True:
        for _, chunk in zip(range(window() - len(running)), waiting, strict=False):
            running[submit(chunk)] = chunk
        if not running:
            return
        for future in wait(running, 5, FIRST_COMPLETED).done:
            yield running.pop(future), future.result()


def _serve_parent(parent: int) -> None:
    """A worker leaves Ctrl-C to its parent, and does not outlive it."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.2)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    threading.Thread(target=watch, daemon=True).start()
