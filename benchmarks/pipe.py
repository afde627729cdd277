"""The espeak dialect through the program, on real text that set no break time: python -m benchmarks.pipe DATA"""

import sys
from dataclasses import replace
from itertools import chain
from pathlib import Path

import numpy as np

from eclipse_ssml import Frontend
from eclipse_ssml.hearing.recording import RATE
from eclipse_ssml.languages import CODES, get_language
from eclipse_ssml.speech.audio import resampled
from eclipse_ssml.training.data import Data

from .acoustics import listen, share, through_pipe
from .hearing import heard as hear

_SENTENCES, _AT_ONCE, RAISED = 120, 20, 4


def main():
    for lang in CODES:
        data = Data(Path(sys.argv[1]), get_language(lang))
        texts = data.reference("test") + data.reference("calibration")
        sentences = [s.text for text in texts for paragraph in text.paragraphs for s in paragraph.sentences]
        accents, others, errors = [], [], []
        for start in range(0, min(_SENTENCES, len(sentences)), _AT_ONCE):
            text, frontend = " ".join(sentences[start : start + _AT_ONCE]), Frontend(lang, "fast")
            samples, rate, words = through_pipe(frontend.analyse(text))
            # The library's times drift from the program's sound.
            timed = hear(resampled(samples.astype(np.float32), rate, RATE), text, frontend).sentences
            words = [replace(own, word=given.word) for own, given in zip(chain(*timed), words, strict=True)]
            heard = listen(samples, rate, words)
            accents, others, errors = (
                accents + heard.accents,
                others + heard.others,
                errors + heard.pause_errors,
            )
        print(
            f"{lang}: raised: accents {share(accents, RAISED):.1%} of {len(accents)}, "
            f"other words {share(others, RAISED):.1%}; "
            f"pauses within 60 ms {np.mean(np.abs(errors) < 0.0601):.1%} of {len(errors)}"
        )


if __name__ == "__main__":
    main()
