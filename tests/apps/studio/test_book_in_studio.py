"""The studio on a book's work folder. The tests share one server, and each has a chapter of its own."""

import contextlib
import json
import re
import shutil

import httpx
import pytest
from playwright.sync_api import expect
from studio_page import downloaded, expect_yours, lexicon_box, second_tab, word
from support import ROOT

from eclipse_ssml.apps.cli import main

BOOK = """<html lang="en-GB"><body>
<h1>Morning</h1><p>— Well — said the old man, “it is a long way…”</p><hr><p>We took the red car to the harbour.</p>
<h1>Post</h1><p>She wrote a long letter to the mayor.</p>
<h1>Crossing</h1><p>The ferry to Zworbik left at noon.</p>
<h1>Evening</h1><p>They met Quaxlo on the bridge.</p>
</body></html>"""


@pytest.fixture(scope="module")
def book(serve, tmp_path_factory):
    folder = tmp_path_factory.mktemp("book")
    (folder / "book.html").write_text(BOOK, "utf-8")
    (folder / "given.lexicon").write_text("noon say midday\n")
    with contextlib.chdir(folder):
        assert not main(["book", "book.html", "--work", "work", "-m", "pros", "--lexicon", "given.lexicon"])
    return folder / "work", serve("--work", str(folder / "work"))[1]


def open_chapter(page, book, title):
    """Gives the chapter's file."""
    page.goto(book[1])
    expect(page.get_by_role("status")).to_contain_text("words.")
    page.locator("#chapter").select_option(label=title)
    expect(word(page, title)).to_be_visible()
    return next(book[0].glob(f"*-{title.lower()}.marked"))


def expect_saved(page):
    expect(page.locator("#saved")).to_have_text("Saved in the book")


def test_saving_changes_nothing_else_and_undo_loses_nothing(page, book):
    file = open_chapter(page, book, "Morning")
    before = file.read_text("utf-8")
    expect_yours(page)
    expect(page.locator("#model")).to_have_value("pros")
    expect(page.locator("#text")).to_have_attribute("lang", "en-GB")
    word(page, "We").click()
    expect_saved(page)
    corrected = before.replace("We took", "*We took")
    assert file.read_text("utf-8") == corrected != before
    text = page.locator("#text").input_value()
    for undo in (lambda: page.keyboard.press("Control+z"), page.get_by_role("button", name="Undo").click):
        page.locator("#text").press("Control+a")
        page.keyboard.press("Delete")
        expect(page.locator("#aside")).to_contain_text("“We”")
        undo()
        expect_yours(page, "We")
        expect(page.locator("#text")).to_have_value(text)
        assert file.read_text("utf-8") == corrected
    word(page, "We").focus()
    page.get_by_role("button", name="Reset").click()
    expect_saved(page)
    assert file.read_text("utf-8") == before


def test_two_tabs_and_a_cut_lose_nothing(page, book):
    file = open_chapter(page, book, "Post")
    other = second_tab(page)

    def lose_the_answer(route):
        route.fetch()
        route.abort()

    page.route("**/book/*.marked", lose_the_answer)
    word(page, "a").click()
    expect(page.locator("#saved")).to_contain_text("Not saved")
    word(page, "a").click()
    word(page, "to").click()
    word(other, "She").click()
    other.locator("#text").fill(other.locator("#text").input_value().replace("mayor", "new mayor"))
    expect_saved(other)
    page.unroute_all(behavior="wait")
    expect_saved(page)
    for tab in (page, other):
        expect_yours(tab, "She", "to")
    assert re.search(r"\*\+?She .* a .* \*\+?to the \S*new \S*mayor", file.read_text("utf-8"))


def test_the_books_lexicon_and_guessed_words(page, book):
    file = open_chapter(page, book, "Crossing")
    page.get_by_label("Format").select_option("spoken")
    box = lexicon_box(page)
    box.fill(box.input_value() + "ferry never\nleft sa")
    word(page, "to").click()
    expect(page.locator("#unfinished")).to_have_text("Not used yet: “left sa”")
    expect(word(page, "ferry")).not_to_have_class(re.compile("accented"))
    expect_saved(page)
    assert re.search(r"\*\+?to ", file.read_text("utf-8"))
    assert (book[0] / "lexicon.txt").read_text("utf-8").endswith("ferry never\n# unfinished: left sa")
    for name in ("Zworbik", "Quaxlo"):
        page.get_by_role("button", name="Next guess").click()
        expect(page.locator(".selected")).to_have_text(name)
    page.get_by_role("button", name="Previous guess").click()
    expect(page.locator("#sounds")).to_contain_text(re.compile("Zworbik.*a guess"))
    page.get_by_label("Respelling").fill("York")
    page.get_by_role("button", name="Respell", exact=True).click()
    expect(page.locator("#sounds")).to_contain_text("/jˈɔːk/")
    assert "The ferry to York left at midday." in downloaded(page).read_text("utf-8")
    assert "Zworbik say York" in (book[0] / "lexicon.txt").read_text("utf-8")


def test_an_unsaved_draft_of_version_1_reaches_the_book(page, serve, tmp_path):
    work = shutil.copytree(ROOT / "tests/stored/1-book", tmp_path / "work")
    index = json.loads((work / "book.json").read_text("utf-8"))
    address = serve("--work", str(work))[1]
    stored = json.loads((ROOT / "tests/stored/1-browser.json").read_text("utf-8"))
    # A draft's key holds a digest of its folder's path.
    place = f"book:{httpx.get(address + 'studio/book', trust_env=False).json()['id']}:"
    page.goto(address + "docs")
    page.evaluate(
        "stored => Object.assign(localStorage, stored)",
        {re.sub(r"^book:\w+:", place, key): value for key, value in stored.items()},
    )
    page.goto(address)
    expect(page.get_by_role("status")).to_have_text("8 words.", timeout=60_000)
    expect_saved(page)
    saved = (work / index["chapters"][0]["file"]).read_text("utf-8")
    assert saved.startswith("# Vertrek\n# heading\n*Vertrek ///\n*De boot *vaart *niet. /// *Wij ")
    expect_yours(page, "De", "boot", "vaart", "Wij")


@pytest.mark.parametrize("width", [1280, 390])
def test_an_unsaved_state_stays_in_view(page, serve, tmp_path, width):
    (tmp_path / "long.md").write_text("# Tides\n\n" + "The tide came in over the flats.\n\n" * 40)
    assert not main(["book", str(tmp_path / "long.md"), "--work", str(tmp_path / "work"), "-m", "pros"])
    page.set_viewport_size({"width": width, "height": 800})
    page.goto(serve("--work", str(tmp_path / "work"))[1])
    expect(page.get_by_role("status")).to_contain_text("words.")
    expect(page.locator("#text")).to_have_attribute("rows", "14")
    page.route("**/studio/**", lambda route: route.abort())
    page.locator("#editor .word").last.click()
    expect(page.locator("#saved")).to_contain_text("Not saved")
    expect(page.locator("#source")).not_to_be_in_viewport()
    expect(page.locator("#saved")).to_be_in_viewport(ratio=1)
    expect(page.get_by_role("status")).to_have_text("The server does not answer. Trying again…")


def test_the_page_follows_the_titles_the_model_and_a_chapter_that_leaves(page, serve, tmp_path):
    work, without_evening = tmp_path / "work", re.sub("<h1>Evening.*", "", BOOK)

    def run_book(html, model="pros"):
        (tmp_path / "book.html").write_text(html, "utf-8")
        assert not main(["book", str(tmp_path / "book.html"), "--work", str(work), "-m", model])

    def correct_a_chapter_that_has_left(text):
        run_book(without_evening)
        word(page, text).click()
        expect(page.locator("#chapter :checked")).to_have_text("No longer in the book: Evening")
        page.reload()
        expect(page.locator("#stranded")).to_contain_text(re.compile(f"“Evening”.*“{text}”"))
        expect(page.locator("#saved")).to_contain_text("Not saved")

    run_book(BOOK, "punctuation")
    book = work, serve("--work", str(work))[1]
    open_chapter(page, book, "Post")
    run_book(BOOK)
    page.locator("#text").fill(page.locator("#text").input_value().replace("# Post", "# Mail"))
    expect(page.locator("#chapter :checked")).to_have_text("Mail")
    expect(page.locator("#model")).to_have_value("pros")

    open_chapter(page, book, "Evening")
    correct_a_chapter_that_has_left("on")
    run_book(BOOK)
    open_chapter(page, book, "Evening")
    expect_yours(page, "on")
    expect_saved(page)
    correct_a_chapter_that_has_left("the")
    page.get_by_role("button", name="Discard").click()
    expect_saved(page)
    expect(page.locator("#stranded")).to_be_empty()
