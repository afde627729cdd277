"""Markdown, by way of HTML, with offsets into the source."""

import re
from collections.abc import Iterator
from html import escape

from markdown_it import MarkdownIt

from eclipse_ssml.document import Paragraph
from eclipse_ssml.errors import EclipseError
from eclipse_ssml.languages import Language
from eclipse_ssml.text.asides import prose_of
from eclipse_ssml.text.language_check import SAMPLE

from . import Reading
from .about import about_front_matter
from .html import reading_of
from .locating import MARKDOWN, Locator
from .source import Source
from .stand_ins import StandIns

MAX_DEPTH = 100
_FRONT_MATTER = re.compile(r"---\r?\n\w[\w-]*:.*?\n(?:---|\.\.\.)[ \t]*(?=\r?\n|\Z)", re.S)
_NOTE = re.compile(r"^\[\^[\w-]{1,20}\]:(.*(?:\n[ \t]+\S.*)*)", re.M)
_NOT_SPOKEN = re.compile(
    "|".join(
        (
            r"(?<=[-*+] )\[[ xX]\](?= )",  # A check box.
            r"\[\^[\w-]{1,20}\](?!:)",  # A note mark.
            r"\^\[[^\[\]]{0,1000}\]",  # An inline note.
            r" ?\[(?:[^\[\]\n]{0,80}[ ;])?-?@\w[^\[\]\n]{0,200}\](?![(\[])",  # A citation.
            r"!\[\[[^\[\]\n]{0,200}\]\]",  # An embedded file.
            r" \{#[^{}\n]{0,100}\}(?=[ \r]*$)",  # A heading's name.
        )
    ),
    re.M,
)
_MENTIONED_TAG = re.compile("<(think(?:ing)?)>", re.I)
_WIKI_LINK = re.compile(r"(\[\[(?:[^\[\]|\n]{0,200}\|)?)([^\[\]\n]{1,200})\]\]")


def _blank(text: str) -> str:
    """A stand-in that is not read, of the same length as the text, so that all offsets stay."""
    return re.sub(r"[^\r\n]", "\u2060", text)


def open_markdown(source: Source) -> Reading:
    text, settings = source.all_text(), {}
    if front_matter := _FRONT_MATTER.match(text):
        settings = dict(re.findall(r"""^(\w+): *["']?(.*?)["']?\s*$""", front_matter[0], re.M))
        text = re.sub(r"[^\r\n]", " ", front_matter[0]) + text[front_matter.end() :]

    def batches(language: Language) -> Iterator[list[Paragraph]]:
        stand_ins = StandIns(language, is_markdown=True)
        for batch in _as_html("".join(stand_ins.rewrite([text])), source.notes).batches(language):
            stand_ins.restore_offsets(word for paragraph in batch for word in paragraph.words)
            yield batch

    def opening() -> str:
        return _as_html(prose_of(text)[: 2 * SAMPLE], notes=False).opening()

    language, title, author = map(settings.get, ("lang", "title", "author"))
    about = about_front_matter(front_matter[0] if front_matter else "")
    return Reading(batches, opening, language, title, author, about=about)


def _as_html(text: str, notes: bool) -> Reading:
    text = _NOT_SPOKEN.sub(lambda match: _blank(match[0]), text)
    text = _WIKI_LINK.sub(lambda link: _blank(link[1]) + link[2] + _blank("]]"), text)
    parser = MarkdownIt("commonmark", {"maxNesting": MAX_DEPTH + 5}).enable(["table", "strikethrough"])
    tokens = parser.parse(
        _NOTE.sub(r'\n<div role="doc-footnote">\n\n\1\n\n</div>\n', text).replace("\u2060", "")
    )
    if any(
        token.level >= MAX_DEPTH for token in tokens
    ):  # At a greater depth, the parser would drop text silently.
        raise EclipseError(f"the markup is nested deeper than the limit of {MAX_DEPTH}")
    for token in tokens:
        if token.type == "code_block":  # What is only indented may be a poem.
            token.type, token.content = "html_block", f"<pre>{escape(token.content)}</pre>"
    html = parser.renderer.render(tokens, parser.options, {})
    return reading_of(_MENTIONED_TAG.sub(r"\1", html), notes, Locator(text, MARKDOWN))
