"""Festival utterances: planned speech as the lists from which `eclipse_utterance.scm` builds the relations."""

from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import Any

from eclipse_ssml.document import Accent, Paragraph, Word
from eclipse_ssml.errors import EclipseError
from eclipse_ssml.files import bundled
from eclipse_ssml.intonation.plan import Plan
from eclipse_ssml.intonation.stretches import LEAD_IN, Stretch
from eclipse_ssml.intonation.tones import Ending
from eclipse_ssml.phonetics.phones import syllabify
from eclipse_ssml.speech.catalogue import find_voice
from eclipse_ssml.speech.scheme import festival_language, scheme
from eclipse_ssml.writing import Header, Output

from .phonetic import plan_phones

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
    """Festival has phones for one language. Others get eSpeak NG's, as the nearest ones of that language."""
    code, voice = header.language.code, find_voice(output.voice or "festival")
    if voice.engine != "festival":
        raise EclipseError(f"--format festival needs a Festival voice, and {voice.name} is none")
    if code == voice.language:
        source, names = voice, None
    else:
        source, names = find_voice(None, code), festival_language().folder / "festival_phones.toml"
    planned = plan_phones(paragraphs, output.rate, source, voice, names)
    yield (bundled("festival_scm") / "eclipse_utterance.scm").read_text(encoding="utf-8")
    yield f"\n(voice.select (intern {scheme(voice.engine_voice)}))\n"
    for sentence in (sentence for sentence in planned if any(plan.phones for _, plan in sentence)):
        last = sentence[-1][0]
        last.pause = max(last.pause, 2 * LEAD_IN) - LEAD_IN
        yield f"(eclipse_say '{scheme(describe(sentence, LEAD_IN))})\n"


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
        syllables = groupby(syllabify(plan.phones, stretch.words), lambda pair: pair[0].word)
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
