"""The checker of cases can fail."""

import pytest
from cases import faults

CASE = {"lang": "en", "text": "“The boat,” she said."}


@pytest.mark.parametrize(
    "fields", [{"joined": ["ship"]}, {"unaccented": ["boat#2"]}, {"unquoted": ["he"]}, {"acented": ["boat"]}]
)
def test_a_missing_word_or_an_unknown_field_is_refused(fields):
    with pytest.raises(LookupError):
        faults(CASE | fields, "punctuation")


@pytest.mark.parametrize(
    ("field", "right", "wrong"),
    [
        ("sentences", 1, 2),
        ("ends", "fall", "rise"),
        ("pause_longer", ["said", "boat"], ["boat", "said"]),
        ("words", ["boat"], ["ship"]),
        ("absent", ["ship"], ["boat"]),
        ("joined", ["The"], ["said"]),
        ("parted", ["said"], ["The"]),
        ("accented", ["boat"], ["The"]),
        ("unaccented", ["The"], ["boat"]),
        ("quoted", ["boat"], ["she"]),
        ("unquoted", ["she"], ["boat"]),
        ("says", ["ship|boat she"], ["ship"]),
        ("says_exactly", ["The boat"], ["the boat"]),
        ("never_says", ["ship"], ["boat"]),
    ],
)
def test_each_field_tells_right_from_wrong(field, right, wrong):
    assert not faults(CASE | {field: right}, "punctuation")
    assert faults(CASE | {field: wrong}, "punctuation")
