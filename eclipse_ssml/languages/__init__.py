"""What differs between languages, read from one folder of data for each."""

import re
import tomllib
import unicodedata
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from eclipse_ssml.errors import EclipseError

FOLDER = Path(__file__).parent
COMMON_WORDS = 6_000
"""How many words a cache of facts about words holds. More would make memory grow with the text."""
DEFAULT_CODE = "nl"
COMMANDS_CODE = "en"
"""The language in which the commands themselves report."""
CODES = (
    DEFAULT_CODE,
    *sorted({path.parent.name for path in FOLDER.glob("*/language.toml")} - {DEFAULT_CODE}),
)
FUNCTION_CLASSES = ("determiners", "pronouns", "prepositions", "coordinators", "subordinators", "auxiliaries")
_VOWEL_RUNS = re.compile(r"[aeiouyà-åè-ïò-öù-ü]+|\d")


@dataclass(frozen=True, eq=False)
class Language:
    """`nl/language.toml` explains each setting and list. All listed words are in the form of `fold`."""

    code: str
    settings: dict[str, Any]
    lists: dict[str, frozenset[str]]
    abbreviations: dict[str, str]
    """The kind of each abbreviation, without its last full stop: leading, closing or numbering."""
    spoken: dict[str, str]
    tags: dict[str, Any]
    """How to read the parser's labels."""
    training: dict[str, Any]
    """Where the rebuild finds its data."""
    verbatim: bool = False
    """Whether readers keep what they would leave out or only name: reasoning, emoji, code and formulas."""

    @property
    def folder(self) -> Path:
        return FOLDER / self.code

    def data(self, name: str) -> dict[str, Any]:
        """What `NAME.toml` in its folder holds. A language may lack the file."""
        return _data(self.code, name)

    @cached_property
    def function_words(self) -> frozenset[str]:
        return frozenset().union(*(self.lists[name] for name in FUNCTION_CLASSES))

    @property
    def vocabulary(self) -> dict[str, tuple[int, str]]:
        """Common words, commonest first, with ten times their Zipf frequency and their usual tag."""
        return _vocabulary(self.code)

    @cached_property
    def _endings(self) -> tuple[str, ...]:
        return tuple(self.settings["inflections"].split("|"))

    def stem(self, form: str) -> str:
        """A rough stem, enough to recognise a word that comes back in another number."""
        if form.endswith(self._endings):
            for ending in self._endings:
                if form.endswith(ending, 4):
                    return form[: -len(ending)]
        return form

    def stressed_syllable(self, form: str, count: int) -> int:
        """Counted from zero. A common word's is listed; for others there is the language's usual place."""
        usual = self.settings["usual_stress"]
        return min(_stresses(self.code).get(form, usual if usual >= 0 else max(0, count + usual)), count - 1)

    def is_content_word(self, form: str) -> bool:
        return form not in self.function_words and (form.isalnum() or any(map(str.isalnum, form)))

    def first_list(self, *names: str) -> dict[str, str]:
        """For each word in these lists, the first one that holds it."""
        return {form: name for name in reversed(names) for form in self.lists[name]}


def fold(text: str) -> str:
    """The form under which a word is looked up."""
    if text.isascii():
        return text.lower()
    return unicodedata.normalize("NFC", text).lower().replace("’", "'").replace("‘", "'")


def count_syllables(text: str) -> int:
    """An estimate from the spelling, with one for each digit."""
    return max(1, len(_VOWEL_RUNS.findall(text.lower())))


def language_tag(tag: str) -> str:
    """`NL_be` becomes `nl-BE`; an unknown language is refused."""
    code, *rest = re.split("[-_]", tag.strip())
    if code.lower() not in CODES or not all(re.fullmatch("[A-Za-z0-9]{2,8}", part) for part in rest):
        raise EclipseError(f"unknown language {tag!r}; choose from {', '.join(CODES)}")
    return "-".join([code.lower(), *(part.upper() if len(part) == 2 else part for part in rest)])


def get_language(tag: str) -> Language:
    return _load(language_tag(tag).partition("-")[0])


@cache
def _load(code: str) -> Language:
    data = tomllib.loads((FOLDER / code / "language.toml").read_text(encoding="utf-8"))
    return Language(
        code,
        data["settings"],
        {name: frozenset(words.split()) for name, words in data["words"].items()},
        {word: kind for kind, words in data["abbreviations"].items() for word in words.split()},
        data["spoken"],
        data["tags"],
        data.get("training", {}),
    )


@cache
def _data(code: str, name: str) -> dict[str, Any]:
    path = FOLDER / code / f"{name}.toml"
    return tomllib.loads(path.read_text(encoding="utf-8")) if path.exists() else {}


@cache
def _stresses(code: str) -> dict[str, int]:
    """A line of stresses.txt holds a syllable's number, and the words that are stressed on it."""
    path = FOLDER / code / "stresses.txt"
    lines = map(str.split, path.read_text(encoding="utf-8").splitlines() if path.exists() else [])
    return {form: int(number) for number, *forms in lines for form in forms}


@cache
def _vocabulary(code: str) -> dict[str, tuple[int, str]]:
    path = FOLDER / code / "vocabulary.tsv"
    if not path.exists():  # A new language has none until its first rebuild.
        return {}
    fields = path.read_text(encoding="utf-8").replace("\n", "\t").split("\t")
    entries = {entry: (int(entry.split()[0]), entry.split()[1]) for entry in set(fields[1::2])}
    return dict(zip(fields[::2], map(entries.__getitem__, fields[1::2]), strict=False))
