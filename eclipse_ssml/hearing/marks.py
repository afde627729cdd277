"""From a sentence's cues to the marks that its reader made. What the text would predict is only a prior."""

import re
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from eclipse_ssml.document import (
    USUAL_PAUSES,
    Accent,
    Boundary,
    Delivery,
    Tone,
    Word,
    phrases,
    punctuation_boundary,
)
from eclipse_ssml.models.neural.calibrated import chance
from eclipse_ssml.writing.ssml.markup import said_as_one

from .cues import Utterance
from .network import Network

ACCENT, BOUNDARY = 0, 1
TONES = list(Tone)
"""The network gives each syllable the log odds of an accent and of a boundary, and then a score for each tone."""
_PRIOR_WEIGHT = 0.4
"""Less than all of the prior counts, since length and full vowels already tell what kind of word it is."""
_SUREST_PRIORS = -4.0, 2.2
"""However sure the text is of a mark, one reader in ten leaves it out."""
_USUAL_ODDS = np.array([-0.7, -1.9])
_SHORTEST_SILENCE, _SHORTEST_PAUSE, _FINAL_PAUSE = 0.08, 0.2, 0.45
_LAST_MOMENTS, _HIGHEST_FALL = np.array([0.02, 0.06, 0.1]), 1.0
"""A voice that stays so many semitones above the sentence's median until its end has not fallen."""
_LONGEST_PAUSE = 10.0
_ENDS_SENTENCE = re.compile(r"[.!?;]")
_MOVEMENT, _DIP = 2.0, 1.5
"""The semitones of a flat hat's rise and fall, and the most that it may sag between them."""


def heard_odds(utterance: Utterance, network: Network, priors: np.ndarray) -> np.ndarray:
    """A row like the network's for each word. `priors` are the text's log odds of an accent and of a boundary."""
    scores, odds = network(utterance.cues()), np.zeros((len(priors), 2 + len(TONES)))
    ends = utterance.tones_at(
        np.array([own.voice_end for own in utterance.syllables])[:, None] - _LAST_MOMENTS
    )
    scores[ends.min(1) > _HIGHEST_FALL, 2 + TONES.index(Tone.FALL)] = -np.inf
    for syllable, row in zip(utterance.syllables, scores, strict=True):
        odds[syllable.word, BOUNDARY:] = row[BOUNDARY:]
        if syllable.stressed:
            odds[syllable.word, ACCENT] = row[ACCENT]
    odds[:, :2] += _PRIOR_WEIGHT * (priors.clip(*_SUREST_PRIORS) - _USUAL_ODDS)
    return odds


def give_marks(
    words: Sequence[Word], utterance: Utterance, odds: np.ndarray, silences: Sequence[float | None]
) -> None:
    """`silences` are the seconds after each word, or None at the recording's end. An unheard word stays as it is."""
    heard = list(dict.fromkeys(syllable.word for syllable in utterance.syllables))
    groups = {number: group for group in said_as_one(words) for number in group}
    for number in heard:
        for own in groups[number]:
            words[own].clear_marks()
            words[own].delivery = Delivery(lang=words[own].delivery.lang)  # The rest was asked of a voice.
            words[own].time, words[own].tone, words[own].pause = words[number].time, None, 0.0
        words[number].accent = Accent.POINTED if odds[number, ACCENT] > 0 else None
        words[number].accent_probability = round(float(chance(odds[number, ACCENT])), 3)
        last, silence, tone = groups[number][-1], silences[number], TONES[odds[number, 2:].argmax()]
        words[last].boundary = _boundary(words, last, silence, odds[number, BOUNDARY] > 0, tone)
        words[last].tone = tone if words[last].boundary else None
        words[last].pause = _pause(words[last], silence)
        for own in groups[number]:
            words[own].implied = words[own].boundary, *words[own].implied[1:]
    if not any(word.accent for word in words):
        words[max(heard, key=lambda number: odds[number, ACCENT])].accent = Accent.POINTED
    _find_flat_hats(words, utterance)


def _pause(word: Word, silence: float | None) -> float:
    if silence is None:
        return USUAL_PAUSES[word.boundary]
    return round(min(silence, _LONGEST_PAUSE), 2) if silence >= _SHORTEST_SILENCE else 0.0


def _boundary(
    words: Sequence[Word], number: int, silence: float | None, is_marked: bool, tone: Tone
) -> Boundary:
    """A medium boundary has a pause. A strong one ends a sentence, by its punctuation or else by its melody."""
    is_last, after = number + 1 == len(words), words[number].after
    has_pause = silence is None or silence >= _SHORTEST_PAUSE
    if (
        _ENDS_SENTENCE.search(after)
        and punctuation_boundary(words, number) == Boundary.STRONG
        and (is_last or has_pause)
    ):
        return Boundary.STRONG
    if has_pause:
        goes_on = after or ((known := words[number].boundary_constraint) and known.value < Boundary.STRONG)
        is_final = tone == Tone.FALL and not goes_on and (silence is None or silence >= _FINAL_PAUSE)
        return Boundary.STRONG if is_final else Boundary.MEDIUM
    if (silence or 0) >= _SHORTEST_SILENCE:
        return Boundary.MEDIUM if after else Boundary.WEAK
    return Boundary.WEAK if is_marked else Boundary.NONE


def _find_flat_hats(words: Sequence[Word], utterance: Utterance) -> None:
    """The pitch rises on one accent, stays high, and falls on the next."""
    stressed = {syllable.word: syllable for syllable in utterance.syllables if syllable.stressed}
    for phrase in phrases(words):
        for first, second in pairwise(own for own in phrase if words[own].accent and own in stressed):
            rise, fall = stressed[first], stressed[second]
            spans = (
                (rise.start - 0.1, rise.vowel + 0.03),
                (rise.voice_end, fall.vowel),
                (fall.vowel, fall.end + 0.1),
            )
            before, between, after = (utterance.tones_at(np.linspace(*span, 12)) for span in spans)
            stays_high = between.min() > max(before.min() + _MOVEMENT, between[0] - _DIP, after.max() - _DIP)
            falls = after[after.argmax() :].min() < between.min() - _MOVEMENT
            if stays_high and falls and words[first].accent == Accent.POINTED:
                words[first].accent, words[second].accent = Accent.FLAT_RISE, Accent.FLAT_FALL
