"""The search through sound and text, on made-up fits."""

import numpy as np
import pytest

from eclipse_ssml import Word
from eclipse_ssml.hearing.alignment import align, align_within, disagreements, kinds_of, timed_phones
from eclipse_ssml.hearing.recording import HOP, windows
from eclipse_ssml.hearing.sounds import KINDS, SILENCE, phones_in

FRAMES = 7


def made_up(count, seed):
    random = np.random.default_rng(seed)
    syllables = lambda: (random.choice(list("ptksmnlr")) + random.choice(list("aeiou")) for _ in range(2))  # noqa: E731
    return ["".join(syllables()) for _ in range(count)]


def fits_of(words):
    """One sound in ten is taken for another, and every fifth word has a pause after it."""
    random, kinds = np.random.default_rng(0), []
    for number, word in enumerate(words):
        kinds += kinds_of(phones_in(word, 0)) + [SILENCE] * 4 * (number % 5 == 4)
    fits = np.full((len(kinds), KINDS), -9, np.float16)
    mistaken = random.random(len(kinds)) < 0.1 * np.sign(kinds)
    fits[mistaken, random.integers(1, KINDS, mistaken.sum())] = 0
    fits[np.arange(len(kinds)), kinds] = -1.0 * mistaken
    return fits.repeat(FRAMES, 0)


def aligned(said, written):
    fits, spoken = fits_of(said), [phones_in(word, number) for number, word in enumerate(written)]
    path = align(fits, spoken)
    found = disagreements(fits, path, spoken, list(map(Word, written)))
    return timed_phones(path, spoken), [([word.text for word in own.words], own.has_speech) for own in found]


def test_every_phone_of_a_long_recording_gets_its_time():
    phones, found = aligned(words := made_up(600, 1), words)
    starts = [(4 * number + 4 * (number // 5)) * FRAMES / 100 for number in range(600)]
    assert not found and len(phones) == 2_400
    assert [phone.start for phone in phones[::4]] == pytest.approx(starts, abs=0.045)


@pytest.mark.parametrize("size", [2, 40, 400])
@pytest.mark.parametrize("place", [0, 150, 300])
def test_what_is_left_out_or_added_is_named_and_shifts_nothing(place, size):
    words, extra = made_up(300, 1), made_up(size, 2)
    longer = words[:place] + extra + words[place:]
    for said, written, expected in ((words, longer, (extra, False)), (longer, words, ([], True))):
        phones, found = aligned(said, written)
        assert found == [expected] and len(phones) == 1_200


@pytest.mark.parametrize("end", [0.11, 0.38, 0.5])
def test_a_word_whose_times_are_given_keeps_them(end):
    phones = align_within(fits_of(["pa", "tiku", "la"]), [phones_in("tiku", 0)], 0.1, end)
    assert [phone.symbol for phone in phones] == list("tiku") and (phones[0].start, phones[-1].end) == (
        0.1,
        end,
    )


@pytest.mark.parametrize("frames", [1, 899, 900, 901, 2_500])
def test_windows_cover_every_frame_once(frames):
    samples = np.arange(frames * HOP + 7, dtype=np.float32)
    own = [part[own.start * HOP : own.stop * HOP] for part, own in windows(np.array_split(samples, 9))]
    assert np.array_equal(np.concatenate(own), samples[:-7])
