"""Two models that listen for us. They need `pip install torch transformers distillmos`."""

import re
import sys
import types
from functools import cache

import numpy as np
from rapidfuzz.distance import Levenshtein
from scipy.signal import resample_poly

RATE = 16_000


@cache
def _distill_mos():
    whisper()  # First, or its library would take the stand-in below for the real thing.
    sys.modules.setdefault("torchaudio", types.ModuleType("torchaudio"))  # It needs that only to read files.
    import distillmos

    del sys.modules["torchaudio"]

    return distillmos.ConvTransformerSQAModel().eval()


def quality(samples, rate):
    """Distill-MOS, from 1 to 5: how clean the speech sounds. It needs 25 seconds or more, and hears the first 35."""
    import torch

    samples = samples[: 35 * rate]
    with torch.no_grad():
        return float(
            _distill_mos()(torch.tensor(resample_poly(samples, RATE, rate), dtype=torch.float32)[None])
        )


@cache
def whisper():
    from transformers import WhisperForConditionalGeneration, WhisperProcessor

    name = "openai/whisper-small"
    return WhisperProcessor.from_pretrained(name), WhisperForConditionalGeneration.from_pretrained(
        name
    ).eval()


def features(samples, rate):
    return whisper()[0](
        resample_poly(samples, RATE, rate), sampling_rate=RATE, return_tensors="pt"
    ).input_features


def recognise(samples, rate, lang):
    """At most 30 seconds."""
    processor, model = whisper()
    heard = model.generate(features(samples, rate), language=lang, task="transcribe", max_new_tokens=200)
    return processor.decode(heard[0], skip_special_tokens=True)


def plain_words(text, lang):
    """As they are spoken, so that digits and number words compare equal."""
    from eclipse_ssml import analyse
    from eclipse_ssml.writing import Output

    return re.findall(r"[\w']+", Output("spoken").text(analyse(text, lang, "punctuation")).lower())


def word_errors(chunks, lang):
    """The share of words that Whisper small gets wrong, in windows of whole sentences."""
    rate, windows = chunks[0].sample_rate, [[]]
    for chunk in chunks:
        if sum(len(other.samples) for other in [*windows[-1], chunk]) > 29.5 * rate:
            windows.append([])
        windows[-1].append(chunk)
    errors = total = 0
    for window in windows:
        said = plain_words(" ".join(timed.word.written for chunk in window for timed in chunk.words), lang)
        heard = plain_words(recognise(np.concatenate([chunk.samples for chunk in window]), rate, lang), lang)
        errors, total = errors + min(len(said), Levenshtein.distance(said, heard)), total + len(said)
    return errors / total
