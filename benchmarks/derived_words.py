"""Words built from their parts, against eSpeak NG alone: python -m benchmarks.derived_words TAG [MARKED...]

Each word of a sample is hidden from the dictionary in turn. Its stress is compared with gruut's, where that has one.
The rules were shaped on `--sample 1`.
With marked text, it also gives the share of its words that are guessed.
"""

import argparse
import importlib
import re
import zlib
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from eclipse_ssml import analyse
from eclipse_ssml.phonetics.dictionary import Dictionary
from eclipse_ssml.phonetics.pronouncer import pronouncer_for
from eclipse_ssml.phonetics.regions import rewritten
from eclipse_ssml.phonetics.stress import stressed_vowel
from eclipse_ssml.training.stress import gruut_entries
from eclipse_ssml.training.wiktionary import source_entries


@dataclass(frozen=True)
class Without:
    dictionary: Dictionary
    hidden: str
    tag: str

    def __call__(self, form):
        return None if form == self.hidden else self.dictionary(form)


def held_out(pronouncer, sample, show):
    region = pronouncer.region
    grammar = importlib.import_module(f"eclipse_ssml.languages.{region.language.code}.sounds")
    marked = {
        word: phones.replace(" ", "") for word, phones in gruut_entries(region.language) if "ˈ" in phones
    }
    forms = sorted({word for word, _ in source_entries(region)} & region.language.vocabulary.keys())
    forms = [
        form for form in forms if zlib.crc32(form.encode()) % 4 == sample and pronouncer.dictionary(form)
    ]
    counts = Counter()
    for form in forms:
        right = pronouncer.dictionary(form)
        if not (derived := grammar.derive(form, Without(pronouncer.dictionary, form, region.tag))):
            continue
        espeak = rewritten(pronouncer.guesser.reading(form), region.from_espeak)
        counts.update(built=1, marked=form in marked)
        for name, sounds in ("parts", derived), ("eSpeak NG", espeak):
            has_sounds = region.sound_alike(*(re.sub("[ˈˌ]", "", own) for own in (sounds, right)))
            has_stress = stressed_vowel(sounds) == stressed_vowel(marked.get(form, right))
            counts.update({(name, "sounds"): has_sounds, (name, "stress"): has_stress and form in marked})
            if show and name == "parts" and not (has_sounds and has_stress):
                print(form, sounds, right)
    print(
        f"{counts['built']} of {len(forms)} common words can be built; {counts['marked']} have a stress in the source"
    )
    for name in "parts", "eSpeak NG":
        stress = f", stress {counts[name, 'stress'] / counts['marked']:.1%}" if marked else ""
        print(f"{name}: sounds {counts[name, 'sounds'] / counts['built']:.1%}{stress}")


def running(pronouncer, paths):
    counts = Counter()
    for path in paths:
        for sentence in analyse(path.read_text("utf-8"), pronouncer.region.tag, format="marked").sentences:
            for word in sentence.words:
                is_guess = pronouncer.word(word).is_guess
                counts.update(words=1, guessed=is_guess, capitals=is_guess and word.text[0].isupper())
    share, capitals = counts["guessed"] / counts["words"], counts["capitals"] / counts["guessed"]
    print(f"{share:.1%} of {counts['words']} words are guessed; {capitals:.0%} of those have a capital")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tag")
    parser.add_argument("marked", nargs="*", type=Path)
    parser.add_argument("--sample", type=int, default=0)
    parser.add_argument("--show", action="store_true", help="print the words that are built wrongly")
    arguments = parser.parse_args()
    pronouncer = pronouncer_for(arguments.tag)
    held_out(pronouncer, arguments.sample, arguments.show)
    if arguments.marked:
        running(pronouncer, arguments.marked)


if __name__ == "__main__":
    main()
