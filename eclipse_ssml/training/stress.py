"""Trains the choice of the stressed syllable, on the pronunciations that gruut took from Wiktionary."""

import re
import sqlite3
import textwrap
import zlib
from collections import defaultdict
from contextlib import closing
from functools import cache
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np
from sklearn.feature_extraction import DictVectorizer
from sklearn.linear_model import LogisticRegression

from eclipse_ssml.document import Accent, Word
from eclipse_ssml.errors import require
from eclipse_ssml.languages import Language, count_syllables
from eclipse_ssml.phonetics.espeak import EspeakProcess
from eclipse_ssml.phonetics.ipa import NUCLEUS, PRIMARY
from eclipse_ssml.phonetics.stress import Stresser, stressed_vowel
from eclipse_ssml.phonetics.transcription import Transcriber

_SMALLEST_WEIGHT = 0.08
_FAMILY_LETTERS, _LARGEST_FAMILY = 7, 6


def is_held_out(word: str) -> bool:
    """It follows from the first letters, so that the forms of one word stay together."""
    return zlib.crc32(word[:_FAMILY_LETTERS].encode()) % 8 == 0


def gruut_entries(language: Language) -> list[tuple[str, str]]:
    """Words with their phones, if the language names one of gruut's packages."""
    if not (package := language.training.get("pronunciations")):
        return []
    path = Path(require(package, "rebuild").__file__).with_name("lexicon.db")
    with closing(sqlite3.connect(path)) as lexicon:
        return lexicon.execute("SELECT word, phonemes FROM word_phonemes").fetchall()


class StressData:
    def __init__(self, language: Language) -> None:
        self.phonemise = cache(EspeakProcess(language.code).ipa)
        self.stresser = Stresser(language, self.phonemise)
        self.stresses: dict[str, set[int]] = defaultdict(set)
        """For each word of several syllables, the vowels that may be stressed."""
        for word, spaced in gruut_entries(language):
            if word.isalpha() and word.islower() and spaced.count(PRIMARY) == 1:
                ipa, own = spaced.replace(" ", ""), self.phonemise(word)
                if len(NUCLEUS.findall(ipa)) == len(NUCLEUS.findall(own)) > 1 and not re.search("[( ]", own):
                    self.stresses[word].add(stressed_vowel(ipa))
        self.dictionary = dict(self.stresses)
        # The lexicon has thousands of numerals, and every form of some verbs.
        for _, family in groupby(sorted(self.stresses), lambda word: word[:_FAMILY_LETTERS]):
            for word in sorted(family, key=len)[_LARGEST_FAMILY:]:
                del self.stresses[word]

    def fit(self) -> dict[str, Any]:
        rows, answers = [], []
        for word in (word for word in self.stresses if not is_held_out(word)):
            for vowel, features in enumerate(self.stresser.features(word)):
                rows.append(dict.fromkeys(features, 1))
                answers.append(vowel in self.stresses[word])
        vectoriser = DictVectorizer()
        weights = (
            LogisticRegression(C=1.5, max_iter=300).fit(vectoriser.fit_transform(rows), answers).coef_[0]
        )
        kept = abs(weights) >= _SMALLEST_WEIGHT
        names, weights = vectoriser.get_feature_names_out()[kept].tolist(), weights[kept].astype(np.float16)
        self.stresser.weights = dict(zip(names, weights.tolist(), strict=True))
        exceptions = {
            word: min(vowels)
            for word, vowels in self.dictionary.items()
            if self.stresser.likeliest_vowel(word) not in vowels
        }
        return {"features": names, "weights": weights, "exceptions": exceptions}


def list_stresses(language: Language) -> str:
    """The common words whose stress is not in the usual place, for writers that have no engine to ask."""
    transcribe = Transcriber(EspeakProcess(language.code).ipa, language)
    usual, listed = language.settings["usual_stress"], defaultdict(list)
    for form in language.vocabulary:
        if (count := count_syllables(form)) > 1:
            stressed = min(stressed_vowel(transcribe([Word(form, accent=Accent.POINTED)])[0]), count - 1)
            if stressed != usual % count:
                listed[stressed].append(form)
    lines = (
        textwrap.wrap(" ".join(sorted(forms)), 116, initial_indent=f"{n} ", subsequent_indent=f"{n} ")
        for n, forms in sorted(listed.items())
    )
    return "".join(f"{line}\n" for own in lines for line in own)
