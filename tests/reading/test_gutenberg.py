import pytest

from eclipse_ssml.reading import open_source
from eclipse_ssml.reading.source import Source

FIRST = "The Project Gutenberg eBook of Tides, by A. Marsh\r\n\r\n"
START = "\r\n\r\n*** START OF THE PROJECT GUTENBERG EBOOK TIDES ***\r\n\r\n"
LONG = "A Full and True Account of the Tides of the North Sea, and of"


@pytest.mark.parametrize(
    ("format", "text", "title", "authors"),
    [
        (
            "text",
            f"{FIRST}Title: Tides\r\n   A Tale\r\n\r\nAuthor: Ann Marsh (A. Fen){START}",
            "Tides",
            ["Ann Marsh"],
        ),
        (
            "text",
            f"{FIRST}Title: {LONG}\n   Others\n\nAuthors: Ann\n   Bo{START}",
            f"{LONG} Others",
            ["Ann", "Bo"],
        ),
        ("text", f"{FIRST}Title: Tides{START}Author: Someone in the story", "Tides", []),
        ("text", "Title: A memo\n\nAuthor: Me\n\nOn Project Gutenberg.", None, []),
        (
            "html",
            f"<title>{FIRST}</title><body><pre>{FIRST}Title: Ebb\n\nAuthor: E&ccedil;a{START}",
            "Ebb",
            ["Eça"],
        ),
        ("html", f"<body><div>{FIRST}</div><p><b>Title</b>: Ebb</p><p><b>Author</b>: Bo</p>", "Ebb", ["Bo"]),
        (
            "html",
            "<title>The Project Gutenberg eBook of Led by Tides, by Bo.</title><body>",
            "Led by Tides",
            ["Bo"],
        ),
        ("html", f"<title>EBB, By Bo</title><pre>{FIRST}Title: Ebb\n\nAuthor: Bo{START}", "Ebb", ["Bo"]),
        ("html", "<title>Led by Tides</title><body>On Project Gutenberg.", "Led by Tides", []),
    ],
)
def test_the_title_and_the_authors(format, text, title, authors):
    reading = open_source(Source("", format, text.encode()))
    assert (reading.title, list(reading.about.authors)) == (title, authors)
