"""Marked text, one paragraph a line."""

import re
from collections.abc import Iterable, Iterator

from eclipse_ssml.document import ACCENT_MARKS, Paragraph, Word

from . import Header, Output

_SPECIAL = re.compile(r"[\\*]|(?<!\S)/(?=/*(?!\S))")


def write_marked(paragraphs: Iterable[Paragraph], header: Header, output: Output) -> Iterator[str]:
    """With `explain`, each paragraph is followed by its reasons, as comments."""
    for paragraph in paragraphs:
        lines = [r"\* \* \*" for sentence in paragraph.sentences[:1] if sentence.after_scene_break]
        lines += [f"# {comment}" for comment in paragraph.comments]
        if words := paragraph.words:
            line = " ".join(map(mark_word, words))
            lines.append("\\" + line if line.startswith("# ") or line == "#" else line)
        if output.explain:
            lines += [f"# {word.text}: {', '.join(reasons(word))}" for word in words if reasons(word)]
        yield "".join(line + "\n" for line in lines)


def reasons(word: Word) -> list[str]:
    decisions = (("attached to the", word.attachment), ("preceded by", word.preceded_by))
    return [*word.why, *(f"{label} {value}" for label, value in decisions if value)]


def mark_word(word: Word) -> str:
    before, text, after = word.before, word.text, word.after
    if not text.isalpha() or before or after:
        before, text, after = (_SPECIAL.sub(r"\\\g<0>", part) for part in (before, text, after))
    if word.accent:
        text = ACCENT_MARKS[word.accent] + ("\\" if text[0] in "+-" else "") + text
    return before + text + after + (" " + "/" * word.boundary if word.boundary else "")
