"""Chooses Kokoro's voice and phoneme mapping for a language that it was not trained on, one change at a time.

python -m benchmarks.kokoro_search nl

The measure is Whisper's surprise at the true text, which varies far less than its word errors do. The sentences come
from corpora/, and are not those that `naturalness` reports on.
"""

import sys
from dataclasses import replace
from itertools import combinations

import numpy as np

from eclipse_ssml import Document, Frontend, Paragraph
from eclipse_ssml.languages import get_language
from eclipse_ssml.reading.corpus import read_corpus
from eclipse_ssml.speech.definitions import Definition
from eclipse_ssml.speech.speaker import Speaker
from eclipse_ssml.training.sources import CORPORA

from .judges import features, whisper

VOICES = {
    "nl": "if_sara im_nicola ef_dora em_alex pf_dora pm_alex hf_alpha hf_beta hm_omega bm_george",
    "pt": "pf_dora pm_alex if_sara ef_dora",
}
CHANGES = {
    "nl": [
        [["ɣ", "x"]],
        [["ʋ", "v"]],
        [["r", "ɾ"]],
        [["ən(?=[ ,.?]|$)", "ə"]],
        [["ɛɪ", "ɛj"]],
        [["œy", "ʌy"]],
        [["eː(?![rɾ])", "A"], ["oː(?![rɾ])", "O"]],
        [["(?<![ɛaɔ])ɪː?", "e"]],
        [["ɑ", "a"]],
        [["ɵ", "ø"]],
        [["ɵ", "œ"]],
        [["ˌ", ""]],
        [["(?<![^ \n])v", "f"]],
        [["x", "χ"]],
    ],
    "pt": [[["ɨ", "ə"]], [["ɹ", "ɾ"]], [["ʁ", "x"]], [["ɐ(?!̃)", "æ"]], [["ˌ", ""]], [["ɑ", "a"]]],
}
NEEDED = {"nl": [["ɵ", "ə"], ["ʏ", "ə"], ["tʲ", "ʧ"], ["ʌʊ", "W"]]}
"""For the sounds that Kokoro has no symbol for."""


def some_sentences(lang, skip):
    sentences = [
        s for path in sorted((CORPORA / lang).glob("0*.marked")) for s in read_corpus(path, lang).sentences
    ]
    plain = [s for s in sentences if 9 <= len(s.words) <= 13 and all(w.text.isalpha() for w in s.words)]
    return Document(lang, Frontend(lang, lazy=True).take_marks([Paragraph(plain[skip::5][:6])]))


def surprise(text, blend, rewrites, rate=1.0):
    import torch

    definition = Definition("trial", "kokoro", text.language, blend)
    speaker = Speaker(replace(definition, rate=rate))
    speaker.engine.rewrites = rewrites
    samples = np.concatenate(
        [said.samples for s in text.sentences for said in speaker.say(s.words, "hats", 1)]
    )
    processor, model = whisper()
    processor.tokenizer.set_prefix_tokens(language=text.language, task="transcribe")
    labels = processor.tokenizer(
        " " + " ".join(s.text for s in text.sentences), return_tensors="pt"
    ).input_ids
    with torch.no_grad():
        logits = model(features(samples, 24_000), decoder_input_ids=labels[:, :-1]).logits
    loss = float(torch.nn.functional.cross_entropy(logits[0, 3:], labels[0, 4:]))
    print(f"{loss:.3f} {blend} {rate} {rewrites}", flush=True)
    return loss


def main():
    lang = sys.argv[1]
    needed = NEEDED.get(lang) or get_language(lang).data("kokoro")["default"]["rewrites"]
    text = some_sentences(lang, 0)
    voices = sorted(VOICES[lang].split(), key=lambda voice: surprise(text, voice, needed))
    text, chosen = some_sentences(lang, 1), []
    best = surprise(text, voices[0], needed)
    for change in CHANGES[lang]:
        if (loss := surprise(text, voices[0], chosen + change + needed)) < 0.98 * best:
            best, chosen = loss, chosen + change
    text = some_sentences(lang, 2)
    blends = [*voices[:2], *map("+".join, combinations(voices[:3], 2)), "+".join(voices[:4])]
    blend = min(blends, key=lambda blend: surprise(text, blend, chosen + needed))
    surprise(text, blend, chosen + needed, 0.88)
    print("chosen:", blend, chosen + needed)


if __name__ == "__main__":
    main()
