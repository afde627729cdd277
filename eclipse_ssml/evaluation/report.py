"""Scores and differing words, as text or as a page."""

from collections.abc import Iterator, Sequence
from typing import Any

from eclipse_ssml.document import Boundary, Paragraph, Sentence, Word
from eclipse_ssml.errors import EclipseError
from eclipse_ssml.languages import fold
from eclipse_ssml.writing.marked import mark_word

from .scores import MEASURES

Table = list[list[str]]
_STYLE = """body{font:1rem/1.7 system-ui;max-width:55rem;margin:2rem auto;padding:0 1rem}
td,th{padding:.1rem .8rem;text-align:right}th:first-child{text-align:left}table{margin-bottom:1rem}
ins{background:#fdd;text-decoration:underline wavy}del{background:#dde8ff;text-decoration:underline dotted}"""


def check_same_words(reference: Sequence[Word], other: Sequence[Word]) -> None:
    for number, (one, two) in enumerate(zip(reference, other, strict=False), 1):
        if fold(one.text).rstrip(".") != fold(two.text).rstrip("."):
            raise EclipseError(f"word {number} is {two.text!r}, where the reference has {one.text!r}")
    if len(reference) != len(other):
        raise EclipseError(f"it has {len(other)} words, and the reference has {len(reference)}")


def score_table(report: dict[str, Any]) -> Table:
    table = [["", "accuracy", "precision", "recall", "F", "95% interval"]]
    for name in MEASURES:
        figures = [f"{report[name][rate]:.1f}" for rate in ("accuracy", "precision", "recall", "f")]
        table.append([name, *figures, "{:.1f} to {:.1f}".format(*report[name]["f_interval"])])
    return table


def format_table(table: Table) -> str:
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    return "".join(
        "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]) + "\n" for row in table
    )


def text_report(report: dict[str, Any], sentences: Sequence[Sentence], predicted: Sequence[Word]) -> str:
    differences = []
    guesses = iter(predicted)
    for number, sentence in enumerate(sentences, 1):
        for index, (word, guess) in enumerate(zip(sentence.words, guesses, strict=False)):
            if faults := [
                fault for fault in (_accent_fault(word, guess), _boundary_fault(word, guess)) if fault
            ]:
                before = " ".join(other.text for other in sentence.words[max(0, index - 3) : index])
                after = " ".join(other.text for other in sentence.words[index + 1 : index + 3])
                context = f"{before} [{mark_word(word)}] {after}".strip()
                differences.append(f"sentence {number}: {context}: {'; '.join(faults)}\n")
    return "\n".join([*map(format_table, _tables(report)), "".join(differences)])


def html_report(report: dict[str, Any], paragraphs: Sequence[Paragraph], predicted: Sequence[Word]) -> str:
    from lxml import html
    from lxml.builder import E

    tables = [
        E.table(E.tr(*map(E.th, head)), *(E.tr(E.th(row[0]), *map(E.td, row[1:])) for row in rows))
        for head, *rows in _tables(report)
    ]
    guesses = iter(predicted)
    text = [
        E.p(*(part for word in paragraph.words for part in _marked_up(word, next(guesses))))
        for paragraph in paragraphs
    ]
    key = E.p(
        "Bold is an accent, and slashes a boundary. ", E.ins("Too much"), " and ", E("del", "too little"), "."
    )
    head = E.head(E.meta(charset="utf-8"), E.title("Prosody evaluation"), E.style(_STYLE))
    page = E.html(
        head, E.body(E.h1("Prosody evaluation"), *tables, E.h2("The prediction"), key, *text), lang="en"
    )
    return str(html.tostring(page, doctype="<!DOCTYPE html>", encoding="unicode")) + "\n"


def _tables(report: dict[str, Any]) -> Iterator[Table]:
    yield score_table(report)
    for measure, names in (("strength", list(map(str, Boundary))), ("accents", ["no accent", "accent"])):
        rows = zip(names, report[measure]["confusion"], strict=True)
        yield [["predicted \\ reference", *names], *([name, *map(str, row)] for name, row in rows)]
    if against := report.get("against"):
        yield [["against the other", "its F", "difference", "p"]] + [
            [name, f"{test['f']:.1f}", f"{test['difference']:+.1f}", f"{test['p']:.4f}"]
            for name, test in against.items()
        ]


def _accent_fault(word: Word, guess: Word) -> str:
    return (
        "" if bool(word.accent) == bool(guess.accent) else "missed accent" if word.accent else "extra accent"
    )


def _boundary_fault(word: Word, guess: Word) -> str:
    return "" if word.boundary == guess.boundary else f"boundary {guess.boundary!s}, not {word.boundary!s}"


def _marked_up(word: Word, guess: Word) -> Iterator[Any]:
    from lxml.builder import E

    text = E.b(word.text) if guess.accent else word.text
    fault = _accent_fault(word, guess)
    yield from (
        word.before,
        E("del" if word.accent else "ins", text, title=fault) if fault else text,
        word.after,
        " ",
    )
    slashes = "/" * (guess.boundary or word.boundary)
    if fault := _boundary_fault(word, guess):
        yield from (E("del" if word.boundary > guess.boundary else "ins", slashes, title=fault), " ")
    elif slashes:
        yield slashes + " "
