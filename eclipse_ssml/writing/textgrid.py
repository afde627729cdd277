"""A Praat TextGrid of spoken words, with their accents and boundaries."""

from collections.abc import Iterable
from itertools import pairwise

from eclipse_ssml.intonation.phones import TimedWord
from eclipse_ssml.reading.textgrid import Entry


def write_textgrid(words: Iterable[TimedWord], length: float) -> str:
    """In the form that `read_textgrid` takes. A word that took no time shares the interval before it."""
    spoken: list[Entry] = []
    accents: list[Entry] = []
    boundaries: list[Entry] = []
    waiting = ""
    for timed in words:
        word, start, end = timed.word, timed.start, timed.end
        text = word.written
        if end > start:
            spoken.append(Entry(start, end, waiting + text))
            accents += [Entry(start, end, word.accent.value)] if word.accent else []
            boundaries += [Entry(start, end, str(word.boundary))] if word.boundary else []
            waiting = ""
        elif spoken:
            spoken[-1] = spoken[-1]._replace(label=f"{spoken[-1].label} {text}")
        else:
            waiting += text + " "
    length = max(length, spoken[-1].end if spoken else 0)
    lines = ['File type = "ooTextFile"', 'Object class = "TextGrid"', "", "xmin = 0", f"xmax = {length}"]
    lines += ["tiers? <exists>", "size = 3", "item []:"]
    for number, (name, entries) in enumerate(
        (("words", spoken), ("accents", accents), ("boundaries", boundaries)), 1
    ):
        edges = sorted({0.0, length, *(time for entry in entries for time in (entry.start, entry.end))})
        labels = {start: label.replace('"', '""') for start, _, label in entries}
        lines += [
            f"item [{number}]:",
            'class = "IntervalTier"',
            f'name = "{name}"',
            "xmin = 0",
            f"xmax = {length}",
        ]
        lines.append(f"intervals: size = {len(edges) - 1}")
        for place, (start, end) in enumerate(pairwise(edges), 1):
            lines += [
                f"intervals [{place}]:",
                f"xmin = {start}",
                f"xmax = {end}",
                f'text = "{labels.get(start, "")}"',
            ]
    return "\n".join(lines) + "\n"
