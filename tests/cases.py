"""Checks cases: short texts, each with fields that say what must hold of its result.

`kind` names a case, and `text`, `lang` and `from` are its input. A field names a word by its text, and `car#2` is
the second "car". Naming a word that the result lacks is a fault, and so is an unknown field.
"""

import json
import re
import unicodedata
from pathlib import Path

from eclipse_ssml import analyse, to_json
from eclipse_ssml.writing import Output

INPUT = ("kind", "text", "lang", "from")


def read_cases(path):
    return list(map(json.loads, Path(path).read_text("utf-8").splitlines()))


def bare(text):
    return re.sub(r"\W", "", unicodedata.normalize("NFC", text).lower())


def _key(text):
    return unicodedata.normalize("NFC", text).rstrip(".")


def faults(case, model=None):
    """The fields that do not hold, with their values. A missing word or an unknown field raises a LookupError."""
    document = analyse(case["text"], case.get("lang"), model, format=case.get("from", "text"))
    said = Output("spoken").text(document)
    sentences = [own for part in json.loads(to_json(document))["paragraphs"] for own in part["sentences"]]
    words = [word for sentence in sentences for word in sentence["words"]]

    def find(name):
        text, number = re.fullmatch(r"(.+?)(?:#(\d+))?", name).groups()
        found = [word for word in words if _key(word["text"]) == _key(text)]
        return found[int(number) - 1 : int(number)] if number else found

    def named(name):
        if not find(name):
            raise LookupError(f"{name!r} is not among {[word['text'] for word in words]}")
        return find(name)

    def pause(name):
        return named(name)[0].get("pause", 0)

    of_the_whole = {
        "sentences": lambda count: len(sentences) == count,
        "ends": lambda tone: words[-1].get("tone") == tone,
        "pause_longer": lambda pair: pause(pair[0]) > pause(pair[1]) > 0,
    }
    of_each = {
        "words": find,
        "absent": lambda name: not find(name),
        "joined": lambda name: named(name)[0]["boundary"] == "none",
        "parted": lambda name: named(name)[0]["boundary"] != "none",
        "accented": lambda name: named(name)[0]["accent"],
        "unaccented": lambda name: not any(word["accent"] for word in named(name)),
        "quoted": lambda name: named(name)[0].get("quoted"),
        "unquoted": lambda name: not named(name)[0].get("quoted"),
        "sounds": lambda name: re.search(case["sounds"][name], named(name)[0]["phonemes"]),
        "says": lambda forms: any(bare(form) in bare(said) for form in forms.split("|")),
        "says_exactly": lambda text: text in said,
        "never_says": lambda text: text not in said,
    }
    if unknown := case.keys() - {*INPUT, *of_the_whole, *of_each}:
        raise LookupError(f"unknown fields: {sorted(unknown)}")
    wrong = [
        (field, case[field])
        for field, holds in of_the_whole.items()
        if field in case and not holds(case[field])
    ]
    return wrong + [
        (field, value)
        for field, holds in of_each.items()
        for value in case.get(field, [])
        if not holds(value)
    ]
