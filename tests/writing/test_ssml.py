import re
import subprocess
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree
from support import as_marked, shared

from eclipse_ssml import analyse, to_ssml
from eclipse_ssml.writing.ssml.dialects import DIALECTS

EXAMPLE = (
    "De *veerboot naar *Texel / vaart *niet, // want er staat een *+harde *-wind; /// dat *zie je // wel. ///"
)
ANY_TEXT = st.lists(st.text(max_size=8) | st.sampled_from([" ", ". ", ", ", "&", "<", "]]>", "\n"])).map(
    "".join
)


def parsed(text, dialect):
    return etree.fromstring((text if DIALECTS[dialect].is_xml else f"<all>{text}</all>").encode())


def root(document, dialect):
    return parsed(to_ssml(document, dialect), dialect)


def named(element, name):
    return element.findall(f".//{{*}}{name}")


def test_w3c():
    speak = root(as_marked(EXAMPLE), "w3c")
    assert [e.text for e in named(speak, "emphasis")] == ["veerboot", "Texel", "niet", "harde", "wind", "zie"]
    assert [e.get("strength") for e in named(speak, "break")] == [
        "weak",
        "medium",
        "strong",
        "medium",
        "strong",
    ]
    assert [e.get("level") for e in named(speak, "emphasis")][:2] == ["moderate", "strong"]
    assert [" ".join(e.itertext()).split()[:2] for e in named(speak, "prosody")] == [["harde", "wind"]]


@given(ANY_TEXT)
def test_any_text_is_well_formed_in_each_dialect_and_loses_no_word(text):
    document = analyse(text, "nl", "fast")
    for dialect in DIALECTS:
        # A space may be put inside a word, to keep its punctuation from being read out.
        rest = "".join("".join(root(document, dialect).itertext()).split())
        # Without <sub>, the spoken forms stand in the text.
        for word in (
            w for w in document.words if DIALECTS[dialect].takes_sub or w.text.isalpha() and w.spoken is None
        ):
            _, found, rest = rest.partition("".join(word.text.split()))
            assert found, (dialect, word.text)


def test_any_text_is_valid_against_the_schema():
    schema = etree.XMLSchema(file=str(shared("ssml-schema/synthesis.xsd")))

    @given(ANY_TEXT)
    def check(text):
        for dialect in ("w3c", "espeak", "azure"):
            schema.assertValid(root(analyse(text, "nl", "fast"), dialect))

    check()


@pytest.mark.parametrize("dialect", ["polly", "polly-neural", "azure", "google"])
def test_cloud_dialects_time_their_breaks_and_never_double_a_pause(dialect):
    ssml = to_ssml(as_marked(EXAMPLE), dialect)
    assert re.findall(r"<break [^>]*>", ssml) == [f'<break time="{ms}ms"/>' for ms in (80, 500, 350)]
    assert not re.search(r"[,;.](</\w+>)*<break", ssml)
    assert "emphasis" not in ssml


def letters(number):
    return "".join("abcdefghij"[int(digit)] for digit in str(number))


@pytest.mark.parametrize("dialect", DIALECTS)
def test_split_stays_within_the_limit_and_keeps_the_order(run, dialect):
    text = (
        " ".join(f"Dit is zin zo{letters(n)}." for n in range(900))
        + " "
        + " ".join(f"w{letters(n)}" + "é" * 30 for n in range(240))
    )
    assert run("-t", text, "-m", "fast", "-d", dialect, "--split", "out").status == 0
    parts = [path.read_bytes() for path in sorted(Path("out").iterdir())]
    spoken = ["".join(parsed(part.decode(), dialect).itertext()) for part in parts]
    assert max(map(len, parts)) <= DIALECTS[dialect].max_bytes
    assert max(map(len, spoken)) <= DIALECTS[dialect].max_text
    assert re.findall(r"\w+", " ".join(spoken)) == re.findall(r"\w+", text)


def phonemes(text, ssml=True):
    data = to_ssml(analyse(text, "nl", "fast"), "espeak") if ssml else text
    said = subprocess.run(
        ["espeak-ng", "-v", "nl", "-m", "-q", "-x"], input=data, capture_output=True, text=True
    )
    return re.sub(r"[\s_:!|',]", "", said.stdout)


def test_espeak_speaks_no_punctuation_and_reads_abbreviations_in_dutch():
    assert phonemes('Dhr. Bos & zoon (bakkers): "vers".') == phonemes(
        "de heer Bos en zoon, bakkers, vers", False
    )
