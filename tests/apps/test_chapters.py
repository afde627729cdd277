import random
import tracemalloc
from itertools import chain
from pathlib import Path

import pytest
from support import epub, spoken

from eclipse_ssml.apps.book.chapters import find_chapters
from eclipse_ssml.document import Document
from eclipse_ssml.languages import get_language
from eclipse_ssml.reading import open_source
from eclipse_ssml.reading.source import Source
from eclipse_ssml.writing import to_marked

PROSE = "The tide came in over the flats and the boats began to lift, one after another. " * 8
START = "*** START OF THIS PROJECT GUTENBERG EBOOK TIDES ***"


def paragraphs_of(data, format="text", lang="en"):
    source = Source("", format, data if isinstance(data, bytes) else data.encode())
    return chain.from_iterable(open_source(source).batches(get_language(lang)))


def chapters_of(data, format="text", lang="en"):
    return list(find_chapters(paragraphs_of(data, format, lang), "Tides", get_language(lang)))


def plain(*lines):
    """In these books, `...` stands for some prose."""
    return "\n\n".join(PROSE if line is ... else line for line in lines)


def html(*lines):
    """A line such as "2 Title" is a heading of that level."""
    return "".join(
        f"<p>{PROSE}</p>"
        if line is ...
        else line
        if line[0] == "<"
        else f"<h{line[0]}>{line[2:]}</h{line[0]}>"
        for line in lines
    )


def titles(*arguments, **options):
    return ["-" * own.is_paratext + own.title for own in chapters_of(*arguments, **options)]


def text_of(paragraph):
    return " ".join(sentence.text for sentence in paragraph.sentences)


@pytest.mark.parametrize(
    ("lang", "first", "second"),
    [
        ("nl", "EERSTE HOOFDSTUK", "TWEEDE HOOFDSTUK"),
        ("nl", "Vier en twintigste hoofdstuk", "Vyf-en-twintigste hoofdstuk"),
        ("nl", "Hoofdstuk één", "Laatste hoofdstuk"),
        ("pt", "CAPITULO PRIMEIRO", "CAPITULO CXII"),
        ("pt", "Capítulo dezesseis", "Capítulo décimo sétimo"),
        ("en", "Chapter Twenty-One", "Chapter the Last"),
        ("en", "STAVE I", "Stave 2"),
    ],
)
def test_headings_in_plain_text(lang, first, second):
    assert titles(plain(first + ".", ..., second, ...), lang=lang) == [first, second]


@pytest.mark.parametrize(
    "lines",
    [
        ("I.", "Low Water", ..., "II.", "High Water", ...),
        ("1", "Low Water", ..., "2", "High Water", ...),
        ("One", "Low Water", ..., "Two", "High Water", ...),
        ("I. Low Water", ..., "II. High Water", ...),
    ],
)
def test_a_bare_number_and_its_title(lines):
    assert titles(plain(*lines)) == ["Chapter 1: Low Water", "Chapter 2: High Water"]


@pytest.mark.parametrize(("number", "title"), ["11", "22", "23", "54"])
def test_a_number_and_the_title_under_it_are_one_chapter_at_any_level(number, title):
    book = html("1 Tides", f"{number} I", f"{title} Ebb", ..., f"{number} II", f"{title} Flood", ...)
    assert titles(book, "html") == ["Tides", "Chapter 1: Ebb", "Chapter 2: Flood"]


@pytest.mark.parametrize(
    ("lang", "heading", "said"),
    [
        ("en", "I", "Chapter one"),
        ("en", "C.", "Chapter one hundred."),
        ("en", "CHAPTER L The Bar", "CHAPTER fifty. The Bar"),
        ("nl", "I.", "Hoofdstuk één."),
        ("nl", "12", "Hoofdstuk twaalf"),
        ("nl", "Hoofdstuk II. Mei", "Hoofdstuk twee. Mei"),
        ("pt", "I", "Capítulo um"),
        ("pt", "CAPITULO II Noite", "Capítulo dois. Noite"),
    ],
)
def test_the_announcement_survives_marked_text(lang, heading, said):
    (chapter,) = chapters_of(html(f"2 {heading}", ...), "html", lang)
    marked = to_marked(Document(lang, chapter.paragraphs[:1]))
    assert spoken(marked, lang, "marked").lower().split() == said.lower().split()


def test_a_heading_whose_marks_are_given_stays_as_it_is():
    book = f"*I. ///\n{PROSE}\n*II. ///\n{PROSE}"
    assert [text_of(own.paragraphs[0]) for own in chapters_of(book, "marked")] == ["I.", "II."]


def test_parts_hold_chapters():
    part = ("Chapter 1", ..., "Chapter 2", ...)
    book = plain(
        "VOLUME I", "Book the First: Ebb", "A motto.", *part, "Book the Second", *part, "Epilogue", ...
    )
    chapters = chapters_of(book)
    assert [own.title for own in chapters] == [
        *(
            f"VOLUME I, Book the {name}, Chapter {number}"
            for name in ("First", "Second")
            for number in (1, 2)
        ),
        "Epilogue",
    ]
    assert [(text_of(own), own.kind) for own in chapters[0].paragraphs[:4]] == [
        ("VOLUME 1", "heading"),
        ("Book the First. Ebb", "heading"),
        ("A motto.", "text"),
        ("Chapter 1", "heading"),
    ]


def test_a_part_without_chapters_is_one_and_a_part_needs_no_number():
    assert titles(plain("Part One", ..., ..., "Part Two", ..., ...)) == ["Part One", "Part Two"]
    part = ("2 Chapter 1", ..., "2 Chapter 2", ...)
    assert titles(html("1 Ebb", *part, "1 Flood", *part), "html")[1:3] == [
        "Ebb, Chapter 2",
        "Flood, Chapter 1",
    ]


def test_parts_in_an_epub():
    book = epub({"Part I": "Part I", "I": PROSE, "II": PROSE}, "en")
    assert titles(book, "epub") == ["Part I, Chapter 1", "Part I, Chapter 2"]


def test_sections_start_no_chapter():
    sections = ("I.", ..., "II.", ...)
    assert titles(plain("Chapter I", *sections, "Chapter II", *sections)) == ["Chapter I", "Chapter II"]
    assert titles(plain("I. Ebb", *sections, "II. Flood", *sections)) == [
        "Chapter 1: Ebb",
        "Chapter 2: Flood",
    ]
    story = ("3 I", ..., "3 II", ...)
    assert titles(html("1 Tides", "2 Ebb", *story, "2 Flood", *story), "html") == ["Tides", "Ebb", "Flood"]
    assert titles(plain("# Ebb", ..., "## Mud", ..., "# Flood", ...), "markdown") == ["Ebb", "Flood"]
    poster = html("2 Chapter 1", ..., "2 For Sale", ..., "2 Chapter 2", ...)
    assert titles(poster, "html") == ["Chapter 1", "Chapter 2"]


@pytest.mark.parametrize(
    "lines",
    [
        (..., "Chapter 3 says more of this.", ..., "Part two of the plan failed.", ...),
        (..., "1. Rope", "2. Tar", "3. Oars", ...),
        (..., "I", "A short stanza.", "II", "And another.", ...),
        ("1", PROSE.lower(), "2", PROSE.lower(), "3", PROSE.lower()),
        (..., "1912", ..., "1913", ...),
    ],
)
def test_other_numbers_start_no_chapter(lines):
    (chapter,) = chapters_of(plain(*lines))
    assert not chapter.is_paratext


def test_a_motto_is_no_title_and_an_empty_chapter_is_kept():
    verse = ("The sea gives back", "What the land has lost")
    assert titles(plain("Chapter 1", *verse, ..., "Chapter 2", *verse, ...)) == ["Chapter 1", "Chapter 2"]
    assert len(titles(plain("Chapter 1", ..., "Chapter 2", "Chapter 3", ..., "THE END"))) == 3


@pytest.mark.parametrize(
    "contents",
    [
        ("Contents", "Chapter I", "Ebb", "Chapter II. Flood", "Chapter III. Slack"),
        ("Contents", "I. Ebb 1\nII. Flood 9\nIII. Slack 20"),
        ("I. Ebb", "II. Flood", "III. Slack"),
    ],
)
def test_the_contents_are_left_out_and_nothing_after_them(contents):
    body = ("CHAPTER I", "EBB", ..., "CHAPTER II", "FLOOD", ..., "CHAPTER III", "SLACK", ...)
    listed, dedication, *chapters = chapters_of(plain(*contents, "For my mother, Leith, 1911.", *body))
    assert listed.is_paratext and len(chapters) == 3
    assert not dedication.is_paratext and text_of(dedication.paragraphs[0]).startswith("For my mother")


def test_a_half_title_after_the_contents_goes_with_the_first_chapter_but_a_note_does_not():
    front, body = ("TIDES", "Contents", "Ebb 1", "Flood 9"), ("Chapter 1", ..., "Chapter 2", ...)
    assert titles(plain(*front, "A TALE", *body))[2:] == ["Chapter 1", "Chapter 2"]
    assert titles(plain(*front, "A WARNING", PROSE[:300], *body))[2:] == [
        "A WARNING",
        "Chapter 1",
        "Chapter 2",
    ]


def test_the_contents_give_away_titles_without_numbers():
    book = plain("CONTENTS", "Ebb 1", "Flood 9", "EBB", ..., "MUD", ..., "FLOOD", ...)
    assert titles(book) == ["-CONTENTS", "EBB", "FLOOD"]


def test_chapters_under_the_heading_of_the_contents_are_read():
    book = html("2 Contents", "<ul><li>Ebb<li>Flood</ul>", "3 Ebb", ..., "3 Flood", ...)
    assert titles(book, "html") == ["-Contents", "Ebb", "Flood"]


def test_what_only_has_the_name_of_paratext_is_read():
    assert titles(html("2 Contents", ..., "2 Ebb", ...), "html") == ["Contents", "Ebb"]
    book = html("2 Chapter 1", ..., "2 Cover", ..., "2 Chapter 2", ..., "2 Chapter 3", ...)
    assert not any(own.is_paratext for own in chapters_of(book, "html"))
    book = plain(
        "1. Take rope.", "2. Take tar.", "3. Wait.", "Chapter 1", ..., "Chapter 2", ..., "Chapter 3", ...
    )
    assert not any(own.is_paratext for own in chapters_of(book))


def test_what_surrounds_a_book_from_project_gutenberg():
    book = html(
        f"<pre>Free to all.\n\n{START}\n\nProduced by A. Volunteer</pre>",
        *("1 Tides", "2 by", "2 Ann Shore", "2 Illustrations", "<p>The quay<p>A gull"),
        *("2 I", ..., "2 II", ..., "2 The End", "2 Transcriber's Notes", "3 Spelling", "<p>Kept."),
        "<pre>End of Project Gutenberg's Tides\n\nSection 1. Terms</pre>",
    )
    assert titles(book, "html") == [
        "-Project Gutenberg's preamble",
        "Tides",
        "-Illustrations",
        "Chapter 1",
        "Chapter 2",
        "-Transcriber's Notes",
        "-Project Gutenberg's licence",
    ]
    assert chapters_of(book, "html")[1].size == 4


def test_the_language_is_told_if_it_is_not_given():
    text = "De boot lag aan de kade en het water kwam langzaam op. " * 12
    chapters = find_chapters(paragraphs_of(plain("I", text, "II", text), lang="nl"), "Tij")
    assert [own.title for own in chapters] == ["Hoofdstuk 1", "Hoofdstuk 2"]
    assert not list(find_chapters([], "Tij"))


@pytest.mark.parametrize("seed", range(150))
def test_any_book_keeps_its_words_in_order_and_its_prose_is_read(seed):
    pick = random.Random(seed)
    lines = [
        "I",
        "II.",
        "2",
        "Chapter 1",
        "Chapter II: Ebb",
        "Part One",
        "Book 2",
        "Contents",
        "Preface",
        "Ebb 3",
    ]
    lines += ["Illustrations", "Mud", "1. Rope", "FLOOD"]
    book = html(
        *(
            pick.choice([..., f"<p>{line}</p>", f"{pick.randint(1, 4)} {line}"])
            for line in pick.choices(lines, k=pick.randint(1, 25))
        )
    )
    chapters = chapters_of(book, "html")
    ends = [word.end for own in chapters for p in own.paragraphs for word in p.words if word.end > word.start]
    assert ends == [word.end for paragraph in paragraphs_of(book, "html") for word in paragraph.words]
    assert [own.number for own in chapters if own.paragraphs and own.title] == [*range(1, len(chapters) + 1)]
    assert not any("tide" in text_of(p) for own in chapters if own.is_paratext for p in own.paragraphs)


def test_only_one_chapter_has_its_words_in_memory():
    def peak(count):
        chapters = (paragraphs_of(plain(f"Chapter {number + 1}", *[...] * 4)) for number in range(count))
        tracemalloc.start()
        assert sum(1 for _ in find_chapters(chain.from_iterable(chapters), "", get_language("en"))) == count
        _, most = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        return most

    peak(2)
    assert peak(40) < 2 * peak(4)


@pytest.mark.parametrize("more", ["", "\n\nDaarna werd het stil."])
def test_many_chapters_of_a_line_or_two_stay_apart(run, more):
    chapters = [
        f"# Hoofdstuk {number}\n\nDe boot vaart niet, want het waait.{more}" for number in range(1, 13)
    ]
    Path("book.md").write_text("\n\n".join(chapters))
    titles = [
        line.partition("words")[2].strip() for line in run("book", "book.md", "--list").out.splitlines()
    ]
    assert titles == [f"Hoofdstuk {number}" for number in range(1, 13)]


def test_footnotes_at_the_end_are_left_out_unless_notes_are_asked_for():
    story = ["CHAPTER I", ..., "CHAPTER II", ...]
    notes = ["FOOTNOTES", "[1] A flat is a bank of mud.", "It dries at low water.", "{2} See above."]
    assert titles(plain(*story, *notes)) == ["CHAPTER I", "CHAPTER II", "-FOOTNOTES"]
    assert (
        titles(html("2 One", ..., "2 Two", ..., "2 Voetnoten", "<p>Zie boven.</p>"), "html")[-1]
        == "-Voetnoten"
    )
    asked = find_chapters(paragraphs_of(plain(*story, *notes)), "Tides", get_language("en"), with_notes=True)
    assert not any(own.is_paratext for own in asked)
    last = chapters_of(plain(*story, *notes, ...))[-1]
    assert not last.is_paratext and last.size == len(PROSE.split())
