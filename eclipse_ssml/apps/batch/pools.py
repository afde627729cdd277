"""Runs chunks of work on this machine's cores or on a Dask cluster, a few at a time, and gives each when it is done."""

import logging
import sys
from collections.abc import Generator, Iterable, Sequence
from concurrent.futures import CancelledError, Future
from pathlib import Path
from typing import Any

from eclipse_ssml.apps.workers import RESUME, windowed, worker_pool
from eclipse_ssml.errors import EclipseError, MissingPart, require
from eclipse_ssml.runtime import has_gpu

from .items import Item
from .work import Outcome, Recipe, with_data, write_all, write_remotely

Chunk = Sequence[tuple[Item, Path]]
"""Items, each with the draft to write. The caller puts a finished draft in its place."""
Results = Generator[tuple[Chunk, list[Outcome]], None, None]


def start_method() -> str:
    """A forked worker starts with the models that are already loaded. But a GPU's driver does not survive a fork."""
    return "fork" if sys.platform == "linux" and not has_gpu() else "spawn"


def run_here(recipe: Recipe, chunks: Iterable[Chunk], jobs: int) -> Results:
    if jobs == 1:
        yield from ((chunk, write_all(recipe, chunk)) for chunk in chunks)
        return
    with worker_pool(jobs, start_method()) as pool:
        yield from windowed(lambda chunk: pool.submit(write_all, recipe, chunk), chunks, lambda: 2 * jobs)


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
            return executor.submit(write_remotely, recipe, [with_data(item) for item, _ in chunk])

        try:
            for chunk, outputs in windowed(submit, chunks, lambda: 2 + 2 * sum(client.nthreads().values())):
                for (_, path), (outcome, output) in zip(chunk, outputs, strict=True):
                    if not outcome.fault:
                        path.parent.mkdir(parents=True, exist_ok=True)
                        path.write_bytes(output)
                yield chunk, [outcome for outcome, _ in outputs]
        except (CancelledError, distributed.KilledWorker, distributed.comm.CommClosedError):
            raise EclipseError(f"the cluster failed; {RESUME}") from None
