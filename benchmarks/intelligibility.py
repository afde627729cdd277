"""Whisper's word error rate with our prosody and the engine's own: python -m benchmarks.intelligibility [VOICE...]

Needs torch and transformers, which the project itself does not.
"""

import re
import sys

from rapidfuzz.distance import Levenshtein
from scipy.signal import resample_poly
from transformers import pipeline

from eclipse_ssml import Document, Paragraph
from eclipse_ssml.speech.definitions import find_voice

from .acoustics import document, speak

_TOGETHER = 5  # Sentences in one of Whisper's windows of 30 seconds.


def main() -> None:
    whisper = pipeline("automatic-speech-recognition", "openai/whisper-small")
    for voice in sys.argv[1:] or ("espeak-nl", "espeak-en", "festival-kal", "piper-ljspeech"):
        lang = find_voice(voice).language
        sentences = document(lang).sentences
        rates = []
        for plain in (True, False):
            errors = total = 0
            for start in range(0, len(sentences), _TOGETHER):
                part = sentences[start : start + _TOGETHER]
                samples, rate, _ = speak(Document(lang, [Paragraph(part)]), voice, plain)
                sound = resample_poly(samples, 16_000, rate)[: 30 * 16_000]
                heard = whisper(
                    sound, generate_kwargs={"language": lang, "num_beams": 1, "max_new_tokens": 160}
                )["text"]
                said, heard = (
                    re.findall(r"[\w']+", text.lower()) for text in (" ".join(s.text for s in part), heard)
                )
                errors, total = errors + min(len(said), Levenshtein.distance(said, heard)), total + len(said)
            rates.append(100 * errors / total)
        print(f"{voice:16} own prosody {rates[0]:.1f}%, ours {rates[1]:.1f}%", flush=True)


if __name__ == "__main__":
    main()
