"""Chooses the sense of each homograph. The weights are loaded only when one occurs."""

from bisect import bisect_right
from collections.abc import Iterator
from itertools import accumulate

from eclipse_ssml.document import Word
from eclipse_ssml.languages import fold
from eclipse_ssml.models.base import Passage
from eclipse_ssml.phonetics.homographs import homograph_in, homographs


def choose_senses(passage: Passage) -> None:
    code, states = passage.language.code, passage.states
    passage.states = {}  # They are large, and no later stage needs them.
    found = list(_open_homographs(passage)) if homographs(code) else []
    if not found:
        return
    from .classifier import cue_weights, state_weights
    from .cues import Surroundings

    for words, index, number, form in found:
        scores = cue_weights(code).scores(form, Surroundings(words, index, form, passage.language))
        if states and (own := states.get(state_weights(code).encoder)) is not None:
            scores = state_weights(code).scores(form, own[number], scores)
        words[index].sense = list(homographs(code)[form])[scores.argmax()]


def _open_homographs(passage: Passage) -> Iterator[tuple[list[Word], int, int, str]]:
    """Those that the author and the lexicon have left open, with their places in the sentence and the passage."""
    code, table = passage.language.code, homographs(passage.language.code)
    starts = [0, *accumulate(len(sentence.words) for sentence in passage.sentences)]
    for number in [
        number for number, form in enumerate(passage.forms) if form in table or not form.isalpha()
    ]:
        word = passage.words[number]
        form = homograph_in(passage.forms[number], code)
        if form and not (word.sense or word.pronunciation) and form in fold(word.said):
            sentence = bisect_right(starts, number) - 1
            yield passage.sentences[sentence].words, number - starts[sentence], number, form
