"""Words whose sound depends on their class or tense, which is read from the words around them.

A word gets a pronunciation only where those say enough. Otherwise the engine chooses.
"""

from collections.abc import Sequence

from eclipse_ssml.document import Word
from eclipse_ssml.languages import Language, fold


def pronounce_heteronyms(words: Sequence[Word], language: Language) -> None:
    table = language.data("heteronyms").get("words", {})
    for index, word in enumerate(words if table else ()):
        if (sounds := table.get(word.text.lower())) and word.spoken is None and not word.pronunciation:
            word.pronunciation = sounds.get(_class_at(words, index, sounds, language))


def _class_at(words: Sequence[Word], index: int, sounds: dict[str, str], language: Language) -> str | None:
    """Gives "verb", "past" (a past tense or participle), "other" (a noun or adjective), or the name of a sense."""
    cues = {name: listed.split() for name, listed in language.data("heteronyms")["cues"].items()}
    forms = [fold(word.text) for word in words]
    start = index
    while start and not words[start - 1].after:
        start -= 1
    before = [form for form in forms[start:index] if form not in cues["skipped"] and not form.endswith("ly")]
    last, earlier = ([*before[::-1], "", ""])[:2]
    following = "" if words[index].after else "".join(forms[index + 1 : index + 2])
    last_tag = language.vocabulary.get(last, (0, ""))[1]
    if (
        last in cues["before_verbs"]
        or last.endswith(("'ll", "n't"))
        and last not in cues["perfect"] + cues["copulas"]
    ):
        return "verb"
    for sense in sounds.keys() - {"verb", "past", "other"}:
        if following in cues[f"after_{sense}"] or (
            last not in cues["subjects"] and set(forms) & set(cues[f"near_{sense}"])
        ):
            return sense
    if last in cues["subjects"] and earlier in cues["before_verbs"]:
        return "verb"
    if last in cues["perfect"] or last in cues["copulas"] or last.endswith(("'ve", "'s", "'re", "'m")):
        return (
            "past"
            if "past" in sounds and (not last.endswith("'s") or last[:-2] in cues["singulars"])
            else "other"
        )
    if last in cues["determiners"] or last in language.lists["prepositions"] or last in cues["degrees"]:
        return "other"
    if "past" in sounds and last:
        if last in cues["perfect"] or earlier in cues["perfect"][:3] and last in cues["subjects"]:
            return "past"
        if last in cues["singulars"] or last_tag == "PROPN" or set(forms) & set(cues["past"]):
            return "past"
        return "verb" if set(forms) & set(cues["present"]) else None
    if last in cues["subjects"] or following in cues["objects"]:
        return "verb" if last_tag != "ADJ" else "other"
    return "other" if last_tag in ("ADJ", "NUM") or following == "of" else None
