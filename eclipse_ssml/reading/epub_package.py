"""What an EPUB says of itself: its files in reading order, its table of contents, its metadata and its cover."""

import io
import posixpath
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any
from urllib.parse import unquote

from eclipse_ssml.errors import EclipseError

from .about import About, about
from .html_tree import parse_html, roles
from .source import Source
from .xml import parse_xml

MAX_PACKED = 500_000_000
MAX_UNPACKED = 200_000_000
MAX_CHAPTER = 20_000_000
_OPF = "{http://www.idpf.org/2007/opf}"
_READABLE = ("html", "svg", "dtbook", "oeb1-document")


@contextmanager
def unpacking(kind: str) -> Iterator[None]:
    try:
        yield
    except (zipfile.BadZipFile, zlib.error, EOFError, ValueError, OverflowError) as error:
        raise EclipseError(
            f"not a readable {kind}: the file is cut off, damaged or of another kind"
        ) from error
    except (NotImplementedError, RuntimeError) as error:
        raise EclipseError(f"not a readable {kind}: {error}") from None


def unpacked(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> bytes:
    """Never unpacks more than the entry claims to hold, which only Deflate lets us see to."""
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise NotImplementedError("it is packed in a way that its format does not allow")
    with archive.open(entry) as file:
        return file.read(entry.file_size + 1)


@dataclass
class ContentsLine:
    """A line of the table of contents."""

    title: str
    file: str
    anchor: str
    depth: int


class Package:
    def __init__(self, data: bytes) -> None:
        with unpacking("EPUB"):
            self._book = zipfile.ZipFile(io.BytesIO(data))
        rootfile = parse_xml(self.read("META-INF/container.xml")).find(".//{*}rootfile[@full-path]")
        if rootfile is None:
            raise EclipseError("the EPUB's container names no package file")
        self._name = rootfile.get("full-path")
        self._root = parse_xml(self.read(self._name))
        self._items = {item.get("id"): item for item in self._root.iterfind(".//{*}item")}

    def read(self, name: str) -> bytes:
        entry = self._entry(name)
        with unpacking("EPUB"):
            return unpacked(self._book, entry)

    def markup(self, name: str) -> str:
        return Source(name, "html", self.read(name)).all_markup()

    def metadata(self, name: str) -> str | None:
        return " ".join(self._root.findtext(f".//{{*}}{name}", "").split()) or None

    def about(self) -> About:
        """A creator with another role, such as a translator, is no author. Nor is a conversion's date the book's."""
        refined: dict[str, list[str]] = {}
        for meta in self._root.iterfind(".//{*}meta[@property='role']"):
            refined.setdefault(meta.get("refines", "").lstrip("#"), []).append((meta.text or "").strip())
        creators = self._root.findall(".//{*}creator")
        authors = [
            own for own in creators if "aut" in refined.get(own.get("id"), [own.get(f"{_OPF}role", "aut")])
        ]
        dates = [
            own
            for own in self._root.iterfind(".//{*}date")
            if "publication" in own.get(f"{_OPF}event", "publication")
        ]
        description = self._root.find(".//{*}description")
        return about(
            (own.text for own in authors or creators),
            dates[0].text if dates else None,
            None if description is None else " ".join(description.itertext()),
        )

    def spine(self, with_asides: bool = False) -> list[str]:
        """The files to read. Asides are those that the book marks as not linear, such as its notes."""
        names = []
        for reference in self._root.iterfind(".//{*}itemref"):
            if reference.get("idref") not in self._items:
                raise EclipseError(f"the EPUB's spine names an unknown item {reference.get('idref')!r}")
            item = self._readable(reference.get("idref"))
            is_wanted = with_asides or reference.get("linear", "").strip() != "no"
            if item is not None and is_wanted and "nav" not in item.get("properties", "").split():
                names.append(self._path(item))
        if sum(self._entry(name).file_size for name in names) > MAX_UNPACKED:
            raise EclipseError(
                f"the EPUB's text unpacks to more than the limit of {MAX_UNPACKED // 10**6} MB"
            )
        if "META-INF/encryption.xml" in self._book.namelist():
            locked = parse_xml(self.read("META-INF/encryption.xml")).iterfind(".//{*}CipherReference")
            if {unquote(entry.get("URI", "")) for entry in locked}.intersection(names):
                raise EclipseError("the EPUB is encrypted (DRM)")
        return names

    def lexicons(self) -> list[str]:
        return self._present("media-type", "application/pls+xml")

    def cover(self) -> bytes | None:
        names = self._present("properties", "cover-image")
        for meta in self._root.iterfind(".//{*}meta[@name='cover']"):
            names += self._present("id", meta.get("content", ""))
        return self.read(names[0]) if names else None

    def contents(self) -> list[ContentsLine]:
        """The table of contents, from the navigation document or else from EPUB 2's NCX."""
        for name in self._present("properties", "nav"):
            for listing in parse_html(self.markup(name), is_xml=True).css("nav"):
                if "toc" in roles(listing.attributes):
                    return [
                        _contents_line(name, a.text(), a.attributes["href"], _lists_around(a))
                        for a in listing.css("a[href]")
                    ]
        for name in self._present("media-type", "application/x-dtbncx+xml"):
            return [
                _contents_line(
                    name,
                    point.findtext(".//{*}text", ""),
                    content.get("src", ""),
                    len(list(point.iterancestors("{*}navPoint"))) + 1,
                )
                for point in parse_xml(self.read(name)).iter("{*}navPoint")
                for content in point.iterfind("{*}content")
            ]
        return []

    def guide(self) -> dict[str, str]:
        """The role that EPUB 2's guide gives each file, such as "toc"."""
        references = self._root.iterfind(".//{*}guide/{*}reference")
        return {self._path(own): own.get("type", "") for own in references if "#" not in own.get("href", "")}

    def _readable(self, name: str) -> Any:
        """The item, or the first of its fallbacks that is text."""
        for _ in self._items:
            item = self._items.get(name)
            if item is None or any(kind in item.get("media-type", "html") for kind in _READABLE):
                return item
            name = item.get("fallback")
        return None

    def _present(self, attribute: str, value: str) -> list[str]:
        paths = [
            self._path(item) for item in self._items.values() if value in item.get(attribute, "").split()
        ]
        return [path for path in paths if path in self._book.NameToInfo]

    def _path(self, item: Any) -> str:
        return _resolved(self._name, item.get("href", ""))

    def _entry(self, name: str) -> zipfile.ZipInfo:
        try:
            entry = self._book.getinfo(name)
        except KeyError:
            raise EclipseError(f"the EPUB lacks {name}") from None
        if entry.file_size > MAX_CHAPTER:
            raise EclipseError(f"{name} unpacks to more than the limit of {MAX_CHAPTER // 10**6} MB")
        return entry


def _resolved(base: str, link: str) -> str:
    """A link cannot lead above the container's root."""
    return posixpath.normpath(posixpath.join("/", posixpath.dirname(base), unquote(link))).lstrip("/")


def _contents_line(base: str, title: str, link: str | None, depth: int) -> ContentsLine:
    file, _, anchor = (link or "").partition("#")
    return ContentsLine(
        " ".join(title.replace("\u2060", "").split()), _resolved(base, file), unquote(anchor), depth
    )


def _lists_around(element: Any) -> int:
    depth = 0
    while (element := element.parent) and element.tag != "nav":
        depth += element.tag in ("ol", "ul")
    return depth
