"""The senses of words that are spelled alike and said differently, and how each sense sounds.

A language's `homographs.tsv` has a line for each sense, with a word's commonest sense first. Its heading names the
regions of each column of sounds. The first of those columns serves all other regions.
"""

from functools import cache

from eclipse_ssml.languages import CODES, FOLDER

Sounds = dict[str, str]
"""The IPA for each region's tag."""


@cache
def homographs(code: str) -> dict[str, dict[str, Sounds]]:
    """For each form, its senses. A language may have none."""
    path = FOLDER / code / "homographs.tsv"
    if not path.exists():
        return {}
    (_, _, *regions), *rows = (line.split("\t") for line in path.read_text(encoding="utf-8").splitlines())
    table: dict[str, dict[str, Sounds]] = {}
    for form, sense, *sounds in rows:
        table.setdefault(form, {})[sense] = dict(zip(regions, sounds, strict=True))
    return table


def homograph_in(form: str, code: str) -> str | None:
    """What a word's sense is about: the word itself, or else its first part that is a homograph, as in "wind-up"."""
    table = homographs(code)
    if form.isalpha():
        return form if form in table else None
    return next(
        (part for part in form.removesuffix("'s").replace("/", "-").split("-") if part in table), None
    )


def sounds_of(form: str, sense: str | None, tag: str) -> str | None:
    """The IPA of a folded word in this sense, or None if it has no such sense."""
    sounds = homographs(tag.partition("-")[0]).get(form, {}).get(sense or "")
    if sounds is None:
        return None
    own = (ipa for regions, ipa in sounds.items() if tag.startswith(tuple(regions.split())))
    return next(own, next(iter(sounds.values())))


def is_usual(form: str, sense: str | None) -> bool:
    """Whether this is the word's commonest sense, which an engine is likely to choose by itself."""
    return any(sense == next(iter(table[form])) for table in map(homographs, CODES) if form in table)
