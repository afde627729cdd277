"""A language's phones as a phone set for Festival, with the features of its own English set."""

import re
import tomllib

from eclipse_ssml.languages import FOLDER, Language
from eclipse_ssml.phonetics.ipa import NUCLEUS, phone_names


def inventory(language: Language) -> dict[str, str]:
    """For each IPA symbol that the language knows, the phone that it belongs to, named by its usual symbol."""
    names = phone_names(language.folder / "espeak_phones.toml")
    usual = {name: ipa for ipa, name in reversed(names.items())}
    return {ipa: usual[name] for ipa, name in names.items()}


def phone_set(language: Language) -> list[list[str]]:
    """Each phone's name, vc, vlng, vheight, vfront, vrnd, ctype, cplace and cvox."""
    table = tomllib.loads((FOLDER / "phone_features.toml").read_text(encoding="utf-8"))

    def value(feature: str, phone: str) -> str:
        return next((name for name, letters in table[feature].items() if phone[0] in letters), "0")

    rows = [["pau", "-", *"000000", "-"]]
    for phone in dict.fromkeys(inventory(language).values()):
        if NUCLEUS.match(phone):
            length = (
                "l"
                if "ː" in phone
                else "d"
                if len(re.sub("\u0303", "", phone)) > 1
                else "a"
                if phone == "ə"
                else "s"
            )
            rounded = "+" if phone[0] in table["letters"]["rounded"] else "-"
            rows.append(
                [phone, "+", length, value("vheight", phone), value("vfront", phone), rounded, *"000"]
            )
        else:
            kind = "a" if phone[1:] in ("ʃ", "ʒ") else value("ctype", phone)
            voiced = "-" if phone[0] in table["letters"]["voiceless"] else "+"
            rows.append([phone, "-", *"0000", kind, value("cplace", phone), voiced])
    return rows


def word_classes(language: Language) -> list[list[str]]:
    """For Festival's guess_pos, under its own names for the classes."""
    names = {
        "determiners": "det",
        "prepositions": "in",
        "coordinators": "cc",
        "auxiliaries": "aux",
        "question_words": "wp",
        "pronouns": "pps",
    }
    return [[theirs, *sorted(language.lists[ours])] for ours, theirs in names.items()]
