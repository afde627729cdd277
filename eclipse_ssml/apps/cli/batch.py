"""eclipse-ssml batch"""

import os
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator, Sequence
from contextlib import closing, suppress
from pathlib import Path

from eclipse_ssml.apps.batch.items import Item, find_items, manifest_language
from eclipse_ssml.apps.batch.ledger import Ledger
from eclipse_ssml.apps.batch.pools import Chunk, run_here, run_on_cluster, start_method
from eclipse_ssml.apps.batch.recordings import with_recordings
from eclipse_ssml.apps.batch.table import TABLE
from eclipse_ssml.apps.batch.work import Recipe
from eclipse_ssml.apps.conversion import FORMATS, Inputs
from eclipse_ssml.errors import EclipseError, naming
from eclipse_ssml.files import draft_beside, only_writer
from eclipse_ssml.languages import DEFAULT_CODE, language_tag
from eclipse_ssml.reading import WITH_MARKS
from eclipse_ssml.runtime import usual_jobs

from . import options

_AUDIO = ("wav", "flac", "ogg", "opus", "mp3")
_HEARD = ("textgrid", "json", "marked", "ssml")
_CHUNK_BYTES = 8_000


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "input", type=Path, metavar="INPUT", help="a folder, or a manifest: id|text, JSON Lines or CSV"
    )
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="DIR")
    parser.add_argument("-j", "--jobs", type=options.positive, metavar="N", help="default: all cores")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    parser.add_argument(
        "--recordings",
        type=Path,
        metavar="DIR",
        help=f"hear each item's sound file in this folder, and write {TABLE}; the default format is then textgrid",
    )
    options.add_input(parser)
    options.add_model(parser)
    options.add_output(parser, [*FORMATS, "textgrid", *_AUDIO])
    parser.set_defaults(format=None)
    options.add_tune(parser)


def run(arguments: Namespace) -> int:
    arguments.format = arguments.format or ("textgrid" if arguments.recordings else "ssml")
    if arguments.recordings and arguments.format not in _HEARD:
        arguments.usage_error(f"with --recordings, choose a format from {', '.join(_HEARD)}")
    if arguments.format == "textgrid" and not arguments.recordings:
        arguments.usage_error("--format textgrid needs --recordings")
    items = find_items(arguments.input, arguments.output, arguments.source_format, arguments.encoding)
    if not items:
        raise EclipseError(f"{arguments.input}: there is nothing to convert in it")
    recipe, jobs = _recipe(arguments, items), min(arguments.jobs or usual_jobs(), len(items))
    if arguments.recordings:
        items = with_recordings(items, arguments.recordings, arguments.output)
    if jobs > 1:  # Each worker has a core, and threads would not survive the fork.
        os.environ["OMP_NUM_THREADS"] = "1"
    if not arguments.scheduler:
        recipe.prepare()
        if jobs == 1 or start_method() == "fork":
            _load_models(items, recipe)
    with only_writer(arguments.output):
        ledger = Ledger(arguments.output, arguments.recordings)
        todo, faults = ledger.open(items, recipe, [arguments.input, *options.model_names(arguments)])
        for item, fault in faults:
            print(f"eclipse-ssml: {item.name}: {fault}", file=sys.stderr)
        try:
            written = _convert(todo, len(items), recipe, jobs, ledger, arguments.scheduler)
        finally:
            ledger.remove_drafts()
        left_out = ledger.close()
    for clip in left_out:
        reasons = "; ".join(clip["disagreements"])
        print(f"eclipse-ssml: {clip['id']}: left out of {TABLE}: {reasons}", file=sys.stderr)
    kept, failed = len(items) - len(todo) - len(faults), len(faults) + len(todo) - written
    counts = f"{written} written, {kept} already done, {failed} failed"
    print(f"{counts}; {len(left_out)} left out of {TABLE}" if left_out else counts, file=sys.stderr)
    return 1 if failed else 0


def _load_models(items: Sequence[Item], recipe: Recipe) -> None:
    """Loads the models of the first item's language, so that forked workers start with them."""
    for source in (item.source for item in items if item.source and item.source.format not in WITH_MARKS):
        lang = recipe.choices.lang
        with suppress(Exception):  # A bad item is reported when its turn comes.
            lang = lang or Inputs([source]).language(recipe.default_language)
        if lang:
            recipe.choices.frontend(lang).analyse("a")
            return


def _convert(
    todo: Sequence[tuple[Item, Path]],
    total: int,
    recipe: Recipe,
    jobs: int,
    ledger: Ledger,
    scheduler: str | None,
) -> int:
    """Gives the number of outputs that it has written."""
    from tqdm import tqdm

    drafts = {draft_beside(path): (item, path) for item, path in todo}
    tasks = [(item, draft) for draft, (item, _) in drafts.items()]
    jobs, written = max(1, min(jobs, len(todo))), 0
    chunks = _chunks(tasks, jobs, recipe.is_slow)
    results = run_on_cluster(recipe, chunks, scheduler) if scheduler else run_here(recipe, chunks, jobs)
    tqdm.monitor_interval = 0  # Its thread would make forking unsafe.
    bar = tqdm(total=total, initial=total - len(todo), unit=" items", mininterval=1, leave=False)
    with bar, closing(results):
        for chunk, outcomes in results:
            for (_, draft), (fault, findings) in zip(chunk, outcomes, strict=True):
                item, path = drafts[draft]
                if fault:
                    bar.write(f"eclipse-ssml: {item.name}: {fault}", sys.stderr)
                else:
                    ledger.put(draft, path, findings)
                    written += 1
            bar.update(len(chunk))
    return written


def _recipe(arguments: Namespace, items: Sequence[Item]) -> Recipe:
    choices, output = options.make_choices(arguments), options.make_output(arguments)
    default, voices = choices.lang or DEFAULT_CODE, {}
    if output.format in _AUDIO:
        from eclipse_ssml.speech.catalogue import find_voice, voice_tags

        named = find_voice(output.voice, choices.lang)
        default = choices.lang or named.language
        tags = [language_tag(choices.lang)] if choices.lang else voice_tags()
        voices = {tag: find_voice(output.voice, tag) for tag in tags}
    if not choices.lang:
        with naming(arguments.input):
            default = manifest_language(items, default)
    if arguments.recordings:
        from eclipse_ssml.apps.batch.hearing import HearingRecipe

        return HearingRecipe(choices, output, default)
    return Recipe(choices, output, default, voices, arguments.tune if voices else None)


def _chunks(tasks: Sequence[tuple[Item, Path]], jobs: int, is_slow: bool) -> Iterator[Chunk]:
    """A document goes on its own, and short lines go together, to spare the cost of handing each over."""
    most = 1 if is_slow else len(tasks) // (8 * jobs) + 1
    start = size = 0
    for end, (item, _) in enumerate(tasks, 1):
        size += len(item.source.data) if item.source and item.source.data else _CHUNK_BYTES
        if size >= _CHUNK_BYTES or end - start >= most or end == len(tasks):
            yield tasks[start:end]
            start, size = end, 0
