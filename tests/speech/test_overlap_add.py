import numpy as np
import pytest

from eclipse_ssml.speech.overlap_add import overlap_add
from eclipse_ssml.speech.praat import track_pitch, track_pulses

RATE = 22_050


def hiss_vowel_hiss():
    hiss = 0.05 * np.random.default_rng(0).standard_normal(RATE // 5)
    since_pulse = np.arange(RATE // 2) / RATE % (1 / 200)
    vowel = 0.5 * np.sin(2 * np.pi * 700 * since_pulse) * np.exp(-600 * since_pulse)
    return np.concatenate([hiss, vowel, hiss]).astype(np.float32)


def changed(samples, ratio):
    pulses = track_pulses(samples, RATE, 100, 400)[2]
    return overlap_add(samples, RATE, pulses, np.full(len(pulses), ratio))


def test_the_same_pitch_gives_the_same_sound():
    assert np.allclose(changed(hiss_vowel_hiss(), 1.0), hiss_vowel_hiss(), atol=1e-6)


@pytest.mark.parametrize("ratio", [0.7, 1.1, 1.6])
def test_the_pitch_changes_and_the_times_stay(ratio):
    samples = changed(hiss_vowel_hiss(), ratio)
    times, hertz = track_pitch(samples, RATE)
    assert len(samples) == len(hiss_vowel_hiss())
    assert np.median(hertz[hertz > 0]) == pytest.approx(200 * ratio, rel=0.01)
    assert times[hertz > 0][[0, -1]] == pytest.approx([0.2, 0.7], abs=0.03)


def test_a_sound_without_voice_is_left_alone():
    hiss = hiss_vowel_hiss()[: RATE // 5]
    assert np.allclose(changed(hiss, 2.0), hiss, atol=1e-6)
