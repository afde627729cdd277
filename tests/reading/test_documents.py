"""HTML, EPUB, office documents and plain text, as people have them."""

import zipfile
from pathlib import Path

import pytest
from support import epub, spoken

from eclipse_ssml import analyse


@pytest.mark.parametrize(
    ("html", "said"),
    [
        ("<p hidden>Weg<p>De boot vaart.", "De boot vaart."),
        ("<font>" * 126 + "De boot vaart.", "De boot vaart."),
        ('<p><span class="dropcap">D</span>e boot <del>zinkt</del> vaart.', "De boot vaart."),
        (
            '<p>De boot<a role="doc-noteref">3</a> vaart.<aside role="doc-footnote">Soms.</aside>',
            "De boot vaart.",
        ),
        (
            '<p>De <span epub:type="pagebreak">12</span>boot <i aria-hidden="true">x</i>vaart.',
            "De boot vaart.",
        ),
        ("<p>De boot vaart.<video>Geen video.</video>", "De boot vaart."),
        ('<p>Dus <math alttext="een half"><mn>1</mn></math>.', "Dus een half."),
    ],
    ids=lambda value: value[:40],
)
def test_html_as_a_reader_sees_it(html, said):
    assert spoken(html, format="html") == said


def test_notes_are_read_on_request(run):
    Path("a.html").write_text('<p>Eerst.<aside role="doc-footnote">Noot.</aside><p>Dan.')
    assert run("a.html", "-f", "spoken", "--notes").out.split() == ["Eerst.", "Dan.", "Noot."]


def test_input_without_words_gets_a_warning(run, caplog):
    Path("a.html").write_text("<p hidden>Weg")
    assert run("a.html").status == 0
    assert "no words" in caplog.text


def test_an_epub_as_its_specification_reads_it(run):
    chapters = {
        "one": 'A <span ssml:ph="təˈmɑːtəʊ" ssml:alphabet="ipa">tomato</span> <![CDATA[and more]]>.',
        "aside": "Never.",
        "two": "<epub:switch><epub:case>No</epub:case><epub:default>Yes</epub:default></epub:switch>.",
    }
    spine = '<itemref idref="one"/><itemref idref="aside" linear="no"/><itemref idref="photo"/><itemref idref="svg"/>'
    items = '<item id="photo" href="a.jpg" media-type="image/jpeg" fallback="two"/>'
    items += '<item id="svg" href="a.svg" media-type="image/svg+xml"/>'
    files = {"a.svg": '<svg xmlns="http://www.w3.org/2000/svg"><text>Drawn.</text></svg>'}
    Path("a.epub").write_bytes(epub(chapters, "en-GB", spine, items, files))
    assert " ".join(run("a.epub", "-f", "spoken").out.split()) == "A tomato and more. Yes. Drawn."
    ssml = run("a.epub", "-d", "azure").out
    assert 'name="en-GB-' in ssml and 'ph="təˈmɑːtəʊ"' in ssml.replace(".", "")


def test_a_cut_off_epub_is_named_as_such(run):
    Path("a.epub").write_bytes(epub({"one": "Tekst."})[200:])
    assert "cut off" in run("a.epub").err


def test_typed_markup():
    document = analyse(
        "CHAPTER IV\n\nIt was _my_ boat.\n\n## Next\n\nSee [this](http://x.test) **now**.", "en"
    )
    assert [section.title for section in document.sections] == ["CHAPTER IV", "Next"]
    assert [word.written for word in document.words][4:] == ["my", "boat.", "Next", "See", "this", "now."]
    assert document.words[4].accent


def test_markdown_citations_notes_and_wiki_links():
    assert (
        spoken("De [[haven|kade]] ligt er [@bos2001]^[Een noot.].", format="markdown") == "De kade ligt er."
    )


def word(path):
    import docx

    document = docx.Document()
    document.add_heading("De haven")
    document.add_paragraph("De boot vaart niet.")
    document.sections[0].header.paragraphs[0].text = "Koptekst"
    document.save(path)


def open_document(path):
    body = "<h outline-level='1'>De haven</h><p>De boot vaart niet.</p>"
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("content.xml", f"<document><body><text>{body}</text></body></document>")


def pdf(path):
    from fpdf import FPDF

    document = FPDF()
    for number, line in enumerate(["De boot", "vaart niet."], 1):
        document.add_page()
        document.set_font("helvetica", size=20)
        document.text(20, 60, "De haven" if number == 1 else "")
        document.set_font("helvetica", size=11)
        for height, text in ((12, "Een kopregel"), (80, line), (285, str(number))):
            document.text(20, height, text)
    document.output(path)


def subrip(path):
    lines = "1|00:00:01,000 --> 00:00:02,000|De haven||2|00:00:09,000 --> 00:00:10,000|<i>De boot</i>||"
    Path(path).write_bytes(
        (lines + "3|00:00:10,100 --> 00:00:11,000|vaart niet.|").replace("|", "\r\n").encode()
    )


@pytest.mark.parametrize(
    ("name", "write"), [("a.docx", word), ("a.odt", open_document), ("a.pdf", pdf), ("a.srt", subrip)]
)
def test_documents(run, name, write):
    write(name)
    assert list(filter(None, run(name, "-f", "spoken").out.splitlines())) == [
        "De haven",
        "De boot vaart niet.",
    ]
    Path(name).write_bytes(Path(name).read_bytes()[:20])
    assert run(name).status == 1
