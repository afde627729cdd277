"""Where our English sounds differ from those of Kokoro's own front end, for a reader to judge.

    python -m benchmarks.misaki novel.txt en-US

It needs `pip install "misaki[en]"`, under Python 3.11 or 3.12. The novel has a blank line between its paragraphs.
Each line of the output has a count, a word, our sounds, misaki's, whether we guessed, and one place where it stands.
"""

import re
import sys
from collections import defaultdict
from pathlib import Path

from eclipse_ssml import Frontend
from eclipse_ssml.languages import fold
from eclipse_ssml.phonetics.pronouncer import pronouncer_for
from eclipse_ssml.training.misaki import plain

MOST_WORDS = 50_000


def their_tokens(paragraphs, tag):
    """For each paragraph, each token's text and its symbols."""
    from misaki import en, espeak

    is_british = tag == "en-GB"
    front_end = en.G2P(british=is_british, fallback=espeak.EspeakFallback(is_british))
    return [[(token.text, token.phonemes) for token in front_end(text)[1]] for text in paragraphs]


def their_sounds(text, tokens, word):
    """Those of the tokens that overlap our word. One token may hold the words on both sides of a dash."""
    sounds, end = "", 0
    for token, symbols in tokens:
        start = max(end, text.find(token, end))
        end = start + len(token)
        if start < word.end and end > word.start:
            parts = zip(re.finditer("[^—]+", token), re.findall("[^—]+", symbols or ""), strict=False)
            sounds += "".join(
                own for at, own in parts if start + at.start() < word.end and start + at.end() > word.start
            )
    return plain(re.sub(r"[^\w ]", "", sounds).replace("T", "ɾ").replace("ɐ", "ə"))


def differ(region, word, ours, theirs):
    """Notation is no difference, nor is a weak form, nor where the stress is among several words."""
    if fold(word.text) in region.weak and ours.strip("ˈ") != "eɪ":
        return False
    if " " in ours + theirs or "-" in word.text:
        ours, theirs = (re.sub("[ˈˌ ]", "", ipa) for ipa in (ours, theirs))
    return not region.sound_alike(*(re.sub("tə(?=n)", "t", ipa) for ipa in (ours, theirs)))


def compare(paragraphs, tokens, tag):
    frontend, pronouncer = Frontend(tag, "fast"), pronouncer_for(tag)
    places, words, guesses = defaultdict(list), 0, 0
    for text, own in zip(paragraphs, tokens, strict=True):
        for sentence in frontend.analyse(text).sentences:
            for word, sounds in zip(sentence.words, pronouncer.sentence(sentence.words), strict=True):
                words, guesses, theirs = words + 1, guesses + sounds.is_guess, their_sounds(text, own, word)
                if differ(pronouncer.region, word, sounds.ipa, theirs):
                    around = text[max(0, word.start - 30) : word.end + 20]
                    places[word.text, sounds.ipa, theirs, "guess" * sounds.is_guess].append(around)
    print(f"{words} words; {sum(map(len, places.values()))} differ; we guess {guesses}")
    for key, found in sorted(places.items(), key=lambda item: -len(item[1])):
        print(len(found), *key, found[0], sep="\t")


def first_paragraphs(path):
    paragraphs, words = [], 0
    for paragraph in Path(path).read_text("utf-8").split("\n\n"):
        if words <= MOST_WORDS:
            paragraphs.append(paragraph)
            words += len(paragraph.split())
    return paragraphs


if __name__ == "__main__":
    novel, region = first_paragraphs(sys.argv[1]), sys.argv[2]
    compare(novel, their_tokens(novel, region), region)
