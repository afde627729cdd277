"""Text to words, each with the punctuation before and after it."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from eclipse_ssml.document import Word
from eclipse_ssml.errors import EclipseError
from eclipse_ssml.languages import COMMON_WORDS, Language, fold

MAX_TOKEN = 5_000
LINE_ENDS = "\n\r\v\f\x85\u2028\u2029"
OPENERS = "([{“„‘‚«‹¿¡"
PUNCTUATION = OPENERS + ")]}”’»›.,;:!?…\"'`´—–―‒‐-*_/\\|•·◦▪‣●~^。、，！？"
# What PDF converters leave where a word was hyphenated.
_BREAK_MARKERS = "\xad\x02\ufffe¬"
# A run without spaces. The groups are for the usual one: plain letters or digits, and perhaps a mark.
_CHUNK = re.compile(r"([0-9A-Za-zÀ-ÖØ-öø-ÿ]++)([,.;:!?)]?)(?!\S)|[^\s\u200b]+(?:\u200b+[^\s\u200b]+)*")
_INVISIBLE = re.compile(
    "\x1b\\[[0-9;]*[A-Za-z]|"  # A terminal's colour codes.
    "[\x00-\x1f\x7f-\x9f\xad\u200b\u200c\u200e\u200f\u202a-\u202e\u2060-\u2069\ud800-\udfff\ufeff\ufffe\uffff]"
    "|(?<=\\w)¬"
    # Note marks: "down.[4]", "the mill[4]" and "down.²".
    r"|(?:(?<=[.,;:!?”’\")\]])|(?<=\w{4}))\[\d{1,3}(?:[,–-]\d{1,3})*\](?![\w=(])"
    r"|(?:(?<=[^\W\d][.,;:!?”’])|(?<=[^\W\d⁰¹²³⁴-⁹]{4})|(?<=[12]\d{3})|(?<=\d[.,]))[⁰¹²³⁴-⁹]+(?!\w)"
)
_TIDY = str.maketrans(
    {"ﬀ": "ff", "ﬁ": "fi", "ﬂ": "fl", "ﬃ": "ffi", "ﬄ": "ffl", "ĳ": "ij", "Ĳ": "IJ", "‑": "-", "‐": "-"}
)
_AMOUNT = re.compile(r"[€$£¥]?\d|[€$£¥]$")
_ADDRESS = re.compile(r"://|www\.|\w@\w|(?i::[\da-f]{0,4}:[\da-f]{2})")
_EMOJI = "\U0001f000-\U0001faff\u2600-\u27bf"
# Where two words touch: at a dash, an ellipsis, an emoji, or punctuation typed without its space.
_SEAM = re.compile(
    r"(?:[—―…]|--|\.\.|(?<!\d)–(?<!^–)(?<![(€$£]–))(?![—―…\-.–,;:!?)\]”’»]|[\"']\W*$)"
    r"|(?<=[^\W\d]{2})(?:[,;:!?](?=[^\W\d]{2})|\.(?=[A-Z][a-z]))"
    r"|[。！？](?=\w)"
    rf"|[\w.,!?](?=[{_EMOJI}])|[{_EMOJI}](?=\w)"
)


class _Piece(NamedTuple):
    before: str
    text: str
    after: str
    start: int
    end: int


def split_words(text: str, language: Language, offset: int = 0) -> list[Word]:
    """The words of a text, with offsets that count from `offset`. One that was hyphenated at a line end is joined."""
    words: list[Word] = []
    clitics = language.lists["clitics"]
    opening = ""
    quoted = False
    broken = -1  # Where the last chunk ended, if that was in a hyphen.
    for match in _CHUNK.finditer(text):
        chunk, plain, mark = match.group(0, 1, 2)
        at = offset + match.start()
        if len(chunk) > MAX_TOKEN:
            raise token_too_long(at)
        if plain and not opening and broken < 0:
            words.append(Word(plain, at, at + len(plain), "", mark))
            continue
        for before, core, after, start, end in _pieces(chunk, clitics):
            if core:
                word = Word(core, at + start, at + end, opening + before, after)
                opening = ""
                if broken >= 0 and _mend(words[-1], word, text[broken - 1 : match.start()], language):
                    word = words[-1]
                else:
                    words.append(word)
            elif opening or not words or before[0] in OPENERS or (before == '"' and not quoted):
                opening += before + " "
            else:
                words[-1].after += " " + before
            if len(opening) > MAX_TOKEN or (words and len(words[-1].after) > MAX_TOKEN):
                raise token_too_long(at)
            broken = -1
        quoted ^= chunk.count('"') % 2 == 1
        if chunk[-1] in _BREAK_MARKERS + "-‐" and words and words[-1].end >= at + len(chunk) - 1:
            broken = match.end()
    if opening and words:
        words[-1].after += " " + opening.rstrip()
    return words


def token_too_long(offset: int) -> EclipseError:
    return EclipseError(f"character {offset}: a token is longer than the limit of {MAX_TOKEN} characters")


def join_tokens(tokens: Sequence[str], language: Language) -> tuple[list[Word], list[int]]:
    """Another tool's tokens as our words, and for each word the token that it starts in."""
    text, owners = "", []
    for number, token in enumerate(tokens):
        piece = ("" if re.fullmatch(r"[.,;:!?)]+", token) or text.endswith("(") else " ") + token
        text += piece
        owners += [number] * len(piece)
    words = split_words(text, language)
    return words, [owners[word.start] for word in words]


def _mend(head: Word, tail: Word, gap: str, language: Language) -> bool:
    """Join `tail` to `head` if the two are one word. `gap` starts with the hyphen between them."""
    marked = gap[0] in _BREAK_MARKERS
    if head.after or not tail.text[0].isalnum() or len(head.text) + len(tail.text) > MAX_TOKEN:
        return False
    if tail.before not in ("", "-") or not (marked or any(end in gap for end in LINE_ENDS)):
        return False
    if not marked and fold(tail.text) in language.lists["compound_links"]:
        return False
    stem = head.text.removesuffix("-")
    head.text = stem + ("-" if not marked and _keeps_hyphen(stem, tail.text, language) else "") + tail.text
    head.end, head.after = tail.end, tail.after
    return True


def _keeps_hyphen(head: str, tail: str, language: Language) -> bool:
    left, right = fold(head), fold(tail)
    if not (head[-1:].isalpha() and tail[0].isalpha()) or len(head) == 1 or head.isupper() != tail.isupper():
        return True
    if tail.istitle():
        return True
    known = language.vocabulary
    if left + right in known:
        return False
    pattern = language.settings["kept_hyphen"]
    if left in language.lists["hyphenated_prefixes"] or (
        pattern and re.search(pattern, f"{left[-1]}-{right}")
    ):
        return True
    last, first = left.rpartition("-")[2], right.partition("-")[0]
    return not language.settings["compounds_are_closed"] and all(
        known.get(part, (0, ""))[0] >= 35 for part in (last, first)
    )


@lru_cache(COMMON_WORDS // 4)
def _pieces(chunk: str, clitics: frozenset[str]) -> tuple[_Piece, ...]:
    """The words in a run without spaces. Lone punctuation is a piece with only `before`."""
    hidden = {place for match in _INVISIBLE.finditer(chunk) for place in range(*match.span())}
    places = [place for place in range(len(chunk)) if place not in hidden] if hidden else range(len(chunk))
    visible = _INVISIBLE.sub("", chunk) if hidden else chunk
    pieces: list[_Piece] = []
    lead = 0
    for start, end in _parts(visible):
        first, last = _core(visible[start:end], clitics)
        if first < last:
            first, last = start + first, start + last
            core = unicodedata.normalize("NFC", visible[first:last]).translate(_TIDY)
            pieces.append(
                _Piece(visible[lead:first], core, visible[last:end], places[first], places[last - 1] + 1)
            )
            lead = end
        elif pieces:
            pieces[-1] = pieces[-1]._replace(after=pieces[-1].after + visible[start:end])
            lead = end
    return tuple(pieces) if pieces or not visible else (_Piece(visible, "", "", 0, 0),)


def _parts(chunk: str) -> Iterator[tuple[int, int]]:
    cuts = [] if _ADDRESS.search(chunk) else [seam.end() for seam in _SEAM.finditer(chunk)]
    return zip([0, *cuts], [*cuts, len(chunk)], strict=True)


def _is_unmatched(text: str, closer: str, opener: str) -> bool:
    """Whether the text closes a bracket that it did not open, as "a+b)(c+d" does."""
    return text.count(closer) > text.count(opener) or 0 <= text.find(closer) < text.find(opener)


def _core(part: str, clitics: frozenset[str]) -> tuple[int, int]:
    """Where the word lies in a part, without the punctuation at either side."""
    first, last = len(part) - len(part.lstrip(PUNCTUATION)), len(part.rstrip(PUNCTUATION))
    if first >= last:
        return 0, 0
    core, lead, trail = part[first:last], part[:first], part[last:]
    is_clitic = "'" + fold(core).partition("-")[0] in clitics or (len(core) == 2 and core.isdigit())
    if (
        (lead.endswith(("'", "’", "‘")) and is_clitic and not trail.startswith(("'", "’")))
        or (lead.endswith(".") and core[0].isdigit() and lead[-2:] != "..")
        or (lead.endswith(("-", "–", "~")) and _AMOUNT.match(core) and lead[-2:] not in ("--", "~~"))
        or (lead.endswith("(") and _is_unmatched(core, ")", "("))
    ):
        first -= 1 + (lead.endswith("-.") and not lead.endswith("--."))
    if trail.startswith(",-") and core[-1].isdigit():
        last += 2
    elif (
        (trail[:1] in ("-", "‐") and trail[:2] != "--" and core[-1].isalnum())
        or (trail.startswith(")") and _is_unmatched(core[::-1], "(", ")"))
        or (
            trail.startswith("/")
            and ("://" in core or (len(core) == 1 and core.isalpha() and "/" not in lead))
        )
    ):
        last += 1
    return first, last
