"""eclipse-ssml batch"""

import os
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from eclipse_ssml.apps.batch.items import Item, find_items
from eclipse_ssml.apps.batch.ledger import open_ledger
from eclipse_ssml.apps.batch.pools import Chunk, run_here, run_on_cluster
from eclipse_ssml.apps.batch.work import Recipe
from eclipse_ssml.errors import EclipseError
from eclipse_ssml.files import only_writer
from eclipse_ssml.models.learning.sessions import usable_cores
from eclipse_ssml.reading import WITH_MARKS
from eclipse_ssml.reading.source import Source
from eclipse_ssml.writing import FORMATS

from . import options

_AUDIO = ("wav", "flac", "ogg", "opus", "mp3")
_CHUNK_BYTES = 8_000


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "input", type=Path, metavar="INPUT", help="a folder, or a manifest: id|text, JSON Lines or CSV"
    )
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="DIR")
    parser.add_argument("-j", "--jobs", type=options.positive, metavar="N", help="default: all cores")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    options.add_input(parser)
    options.add_model(parser)
    options.add_output(parser, [*FORMATS, *_AUDIO])
    options.add_tune(parser)


def run(arguments: Namespace) -> int:
    items = find_items(arguments.input, arguments.output, arguments.source_format, arguments.encoding)
    if not items:
        raise EclipseError(f"{arguments.input}: there is nothing to convert in it")
    recipe, jobs = _recipe(arguments), min(arguments.jobs or usable_cores(), len(items))
    if jobs > 1:  # Each worker has a core, and threads would not survive the fork.
        os.environ["OMP_NUM_THREADS"] = "1"
    if not arguments.scheduler and any(
        item.source and item.source.format not in WITH_MARKS for item in items
    ):
        recipe.choices.frontend().analyse("a")  # Forked workers then start with the models loaded.
    with only_writer(arguments.output):
        return _convert(items, recipe, jobs, arguments)


def _convert(items: Sequence[Item], recipe: Recipe, jobs: int, arguments: Namespace) -> int:
    from tqdm import tqdm

    todo, faults = open_ledger(
        items, recipe, arguments.output, [arguments.input, *options.model_names(arguments)]
    )
    names = {path: item.name for item, path in todo}
    jobs = max(1, min(jobs, len(todo)))
    chunks = _chunks([(item.source, path) for item, path in todo if item.source], jobs, bool(recipe.voice))
    results = (
        run_on_cluster(recipe, chunks, arguments.scheduler)
        if arguments.scheduler
        else run_here(recipe, chunks, jobs)
    )
    for item, fault in faults:
        print(f"eclipse-ssml: {item.name}: {fault}", file=sys.stderr)
    failed = len(faults)
    tqdm.monitor_interval = 0  # Its thread would make forking unsafe.
    with tqdm(
        total=len(items), initial=len(items) - len(todo), unit=" items", mininterval=1, leave=False
    ) as bar:
        for chunk, outcomes in results:
            for (_, path), fault in zip(chunk, outcomes, strict=True):
                if fault:
                    failed += 1
                    bar.write(f"eclipse-ssml: {names[path]}: {fault}", sys.stderr)
            bar.update(len(chunk))
    kept = len(items) - len(todo) - len(faults)
    print(f"{len(items) - kept - failed} written, {kept} already done, {failed} failed", file=sys.stderr)
    return 1 if failed else 0


def _recipe(arguments: Namespace) -> Recipe:
    choices, output = options.make_choices(arguments), options.make_output(arguments)
    if output.format not in _AUDIO:
        return Recipe(choices, output)
    from eclipse_ssml.speech.definitions import find_voice

    voice = find_voice(output.voice, choices.lang)
    return Recipe(replace(choices, lang=choices.lang or voice.language), output, voice, arguments.tune)


def _chunks(tasks: Sequence[tuple[Source, Path]], jobs: int, is_audio: bool) -> Iterator[Chunk]:
    """A document on its own; short lines together, to spare the cost of handing each over."""
    most = 1 if is_audio else len(tasks) // (8 * jobs) + 1
    start = size = 0
    for end, (source, _) in enumerate(tasks, 1):
        size += _CHUNK_BYTES if source.data is None else len(source.data)
        if size >= _CHUNK_BYTES or end - start >= most or end == len(tasks):
            yield tasks[start:end]
            start, size = end, 0
