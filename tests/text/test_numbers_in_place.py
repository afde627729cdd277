"""Numbers are put inside words, ranges and prices, and read back from what is said."""

import re
import unicodedata

import pytest
from hypothesis import given, seed, settings
from hypothesis import strategies as st
from support import spoken

from eclipse_ssml.languages import get_language
from eclipse_ssml.text.spoken import add_spoken_forms
from eclipse_ssml.text.words import split_words

SMALL = {
    "en": """zero|oh one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen
        sixteen seventeen eighteen nineteen twenty thirty forty fifty sixty seventy eighty ninety""",
    "nl": """nul een twee drie vier vijf zes zeven acht negen tien elf twaalf dertien veertien vijftien zestien
        zeventien achttien negentien twintig dertig veertig vijftig zestig zeventig tachtig negentig""",
    "pt": """zero um|uma dois|duas tres quatro cinco seis sete oito nove dez onze doze treze catorze quinze
        dezasseis dezassete dezoito dezanove vinte trinta quarenta cinquenta sessenta setenta oitenta noventa
        cem|cento duzent[oa]s trezent[oa]s quatrocent[oa]s quinhent[oa]s seiscent[oa]s setecent[oa]s
        oitocent[oa]s novecent[oa]s""",
}
SMALL["pt-BR"] = SMALL["pt"].replace("dezass", "dezess").replace("dezan", "dezen")
VALUES = [*range(20), *range(20, 100, 10), *range(100, 1000, 100)]
SCALES = {
    "en": {"hundred": 100, "thousand": 10**3, "million": 10**6, "billion": 10**9},
    "nl": {"honderd": 100, "duizend": 10**3, "miljoen": 10**6, "miljard": 10**9},
    "pt": {"mil": 10**3, "milh(?:ao|oes)": 10**6},
    "pt-BR": {"mil": 10**3, "milh(?:ao|oes)": 10**6, "bilh(?:ao|oes)": 10**9},
}
FRAMES = {
    "en": [
        ("a {0}-year-old tree", "a {0} year old tree"),
        ("${0}/month", "{0} dollars? per month"),
        ("£{0}-£{1}", "{0} pounds? to {1} pounds?"),
        ("${0}-{1} million", "{0} to {1} million dollars"),
        ("from -{0}°C to +{1}°C", "from minus {0} degrees? celsius to plus {1} degrees? celsius"),
        ("{0}kg-{1}kg", "{0} kilograms? to {1} kilograms?"),
        ("{0}%–{1}%", "{0} percent to {1} percent"),
        ("x=-{0}+{1}", "x equals minus {0} plus {1}"),
        ("{0} - {1} = y", "{0} minus {1} equals y"),
        ("sub-{0} km/h", "sub {0} kilometres? per hour"),
        ("{0}x{1} m²", "{0} by {1} square metres?"),
    ],
    "nl": [
        ("een {0}-jarige boom", "een {0} jarige boom"),
        ("€{0}/maand", "{0} euro per maand"),
        ("€ {0}-{1} mln", "{0} tot {1} miljoen euro"),
        ("-{0} °C", "min {0} gra(?:ad|den) celsius"),
        ("{0}%-{1}%", "{0} procent tot {1} procent"),
        ("{0} - {1} = y", "{0} min {1} is y"),
    ],
    "pt": [
        ("{0}€/dia", "{0} (?:de )?euros? por dia"),
        ("R$ {0}-{1}", "{0} a {1} (?:de )?rea(?:l|is)"),
        ("-{0} °C", "menos {0} (?:de )?graus? celsius"),
        ("{0} casas", "{0} casas"),
        ("{0}%-{1}%", "{0} por cento a {1} por cento"),
    ],
}
FRAMES["pt-BR"] = FRAMES["pt"]
NUMBERS = st.tuples(
    st.one_of(st.integers(1, 3000), st.integers(1, 10**12 - 1)),
    st.sampled_from([0, 0, 1, 3, 4]).flatmap(
        lambda size: st.text("0123456789", min_size=size, max_size=size)
    ),
)


def plain(text):
    letters = unicodedata.normalize("NFD", text.lower()).encode("ascii", "ignore").decode()
    return " ".join(re.findall(r"\w+", letters))


def values_in(said, lang):
    """The value of each number word. Anything else but "and" is a fault."""
    table = dict(zip(SMALL[lang].split(), VALUES, strict=False)) | SCALES[lang] | {"and|en|e": None}
    names = sorted(table, key=lambda name: (table[name] is None, -len(name)))
    pattern = "|".join(f"({name})" for name in names)
    word = f"(?:{pattern})" if lang == "nl" else rf"\b(?:{pattern})\b"
    assert not re.sub(word, "", said).strip()
    values = [table[names[found.lastindex - 1]] for found in re.finditer(word, said)]
    return [value for value in values if value is not None]


def read_back(said, lang):
    whole, *decimals = re.split(" point | komma | virgula ", said)
    values, parts = values_in(whole, lang), []
    if lang == "en" and 10 <= values[0] <= 20 and values[1:] and (values[1] == 0 or 10 <= values[1] < 100):
        values.insert(1, 100)  # A year.
    for value in values:
        if value in SCALES[lang].values():
            smaller = 0
            while parts and parts[-1] < value:
                smaller += parts.pop()
            value *= smaller or 1
        parts.append(value)
    return sum(parts), "".join(map(str, values_in("".join(decimals), lang)))


def written(number, lang):
    text = f"{number[0]:,}" + (f".{number[1]}" if number[1] else "")
    return text if lang == "en" else text.translate(str.maketrans(",.", ".,"))


def said_words(text, lang):
    language = get_language(lang)
    words = split_words(text, language)
    add_spoken_forms(words, language, lang)
    return " ".join(word.text if word.spoken is None else word.spoken for word in words)


@pytest.mark.parametrize(("lang", "frame", "said"), [(lang, *own) for lang in FRAMES for own in FRAMES[lang]])
@seed(1)
@settings(max_examples=25, deadline=None)
@given(numbers=st.tuples(NUMBERS, NUMBERS))
def test_numbers_signs_and_units_come_back(lang, frame, said, numbers):
    text = plain(said_words(frame.format(*(written(number, lang) for number in numbers)), lang))
    found = re.fullmatch(said.format("(.+?)", "(.+?)"), text)
    assert found, text
    assert [read_back(own, lang) for own in found.groups()] == list(numbers[: len(found.groups())])


PIECES = [
    *"0123456789",
    *"-–+/:.,%$€°×^=#'\"()²½ ",
    "19",
    "00",
    "kg",
    "m",
    "h",
    "pm",
    "th",
    "e",
    "May",
    "x",
    "A",
]


@pytest.mark.parametrize("lang", FRAMES)
@seed(1)
@settings(max_examples=300, deadline=None)
@given(pieces=st.lists(st.sampled_from(PIECES), max_size=12))
def test_any_jumble_is_read_and_the_words_around_it_stay(lang, pieces):
    said = said_words(f"plum {''.join(pieces)} fern", lang)
    assert not re.search(r"[\d%$€°×=#½]", said)
    assert said.startswith("plum") and said.endswith("fern")


@seed(1)
@settings(deadline=None)
@given(groups=st.lists(st.text("0123456789", min_size=3, max_size=4), min_size=3, max_size=4))
def test_a_code_keeps_each_digit(groups):
    said = plain(spoken(f"Your code is {' '.join(groups)}.", "en")).removeprefix("your code is")
    assert "".join(map(str, values_in(said, "en"))) == "".join(groups)
