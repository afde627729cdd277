"""Which tune and which pause end a phrase."""

from collections.abc import Sequence

from eclipse_ssml.document import Boundary, Word
from eclipse_ssml.languages import Language, fold

_PAUSES = {Boundary.MEDIUM: 0.35, Boundary.STRONG: 0.5}
_PARAGRAPH_PAUSE = 0.9


def pause_after(boundary: Boundary, rate: float = 1.0, ends_paragraph: bool = False) -> float:
    return (
        _PARAGRAPH_PAUSE if ends_paragraph and boundary == Boundary.STRONG else _PAUSES.get(boundary, 0.0)
    ) / rate


def asks_yes_or_no(word: Word, sentence: Sequence[Word], language: Language) -> bool:
    """Whether this word ends a question that has no question word at the start of a clause."""
    if "?" not in word.after:
        return False
    end = next(index for index, other in enumerate(sentence) if other is word)
    start = max((index + 1 for index in range(end) if set(sentence[index].after) & set(".?!:")), default=0)
    lists = language.lists
    for index in range(start, end + 1):
        if index == start or sentence[index - 1].after:
            opening = [fold(other.text).partition("'")[0] for other in sentence[index : index + 3]]
            skipped = ("prepositions", "coordinators", "determiners")
            while (
                len(opening) > 1
                and opening[0] not in lists["question_words"]
                and any(opening[0] in lists[n] for n in skipped)
            ):
                del opening[0]
            if opening[0] in lists["question_words"]:
                return False
    return True


def tune_punctuation(word: Word, sentence: Sequence[Word], language: Language) -> str:
    """The mark that makes a reader choose the tune of this word's boundary."""
    if word.boundary == Boundary.STRONG:
        return "?" if asks_yes_or_no(word, sentence, language) else "."
    return "," if word.boundary == Boundary.MEDIUM else ""
