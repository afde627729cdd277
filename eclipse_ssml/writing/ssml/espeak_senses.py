"""The senses in which eSpeak NG may read a homograph, from a record of what it does."""

from collections.abc import Sequence
from functools import cache

from eclipse_ssml.document import Word
from eclipse_ssml.languages import Language, fold

_REACH = 2
"""How many words before a homograph can bear on its reading, as "have" does in "have you read"."""


def espeak_senses(words: Sequence[Word], index: int, language: Language) -> set[str | None]:
    """More than one if the words before it pull in different directions, and None for a word that the record lacks."""
    contexts, form = _contexts(language), fold(words[index].text)
    alone = contexts.get("", {}).get(form)
    before = words[max(0, index - _REACH) : index]
    senses = [contexts.get(fold(word.said), {}).get(form) for word in before]
    is_settled = before and senses[-1] and not before[-1].ends_clause and not before[-1].after
    return {*filter(None, senses), *([] if is_settled else [alone])}


@cache
def _contexts(language: Language) -> dict[str, dict[str, str]]:
    """For each cue, the sense of each form that it changes. The empty cue has all forms."""
    found: dict[str, dict[str, str]] = {}
    for context in language.data("espeak_homographs").get("contexts", ()):
        senses = {form: sense for sense, forms in context["senses"].items() for form in forms.split()}
        found |= dict.fromkeys(context["cues"].split() or [""], senses)
    return found
