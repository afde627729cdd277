"""The words of a text whose sound is a guess, for a user to check and correct."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from eclipse_ssml.document import Word
from eclipse_ssml.errors import EclipseError
from eclipse_ssml.frontend import Frontend
from eclipse_ssml.languages import fold
from eclipse_ssml.phonetics.pronouncer import pronouncer_for
from eclipse_ssml.reading import Batches, Reading
from eclipse_ssml.reading.lexicon_files import parse_lexicon
from eclipse_ssml.text.lexicon import as_written, key_of

_WORDS_AROUND = 8
_LONGEST_EXAMPLE = 300


@dataclass(frozen=True)
class GuessedWord:
    text: str
    ipa: str
    count: int
    example: str
    """The first sentence that holds it, or the part of a long one around it."""
    first: tuple[int, int] = (0, 0)
    """The number of the first input that holds it, and that of the word in that input."""

    @property
    def line(self) -> str:
        """For a lexicon. A word that a lexicon's line cannot hold gets a comment."""
        entry, note = f"{self.text} ipa {self.ipa}", f"{self.count}× {self.example}"
        with suppress(EclipseError):
            if parse_lexicon(entry).pronunciations == {key_of(self.text): self.ipa}:
                return f"{entry}  # {note}"
        return f"# {entry}  # {note}"


@dataclass
class _Tally:
    example: str
    first: tuple[int, int]
    counts: Counter[str] = field(default_factory=Counter)
    sounds: dict[str, str] = field(default_factory=dict)

    def word(self) -> GuessedWord:
        """An entry in capitals would match only capitals, so any other spelling comes first."""
        text = max(self.counts, key=lambda text: (not text.isupper(), self.counts[text]))
        return GuessedWord(text, self.sounds[text], self.counts.total(), self.example, self.first)


def guessed_words(readings: Iterable[Reading], frontend: Frontend) -> list[GuessedWord]:
    """The most frequent first. Forms that differ only in case or a possessive count as one. No model is loaded.

    Words whose sound the front end's lexicon or the text's own markup settles are left out.
    """
    pronouncer, tallies = pronouncer_for(frontend.lang), dict[str, _Tally]()
    for words, place, numbers in _unsettled(readings, frontend):
        word = words[place]
        has_listed_form = fold(word.text) in frontend.language.spoken
        if has_listed_form or not (sounds := pronouncer.word(word)).is_guess:
            continue
        text = as_written(word.text)
        if text[-2:].lower() == "'s" and word.said[-2:] == word.text[-2:]:
            stem = pronouncer.word(Word(word.said[:-2]))
            text, sounds = (text[:-2], stem) if stem.is_guess else (text, sounds)
        tally = tallies.get(fold(text)) or tallies.setdefault(
            fold(text), _Tally(_example(words, place), numbers)
        )
        tally.counts[text] += 1
        tally.sounds.setdefault(text, sounds.ipa)
    return sorted((tally.word() for tally in tallies.values()), key=lambda word: -word.count)


def _unsettled(
    readings: Iterable[Reading], frontend: Frontend
) -> Iterator[tuple[Sequence[Word], int, tuple[int, int]]]:
    """Each word that an entry of a lexicon could change, with its spoken form.

    It comes as its sentence, its place in that, and the numbers of its input and of the word in that input.
    """
    settled: dict[int, Word] = {}

    def noting_settled(batches: Batches) -> Batches:
        # Afterwards, a user's respelling could not be told from a spoken form of ours.
        for batch in batches:
            for words in (sentence.words for paragraph in batch for sentence in paragraph.sentences):
                frontend.lexicon.pronounce(words, frontend.language)
                settled.update((id(word), word) for word in words if _is_settled(word, frontend))
            yield batch

    for number, reading in enumerate(readings):
        batches, passed = noting_settled(reading.batches(frontend.language)), 0
        for passage in frontend.passages(batches, until="constrain"):
            for words in (sentence.words for sentence in passage.sentences):
                for place, word in enumerate(words):
                    if not settled.pop(id(word), None):
                        yield words, place, (number, passed + place)
                passed += len(words)


def _is_settled(word: Word, frontend: Frontend) -> bool:
    is_foreign = word.delivery.lang and word.delivery.lang.partition("-")[0].lower() != frontend.language.code
    is_abbreviation = frontend.lexicon.abbreviations.get(fold(word.text).removesuffix("."))
    return bool(word.spoken is not None or word.pronunciation or is_foreign or is_abbreviation)


def _example(words: Sequence[Word], place: int) -> str:
    start, end = max(0, place - _WORDS_AROUND), place + _WORDS_AROUND + 1
    text = (
        "… " * bool(start) + " ".join(word.written for word in words[start:end]) + " …" * (end < len(words))
    )
    return " ".join(text.split())[:_LONGEST_EXAMPLE]
