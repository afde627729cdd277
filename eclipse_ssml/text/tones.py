"""Which tone the text implies at a boundary: a yes/no question rises, and other sentences fall."""

import re
from collections.abc import Sequence

from eclipse_ssml.document import USUAL_TONES, Boundary, Tone, Word
from eclipse_ssml.languages import Language, fold

from .sentences import is_reporting_clause

_ENDS_CLAUSE = re.compile(r"[.?!:;]")
_LONGEST_VOCATIVE = 2


def implied_tone(words: Sequence[Word], index: int, language: Language) -> Tone | None:
    """The tone at the boundary after one word of a sentence."""
    word = words[index]
    if word.boundary and "?" in word.after:
        return Tone.RISE if _asks_yes_or_no(words, index, language) else Tone.FALL
    if (
        word.after
        and Boundary.NONE < word.boundary < Boundary.STRONG
        and _ends_quotation(words, index, language)
    ):
        return Tone.FALL
    return USUAL_TONES[word.boundary]


def _ends_quotation(words: Sequence[Word], index: int, language: Language) -> bool:
    """Whether a quoted sentence ends here: "It is late," said he. Not so in "If it rains," said he, "we stay"."""
    rest = words[index + 1 :]
    if not words[index].quoted or not rest or rest[0].quoted:
        return False
    is_punctuated = words[index].after.strip("\"'”’»«›") or is_reporting_clause(rest, language)
    if not is_punctuated:
        return False
    resumed = next((word for word in rest if word.quoted), None)
    if "!" in words[index].after or resumed is None or not resumed.text[0].islower():
        return True
    return fold(resumed.text) in language.lists["coordinators"]


def _asks_yes_or_no(words: Sequence[Word], end: int, language: Language) -> bool:
    start = end
    while start and not _ENDS_CLAUSE.search(words[start - 1].after) and not _opens_quotation(words, start):
        start -= 1
    clauses: list[list[str]] = [[]]
    for word in words[start : end + 1]:
        clauses[-1].append(fold(word.text))
        clauses += [[]] if word.after.strip("\"'”’»") and word is not words[end] else []
    for number, clause in enumerate(clauses):
        later = clauses[number + 1 :]
        if _opens_with_question_word(clause, language):
            # "When it rains, do you stay at home?" The question is the later clause.
            if not (later and _is_subordinate(clause, later, language)):
                return False
        elif _is_main_clause(clause, language):
            return True
    return True


def _opens_quotation(words: Sequence[Word], index: int) -> bool:
    return bool(words[index].before.strip("([") and words[index - 1].after)


def _opens_with_question_word(clause: list[str], language: Language) -> bool:
    lists = language.lists
    for form in (form.partition("'")[0] for form in clause[:3]):
        if form in lists["question_words"]:
            return True
        if not any(
            form in lists[name] for name in ("prepositions", "coordinators", "determiners", "fillers")
        ):
            break
    return False


def _is_subordinate(clause: list[str], later: list[list[str]], language: Language) -> bool:
    """Whether a question word is followed by a subject, where a question would have its verb."""
    if len(later) == 1 and len(later[0]) <= _LONGEST_VOCATIVE and not _has_verb(later[0], language):
        return False
    opening = [form for form in clause if form not in language.lists["coordinators"]]
    if opening[0] not in language.lists["subordinators"] or len(opening) < 2:
        return False
    return not _has_verb(opening[1:2], language) or not language.settings["questions_invert"]


def _is_main_clause(clause: list[str], language: Language) -> bool:
    """After a main clause, a question word opens a dependent clause: "Do you know Ann, who lives here?" """
    lists = language.lists
    if len(clause) < 2 or clause[0] in lists["subordinators"] | lists["prepositions"]:
        return False
    if language.settings["questions_invert"]:
        return clause[1] not in lists["object_pronouns"] and (
            clause[0] in lists["auxiliaries"]
            or (language.settings["verb_final"] and _has_verb(clause[:1], language))
        )
    return len(clause) > _LONGEST_VOCATIVE and clause[0] not in lists["conditionals"]


def _has_verb(forms: list[str], language: Language) -> bool:
    return any(
        form in language.lists["auxiliaries"]
        or language.vocabulary.get(form, (0, ""))[1].startswith(("VERB", "AUX"))
        for form in forms
    )
