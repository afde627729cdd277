"""Word, OpenDocument and PDF lose no word and change no number, and files past the limits are refused."""

import zipfile
import zlib
from pathlib import Path

import pytest
from support import epub


def pack(name, parts):
    with zipfile.ZipFile(name, "w", zipfile.ZIP_DEFLATED) as archive:
        for part, content in parts.items():
            archive.writestr(part, f'<root xmlns="urn:test">{content}</root>')
    return name


def word(body, **parts):
    parts["document"] = f"<body>{body}</body>"
    return pack("a.docx", {f"word/{name}.xml": content for name, content in parts.items()})


def open_document(body, styles=""):
    return pack(
        "a.odt",
        {"content.xml": f"<body><text>{body}</text></body>", "styles.xml": f"<styles>{styles}</styles>"},
    )


def pdf(*pages):
    font = b"/Resources<</Font<</F<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>>>>>"
    kids = b" ".join(b"%d 0 R" % (3 + 2 * page) for page in range(len(pages)))
    objects = [b"<</Type/Catalog/Pages 2 0 R>>", b"<</Type/Pages/Kids[%s]>>" % kids]
    for content in map(zlib.compress, pages):
        objects.append(b"<</Type/Page/MediaBox[0 0 595 842]%s/Contents %d 0 R>>" % (font, len(objects) + 2))
        objects.append(b"<</Length %d/Filter/FlateDecode>>\nstream\n%s\nendstream" % (len(content), content))
    body = b"".join(b"%d 0 obj\n%s\nendobj\n" % numbered for numbered in enumerate(objects, 1))
    Path("a.pdf").write_bytes(b"%PDF-1.4\n" + body + b"trailer\n<</Root 1 0 R>>\n")
    return "a.pdf"


def line(height, text, size=11):
    """Raised text stands between two carets."""
    pieces = (
        f"/F {size * (0.6 if place % 2 else 1)} Tf {4 * (place % 2)} Ts ({piece}) Tj"
        for place, piece in enumerate(text.split("^"))
    )
    return f"BT 72 {height} Td {' '.join(pieces)} ET\n".encode()


def r(text, settings=""):
    return f"<r><rPr>{settings}</rPr><t>{text}</t></r>"


def field(step):
    return f'<r><fldChar fldCharType="{step}"/></r>'


@pytest.fixture
def said(run):
    return lambda name, *options: " ".join(run(name, "-l", "en", "-f", "spoken", *options).out.split())


UP = '<vertAlign val="superscript"/>'
BOX = f"<txbxContent><p>{r('Boxed.')}</p></txbxContent>"


@pytest.mark.parametrize(
    ("runs", "words"),
    [
        (f"{r('Pay ')}<fldSimple>{r('25')}</fldSimple>", "Pay twenty-five"),
        (field("begin") + r("IF") + field("separate") + r("Yes") + field("end") + r(" sir"), "Yes sir"),
        (f"<sdt><sdtContent><ins>{r('New')}</ins><moveFrom>{r('Old')}</moveFrom></sdtContent></sdt>", "New"),
        (
            r("Seen")
            + r(" unseen", '<rStyle val="Heir"/>')
            + r(" too", '<rStyle val="Heir"/><vanish val="0"/>'),
            "Seen too",
        ),
        (r("10") + r("6", UP), "ten to the power of six"),
        (r("As shown") + r("12", UP) + r(" here"), "As shown here"),
        (r("101") + r("2", '<vertAlign val="subscript"/>'), "one hundred and one two"),
        (
            f"<oMath><sSup><e>{r('1')}{r('0')}</e><sup>{r('6')}</sup></sSup></oMath>",
            "ten to the power of six",
        ),
        (r("5 ") + '<r><sym font="Symbol" char="F03D"/></r>' + r(" 3"), "five equals three"),
        ("<r><t>ex</t><softHyphen/><t>tra</t></r>", "extra"),
        (
            f"{r('It ')}<r><AlternateContent><Choice>{BOX}</Choice><Fallback>{BOX}</Fallback></AlternateContent></r>"
            + r("sails."),
            "It sails. Boxed.",
        ),
    ],
    ids=lambda value: value[-25:],
)
def test_what_word_shows(said, runs, words):
    styles = (
        '<style styleId="Key"><rPr><vanish/></rPr></style><style styleId="Heir"><basedOn val="Key"/></style>'
    )
    assert said(word(f"<p>{runs}</p>", styles=styles)) == words


def test_words_automatic_numbers_and_notes(said):
    numbering = """<abstractNum abstractNumId="0"><lvl ilvl="0"><start val="3"/><lvlText val="Article %1"/></lvl>
        <lvl ilvl="1"><start val="1"/><lvlText val="%1.%2"/></lvl></abstractNum>
        <num numId="1"><abstractNumId val="0"/></num>"""
    body = "".join(
        f'<p><pPr><numPr><ilvl val="{depth}"/><numId val="1"/></numPr></pPr>{r("Go.")}</p>'
        for depth in "0101"
    )
    body += f'<p>{r("Pay 25")}<r><footnoteReference id="1"/></r></p>'
    name = word(body, numbering=numbering, footnotes=f'<footnote id="1"><p>{r("Soon.")}</p></footnote>')
    words = "Article three Go. three point one Go. Article four Go. four point one Go. Pay twenty-five"
    assert said(name) == words
    assert said(name, "--notes") == words + " Soon."


def test_what_an_open_document_shows(said):
    styles = """<style name="Key" family="text"><text-properties display="none"/></style>
        <style name="Heir" family="text" parent-style-name="Key"/>
        <style name="Up" family="text"><text-properties text-position="33% 58%"/></style>
        <outline-style><level level="1" num-format="1" num-prefix="Part " start-value="2"/></outline-style>"""
    body = """<h outline-level="1">Cells</h><section display="none"><p>No.</p></section>
        <p><title>It</title> had <span style-name="Heir">not </span>10<span style-name="Up">6</span>.</p>"""
    assert said(open_document(body, styles)) == "Part two Cells It had ten to the power of six."


@pytest.mark.parametrize("height", [700, 60])
def test_a_pages_last_line_is_no_running_foot(said, height):
    pages = [
        line(810, f"Report {page}") + line(height + 30, "Hello.") + line(height, f"Total {amount}")
        for page, amount in ((1, 20), (2, 90))
    ]
    assert said(pdf(*pages)) == "Hello. Total twenty Hello. Total ninety"


def test_a_pdfs_powers_and_notes(said):
    name = pdf(line(700, "It had 10^6^ cells and cost 25^1^ in all, as shown.^7^") + line(200, "1 Or so.", 8))
    words = "It had ten to the power of six cells and cost twenty-five in all, as shown."
    assert said(name) == words
    assert said(name, "--notes") == words + " Or so."


def test_a_pdfs_list_keeps_its_numbers(said):
    assert said(pdf(line(700, "4. Mix it.") + line(687, "5. Bake it."))) == "four. Mix it. five. Bake it."


def test_an_epubs_alphabet_is_inherited(run):
    text = '<span ssml:alphabet="x-sampa"><b ssml:ph="b{s">bass</b> '
    text += '<b ssml:alphabet="ipa" ssml:ph="beɪs">bass</b></span>'
    Path("a.epub").write_bytes(epub({"one": text}, "en"))
    out = run("a.epub", "-f", "json").out
    assert "b{s" not in out and "beɪs" in out


def page_of_html(text):
    Path("a.html").write_text(text)
    return "a.html"


@pytest.mark.parametrize(
    ("write", "limit"),
    [
        (lambda: word("<p/>" * 200_001), "200,000 paragraphs"),
        (lambda: word("<r/>" * 3_000_001), "3,000,000 XML elements"),
        (lambda: open_document(f"<p>{'a ' * 50_000}</p>" * 101), "10,000,000 characters"),
        (lambda: pdf(b" " * 31_000_000), "30,000,000 bytes in one unpacked stream"),
        (lambda: pdf(b"q " * 2_600_000), "5,000,000 bytes of drawing instructions"),
        (lambda: pdf(line(700, "a" * 100_001)), "100,000 characters on one page"),
        (lambda: page_of_html("<div/>" * 100_000), "nested deeper"),
    ],
)
def test_a_file_past_a_limit_is_refused(run, write, limit):
    result = run(write())
    assert result.status == 1 and limit in result.err


def test_empty_elements_are_no_nesting(said):
    assert said(page_of_html(f"<svg>{'<path/>' * 6000}</svg><p>Yes.{'<o:p/>' * 6000}")) == "Yes."
