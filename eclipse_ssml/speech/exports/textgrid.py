"""A Praat TextGrid of spoken words with their marks, syllables, phones, tones and break indices."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from eclipse_ssml.document import Boundary
from eclipse_ssml.intonation.tones import Ending, ending_of
from eclipse_ssml.languages import Language
from eclipse_ssml.phonetics.phones import Interval, TimedWord, syllabify
from eclipse_ssml.writing.ssml.markup import as_one_word, said_as_one

_POINT_TIERS = ("tones", "breaks")


def write_textgrid(
    sentences: Sequence[Sequence[TimedWord]],
    length: float,
    language: Language,
    remarks: Sequence[Interval] = (),
) -> str:
    """The text of a TextGrid in Praat's long form, which `train` and `evaluate` can read back."""
    tiers = _word_tiers([timed for sentence in sentences for timed in sentence])
    tiers |= {name: [] for name in ("syllables", "phones", *_POINT_TIERS)}
    for sentence in sentences:
        for name, entry in _phonetic_entries(sentence, language):
            tiers[name].append(entry)
    tiers |= {"remarks": list(remarks)} if remarks else {}
    length = max([length, *(entries[-1].end for entries in tiers.values() if entries)])
    domain = "xmin = 0", f"xmax = {length}"
    lines = ['File type = "ooTextFile"', 'Object class = "TextGrid"', "", *domain]
    lines += ["tiers? <exists>", f"size = {len(tiers)}", "item []:"]
    for number, (name, entries) in enumerate(tiers.items(), 1):
        kind = "TextTier" if name in _POINT_TIERS else "IntervalTier"
        lines += [f"item [{number}]:", f'class = "{kind}"', f'name = "{name}"', *domain]
        lines += _points(entries) if name in _POINT_TIERS else _intervals(entries, length)
    return "\n".join(lines) + "\n"


def _word_tiers(words: Sequence[TimedWord]) -> dict[str, list[Interval]]:
    """A word that took no time shares the interval before it."""
    spoken: list[Interval] = []
    accents: list[Interval] = []
    boundaries: list[Interval] = []
    waiting = ""
    for group in ([words[number] for number in own] for own in said_as_one([timed.word for timed in words])):
        longest = max(group, key=lambda timed: timed.end - timed.start)
        word, start, end = as_one_word([timed.word for timed in group]), longest.start, longest.end
        if end > start:
            spoken.append(Interval(start, end, waiting + word.written))
            accents += [Interval(start, end, word.accent.value)] if word.accent else []
            boundaries += [Interval(start, end, str(word.boundary))] if word.boundary else []
            waiting = ""
        elif spoken:
            spoken[-1] = spoken[-1]._replace(label=f"{spoken[-1].label} {word.written}")
        else:
            waiting += word.written + " "
    return {"words": spoken, "accents": accents, "boundaries": boundaries}


def _phonetic_entries(sentence: Sequence[TimedWord], language: Language) -> Iterator[tuple[str, Interval]]:
    labels, starts_phrase = language.data("tones"), True
    for timed in sentence:
        if timed.end <= timed.start:
            continue
        word = timed.word
        if starts_phrase and labels.get("initial"):
            yield "tones", _point(timed.start + 0.001, labels["initial"])
        owners = {phone.word: word for phone in timed.phones}
        for syllable, phones in syllabify(timed.phones, owners):
            text = "ˈ" * syllable.stressed + "".join(phone.symbol for phone in phones)
            yield "syllables", Interval(round(syllable.start, 3), round(syllable.end, 3), text)
            yield from (("phones", Interval(round(p.start, 3), round(p.end, 3), p.symbol)) for p in phones)
            if labels and syllable.stressed and word.accent:
                middle = (syllable.vowel + syllable.voice_end) / 2
                yield "tones", _point(middle, labels["accents"][word.accent])
        if not labels:  # A language without tones.toml gets empty tiers of tones and breaks.
            continue
        if (ending := ending_of(word)) is not Ending.NONE:
            yield "tones", _point(timed.end, labels["endings"][ending.name.lower()])
        yield "breaks", _point(timed.end, labels["breaks"][word.boundary])
        starts_phrase = word.boundary > Boundary.NONE


def _point(time: float, label: str) -> Interval:
    return Interval(round(time, 4), round(time, 4), label)


def _quoted(label: str) -> str:
    return '"' + label.replace('"', '""') + '"'


def _points(entries: Sequence[Interval]) -> Iterator[str]:
    yield f"points: size = {len(entries)}"
    for place, entry in enumerate(entries, 1):
        yield from (f"points [{place}]:", f"number = {entry.start}", f"mark = {_quoted(entry.label)}")


def _intervals(entries: Sequence[Interval], length: float) -> Iterator[str]:
    edges = sorted({0.0, length, *(time for entry in entries for time in (entry.start, entry.end))})
    labels = {entry.start: entry.label for entry in entries if entry.end > entry.start}
    yield f"intervals: size = {len(edges) - 1}"
    for place, (start, end) in enumerate(pairwise(edges), 1):
        label = _quoted(labels.get(start, ""))
        yield from (f"intervals [{place}]:", f"xmin = {start}", f"xmax = {end}", f"text = {label}")
