import re
from pathlib import Path

import pytest
from cases import bare, faults, read_cases
from hypothesis import given
from hypothesis import strategies as st
from support import spoken

from eclipse_ssml import analyse, to_ssml

CASES = read_cases(Path(__file__).with_name("spoken.jsonl"))
READINGS = [
    line.split("\t") for line in Path(__file__).with_name("readings.tsv").read_text("utf-8").splitlines()
]
ENGLISH = {
    word: value
    for words, values in (
        ("zero one two three four five six seven eight nine ten eleven twelve thirteen", range(14)),
        ("fourteen fifteen sixteen seventeen eighteen nineteen", range(14, 20)),
        ("twenty thirty forty fifty sixty seventy eighty ninety", range(20, 100, 10)),
        ("thousand million billion", (10**3, 10**6, 10**9)),
    )
    for word, value in zip(words.split(), values, strict=True)
}


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["kind"])
def test_faults_that_users_report(case):
    assert not faults(case)


@pytest.mark.parametrize(("lang", "text", "forms"), READINGS)
def test_context_decides_the_reading(lang, text, forms):
    said = spoken(text, lang)
    assert any(bare(form) in bare(said) for form in forms.split("|")), said


def test_no_full_stop_strays_into_an_amount():
    assert spoken("It rose 25.% today", "en") == "It rose twenty-five percent today"


@pytest.mark.parametrize(
    ("text", "count"),
    [
        ("It is 5 in. wide.", 1),
        ("He paid 2s. 6d. for it.", 1),
        ("So 5! = 120.", 1),
        ("It is 9.30 a.m. GMT+2 now.", 1),
        ("Wait 30s. Then go.", 2),
        ("He said no. 5 people left.", 2),
    ],
)
def test_where_a_mark_beside_a_number_ends_the_sentence(text, count):
    assert len(analyse(text, "en", "punctuation").paragraphs[0].sentences) == count


def value_of(words):
    total = group = 0
    for word in words:
        if word == "hundred":
            group *= 100
        elif ENGLISH.get(word, 0) >= 1000:
            total, group = total + group * ENGLISH[word], 0
        elif word != "and":
            group += ENGLISH[word]
    return total + group


@given(st.integers(0, 10**12 - 1), st.text("0123456789", max_size=6), st.booleans())
def test_no_digit_is_lost_or_changed(whole, decimals, is_negative):
    written = "-" * is_negative + f"{whole:,}" + (f".{decimals}" if decimals else "")
    before, _, after = spoken(f"Count {written} apples", "en").partition(" point ")
    words = re.findall(r"\w+", before.removeprefix("Count").removesuffix("apples"))
    assert (words[0] == "minus") == is_negative
    assert value_of(words[is_negative:]) == whole
    assert "".join(str(ENGLISH[word]) for word in after.split()[:-1]) == decimals


@pytest.mark.parametrize("lang", ["nl", "pt"])
@given(
    numbers=st.lists(st.integers(0, 10**15), min_size=2, max_size=2),
    decimals=st.text("019", min_size=1, max_size=4),
)
def test_different_numbers_never_sound_the_same(lang, numbers, decimals):
    written = {
        f"{numbers[0]}",
        f"{numbers[1]}",
        f"0{numbers[0]}",
        f"{numbers[0]},{decimals}",
        f"{numbers[0]},0{decimals}",
    }
    said = {spoken(f"x {number} x", lang) for number in written}
    assert len(said) == len(written) and not re.search(r"\d", "".join(said))


@pytest.mark.parametrize(
    ("lang", "text", "said"),
    [
        ("nl", "Het kost € 12,50.", "Het kost twaalf euro vijftig."),
        ("nl", "Voor de 21ste keer 15%.", "Voor de eenentwintigste keer vijftien procent."),
        ("en", "It cost $4.2 billion in 1850.", "It cost four point two billion dollars in eighteen fifty."),
        ("en", "Elizabeth I and World War II", "Elizabeth the first and World War two"),
        ("pt", "Tem 2 casas e 200 pessoas.", "Tem duas casas e duzentas pessoas."),
    ],
)
def test_spoken_forms(lang, text, said):
    assert bare(spoken(text, lang)) == bare(said)


def test_a_word_keeps_its_text_and_offsets():
    text = "Het is –4 graden."
    word = analyse(text).words[2]
    assert (text[word.start : word.end], word.spoken) == (word.text, "min vier")
    assert '<sub alias="min vier">' in to_ssml(analyse(text))


PLS = """<lexicon version="1.0" xmlns="http://www.w3.org/2005/01/pronunciation-lexicon" alphabet="ipa" xml:lang="en">
<lexeme><grapheme>Siobhan</grapheme><phoneme>ʃɪˈvɔːn</phoneme></lexeme>
<lexeme><grapheme>Loch Ness</grapheme><alias>lock ness</alias></lexeme></lexicon>"""


@pytest.mark.parametrize("content", [PLS, "version 2\r\nSiobhan ipa ʃɪˈvɔːn\r\nLoch Ness;say;lock ness\r\n"])
def test_pronunciations(tmp_path, content):
    (tmp_path / "words").write_text(content, "utf-8")
    text = "Siobhan's boat is on Loch Ness."
    assert 'ph="ʃɪˈvɔːnz"' in to_ssml(analyse(text, "en", lexicon=tmp_path / "words"))
    assert "on lock ness" in spoken(text, "en", lexicon=tmp_path / "words")
