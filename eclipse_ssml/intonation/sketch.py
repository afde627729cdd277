"""The drawn contour without a voice: every syllable is taken to be equally long."""

from collections.abc import Sequence

from eclipse_ssml.document import Word
from eclipse_ssml.languages import Language, count_syllables, fold
from eclipse_ssml.phonetics.phones import Syllable

from .contour import Target, pitch_targets
from .hat_shape import fitted_shape
from .tones import Ending

_SYLLABLE = 0.2
_MOST_SYLLABLES = 8


def sketch(words: Sequence[Word], ending: Ending, language: Language) -> tuple[list[Target], list[float]]:
    """For the words between two pauses: the targets, and when each word ends."""
    syllables: list[Syllable] = []
    ends = []
    for index, word in enumerate(words):
        said = word.said
        count = min(count_syllables(said), _MOST_SYLLABLES)
        stressed = language.stressed_syllable(fold(said), count)
        for number in range(count):
            start, end = len(syllables) * _SYLLABLE, (len(syllables) + 1) * _SYLLABLE
            syllables.append(Syllable(index, start, start + 0.06, end, number == stressed, end))
        ends.append(syllables[-1].end)
    return pitch_targets(words, syllables, ending, fitted_shape(language.code)), ends
