"""What to say for a word."""

import re

from eclipse_ssml.document import Word
from eclipse_ssml.languages import Language, fold

# Engines pause at these, or read what stands between double brackets as phonemes.
_SILENT = re.compile(r"[\[\](){}\"“”„«»]")


def spoken_form(word: Word, language: Language) -> str:
    if word.spoken is not None:
        return word.spoken
    form = fold(word.text)
    if form in language.spoken:
        return language.spoken[form]
    if word.text.isalpha():
        return word.text
    text = _SILENT.sub(" ", word.text).replace("&", f" {language.spoken['&']} ")
    for pattern, replacement in language.settings["rewrites"]:
        text = re.sub(pattern, replacement, text)
    return " ".join(text.rstrip(".-").split()) or word.text.strip("[]")
