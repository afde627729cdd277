"""The espeak dialect through the program, on real text that set no break time: python -m benchmarks.pipe DATA"""

import sys
from pathlib import Path

import numpy as np

from eclipse_ssml import Frontend
from eclipse_ssml.languages import CODES, get_language
from eclipse_ssml.training.data import Data

from .acoustics import RAISED, listen, share, through_pipe

_SENTENCES, _AT_ONCE = 120, 20
"""The words' times drift in a long recording."""


def main():
    for lang in CODES:
        data = Data(Path(sys.argv[1]), get_language(lang))
        texts = data.reference("test") + data.reference("calibration")
        sentences = [s.text for text in texts for paragraph in text.paragraphs for s in paragraph.sentences]
        accents, others, errors = [], [], []
        for start in range(0, min(_SENTENCES, len(sentences)), _AT_ONCE):
            text = Frontend(lang, "fast").analyse(" ".join(sentences[start : start + _AT_ONCE]))
            heard = listen(*through_pipe(text))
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
