from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree
from support import as_marked, epub

from eclipse_ssml import EclipseError, analyse, to_json, to_marked


def read(text, format):
    return analyse(text, "nl", "fast", format=format)


def texts(document):
    return [" ".join(word.text for word in paragraph.words) for paragraph in document.paragraphs]


def test_marked_text_comes_back_as_it_was():
    text = '# deel 1\n"*Ja", // zei ze / over 3 \\* 4 en de *+harde *-wind. ///\n'
    assert to_marked(as_marked(text)) == text


@given(st.text('ab*/\\# .,"(+-\n', max_size=40))
def test_any_text_survives_marked_text_and_json(text):
    document = read(text, "text")
    again = as_marked(to_marked(document))
    assert [(w.text, w.accent, w.boundary) for w in again.words] == [
        (w.text, w.accent, w.boundary) for w in document.words
    ]
    assert read(to_json(document), "json") == document


@pytest.mark.parametrize("line", ["/ eerst", "te //// sterk", "een * ster", "eind \\"])
def test_broken_marked_text_names_its_line(line):
    with pytest.raises(EclipseError, match="line 2"):
        as_marked(f"*Goed. ///\n{line}")


@pytest.mark.parametrize(
    ("text", "cause"), [('{"version": 2}', "version 2"), ("[", "line 1"), ('{"version": 1}', "paragraphs")]
)
def test_broken_json_names_the_cause(text, cause):
    with pytest.raises(EclipseError, match=cause):
        read(text, "json")


def test_markdown():
    source = "# Kop\n\nDit is *mijn* [fiets](http://x.test/a).\n\n- een\n- twee\n\n| a | b |\n|---|---|\n| c | d |\n"
    document = read(source, "markdown")
    assert texts(document) == ["Kop", "Dit is mijn fiets", "een", "twee", "a", "b", "c", "d"]
    assert document.words[3].accent
    assert all(source[word.start : word.end] == word.text for word in document.words)


def test_html():
    source = (
        "<title>x</title><script>y()</script><h1>Caf&eacute;</h1><p>Dit is <b>mijn</b> fiets<table><td>cel"
    )
    document = read(source, "html")
    assert texts(document) == ["Café", "Dit is mijn fiets", "cel"]
    assert document.words[3].accent
    assert source[document.words[0].start : document.words[0].end] == "Caf&eacute;"


@pytest.mark.parametrize(
    ("text", "format"),
    [("<div>" * 300, "html"), (">" * 300 + " a", "markdown"), ("<speak>" + "<voice>" * 300, "ssml")],
)
def test_deep_markup_is_refused(text, format):
    with pytest.raises(EclipseError, match="deeper than the limit"):
        read(text, format)


def test_epub_chapters_in_reading_order_one_file_each(run):
    Path("book.epub").write_bytes(epub({"z": "Eerst.", "a": "Daarna."}))
    assert run("book.epub", "-m", "fast", "--split", "out").status == 0
    spoken = [
        "".join(etree.parse(path).getroot().itertext()).strip() for path in sorted(Path("out").iterdir())
    ]
    assert spoken == ["Eerst.", "Daarna."]


def test_an_epub_that_unpacks_past_the_limit_is_refused(run):
    Path("book.epub").write_bytes(epub({"a": "a " * 11_000_000}))
    assert "limit of 20 MB" in run("book.epub", "-m", "fast").err


OWN = """<speak><p>De oude molen in het dorp gaat op <say-as interpret-as="date">3-5</say-as> open<break time="2s"/>
voor
<emphasis level="strong">alle</emphasis> <sub alias="mensen">m.</sub> <mark name="x"/>uit de buurt, zegt de molenaar.
<amazon:effect name="whispered">Echt waar.</amazon:effect><audio src="a.wav">bel</audio></p></speak>"""


@pytest.mark.parametrize("dialect", ["w3c", "espeak", "polly", "azure", "google"])
def test_ssml_keeps_the_users_elements_and_a_second_run_changes_nothing(run, dialect):
    once = run("--from", "ssml", "-m", "fast", "-d", dialect, "-t", OWN).out
    for own in (
        '<say-as interpret-as="date">3-5</say-as>',
        '<break time="2s"/>',
        '<emphasis level="strong">alle</emphasis>',
        '<mark name="x"/>',
        '<audio src="a.wav">bel</audio>',
        '<amazon:effect name="whispered">',
    ):
        assert own in once
    assert (once.count("<") > OWN.count("<")) or dialect == "google"
    assert run("--from", "ssml", "-m", "fast", "-d", dialect, "-t", once).out == once


def test_ssml_entities_are_not_expanded(run):
    Path("secret").write_text("geheim")
    result = run("--from", "ssml", "-t", '<!DOCTYPE speak [<!ENTITY x SYSTEM "secret">]><speak>&x;</speak>')
    assert (result.status, result.out) == (1, "")
    assert "entities" in result.err
