"""What a batch is to convert: the documents in a folder, or the lines of a manifest."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from eclipse_ssml.errors import EclipseError, naming
from eclipse_ssml.reading import EXTENSIONS, file_source
from eclipse_ssml.reading.decoding import read_text
from eclipse_ssml.reading.json import parse_json
from eclipse_ssml.reading.source import Source

_TEXT_FIELDS = ("text", "normalized_text", "sentence", "transcript", "transcription")
_ID_FIELDS = ("id", "name", "utt_id", "path", "file", "file_name", "audio_filepath")
_AUDIO = re.compile(r"\.(wav|flac|mp3|ogg)$", re.I)
_UNSAFE = re.compile(r"^\.|[/\\\x00-\x1f\ud800-\udfff]")


@dataclass(frozen=True)
class Item:
    name: str
    """For messages and the index."""
    stem: str = ""
    """The output's path within the folder, without its extension."""
    source: Source | None = None
    fault: str = ""


def find_items(path: Path, output: Path, format: str | None, encoding: str | None) -> list[Item]:
    if path.is_dir():
        if path.resolve() == output.resolve():
            raise EclipseError(f"{output}: the output folder must differ from the input folder")
        return _documents(path, output, format, encoding)
    if path.suffix.lower() in EXTENSIONS.keys() - {".txt"}:
        return [Item(path.name, path.stem, file_source(path, format, encoding))]
    with naming(path):
        rows = list(_rows(read_text(path, encoding)))
    items, seen = [], set()
    for line, name, text, fault in rows:
        stem = _AUDIO.sub("", name.rpartition("/")[2]) if _AUDIO.search(name) else name
        if not fault and (not stem or _UNSAFE.search(stem) or len(stem.encode()) > 200):
            fault = f"the id {name[:60]!r} cannot be a file name"
        elif not fault and stem.casefold() in seen:
            fault = f"the id {name!r} occurs twice"
        elif not fault and not text.strip():
            fault = f"{name} has no text"
        if fault:
            items.append(Item(f"line {line}", fault=fault))
        else:
            seen.add(stem.casefold())
            items.append(Item(name, stem, Source.of_text(text, format or "text")))
    return items


def _documents(folder: Path, output: Path, format: str | None, encoding: str | None) -> list[Item]:
    inside = output.resolve() if output.resolve().is_relative_to(folder.resolve()) else None
    items = []
    for path in sorted(folder.rglob("*")):
        name = path.relative_to(folder)
        hidden = any(part.startswith(".") for part in name.parts) or (
            inside and path.resolve().is_relative_to(inside)
        )
        if not hidden and not path.is_dir() and (format or path.suffix.lower() in (*EXTENSIONS, "")):
            items.append(
                Item(name.as_posix(), name.with_suffix("").as_posix(), file_source(path, format, encoding))
            )
    stems = Counter(item.stem.casefold() for item in items)
    return [replace(item, stem=item.name) if stems[item.stem.casefold()] > 1 else item for item in items]


def _rows(text: str) -> Iterator[tuple[int, str, str, str]]:
    """The line, the id, the text, and what is wrong with them, if anything."""
    lines = [(n, line.strip()) for n, line in enumerate(re.split(r"\r\n?|\n", text), 1) if line.strip()]
    if not lines:
        return
    first = lines[0][1]
    if first.startswith("{"):
        yield from (_json_row(number, line) for number, line in lines)
    elif re.match(r"[^,;\t|]*\|", first) or sum("|" in line for _, line in lines) > len(lines) / 2:
        for number, line in lines[first.lower().startswith("id|text") :]:
            if not line.strip("|-= "):
                continue
            is_quoted = line[0] == line[-1] == '"'
            name, *texts = map(
                str.strip, next(csv.reader([line], delimiter="|")) if is_quoted else line.split("|")
            )
            # LJSpeech's third field is the same text with its numbers written out.
            yield number, name, next(filter(None, texts[1::-1]), ""), "" if texts else "expected id|text"
    else:
        yield from _table_rows(text)


def _json_row(number: int, line: str) -> tuple[int, str, str, str]:
    try:
        fields = parse_json(line)
    except EclipseError as error:
        return number, "", "", str(error).removeprefix("line 1: ")
    fields = fields if isinstance(fields, dict) else {}
    text = next((fields[name] for name in _TEXT_FIELDS if name in fields), None)
    name = next((fields[name] for name in _ID_FIELDS if name in fields), f"{number:06}")
    return (
        (number, str(name), text, "")
        if isinstance(text, str)
        else (number, "", "", 'expected an object with "text"')
    )


def _table_rows(text: str) -> Iterator[tuple[int, str, str, str]]:
    skipped = re.match(r"\s*(?:sep=.\s*\n)?", text)
    assert skipped
    text = text[skipped.end() :]
    opening = re.split(r"[\r\n]", text, maxsplit=10)[:10]
    named = (
        line
        for line in opening
        if re.search(rf'(?i)(^|[\t;,])[ "]*({"|".join(_TEXT_FIELDS)})[ "]*($|[\t;,])', line)
    )
    header_line = next(named, "")
    found = re.search(r"[\t;,]", header_line or opening[0]) or (header_line and [","])
    if not found:
        raise EclipseError(
            "not a manifest: expected id|text, JSON Lines, or CSV with the columns id and text"
        )
    csv.field_size_limit(max(csv.field_size_limit(), len(text)))
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=found[0], skipinitialspace=True, strict=True)
    try:
        rows = [(reader.line_num + skipped[0].count("\n"), row) for row in reader if "".join(row).strip()]
    except csv.Error as error:
        raise EclipseError(f"line {reader.line_num}: a quotation mark breaks the CSV: {error}") from None
    headers = [[name.strip().lower() for name in row] for _, row in rows[:10]]
    place = next((n for n, names in enumerate(headers) if set(names) & set(_TEXT_FIELDS)), None)
    if place is not None:  # What stands above the header is a title.
        header, rows = headers[place], rows[place + 1 :]
    elif headers and len(headers[0]) == 2:
        header = ["id", "text"]
    else:
        raise EclipseError("the CSV needs a header with a column named text")
    for number, row in rows:
        fields = dict(zip(header, row, strict=False))
        name = next((fields[name].strip() for name in _ID_FIELDS if name in fields), f"{number:06}")
        fault = (
            "too many fields; quote a text that holds the separator"
            if "".join(row[len(header) :]).strip()
            else ""
        )
        yield number, name, next((fields[name] for name in _TEXT_FIELDS if name in fields), ""), fault
