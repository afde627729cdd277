"""What the formats with phones, durations and pitch share: an engine's phones, planned and under other names."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from eclipse_ssml.document import Paragraph
from eclipse_ssml.intonation.plan import Plan, make_plan
from eclipse_ssml.intonation.stretches import Stretch, stretches
from eclipse_ssml.phonetics.ipa import phone_names, renamed
from eclipse_ssml.phonetics.phones import Phone
from eclipse_ssml.speech.definitions import Definition
from eclipse_ssml.speech.engines import Direction
from eclipse_ssml.speech.speaker import speaker_of


def plan_phones(
    paragraphs: Iterable[Paragraph], rate: float, source: Definition, voice: Definition, names: Path | None
) -> Iterator[list[tuple[Stretch, Plan]]]:
    """For each sentence, the phones of `source` at the pitch of `voice`. A missing engine is reported at once."""
    engine, rate = speaker_of(source).engine, rate * voice.rate

    def plan(stretch: Stretch) -> tuple[Stretch, Plan]:
        phones = engine.say(stretch.words, Direction(rate / source.rate, level=True)).phones
        if names:
            phones = [part for phone in phones for part in translated(phone, phone_names(names))]
        return stretch, make_plan(stretch, phones, voice.pitch or 100, voice.range, source.language)

    return (
        list(map(plan, stretches(own.words, rate))) for paragraph in paragraphs for own in paragraph.sentences
    )


def translated(phone: Phone, names: dict[str, str]) -> list[Phone]:
    parts = renamed(phone.symbol, names)
    edges = np.linspace(phone.start, phone.end, len(parts) + 1).tolist()
    return [
        replace(
            phone,
            symbol=part.name,
            start=start,
            end=end,
            vowel=part.vowel,
            stressed=phone.stressed and start == phone.start,
        )
        for part, start, end in zip(parts, edges, edges[1:], strict=False)
    ]
