"""The bar that shows how far a long step is."""

import sys
from typing import Any


def progress_bar(what: str, words: int | None) -> Any:
    from tqdm import tqdm

    interval = 1 if sys.stderr.isatty() else 10
    return tqdm(desc=what, total=words, unit=" words", delay=1, mininterval=interval, leave=False)
