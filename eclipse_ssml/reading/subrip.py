"""SubRip subtitles, without their numbers and times. A sentence can run on through several of them."""

import re
from collections.abc import Iterator
from datetime import timedelta
from html import escape
from typing import Any

from eclipse_ssml.errors import EclipseError, require

from . import Reading
from .html import reading_of
from .locating import HTML, Locator
from .source import Source

_NEW_SCENE = timedelta(seconds=2)
_STYLING = re.compile(r"</?(?:[biu]|font)\b[^<>]*>|\{\\[^{}]*\}", re.I)
_TIMES = re.compile(r"^.*-->.*$", re.M)


def open_subrip(source: Source) -> Reading:
    srt, text = require("srt", "documents"), source.all_text()
    try:
        subtitles = list(srt.parse(re.sub(r"\r\n?", "\n", text)))
    except (srt.SRTParseError, srt.TimestampParseError) as error:
        raise EclipseError(
            f"not SubRip: it has no times near {getattr(error, 'unmatched_content', '')[:40]!r}"
        ) from None
    blanked = _TIMES.sub(lambda times: " " * len(times[0]), text)
    return reading_of("".join(_as_html(subtitles)), False, Locator(blanked, HTML))


def _as_html(subtitles: list[Any]) -> Iterator[str]:
    end = None
    for subtitle in subtitles:
        yield "<p>" if end is None or subtitle.start - end > _NEW_SCENE else ""
        for line in _STYLING.sub("", subtitle.content).splitlines():
            is_another_speaker = re.match(r"[-–] ?(?!\d)", line)
            yield ("<p>" + escape(line[1:]) if is_another_speaker else escape(line)) + " "
        end = subtitle.end
