"""What the formats with phones, durations and pitch share: an engine's phones, planned and under other names."""

import tomllib
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Protocol

import numpy as np

from eclipse_ssml.document import Paragraph
from eclipse_ssml.intonation.phones import VOWELS, Phone, Token
from eclipse_ssml.intonation.plan import Plan, Stretch, make_plan, stretches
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
    phone_names: Path | None,
) -> Iterator[tuple[Stretch, Plan]]:
    """The phones of `source` at the pitch of `voice`. A missing engine is reported before any output."""
    rate *= voice.rate
    transcribe = source.start_transcriber(rate)

    def plan(stretch: Stretch) -> tuple[Stretch, Plan]:
        phones = transcribe(stretch.tokens)
        if phone_names:
            phones = [part for phone in phones for part in _translate(phone, _phone_map(phone_names))]
        return stretch, make_plan(stretch, phones, voice.pitch or 100, voice.range)

    return map(plan, stretches(paragraphs, language, rate))


@cache
def _phone_map(path: Path) -> dict[str, str]:
    table = tomllib.loads(path.read_text(encoding="utf-8"))
    return {ipa: name for name, symbols in table.items() for ipa in symbols.split()}


def _translate(phone: Phone, names: dict[str, str]) -> list[Phone]:
    """By the longest symbols that the map has."""
    rest, parts = phone.symbol, []
    while rest:
        known = next((rest[:size] for size in (3, 2, 1) if rest[:size] in names), None)
        parts += [known] if known else []
        rest = rest[len(known or " ") :]
    edges = np.linspace(phone.start, phone.end, len(parts) + 1).tolist()
    return [
        replace(
            phone,
            symbol=names[part],
            start=start,
            end=end,
            vowel=part[0] in VOWELS,
            stressed=phone.stressed and start == phone.start,
        )
        for part, start, end in zip(parts, edges, edges[1:], strict=False)
    ]
