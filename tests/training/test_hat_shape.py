import tomllib
from dataclasses import asdict, fields, replace

import numpy as np
import pytest
from support import as_marked

from eclipse_ssml.intonation.hat_shape import HatShape, fitted_shape
from eclipse_ssml.intonation.plan import make_plan
from eclipse_ssml.intonation.stretches import stretches
from eclipse_ssml.phonetics.phones import Phone
from eclipse_ssml.training.hat_shape import Reading, as_toml, fit_hat_shape

TEXTS = (
    "Van de *mama naar de lama / met *oma en de *panda aan de lijn, // en *Lina wil naar de *molen. ///",
    "En de *lama van de *+mooie *-dame wil / naar *Rome met de mama mee. ///",
    "*Oma wil naar de *molen toe, // en de *panda / wil naar de *lama van Lina. ///",
)


def phones_of(words, held=1.0):
    """Every word is "lamalama", and its last vowel is `held` times as long before a weak boundary."""
    clock = 0.0
    for number, word in enumerate(words):
        for place, symbol in enumerate("lamalama"):
            length = 0.07 * (held if place == 7 and str(word.boundary) == "weak" else 1)
            yield Phone(symbol, clock, clock := clock + length, number, symbol == "a", True, place == 1)
        clock += word.pause


def reading(text, shape):
    words = as_marked(text).words
    phones = list(phones_of(words, shape.weak_lengthening))
    times = np.concatenate([np.arange(phone.start + 0.005, phone.end, 0.01) for phone in phones])
    made = Reading(words, phones, times, times)
    made.tones = 90 + made.drawn(shape) + np.random.default_rng(0).normal(0, 0.1, len(times))
    return made


def test_the_fit_finds_every_value_of_a_reader(monkeypatch):
    monkeypatch.setattr("eclipse_ssml.training.hat_shape._ACCENT_GAIN", 1)
    known = HatShape(0, 3, 2, 2, 7.5, 4.5, 3, 0.7, 0.4, 0.15, 0.3, 3.5, 4, -3, 1.4)
    found = tomllib.loads(as_toml(fit_hat_shape([reading(text, known) for text in TEXTS]), ["a reader"]))
    assert found | {"base": 0} == pytest.approx(asdict(known), rel=0.12)


@pytest.mark.parametrize("lang", ["nl", "en", "pt"])
def test_every_fitted_value_shapes_the_speech(lang, monkeypatch):
    def plans(shape):
        monkeypatch.setattr("eclipse_ssml.intonation.plan.fitted_shape", lambda language: shape)
        parts = stretches(as_marked(TEXTS[0]).words, 1)
        return [make_plan(stretch, list(phones_of(stretch.words)), 100) for stretch in parts]

    shape = fitted_shape(lang)
    for name in (field.name for field in fields(shape)):
        for step in (-0.03, 0.03):
            assert plans(replace(shape, **{name: getattr(shape, name) + step})) != plans(shape), name
