"""Festival utterances: planned speech as the lists from which `eclipse_utterance.scm` builds the relations."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import groupby
from typing import Any

from eclipse_ssml.document import Accent, Paragraph, Word
from eclipse_ssml.errors import EclipseError
from eclipse_ssml.files import bundled
from eclipse_ssml.intonation.contour import Ending
from eclipse_ssml.intonation.phones import syllabify
from eclipse_ssml.intonation.plan import Plan
from eclipse_ssml.intonation.stretches import LEAD_IN, Stretch
from eclipse_ssml.languages import get_language

from . import Header, Output
from .phonetic import plan_phones
from .scheme import scheme

# The nearest ToBI labels, which are what Festival's own models read.
_ACCENTS = {None: "", Accent.POINTED: "H*", Accent.FLAT_RISE: "L+H*", Accent.FLAT_FALL: "H+!H*"}
_TONES = {
    Ending.NONE: "",
    Ending.HELD: "H-",
    Ending.CONTINUATION: "L-H%",
    Ending.FALL: "L-L%",
    Ending.QUESTION: "H-H%",
}
_BREAKS = ("NB", "mB", "B", "BB")


def write_festival(paragraphs: Iterable[Paragraph], header: Header, output: Output) -> Iterator[str]:
    """Only English has Festival's own phones. Other languages get eSpeak NG's, as the nearest English ones."""
    language, find_voice = header.language, output.find_voice
    assert find_voice
    voice = find_voice(output.voice or "festival-kal", "en")
    if voice.engine != "festival":
        raise EclipseError(f"--format festival needs a Festival voice, and {voice.name} is none")
    if language.code == voice.language:
        source, names = voice, None
    else:
        source, names = find_voice(None, language.code), get_language("en").folder / "festival_phones.toml"
    planned = plan_phones(paragraphs, language, output.rate, source, voice, names)
    yield (bundled("festival_scm") / "eclipse_utterance.scm").read_text(encoding="utf-8")
    yield f"\n(voice.select (intern {scheme(voice.engine_voice)}))\n"
    sentence = []
    for stretch, plan in planned:
        sentence.append(
            (
                replace(stretch, pause=max(stretch.pause, 2 * LEAD_IN) - LEAD_IN)
                if stretch.ends_sentence
                else stretch,
                plan,
            )
        )
        if stretch.ends_sentence:
            if any(plan.phones for _, plan in sentence):
                yield f"(eclipse_say '{scheme(describe(sentence, LEAD_IN))})\n"
            sentence = []


def marks(word: Word, stretch: Stretch) -> list[str]:
    """The word's `pbreak`, accent and boundary tone."""
    ending = stretch.ending if word is stretch.words[-1] else Ending.HELD if word.boundary else Ending.NONE
    return [_BREAKS[word.boundary], _ACCENTS[word.accent], _TONES[ending]]


def describe(planned: Iterable[tuple[Stretch, Plan]], lead_in: float) -> list[Any]:
    """The lead-in, the words and the pitch targets. A word has its marks, its syllables and the end of its pause."""
    words: list[list[Any]] = []
    targets = []
    clock = lead_in
    for stretch, plan in planned:
        syllables = groupby(syllabify(plan.phones, stretch.tokens), lambda pair: pair[0].word)
        heard = {
            number: [
                [syllable.stressed, *([p.symbol, clock + p.end] for p in phones)]
                for syllable, phones in group
            ]
            for number, group in syllables
        }
        words += [
            [word.text, marks(word, stretch), heard.get(number, []), None]
            for number, word in enumerate(stretch.words)
        ]
        targets += [(clock + time, hertz) for time, hertz in plan.targets]
        clock += plan.length + stretch.pause
        words[-1][-1] = clock if stretch.pause else None
    return [lead_in, words, targets]
