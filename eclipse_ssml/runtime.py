"""Starts ONNX Runtime in the same way for every model and voice."""

import os
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

from .resources import CachedFolder

_GPUS = {
    # TF32 has ten bits of precision, which is too few for Kokoro's convolutions in tiles. The search for the fastest
    # convolution would start anew at every length.
    "CUDAExecutionProvider": {"use_tf32": "0", "cudnn_conv_algo_search": "HEURISTIC"},
    "ROCMExecutionProvider": {},
    "DmlExecutionProvider": {},
}
_WORKERS_ON_A_GPU = 3


def usable_cores() -> int:
    """All that this process may use, or fewer if OMP_NUM_THREADS says so."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    limit = os.environ.get("OMP_NUM_THREADS", "")
    return min(cores, int(limit)) if limit.isdecimal() and int(limit) else cores


def usual_jobs() -> int:
    """How many workers to start. Each would put its own copy of a network on a GPU, so there they are few."""
    return min(usable_cores(), _WORKERS_ON_A_GPU) if has_gpu() else usable_cores()


def has_gpu() -> bool:
    """Whether the installed ONNX Runtime offers one. ECLIPSE_SSML_DEVICE=cpu declines it."""
    return bool(_gpus())


def start_session(graph: Path | bytes) -> Any:
    import onnxruntime

    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = usable_cores()
    options.log_severity_level = 3
    # It would keep a plan of its memory for every length of sentence that it has seen.
    options.enable_mem_pattern = False
    # Threads that spin between runs would take the cores from the work that comes next.
    options.add_session_config_entry("session.force_spinning_stop", "1")
    source = graph if isinstance(graph, bytes) else str(graph)
    session = onnxruntime.InferenceSession(source, options, providers=[*_gpus(), "CPUExecutionProvider"])
    if "DmlExecutionProvider" in session.get_providers():
        session.run = _one_at_a_time(session.run)  # DirectML cannot be called from two threads at once.
    return session


def start_from(folder: CachedFolder, graph: str) -> Any:
    """A graph that does not load is made again."""
    path = folder.fetch() / graph
    try:
        return start_session(path)
    except Exception:  # ONNX Runtime's errors have no common base.
        return start_session(folder.mend() / graph)


def _one_at_a_time(run: Callable[..., Any]) -> Callable[..., Any]:
    lock = threading.Lock()

    def locked(*arguments: Any) -> Any:
        with lock:
            return run(*arguments)

    return locked


def _gpus() -> list[tuple[str, dict[str, str]]]:
    import onnxruntime

    offered = [] if os.environ.get("ECLIPSE_SSML_DEVICE") == "cpu" else onnxruntime.get_available_providers()
    return [(name, options) for name, options in _GPUS.items() if name in offered][:1]
