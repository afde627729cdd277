"""A manifest's rows: JSON Lines, or a table whose header may be in any of our languages."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache

from eclipse_ssml.errors import EclipseError
from eclipse_ssml.languages import CODES, fold, get_language
from eclipse_ssml.reading.json import parse_json

SOUND_FILE = re.compile(
    r"\.(wav|w64|aiff?|au|caf|sph|flac|ogg|oga|opus|mp3|aac|m4a|m4b|mp4|mov|webm|mka|mkv|wma|amr|wv)$", re.I
)
_SEPARATORS = "|\t;,"
_MOST_TITLE_LINES = 10
_ADD_A_HEADER = "add a header line, such as id|text"


@dataclass
class Row:
    line: int
    name: str = ""
    text: str = ""
    fault: str = ""
    sound: str = ""
    """The path of its recording, if a field has one."""


@dataclass
class _Cells:
    line: int
    values: list[str]


@cache
def _columns(kind: str) -> list[str]:
    """The names for the text, the id or another column, the plainest first."""
    names = {name for code in CODES for name in get_language(code).lists[f"{kind}_columns"]}
    return sorted(
        names, key=lambda name: (name not in ("text", "id"), name not in ("name", "normalized_text"), name)
    )


def read_rows(text: str) -> list[Row]:
    text = re.sub(r"(?m)^```\w*(?=\r?$)", "", text)  # A table that was pasted from a chat has these fences.
    lines = [(n, line) for n, line in enumerate(re.split(r"\r\n?|\n", text), 1) if line.strip()]
    if lines and lines[0][1].lstrip().startswith("{"):
        return [_json_row(number, line) for number, line in lines]
    # Excel may name its separator in a first line.
    lines = lines[bool(lines and re.fullmatch(r"\s*sep=.\s*", lines[0][1])) :]
    for place, (number, line) in enumerate(lines[:_MOST_TITLE_LINES]):
        if header := _as_header(line, [above for _, above in lines[:place]]):
            separator, names = header
            return [_named_row(cells, names) for cells in _table(text, number, separator)]
    return _rows_without_header(text, lines) if lines else []


def _as_header(line: str, above: Sequence[str]) -> tuple[str, list[str]] | None:
    """The line's separator and column names, if it is a header.

    What stands above a header is a title, and so does not fill its columns.
    """
    for separator in [*(mark for mark in _SEPARATORS if mark in line), ""]:
        names = [
            "_".join(fold(name).strip(' \t"').split())
            for name in (line.split(separator) if separator else [line])
        ]
        is_plain = all(len(name) < 30 for name in names) and not re.search(r"\d", names[0])
        row = rf"[^\s{separator}]+[{separator}][^\s{separator}]"
        is_at_top = not any(re.match(row, own) for own in above) if separator else len(above) < 3
        if is_plain and is_at_top and set(names) & set(_columns("text")):
            return separator, names
    return None


def _table(text: str, after_line: int, separator: str) -> list[_Cells]:
    lines = re.split(r"\r\n?|\n", text)[after_line:]
    csv.field_size_limit(max(csv.field_size_limit(), len(text)))
    reader = csv.reader(
        io.StringIO("\n".join(lines)), delimiter=separator or "\0", skipinitialspace=True, strict=True
    )
    quotes_are_usual = separator in (",", ";")
    try:
        rows = [_Cells(after_line + reader.line_num, values) for values in reader]
        # Where quoting is unusual, a quotation mark that never closes must not swallow the next rows.
        if quotes_are_usual or not any(
            "\n" in value and separator in value for row in rows for value in row.values
        ):
            return _filled(rows)
    except csv.Error as error:
        if quotes_are_usual:
            raise EclipseError(
                f"line {after_line + reader.line_num}: a quotation mark breaks the CSV: {error}"
            ) from None
    split = (line.split(separator) if separator else [line] for line in lines)
    return _filled([_Cells(number, values) for number, values in enumerate(split, after_line + 1)])


def _filled(rows: list[_Cells]) -> list[_Cells]:
    rows = [_Cells(row.line, [value.strip() for value in row.values]) for row in rows]
    return [row for row in rows if "".join(row.values).strip("-=:")]


def _named_row(cells: _Cells, names: list[str]) -> Row:
    if "".join(cells.values[len(names) :]):
        return Row(cells.line, fault="too many fields; quote a text that holds the separator")
    fields = dict(zip(names, cells.values, strict=False))
    text = _first(fields, "text", "normalized_text") or ""
    return Row(cells.line, _first(fields, "id") or f"{cells.line:06}", text, sound=_sound(fields))


def _sound(fields: dict) -> str:
    values = (str(value) for name, value in fields.items() if name not in _columns("text"))
    return next(filter(SOUND_FILE.search, values), "")


def _first(fields: dict, kind: str, *preferred: str) -> str | None:
    values = (fields.get(name) for name in [*preferred, *_columns(kind)])
    return next((str(value) for value in values if value not in (None, "")), None)


def _json_row(number: int, line: str) -> Row:
    try:
        fields = parse_json(line)
    except EclipseError as error:
        return Row(number, fault=str(error).removeprefix("line 1: "))
    fields = {fold(name): value for name, value in fields.items()} if isinstance(fields, dict) else {}
    text = next((fields[name] for name in _columns("text") if name in fields), None)
    if not isinstance(text, str):
        return Row(number, fault='expected an object with "text"')
    return Row(number, _first(fields, "id") or f"{number:06}", text, sound=_sound(fields))


def _rows_without_header(text: str, lines: list[tuple[int, str]]) -> list[Row]:
    first = lines[0][1]
    has_bars = re.match(r"[^,;\t|]*\|", first) or sum("|" in line for _, line in lines) > len(lines) / 2
    found = re.search(r"[\t;,]", first)
    if not has_bars and not found:
        raise EclipseError(
            "not a manifest: expected id|text, JSON Lines, or CSV with the columns id and text"
        )
    separator = "|" if has_bars or not found else found[0]
    rows = _table(text, lines[0][0] - 1, separator)
    if separator in ",;" and any(_is_prose(line, separator) for _, line in lines):
        raise EclipseError(
            f"not a manifest: its lines read as prose, without an id; {_ADD_A_HEADER}, or just text"
        )
    if rows and fold(rows[0].values[0]) in _columns("id") and separator != "|":
        raise EclipseError("the header names no column of text; call it text")
    if separator != "|" and any(len(row.values) > 2 for row in rows[:1]):
        raise EclipseError("the CSV needs a header with a column named text")
    return list(_by_position(rows, separator))


def _is_prose(line: str, separator: str) -> bool:
    name, _, rest = line.strip().partition(separator)
    return bool(rest) and (" " in name.strip() or (rest[0] == " " and not re.search(r"[\d_]", name)))


def _by_position(rows: list[_Cells], separator: str) -> Iterator[Row]:
    columns = _text_columns([row.values for row in rows if len(row.values) > 2 and all(row.values[1:3])])
    for row in rows:
        texts = [row.values[column] for column in columns if column < len(row.values)]
        fault = "" if len(row.values) > 1 else f"expected id{separator}text"
        if separator != "|" and "".join(row.values[2:]):
            fault = "too many fields; quote a text that holds the separator"
        yield Row(row.line, row.values[0], next(filter(None, texts), ""), fault)


def _text_columns(rows: list[list[str]]) -> tuple[int, ...]:
    """LJSpeech's third field is the second with its numbers written out. Others have a speaker in one of the two."""

    def repeats(written: str, spoken: str) -> bool:
        words, others = (set(re.findall(r"[^\W\d]+", fold(text))) for text in (written, spoken))
        return len(words & others) >= len(words) / 2 and (bool(words) or len(rows) == 1)

    if sum(repeats(*row[1:3]) for row in rows) >= len(rows) / 2:
        return 2, 1
    is_prose = [
        sum(bool(re.search(r"\S \S+ \S|[.?!]$", row[column])) for row in rows) > len(rows) / 2
        for column in (1, 2)
    ]
    if sum(is_prose) != 1:
        raise EclipseError(f"it is unclear which field is the text; {_ADD_A_HEADER}|speaker")
    return (1,) if is_prose[0] else (2, 1)
