"""What the student sees of a word, as symbols. Each symbol has a vector, and a word is their sum."""

from collections.abc import Container

from eclipse_ssml.languages import fold

WORD = "word "
_SHORTEST_PART = 4
_LONGEST_PART = 20


def spelling_symbols(text: str, known: Container[str]) -> list[str]:
    """The first names the word itself, or else the known word that it ends or starts with."""
    form = fold(text)
    shape = "AA" if text.isupper() else "Aa" if text[0].isupper() else "a" if text.islower() else "-"
    match, word = ("whole", WORD + form) if WORD + form in known else _known_part(form, known)
    kind = (
        "letters" if form.isalpha() else "digits" if form.isdigit() else "hyphen" if "-" in form else "mixed"
    )
    return [
        word,
        f"shape {shape} {match} {kind}",
        f"length {min(len(form), 16)}",
        f"start {form[:3]}",
        f"end2 {form[-2:]}",
        f"end4 {form[-4:]}",
    ]


def _known_part(form: str, known: Container[str]) -> tuple[str, str]:
    for size in range(min(len(form) - 1, _LONGEST_PART), _SHORTEST_PART - 1, -1):
        for side, part in (("end", form[-size:]), ("start", form[:size])):
            if WORD + part in known:
                return side, WORD + part
    return "none", WORD


def punctuation_symbols(before: str, after: str) -> list[str]:
    """The mark before the word, and the first and the last after it."""
    before, after = (marks.translate(_PLAIN_MARKS) for marks in (before, after.replace("...", "…")))
    return [f"before {before[-1:]}", f"after {after[:1]}", f"last {after[-1:]}"]


_PLAIN_MARKS = str.maketrans("“”„«»‘’‚'‹›–―-[]{}", '"""""""""""———()()', " ")
