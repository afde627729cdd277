"""Builds the shipped dictionaries from public ones.

A language's `[training]` table names a source for each region: `dictionaries.en-GB = "misaki"`. The source `name` is
the function `entries(tag, data)` of the module `training/name.py`; `data` is the folder with the public corpora.
It gives each word with its IPA, in the form that phonetics/dictionary.py describes.
"""

import importlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from eclipse_ssml.languages import Language
from eclipse_ssml.phonetics.dictionary import as_lines


def build_dictionaries(language: Language, data: Path) -> Iterator[tuple[str, str]]:
    """Each region's tag, and the text of its file."""
    sources: Any = language.training.get("dictionaries", {})
    entries = {
        tag: importlib.import_module(f"{__package__}.{source}").entries(tag, data)
        for tag, source in sources.items()
    }
    locale = language.settings["locale"]
    for tag, own in entries.items():
        yield tag, as_lines(own, {} if tag == locale else entries[locale])
