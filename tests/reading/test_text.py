from pathlib import Path

import pytest
from cases import faults, read_cases
from hypothesis import given
from hypothesis import strategies as st

from eclipse_ssml import EclipseError, Frontend, analyse
from eclipse_ssml.decoding import decode

CASES = read_cases(Path(__file__).with_name("cases.jsonl"))


def words(text, lang="nl"):
    return [word.text for word in analyse(text, lang, "punctuation").words]


@pytest.mark.parametrize("model", ["best", "fast", "eclipse"])
@pytest.mark.parametrize("case", CASES, ids=lambda case: case["kind"])
def test_faults_that_users_report(case, model):
    assert not faults(case, model)


def test_a_word_is_what_is_spoken_as_one():
    assert words("Zo'n e-mail kost o.a. 3,5 euro.") == ["Zo'n", "e-mail", "kost", "o.a.", "3,5", "euro"]


def test_a_terminals_colour_codes_are_not_spoken():
    assert words("\x1b[1;32mKlaar.\x1b[0m Nu jij.") == ["Klaar", "Nu", "jij"]


def test_a_mended_word_points_into_the_original():
    text = "De gemeente-\r\nraad stemt."
    word = analyse(text, "nl", "punctuation").words[1]
    assert (word.text, text[word.start : word.end]) == ("gemeenteraad", "gemeente-\r\nraad")


def test_headings_and_items_stay_apart_and_wrapped_lines_join():
    text = "Boodschappen\nWe hebben voor het feest van zaterdag nog het\nvolgende nodig:\n- brood\n- kaas\n"
    assert [len(p.words) for p in analyse(text, "nl", "punctuation").paragraphs] == [1, 11, 1, 1]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("size", [1, 3, 1000])
def test_encodings_wherever_the_input_is_cut(encoding, size):
    text = "Het café kost €3 – ‘echt’.\r\n"
    data = text.encode(encoding)
    assert "".join(decode(data[at : at + size] for at in range(0, len(data), size))) == text


@pytest.mark.parametrize("encoding", ["utf-16-be", "mac-roman", "cp1252"])
def test_encodings_without_a_mark(encoding):
    text = "In België kost één kopje in zo’n café niet veel."
    assert "".join(decode([text.encode(encoding)])) == text


def test_mixed_encodings_name_the_line():
    with pytest.raises(EclipseError, match="line 2.*--encoding"):
        list(decode(["café\n".encode() + "café".encode("cp1252")]))


@given(
    st.lists(
        st.tuples(
            st.text("abcé1", min_size=1, max_size=8),
            st.sampled_from([" ", ", ", ". ", "\n", "\n\n", "? ", " (", ") "]),
        )
    )
)
def test_every_word_comes_out_in_order(parts):
    text = "".join(word + gap for word, gap in parts)
    assert [word.rstrip(".") for word in words(text)] == [word for word, _ in parts]


@given(st.text("aB .\n\r-,'", max_size=120), st.integers(1, 9))
def test_the_way_the_input_arrives_changes_nothing(text, size):
    frontend = Frontend("nl", "fast")
    pieces = [text[at : at + size] for at in range(0, len(text), size)]
    assert list(frontend.stream(pieces)) == frontend.analyse(text).paragraphs


def test_text_without_a_full_stop_is_cut_into_bounded_sentences():
    document = analyse("de kat zit op de mat " * 3_400, "nl", "fast")
    assert len(document.words) == 20_400
    assert max(len(sentence.words) for sentence in document.sentences) <= 250


def test_a_token_past_the_limit_is_refused():
    with pytest.raises(EclipseError, match="limit of 5000"):
        words("a" * 5_001)


def test_another_language_gives_a_warning(caplog):
    words("The ferry to the island will not sail today, because of the wind.")
    assert "--lang en" in caplog.text
