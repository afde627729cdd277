"""MBROLA's .pho: a line for each phone, with its length and its pitch points."""

from collections.abc import Iterable, Iterator
from itertools import chain

from eclipse_ssml.document import Paragraph
from eclipse_ssml.errors import EclipseError
from eclipse_ssml.intonation.stretches import LEAD_IN
from eclipse_ssml.languages import Language
from eclipse_ssml.speech.catalogue import find_voice
from eclipse_ssml.writing import Header, Output

from .phonetic import plan_phones


def write_pho(paragraphs: Iterable[Paragraph], header: Header, output: Output) -> Iterator[str]:
    language = header.language
    table = language.folder / "mbrola_phones.toml"
    if not table.exists():
        raise EclipseError(f"there is no MBROLA phone map for {language.settings['name']}")
    voice = find_voice(output.voice, language.code)
    planned = plan_phones(paragraphs, output.rate, find_voice(None, language.code), voice, table)
    yield f"_ {LEAD_IN * 1000:.0f}\n"
    for stretch, plan in chain.from_iterable(planned):
        lines, names = [], _without_gaps([phone.symbol for phone in plan.phones], language)
        for phone, name in zip(plan.phones, names, strict=True):
            length = max(phone.end - phone.start, 0.005)
            points = [
                (time, hertz)
                for time, hertz in plan.targets
                if phone.start <= time < phone.end or (time == phone.end == plan.length)
            ]
            pitch = "".join(
                f" {100 * (time - phone.start) / length:.0f} {hertz:.0f}" for time, hertz in points
            )
            lines.append(f"{name} {length * 1000:.0f}{pitch}\n")
        yield "".join(lines) + f"_ {max(1, stretch.pause * 1000):.0f}\n"


def _without_gaps(names: list[str], language: Language) -> list[str]:
    """A voice stops at a pair of phones that it has no recording of."""
    rules, padded = language.data("mbrola_gaps"), ["_", *names, "_"]
    for side, step in (("before", 1), ("after", -1)):
        for place in range(1, len(padded) - 1)[::-step]:
            replacement, neighbours = rules.get(side, {}).get(padded[place], ("", ""))
            if padded[place + step] in neighbours.split():
                padded[place] = replacement
    return padded[1:-1]
