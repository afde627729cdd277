"""A Word document's body as HTML: what Word shows once all changes are accepted."""

import logging
import posixpath
import re
from collections import Counter
from typing import Any

from .equations import from_word
from .office_file import Archive, Body, attributes_of, name_of, whole
from .symbol_fonts import as_shown
from .typeset import LOWERED, RAISED, Run
from .word_styles import Numbering, Settings, Styles, is_on, settings_of

log = logging.getLogger("eclipse_ssml")

_NOT_SHOWN = {"", "del", "moveFrom", "rt", "pPr", "rPr", "sdtPr", "tblPr", "tcPr", "trPr", "sectPr"}
_SIGNS = {"tab": " ", "ptab": " ", "br": "\u2028", "cr": "\u2028", "noBreakHyphen": "-"}
_POSITIONS = {"superscript": RAISED, "subscript": LOWERED}
_NOTE_MARK_STYLE = re.compile(r"(?:foot|end)note (?:reference|anchor|characters)")


class WordDocument:
    def __init__(self, archive: Archive) -> None:
        self._archive = archive
        main = dict(_links(archive, "").values()).get("officeDocument", "word/document.xml")
        self._links = _links(archive, main)
        parts = dict(self._links.values())

        def part(kind: str) -> Any:
            return archive.part(parts.get(kind, f"word/{kind}.xml"))

        self._root = archive.part(main).find("{*}body")
        if self._root is None:
            raise ValueError("no body")
        self._styles = Styles(part("styles"))
        self._numbering = Numbering(part("numbering"), self._styles)
        self._notes = {
            (f"{kind}Reference", attributes_of(note).get("id")): note
            for kind in ("footnote", "endnote")
            for note in part(f"{kind}s").iterfind("{*}" + kind)
        }
        self._body, self._letters = Body(), Counter[str]()
        self._open_fields: list[bool] = []
        """For each field that we are in, whether it is still giving its instruction and not yet its result."""
        self._instructions = 0
        self._has_embedded_part = False

    def html(self) -> str:
        self._children(self._root, "")
        self._body.end_paragraph()
        if self._has_embedded_part:
            log.warning("the Word document holds another program's object or file, which is not read")
        return "".join(self._body.html)

    def language(self) -> str:
        """The language that most of the text that was read is set to."""
        return max(self._letters, key=self._letters.__getitem__, default="")

    def _children(self, element: Any, style: str) -> None:
        for child in element:
            self._element(child, style)

    def _element(self, element: Any, style: str) -> None:
        """`style` is that of the paragraph around it. An element that we do not know is read for its content."""
        name = name_of(element)
        if name in _NOT_SHOWN or (name == "tr" and element.find("{*}trPr/{*}del") is not None):
            return
        if name == "r":
            self._run(element, style)
        elif name == "p":
            self._paragraph(element)
        elif name == "tc":
            with self._body.cell():
                self._children(element, style)
        elif name in ("txbxContent", "relIds"):
            self._box(element)
        elif name == "oMath":
            settings = self._styles.of_run(style, settings_of(element.find(".//{*}r/{*}rPr[{*}vanish]")))
            if not is_on(settings, "vanish"):
                self._body.runs.append(Run(from_word(element), is_html=True))
        elif name == "AlternateContent":  # Each holds the same, for another version of Word.
            self._children(next((own for own in element if own.find(".//{*}t") is not None), ()), style)
        else:
            self._has_embedded_part |= name in ("altChunk", "OLEObject")
            self._children(element, style)

    def _paragraph(self, element: Any) -> None:
        own = settings_of(element.find("{*}pPr"))
        style, mark = own.get("pStyle", ""), settings_of(element.find("{*}pPr/{*}rPr"))
        self._children(element, style)
        settings = self._styles.of_paragraph(style) | own
        if "del" in mark or "moveFrom" in mark or settings.get("framePr") in ("drop", "margin"):
            return  # Its text runs on into the next paragraph.
        is_hidden = not self._body.runs and is_on(self._styles.of_run(style, mark), "vanish")
        level = whole(settings.get("outlineLvl"), 9)
        label = None if is_hidden else self._numbering.next_label(settings, style)
        self._body.end_paragraph(level + 1 if level < 9 else 0, label)

    def _run(self, element: Any, style: str) -> None:
        own = settings_of(element.find("{*}rPr"))
        settings = self._styles.of_run(style, own)
        is_shown = not is_on(settings, "vanish")
        is_mark = bool(_NOTE_MARK_STYLE.match(self._styles.name(own.get("rStyle", ""))))
        for child in element:
            name = name_of(child)
            text = self._field(child) if name == "fldChar" else ""
            if not is_shown or name == "rPr" or (self._instructions and not text):
                continue
            if name == "t":
                text = as_shown(child.text or "", settings.get("rFonts", ""))
            elif name == "sym":
                sign = attributes_of(child)
                text = as_shown(chr(int(sign.get("char", "20")[:4], 16)), sign.get("font", ""))
            elif name in _SIGNS:
                text = _SIGNS[name]
            elif name in ("footnoteReference", "endnoteReference"):
                is_mark |= attributes_of(child).get("customMarkFollows") in ("1", "true", "on")
                self._note(self._notes.pop((name, attributes_of(child).get("id")), ()))
            elif len(child):
                self._element(child, style)
            if text and not (is_mark and len(text.strip()) in (1, 2, 3)):
                is_stressed = self._styles.is_stressed(own)
                self._body.runs.append(Run(text, _position(settings), is_stressed))
                self._letters[settings.get("lang", "")] += len(text)

    def _field(self, element: Any) -> str:
        """Follows a field's start, middle and end. Gives the choice of a drop-down list, which has no result."""
        step = attributes_of(element).get("fldCharType")
        if step == "begin":
            self._open_fields.append(True)
            self._instructions += 1
        elif self._open_fields:
            self._instructions -= self._open_fields.pop()
            self._open_fields += [False] if step == "separate" else []
        choices = [attributes_of(entry).get("val", "") for entry in element.iter("{*}listEntry")]
        chosen = whole(attributes_of(element.find(".//{*}result")).get("val"), 0)
        return "".join(choices[chosen : chosen + 1])

    def _note(self, note: Any) -> None:
        with self._body.aside(is_note=True):
            self._children(note, "")

    def _box(self, element: Any) -> None:
        """A text box, or a diagram, whose text is in a part of its own."""
        with self._body.aside():
            self._children(element, "")
            if link := self._links.pop(attributes_of(element).get("dm", ""), None):
                self._children(self._archive.part(link[1]), "")


def _position(settings: Settings) -> int:
    """Text can also be raised by hand, in half points."""
    return _POSITIONS.get(settings.get("vertAlign", ""), RAISED * (whole(settings.get("position"), 0) >= 6))


def _links(archive: Archive, name: str) -> dict[str, tuple[str, str]]:
    """For the id of each link from this part, its kind and the part that it leads to."""
    folder, file = posixpath.split(name)
    return {
        link.get("Id", ""): (
            posixpath.basename(link.get("Type", "")),
            posixpath.normpath(posixpath.join(folder, link.get("Target", ""))).lstrip("/"),
        )
        for link in archive.part(posixpath.join(folder, "_rels", f"{file}.rels")).iter("{*}Relationship")
    }
