"""What the formats with phones, durations and pitch share: an engine's phones, planned and under other names."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Protocol

import numpy as np

from eclipse_ssml.document import Paragraph
from eclipse_ssml.intonation.ipa import phone_names, renamed
from eclipse_ssml.intonation.phones import Phone, Token
from eclipse_ssml.intonation.plan import Plan, make_plan
from eclipse_ssml.intonation.stretches import Stretch, stretches
from eclipse_ssml.languages import Language


class PhoneSource(Protocol):
    """A voice, as far as a writer needs one."""

    @property
    def name(self) -> str: ...
    @property
    def engine(self) -> str: ...
    @property
    def engine_voice(self) -> str: ...
    @property
    def language(self) -> str: ...
    @property
    def pitch(self) -> float: ...
    @property
    def range(self) -> float: ...
    @property
    def rate(self) -> float: ...

    def start_transcriber(self, rate: float) -> Callable[[Sequence[Token]], list[Phone]]: ...


def plan_phones(
    paragraphs: Iterable[Paragraph],
    language: Language,
    rate: float,
    source: PhoneSource,
    voice: PhoneSource,
    names: Path | None,
) -> Iterator[tuple[Stretch, Plan]]:
    """The phones of `source` at the pitch of `voice`. A missing engine is reported before any output."""
    rate *= voice.rate
    transcribe = source.start_transcriber(rate)

    def plan(stretch: Stretch) -> tuple[Stretch, Plan]:
        phones = transcribe(stretch.tokens)
        if names:
            phones = [part for phone in phones for part in translated(phone, phone_names(names))]
        return stretch, make_plan(stretch, phones, voice.pitch or 100, voice.range)

    return map(plan, stretches(paragraphs, language, rate))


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
