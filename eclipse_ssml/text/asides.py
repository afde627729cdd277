"""Finds what is no prose in typed text: a model's reasoning, fenced code and formulas.

The text may arrive in pieces of any size. Each pattern takes in every character that it had to look at, so a match
that reaches the end of what has arrived is not yet decided.
"""

import re
from collections.abc import Iterable, Iterator
from enum import Enum, auto
from itertools import chain
from typing import NamedTuple

LONGEST_REASONING = 100_000
"""How far to look for the end of reasoning whose opening tag is missing."""


class Kind(Enum):
    PROSE = auto()
    TAG = auto()
    REASONING = auto()
    FENCE = auto()
    """The line that opens a block of code."""
    CODE = auto()
    CLOSING_FENCE = auto()
    FORMULA = auto()
    DISPLAYED_FORMULA = auto()


class Part(NamedTuple):
    kind: Kind
    text: str
    tex: str = ""


_SIGNS = "<`~$\\"
_SIGN = re.compile(f"[{re.escape(_SIGNS)}]")
_IN_SENTENCE = r"(?<![.!?]\s)"
_IN_PARAGRAPH = r"(?<!\n\n)(?<!\n\r\n)"
_CANDIDATE = rf"""(?x)
      (?P<tag></?[a-z]{{0,9}}+>?)
    | (?P<fence>`{{3,20}}+|~{{3,20}}+)(?P<info>(?:[^`\r\n]{_IN_SENTENCE}){{0,100}}+)`{{0,20}}+
    | `{{1,2}}+(?:[^`\n]{_IN_SENTENCE}){{0,200}}+(?P<inline_code>`{{1,2}}+)?
    | \$\$(?P<dollars>(?:[^$]{_IN_PARAGRAPH}(?<![.!?]\ [A-Z])){{0,2000}}+)(?:(?P<dollars_end>\$\$)|\$)?
    | \$(?P<dollar>(?:[^$\n]{_IN_SENTENCE}){{0,300}}+)(?P<dollar_end>\$)?
    | \\\((?P<round>(?:[^\\]{_IN_PARAGRAPH}|\\[^()]){{0,500}}+)(?:(?P<round_end>\\\))|\\)?
    | \\\[(?P<square>(?:[^\\]{_IN_PARAGRAPH}|\\[^\[\]]){{0,2000}}+)(?:(?P<square_end>\\\])|\\)?
    | \\[\\$`]?|~{{1,2}}
    """
_INFO = r"[ \t]*(?:[\w+#.-]*(?:[:,]\S+|\s.*[={].*)?|\{.*\})[ \t]*"
_REASONING_TAG = re.compile("<(/?)think(?:ing)?>")
_END_OF_REASONING = re.compile("</think(?:ing)?>")
_LONE_END = r"(?m)(?:^|(?<=[.!?]))</think(?:ing)?>|(?<=[.!?] )</think(?:ing)?>(?=\s*\n)"
_WORD = r"(?<![\\\w{])[^\W\d_]{3}|\s[a-z]{2}\s"
_CONTEXT = 40
_LONGEST_FENCE_LINE = 200


def find_parts(pieces: Iterable[str]) -> Iterator[list[Part]]:
    """For each piece, the parts that are now certain. Together they are the whole text.

    Reasoning whose opening tag was in the prompt is found only if its closing tag is in the first piece.
    """
    finder = _Finder()
    for number, piece in enumerate(chain(filter(None, pieces), [""])):
        if not number and (end := _end_of_unopened_reasoning(piece)):
            yield [Part(Kind.REASONING, piece[: end.start()]), Part(Kind.TAG, end[0])]
            yield finder.add(piece[end.end() :], is_last=False)
        else:
            yield finder.add(piece, is_last=not piece)


def parts_of(text: str) -> list[Part]:
    if not _SIGN.search(text):
        return [Part(Kind.PROSE, text)]
    return list(chain.from_iterable(find_parts([text])))


def prose_of(text: str) -> str:
    """What tells a text's language. A model often reasons in another language than it answers in."""
    return " ".join(part.text for part in parts_of(text) if part.kind == Kind.PROSE)


def _end_of_unopened_reasoning(text: str) -> re.Match[str] | None:
    """A text that only talks about the tag has it inside a sentence, in code, or after the opening one."""
    first = _REASONING_TAG.search(text, 0, LONGEST_REASONING)
    if not first or text.count("```", 0, first.start()) % 2:
        return None
    return re.compile(_LONE_END).match(text, first.start())


class _Finder:
    def __init__(self) -> None:
        self._text, self._done = "\n", 1
        self._parts: list[Part] = []
        self._inside = Kind.PROSE
        self._fences, self._depth, self._nests = _SIGN, 0, False

    def add(self, piece: str, is_last: bool) -> list[Part]:
        start = max(0, self._done - _CONTEXT)
        self._text, self._done, self._parts = self._text[start:] + piece, self._done - start, []
        steps = {Kind.PROSE: self._in_prose, Kind.REASONING: self._in_reasoning, Kind.CODE: self._in_code}
        while steps[self._inside](is_last):
            pass
        return self._parts

    def _give(self, kind: Kind, end: int, tex: str = "") -> None:
        if end > self._done:
            self._parts.append(Part(kind, self._text[self._done : end], tex))
            self._done = end

    def _in_prose(self, is_last: bool) -> bool:
        """Like the next two, it tells whether to go on without more text."""
        text, place = self._text, self._done
        while sign := _SIGN.search(text, place):
            found = re.compile(_CANDIDATE).match(text, sign.start())
            assert found
            if found.end() == len(text) and not is_last:
                self._give(Kind.PROSE, found.start())
                return False
            if part := self._recognise(found):
                self._give(Kind.PROSE, found.start())
                self._give(part.kind, found.end(), part.tex)
                return True
            is_whole = found["inline_code"] or found[0] in ("\\\\", "\\$", "\\`")
            place = found.end() if is_whole else max(found.end("fence"), found.start() + 1)
        self._give(Kind.PROSE, len(text))
        return False

    def _recognise(self, found: re.Match[str]) -> Part | None:
        before = self._text[max(0, found.start() - _CONTEXT) : found.start()]
        after, last = self._text[found.end() : found.end() + 1], before.rstrip(" \t")[-1:]
        if tag := _REASONING_TAG.fullmatch(found[0]):
            # Inside a sentence, as in "the <think> tag", it is only being talked about.
            if tag[1] or last in "\r\n.!?>" or (after.isalpha() and last != "`"):
                self._inside = Kind.PROSE if tag[1] else Kind.REASONING
                return Part(Kind.TAG, found[0])
        elif fence := found["fence"]:
            is_named = any(map(str.isalpha, found["info"]))
            opens = last in "\r\n:>" or (is_named and before[-1] == " ")
            is_line = after in ("\r", "\n", "") and found.end("info") == found.end()
            is_info = re.fullmatch(_INFO, found["info"]) or (last in "\r\n" and fence[0] == "`")
            # A bare line of tildes is a scene break.
            if opens and is_line and is_info and (is_named or fence[0] == "`"):
                self._inside, self._depth = Kind.CODE, 1
                self._nests = found["info"].strip() in ("markdown", "md")
                self._fences = re.compile(
                    rf"(?<!{fence[0]}){fence}++(\w{{0,30}}+)[ \t]{{0,80}}+(?=[\r\n]|\Z)"
                )
                return Part(Kind.FENCE, found[0])
        elif found["dollar_end"]:
            tex = found["dollar"]
            is_tight = tex == tex.strip() or (tex[0] == " " == tex[-1] and re.search(r"[\\^=]", tex))
            is_apart = not (before[-1].isalnum() or before[-1] == "$" or after.isalnum() or after == "$")
            if is_tight and is_apart and _is_formula(tex) and not re.fullmatch(r"[\d.,]+[-–/][\d.,]*", tex):
                return Part(Kind.FORMULA, found[0], tex)
        elif found["round_end"] and _is_formula(found["round"]):
            return Part(Kind.FORMULA, found[0], found["round"])
        elif found["dollars_end"] and _is_formula(found["dollars"]):
            return Part(Kind.DISPLAYED_FORMULA, found[0], found["dollars"])
        elif found["square_end"] and re.search(r"^\s|[\\^_=+<>]", found["square"]):  # Not Markdown's \[1\].
            return (
                Part(Kind.DISPLAYED_FORMULA, found[0], found["square"])
                if _is_formula(found["square"])
                else None
            )
        return None

    def _in_reasoning(self, is_last: bool) -> bool:
        if end := _END_OF_REASONING.search(self._text, self._done):
            self._give(Kind.REASONING, end.start())
            self._give(Kind.TAG, end.end())
            self._inside = Kind.PROSE
            return True
        self._give(Kind.REASONING, len(self._text) - (0 if is_last else len("</thinking>")))
        return False

    def _in_code(self, is_last: bool) -> bool:
        """In a model's example of Markdown, a fence that names a language opens a block inside this one."""
        fence = self._fences.search(self._text, self._done)
        if fence and (is_last or fence.end() < len(self._text)):
            self._depth += self._nests if fence[1] else -1
            self._give(Kind.CODE, fence.start())
            self._give(Kind.CODE if self._depth else Kind.CLOSING_FENCE, fence.end())
            self._inside = Kind.CODE if self._depth else Kind.PROSE
            return True
        self._give(Kind.CODE, len(self._text) - (0 if is_last else _LONGEST_FENCE_LINE))
        return False


def _is_formula(tex: str) -> bool:
    """What stands between two prices has words in it, or ends where no formula can."""
    if not any(map(str.isalnum, tex)) or tex.rstrip()[-1] in "-–/=(":
        return False
    if re.search(r"\\[a-zA-Z]|[\^_]\{", tex):
        return True
    has_signs = re.search(r"[\^=]", tex) and not tex.lstrip()[0].isdigit()
    return bool(has_signs or not re.search(_WORD, tex) or re.fullmatch(r"[A-Z]{3,4}|\d.*\^.*", tex))
