"""`hear`, on sentences and voices that it did not learn from: python -m benchmarks.hearing [PART...]

The parts are edges, disagreements, accents and hour.
"""

import copy
import json
import sys
import tempfile
from pathlib import Path

import numpy as np
import soundfile

from eclipse_ssml import Accent, EclipseError, Frontend, Voice
from eclipse_ssml.hearing.listener import Text, listen
from eclipse_ssml.hearing.recording import RATE, decoded
from eclipse_ssml.languages import fold, get_language
from eclipse_ssml.reading import open_source
from eclipse_ssml.reading.source import Source
from eclipse_ssml.speech.audio import resampled
from eclipse_ssml.training.readers import read_clips

from .acoustics import document
from .speed import OURS, measure

NEW_VOICES = {"en": ("en_GB-cori-high", "am_michael"), "nl": ("hf_alpha", "em_alex"), "pt": ("ef_dora",)}


def set_aside(code):
    return list(
        {
            (clip.reader, clip.text): clip for clip in read_clips(get_language(code)) if clip.is_set_aside
        }.values()
    )


def heard(samples, text, frontend):
    return listen(iter([samples]), Text.read(open_source(Source.of_text(text)), frontend))


def sound(clip):
    return np.concatenate(list(decoded(clip.path)))


def edges():
    """The baseline gives every letter the same time."""
    frontend, ours, even = Frontend("nl"), [], []
    for clip in (clip for clip in set_aside("nl") if clip.aligned):
        words = heard(sound(clip), clip.text, frontend).document.words
        if len(words) == len(clip.aligned):
            given = np.array([(phones[0].start, phones[-1].end) for phones in clip.aligned])
            letters = np.cumsum([0, *(len(word.said) for word in words)])
            spread = np.interp(letters, letters[[0, -1]], given.ravel()[[0, -1]])
            ours += [*abs(np.array([word.time or (-1, -1) for word in words]) - given).ravel()]
            even += [*abs(np.column_stack([spread[:-1], spread[1:]]) - given).ravel()]
    for name, errors in (("hear", ours), ("even letters", even)):
        shares = ", ".join(f"{np.mean(np.array(errors) < limit + 1e-6):.1%}" for limit in (0.02, 0.05))
        print(f"{name}: {shares} of {len(errors)} word edges within 20 and 50 ms", flush=True)


def disagreements():
    for code in ("nl", "en"):
        frontend, clips, random = Frontend(code), set_aside(code), np.random.default_rng(0)
        others = [word for clip in clips for word in clip.text.split() if len(word) > 3 and word.isalpha()]
        named = {
            kind: []
            for kind in ("the right text", "a word more", "a word less", "another word", "another sentence")
        }
        for clip in (clip for clip in clips[::2] if len(clip.text.split()) > 3):
            words, samples, other = clip.text.split(), sound(clip), random.choice(others)
            place = random.choice([n for n, word in enumerate(words) if len(word) > 3] or [0])
            changes = [words[place]], [other, words[place]], [], [other]
            texts = [" ".join([*words[:place], *new, *words[place + 1 :]]) for new in changes]
            for kind, text in zip(named, [*texts, clips[clips.index(clip) - 3].text], strict=True):
                try:
                    named[kind].append(bool(heard(samples, text, frontend).disagreements))
                except EclipseError:
                    named[kind].append(2)
        print(
            code,
            *(
                f"{kind}: {np.count_nonzero(own)} of {len(own)}, {own.count(2)} refused;"
                for kind, own in named.items()
            ),
            flush=True,
        )


def with_moved_accent(sentence, frontend, random):
    """One accent goes to a content word that had none. Gives the two words' numbers too."""
    sentence, function_words = copy.deepcopy(sentence), frontend.language.function_words
    free = [
        n
        for n, word in enumerate(sentence.words)
        if not word.accent and fold(word.text) not in function_words
    ]
    old = random.choice([n for n, word in enumerate(sentence.words) if word.accent])
    new = random.choice(free) if free else old
    for number, word in enumerate(sentence.words):
        word.accent = Accent.POINTED if number == new or (word.accent and number != old) else None
    return sentence, old, new


def f_score(found, true):
    return 200 * (found & true).sum() / (found.sum() + true.sum())


def accents():
    for code, names in NEW_VOICES.items():
        frontend, random = Frontend(code), np.random.default_rng(0)
        for name in names:
            voice, rows, moves = Voice.load(name, code), [], []
            for sentence in document(code, 20, "-report").sentences:
                moved, old, new = with_moved_accent(sentence, frontend, random)
                (chunk,) = voice.speak([moved])
                words = heard(
                    resampled(chunk.samples, chunk.sample_rate, RATE), sentence.text, frontend
                ).document.words
                rows += [
                    [bool(own.accent) for own in trio]
                    for trio in zip(moved.words, words, sentence.words, strict=True)
                ]
                moves += [(bool(words[new].accent), bool(words[old].accent))] if new != old else []
            true, found, predicted = np.array(rows).T
            on_new, on_old = np.sum(moves, 0)
            print(
                f"{code} {name}: F {f_score(found, true):.0f}, text alone {f_score(predicted, true):.0f}, false alarms "
                f"{found[~true].mean():.0%}; of {len(moves)} moved, {on_new} on the new word, {on_old} on the old",
                flush=True,
            )


def hour():
    """The Flemish man's sentences in a row. Only here do those count that it has learned from."""
    clips = [clip for clip in read_clips(get_language("nl")) if not clip.aligned and "guy" in clip.reader]
    with tempfile.TemporaryDirectory() as folder:
        recording, text, output = (
            Path(folder, name) for name in ("chapter.flac", "chapter.txt", "heard.json")
        )
        for minutes in (6, 60):
            with (
                soundfile.SoundFile(recording, "w", RATE, 1) as file,
                text.open("w", encoding="utf-8") as lines,
            ):
                for clip in (clip for clip in clips * 2 if file.frames < 60 * minutes * RATE):
                    file.write(np.pad(sound(clip), (0, RATE // 3)))
                    lines.write(f"{clip.text}\n\n")
            cost = measure([*OURS, "hear", str(recording), str(text), "-o", str(output)])
            words = [
                w
                for p in json.loads(output.read_bytes())["paragraphs"]
                for s in p["sentences"]
                for w in s["words"]
            ]
            share = np.mean(["time" in word for word in words])
            print(
                f"{minutes} minutes: {cost.seconds:.0f} s, {cost.megabytes:.0f} MB, {share:.1%} of the words"
            )


if __name__ == "__main__":
    for part in (edges, disagreements, accents, hour):
        if part.__name__ in (sys.argv[1:] or [part.__name__]):
            part()
