"""Markdown to paragraphs, with offsets into the source."""

import re

from markdown_it import MarkdownIt
from markdown_it.token import Token

from eclipse_ssml.document import Paragraph
from eclipse_ssml.errors import EclipseError
from eclipse_ssml.languages import Language

from . import Reading
from .html import Page
from .source import Source

MAX_DEPTH = 100
_CONTAINERS = ("heading_open", "list_item_open", "td_open", "th_open")
_FRONT_MATTER = re.compile(r"---\r?\n\w[\w-]*:.*?\n(?:---|\.\.\.)[ \t]*(?=\r?\n|\Z)", re.S)
_NOT_SPOKEN = re.compile(r"(?<=[-*+] )\[[ xX]\](?= )|\[\^[\w-]{1,20}\]:?")  # Check boxes, footnote marks.
_LINK_TARGET = re.compile(r"[^\]\n]{0,8}\](?:\((?:[^()\n]|\([^()\n]*\))*\)|\[[^\]\n]*\])?")


def open_markdown(source: Source) -> Reading:
    text = source.all_text()
    return Reading(lambda language: [read_markdown(text, language)])


def read_markdown(source: str, language: Language) -> list[Paragraph]:
    if front_matter := _FRONT_MATTER.match(source):
        source = re.sub(r"[^\r\n]", " ", front_matter[0]) + source[front_matter.end() :]
    source = _NOT_SPOKEN.sub(lambda match: "\u2060" * len(match[0]), source)
    parser = MarkdownIt("commonmark", {"maxNesting": MAX_DEPTH + 5}).enable(["table", "strikethrough"])
    return _Walker(source, language).read(parser.disable("text_join").parse(source))


class _Walker:
    """The parser gives only line numbers, so each run of text is looked up again in its lines."""

    def __init__(self, source: str, language: Language) -> None:
        self.source = source
        self.page = Page(language)
        self.line_starts = [0, *(match.end() for match in re.finditer(r"\r\n?|\n", source)), len(source)]
        self.cursor = self.stop = 0

    def read(self, tokens: list[Token]) -> list[Paragraph]:
        for token in tokens:
            if token.level >= MAX_DEPTH:  # Any deeper, and the parser would drop text without a word.
                raise EclipseError(f"the markup is nested deeper than the limit of {MAX_DEPTH}")
            if token.map:
                self.cursor = max(self.cursor, self.line_starts[token.map[0]])
                self.stop = self.line_starts[token.map[1]]
            if token.type in _CONTAINERS:
                self.page.open(token.tag, self.cursor)
            elif token.type.replace("_close", "_open") in _CONTAINERS:
                self.page.close(token.tag)
            elif token.type == "html_block":
                self.page.add_html(self.source[self.cursor : self.stop], self.cursor)
            elif token.type in ("inline", "fence", "code_block"):
                self.page.open("div", self.cursor)
                for child in token.children or [token]:
                    self._inline(child)
                self.page.close("div")
        return self.page.finish()

    def _inline(self, token: Token) -> None:
        if token.type == "text_special":
            self.page.add_text(token.content, self._find(token.markup), len(token.markup))
        elif token.type == "html_inline":
            self.page.add_html(token.content, self._find(token.content))
        elif token.type in ("softbreak", "hardbreak"):
            self.page.add_text("\n", self.cursor)
        elif token.type == "image":
            self._find(token.content)
            self._skip_target()
        elif token.type == "link_close" and token.markup != "autolink":
            self._skip_target()
        elif token.nesting > 0:
            self.page.open(token.tag, self.cursor)
        elif token.nesting < 0:
            self.page.close(token.tag)
        else:
            for line in token.content.splitlines(keepends=True):
                self.page.add_text(line, self._find(line.rstrip("\n")))

    def _find(self, text: str) -> int:
        start = self.source.find(text, self.cursor, self.stop)
        if start < 0:
            return self.cursor
        self.cursor = start + len(text)
        return start

    def _skip_target(self) -> None:
        if target := _LINK_TARGET.match(self.source, self.cursor, self.stop):
            self.cursor = target.end()
