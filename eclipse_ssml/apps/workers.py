"""Worker processes that never outlive the command, and are given only a few tasks at a time."""

import gc
import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from typing import Any, TypeVar

from eclipse_ssml.errors import EclipseError

Task = TypeVar("Task")
RESUME = "run the same command again to go on"


@contextmanager
def worker_pool(jobs: int, start_method: str) -> Iterator[ProcessPoolExecutor]:
    if start_method == "fork":
        gc.freeze()  # Otherwise a worker's first collection would copy the models.
    pool = ProcessPoolExecutor(jobs, multiprocessing.get_context(start_method), _serve_parent, (os.getpid(),))
    try:
        yield pool
    except BrokenProcessPool:
        raise EclipseError(f"a worker process died; {RESUME}") from None
    except BaseException:
        for worker in multiprocessing.active_children():
            worker.terminate()
        raise
    finally:
        pool.shutdown(cancel_futures=True)


def windowed(
    submit: "Callable[[Task], Future[Any]]", tasks: Iterable[Task], window: Callable[[], int]
) -> Iterator[tuple[Task, Any]]:
    """Each task with its result, as soon as it is done."""
    waiting = iter(tasks)
    running: dict[Future[Any], Task] = {}
    while True:
        for _, task in zip(range(window() - len(running)), waiting, strict=False):
            running[submit(task)] = task
        if not running:
            return
        for future in wait(running, 5, FIRST_COMPLETED).done:
            yield running.pop(future), future.result()


def _serve_parent(parent: int) -> None:
    """A worker has one core, leaves Ctrl-C to its parent, and does not outlive it."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.2)
        os._exit(1)

    os.environ["OMP_NUM_THREADS"] = "1"
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    threading.Thread(target=watch, daemon=True).start()
