"""Emoji: left out of a text, or named. Signs that mean something, such as ©, ✓ and →, are no emoji."""

import re
from functools import cache
from pathlib import Path

from eclipse_ssml.languages import Language, fold

# These patterns are slow to compile and seldom needed, so `re` compiles them at their first use.
_PICTURES = (
    "\U0001f004\U0001f0cf\U0001f170-\U0001faff⌚⌛⏩-⏳◽◾⬛⬜⭐⭕☀-☄☔☕☘☝☠☹-☻♈-♓♿⚓⚠⚡⚪⚫⚽⚾⛄⛅⛈⛎⛔⛪⛲-⛵⛺⛽"
    "✂✅✈-✍✏✨❄❌❎❓-❕❗❣❤➕-➗➰➿"
)
# U+FE0F asks for the picture of a sign that is otherwise text.
_PICTURE = f"(?:[\U0001f1e6-\U0001f1ff]{{2}}|[{_PICTURES}]|[‼⁉ℹ-㊙](?=\ufe0f)|[\\d#*]\ufe0f?\u20e3)"
_MODIFIERS = "[\ufe0e\ufe0f\U0001f3fb-\U0001f3ff\U000e0020-\U000e007f]*+"
EMOJI = f"{_PICTURE}{_MODIFIERS}(?:\u200d[{_PICTURES}↔-➿]?{_MODIFIERS})*+"
MAY_BE_EMOJI = "[\u20e3⌚-⭕\ufe0f\U0001f000-\U0001faff]"
_RUN = f"{EMOJI}(?:[ \xa0]*+{EMOJI})*+"
_FOLLOWING = r"""(\s*+)[*_"“‘(\u2060]*+([^\W\d]*+)"""
_CLOSING = r"[.,;:!?…)\]”’»]|[*_\"']++(?!\w)"
_KEYCAP = "(\\d)\ufe0f?\u20e3"
_NO_NAME = "[\ufe0e\ufe0f]|(?<=.)[\U0001f3fb-\U0001f3ff]"
_HIDDEN = "\u2060"


def may_hold_emoji(text: str) -> bool:
    return not text.isascii() and bool(re.search(MAY_BE_EMOJI, text))


def starts_with_emoji(line: str) -> bool:
    """As a list's item may, in place of a bullet."""
    return may_hold_emoji(line[:12]) and bool(re.match(rf"\s*{EMOJI}\s+\S", line))


def without_emoji(text: str, language: Language) -> str:
    """A text of the same length. An emoji that stands in for a full stop becomes one."""
    if language.verbatim or not may_hold_emoji(text):
        return text
    parts, done = [], 0
    for run in re.finditer(_RUN, text):
        before = text[done : run.start()].rstrip(" \xa0")
        size, rest = run.end() - done - len(before), text[run.end() : run.end() + 80]
        opens_line = before.rstrip("*_\u2060")[-1:] in ("", "\n", "\r")
        if before.endswith("|") and rest.lstrip(" ").startswith("|"):
            continue  # It is all that a table's cell says.
        if opens_line and rest.strip() and (keycap := re.fullmatch(_KEYCAP, run[0])):
            stand_in = f"{keycap[1]}.".ljust(len(run[0])).rjust(size)  # It numbers an item.
        elif re.match(_CLOSING, rest):
            stand_in = _HIDDEN * size
        elif before.rstrip("*_)\u2060")[-1:].isalnum() and _starts_sentence(rest, language):
            stand_in = ".".ljust(size)
        else:
            stand_in = (_HIDDEN if before[-1:] in ("*", "_") and rest[:1] in (" ", "") else " ") * size
        parts += [before, stand_in]
        done = run.end()
    return "".join(parts) + text[done:]


def _starts_sentence(rest: str, language: Language) -> bool:
    space, word = re.match(_FOLLOWING, rest).groups()  # type: ignore[union-attr]
    is_name = language.vocabulary.get(fold(word), (0, "PROPN"))[1] == "PROPN"
    return word[:1].isupper() and ("\n" in space or not is_name)


def with_emoji_named(text: str, language: Language) -> str:
    def name(emoji: re.Match[str]) -> str:
        names, form = _names(language.folder / "emoji.tsv"), re.sub(_NO_NAME, "", emoji[0])
        parts = [form] if form in names else form.split("\u200d")
        unknown = language.data("asides").get("names", {}).get("emoji", "")
        return f" {' '.join(names.get(part, unknown) for part in parts if part)} "

    return re.sub(EMOJI, name, text)


@cache
def _names(path: Path) -> dict[str, str]:
    lines = path.read_text(encoding="utf-8").splitlines() if path.exists() else []
    return dict(line.split("\t") for line in lines)
