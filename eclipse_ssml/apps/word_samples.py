"""A short sample of each guessed word, with a page to listen on."""

import hashlib
import re
from collections.abc import Sequence
from pathlib import Path

from lxml.builder import E
from tqdm import tqdm

from eclipse_ssml.document import Accent, Boundary, Paragraph, Sentence, Word
from eclipse_ssml.frontend import Frontend
from eclipse_ssml.speech.voice import Voice

from .guessed_words import GuessedWord
from .listening_page import ListeningPage

_COLUMNS = ("Word", "Count", "Sample", "Our guess", "Sentence")


def render_samples(words: Sequence[GuessedWord], frontend: Frontend, voice: Voice, folder: Path) -> Path:
    page = ListeningPage(folder, "Words to check", map(_file_name, words))
    rows = [
        E.tr(
            E.td(_shown(word.text), lang=frontend.lang),
            E.td(str(word.count)),
            E.td(page.player(_file_name(word), voice, _sample(word, frontend))),
            E.td(word.ipa),
            E.td(_shown(word.example), lang=frontend.lang),
        )
        for word in tqdm(words, unit=" words", delay=3, mininterval=1, leave=False)
    ]
    return page.write([E.table(E.tr(*map(E.th, _COLUMNS)), *rows)])


def _sample(word: GuessedWord, frontend: Frontend) -> list[Paragraph]:
    """The word on its own, as a statement."""
    said = Word(word.text, after=".", accent=Accent.POINTED, boundary=Boundary.STRONG)
    return frontend.take_marks([Paragraph([Sentence([said])], may_go_on=True)])


def _file_name(word: GuessedWord) -> str:
    """It is safe on any file system, and stays the word's own from run to run."""
    letters = re.sub("[^a-z]", "", word.text.lower())[:30] or "word"
    return f"{letters}-{hashlib.sha256(word.text.encode()).hexdigest()[:8]}.wav"


def _shown(text: str) -> str:
    """lxml refuses control characters."""
    return "".join(filter(str.isprintable, text))
