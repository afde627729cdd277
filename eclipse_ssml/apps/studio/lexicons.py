"""A lexicon while it is being typed: some lines may be unfinished, and two tabs may change it at once."""

from collections import Counter
from collections.abc import Hashable, Iterable

from eclipse_ssml.errors import EclipseError
from eclipse_ssml.reading.lexicon_files import is_pls, parse_lexicon
from eclipse_ssml.text.lexicon import key_of
from eclipse_ssml.text.rewrites import merge_texts

_UNFINISHED = "# unfinished: "
_SOUNDS = "sounds"


def finished(text: str) -> tuple[str, list[str]]:
    """The text with its unfinished lines made into comments, so that any command can read it, and those lines."""
    lines = text.splitlines(keepends=True)
    faults = _faults(text)
    usable = "".join(_UNFINISHED * (number in faults) + line for number, line in enumerate(lines))
    return usable, [lines[number].strip() for number in sorted(faults)]


def as_typed(text: str) -> str:
    """Undoes `finished`."""
    return "".join(line.removeprefix(_UNFINISHED) for line in text.splitlines(keepends=True))


def merge_lexicons(base: str, mine: str, theirs: str) -> str:
    """Both sides' changes, entry by entry. Where both have changed the same word, `mine` wins."""
    if theirs.splitlines() == base.splitlines():
        return mine
    if is_pls(theirs):
        return merge_texts(base, mine, theirs)
    old, new, merged = map(_by_subject, (base, mine, theirs))
    for subject in old.keys() - new.keys():
        if merged.get(subject) == old[subject]:
            del merged[subject]
    merged |= {subject: line for subject, line in new.items() if old.get(subject) != line}
    return "".join(f"{line}\n" for line in merged.values())


def said_for(text: str, word: str) -> str:
    """The word's respelling, or its IPA between slashes."""
    lexicon, key = parse_lexicon(finished(text)[0]), key_of(word)
    ipa = lexicon.pronunciations.get(key)
    return f"/{ipa}/" if ipa else lexicon.respellings.get(key, "")


def respelled(text: str, word: str, said: str) -> str:
    """The lexicon with this as the word's only respelling, in the form of `said_for`, or with none."""
    if said == said_for(text, word):
        return text
    if is_pls(text):
        raise EclipseError("this lexicon is in PLS, so add the word to it by hand")
    subject, sounds = (_SOUNDS, key_of(word)), said.strip("/[] ")
    entry = f"{word} {'ipa' if said.startswith(('/', '[')) else 'say'} {sounds}"
    if sounds and (_subject(entry) != subject or len(entry.splitlines()) > 1):
        raise EclipseError(f"a lexicon cannot hold {entry[:60]!r}")
    lines = [line for line in text.splitlines() if _subject(line) != subject]
    return "".join(f"{line}\n" for line in lines + [entry] * bool(sounds))


def _faults(text: str) -> set[int]:
    """The numbers of the lines that cannot be used. PLS is usable only as a whole."""
    lines = text.splitlines()
    if _is_readable(text):
        return set()
    if is_pls(text):
        return set(range(len(lines)))
    faults, first = set(), dict[Hashable, str]()
    for number, line in enumerate(lines):
        # Two lines about one word may contradict each other.
        if not _is_readable(f"#\n{first.setdefault(_subject(line), line)}\n{line}"):
            faults.add(number)
    return faults


def _is_readable(text: str) -> bool:
    try:
        parse_lexicon(text)
    except EclipseError:
        return False
    return True


def _subject(line: str) -> Hashable:
    """What a line settles. A comment or an unfinished line is its own subject."""
    try:
        entry = parse_lexicon(line)
    except EclipseError:
        return line
    tables: dict[str, Iterable[str]] = {
        "accent": entry.accents,
        "abbreviation": entry.abbreviations,
        _SOUNDS: entry.respellings | entry.pronunciations,
    }
    return next(((kind, word) for kind, table in tables.items() for word in table), line)


def _by_subject(text: str) -> dict[Hashable, str]:
    lines: dict[Hashable, str] = {}
    seen = Counter[Hashable]()
    for line in text.splitlines():
        subject = _subject(line)
        seen[subject] += 1
        lines[subject, seen[subject]] = line
    return lines
