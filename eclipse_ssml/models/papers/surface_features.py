"""What a learned model knows of each word without a parser."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from eclipse_ssml.document import punctuation_boundary
from eclipse_ssml.languages import COMMON_WORDS, Language, count_syllables, fold
from eclipse_ssml.models.base import Passage
from eclipse_ssml.models.neural.calibrated import RECENCY_STEPS
from eclipse_ssml.models.rules.pros import lexical_label

from .columns import Places, Table

_LISTS = (
    "clause_openers",
    "infinitive_openers",
    "question_words",
    "contrastive",
    "always_accented",
    "never_accented",
    "anaphoric",
    "reporting_verbs",
    "light_verbs",
    "time_nouns",
    "light_nouns",
    "titles",
    "genitives",
)
_STEPS = np.searchsorted([1, 2, 3, 4, 5, 6, 8, 10, 12, 15, 19, 24, 32], np.arange(33), "right")


@lru_cache(16)
def _classes(language: Language) -> dict[str, str]:
    return language.first_list(*_LISTS)


class _Form(NamedTuple):
    """The features that a word has wherever it stands."""

    form: str
    tag: str
    listed: str
    ending: str
    beginning: str
    shape: str
    frequency: int
    syllables: int
    finite: bool
    content: bool


@lru_cache(COMMON_WORDS)
def _describe(text: str, language: Language) -> _Form:
    form = fold(text)
    frequency, tag = language.vocabulary.get(form, (0, ""))
    label = lexical_label(form, language)
    return _Form(
        form=form,
        tag=tag or "?" + label,
        listed=_classes(language).get(form, label),
        ending=form[-3:],
        beginning=form[:3],
        shape="AA" if text.isupper() else "Aa" if text[0].isupper() else "a" if text.isalpha() else "-",
        frequency=frequency // 3,
        syllables=min(count_syllables(form), 6),
        finite=tag.endswith("-Fin"),
        content=form not in language.function_words and label != "LIGHT",
    )


@lru_cache(maxsize=1024)
def punctuation_mark(after: str) -> str:
    """The one mark that matters most."""
    return next((mark for mark in '?!:;…,.)—–-"”’' if mark in after), after[:1])


def surface_table(passage: Passage) -> Table:
    words, language = passage.words, passage.language
    described = zip(*[_describe(word.text, language) for word in words], strict=True)
    table = Table(
        np.array([len(s.words) for s in passage.sentences]),
        dict(zip(_Form._fields, described, strict=True)),
    )
    symbols = table.symbols
    symbols["class"] = symbols.pop("listed")
    symbols["after"] = [punctuation_mark(word.after) if word.after else "" for word in words]
    symbols["before"] = [word.before[-1:] for word in words]
    symbols["written"] = written = [0] * len(words)
    start = 0
    for sentence in passage.sentences:
        own = sentence.words
        for index, word in enumerate(own):
            if word.after or word is own[-1] or own[index + 1].before:
                written[start + index] = int(punctuation_boundary(own, index))
        start += len(own)

    stretch, whole = Places.ending_at(np.array(written)), Places(table.lengths)
    finite, content = np.array(symbols["finite"], int), np.array(symbols["content"], int)
    distance, count = np.array([mention for sentence in passage.mentions for mention in sentence]).T
    counted = {
        "words": stretch.sums(np.ones(len(words), int)),
        "syllables": stretch.sums(np.array(symbols["syllables"])),
        "content": stretch.sums(content),
        "finite": stretch.sums(finite),
        "sentence": whole.sums(np.ones(len(words), int)),
    }
    numbers = {
        "recency": np.searchsorted(RECENCY_STEPS, distance, "right") + 10 * content,
        "mentions": np.minimum(count, 4) * content,
    }
    for name, (behind, ahead) in counted.items():
        numbers[f"{name}_behind"], numbers[f"{name}_ahead"] = (
            _STEPS.take(behind, mode="clip"),
            _STEPS.take(ahead, mode="clip"),
        )
    # The first finite verb of a stretch ends its first constituent, which is a phrase if it is long.
    opening = (counted["finite"][0] == 0) & (stretch.shifted(finite, 1) == 1)
    numbers["opening"] = opening * numbers["syllables_behind"]
    last_finite = np.maximum.accumulate(np.where(finite, stretch.index, stretch.first - 1))
    numbers["since_finite"] = _STEPS.take(stretch.index - last_finite, mode="clip")
    symbols.update({name: column.tolist() for name, column in numbers.items()})
    symbols["opener"] = [symbols["form"][index] for index in stretch.first.tolist()]
    symbols["closer"] = [symbols["after"][index] for index in stretch.last.tolist()]
    return table
