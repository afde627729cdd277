import json
import re
import zipfile
from pathlib import Path

import pytest
import soundfile
from playwright.sync_api import expect
from support import epub

import eclipse_ssml
from eclipse_ssml.document import SECTION_PAUSE, USUAL_PAUSES, Boundary

TEXT = "Hij heeft een rode auto gekocht."


@pytest.fixture(scope="module")
def address(serve):
    return serve()[1]


@pytest.fixture
def studio(page, address):
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.goto(address)
    expect(page.get_by_role("status")).to_have_text("13 words.")
    page.get_by_label("Format").select_option("marked")
    return page


def analyse(page, text):
    page.locator("#text").fill(text)
    page.get_by_role("button", name="Analyse").click()
    expect(page.get_by_role("status")).to_contain_text(f"{len(text.split()):,} words.")


def word(page, text):
    return page.get_by_role("button", name=re.compile(f"^{text}, ")).first


def downloaded(page, button="Download"):
    with page.expect_download() as download:
        page.get_by_role("button", name=button, exact=True).click()
    return Path(download.value.path())


def open_file(page, name, content):
    page.locator("#file").set_input_files(
        {"name": name, "mimeType": "application/octet-stream", "buffer": content}
    )


def test_no_correction_is_lost(studio, address):
    analyse(studio, TEXT)
    word(studio, "een").click()
    analyse(studio, "Zo. " + TEXT.replace("rode", "rooie"))
    for change in (
        lambda: studio.locator("#model").select_option("pros"),
        lambda: studio.locator("#lang").select_option("en"),
        studio.reload,
        lambda: (studio.goto(address + "docs"), studio.go_back()),
    ):
        change()
        expect(studio.get_by_role("status")).to_contain_text("7 words.")
        expect(word(studio, "een")).to_have_class(re.compile("accented"))
    restarted = studio.context.browser.new_context(storage_state=studio.context.storage_state()).new_page()
    restarted.goto(address)
    expect(word(restarted, "een")).to_have_class(re.compile("accented"))


def test_opening_files(studio):
    open_file(studio, "a.marked", b"*De boot / vaart. ///")
    expect(studio.get_by_label("Output")).to_have_value("*De boot / vaart. ///\n")
    open_file(studio, "a.epub", epub({"Een": "Eerst dit.", "Twee": "Dan <em>dat</em> nog."}))
    studio.locator("#chapter").select_option(label="Twee")
    expect(word(studio, "dat")).to_have_class(re.compile("accented"))


def test_the_language_follows_the_text_until_one_is_chosen(studio):
    language, follow = studio.locator("#lang"), studio.get_by_label("Follow the text")
    analyse(studio, "The ferry costs 25 dollars.")
    expect(language).to_have_value("en")
    expect(studio.locator("#voice")).to_have_value(re.compile("-en"))
    studio.get_by_role("button", name="Undo").click()
    expect(language).to_have_value("nl")
    studio.reload()
    analyse(studio, "O barco hoje não sai do porto.")
    expect(language).to_have_value("pt")
    analyse(studio, "25 26")
    expect(language).to_have_value("pt")
    language.select_option("nl")
    studio.reload()
    analyse(studio, "The ferry costs 25 dollars.")
    expect(language).to_have_value("nl")
    expect(follow).not_to_be_checked()
    follow.check()
    expect(language).to_have_value("en")


def test_the_language_follows_an_opened_file(studio):
    open_file(studio, "a.txt", b"The ferry costs 25 dollars.")
    expect(studio.locator("#lang")).to_have_value("en")
    open_file(studio, "a.ssml", b'<speak xml:lang="pt">The ferry is late.</speak>')
    expect(studio.get_by_role("status")).to_contain_text("4 words.")
    expect(studio.locator("#lang")).to_have_value("pt")


def test_a_language_that_we_lack_needs_a_choice(studio):
    studio.locator("#text").fill("Le bateau ne part pas, parce que le vent est trop fort.")
    studio.get_by_role("button", name="Analyse").click()
    expect(studio.get_by_role("status")).to_contain_text(re.compile("French.*; choose a language"))
    studio.get_by_label("Follow the text").uncheck()
    expect(studio.get_by_role("status")).to_contain_text("12 words.")


def test_a_stored_draft_keeps_its_language_and_its_corrections(page, address):
    draft = {"version": 1, "lang": "pt", "text": "On the boat.", "words": "On\nthe\nboat", "marks": "..1..."}
    page.goto(address + "docs")
    page.evaluate("draft => localStorage['studio:own'] = JSON.stringify(draft)", draft | {"comments": []})
    page.goto(address)
    expect(word(page, "the")).to_have_class(re.compile("accented"))
    expect(page.locator("#lang")).to_have_value("pt")


def test_a_books_chapters_and_lexicon_are_edited_in_place(run, serve, page):
    Path("book.md").write_text(f"# Een\n\n{TEXT}\n\n* * *\n\nToen reed hij weg.\n")
    run("book", "book.md", "--work", "work", "-m", "fast")
    page.goto(serve("--work", "work")[1])
    word(page, "een").click()
    expect(page.locator("#saved")).to_have_text("Saved in the book")
    saved = next(Path("work").glob("*.marked")).read_text("utf-8")
    assert "*een" in saved and saved.startswith("# Een\n# heading\n")
    pauses = {word.text: word.pause for word in eclipse_ssml.analyse(saved, "nl", format="marked").words}
    assert pauses["gekocht"] == SECTION_PAUSE > pauses["weg"]
    page.get_by_role("heading", name="Your own words").click()
    with page.expect_response("**/book/lexicon.txt"):
        page.get_by_label("Lexicon").fill("auto say wagen")
    assert "wagen" in Path("work/lexicon.txt").read_text()


def test_a_changed_boundary_gets_its_own_tone_and_pause(studio):
    analyse(studio, "Hij heeft een rode auto gekocht, maar zij niet.")
    studio.get_by_label("Format").select_option("json")
    for text, boundary in (("rode", "medium"), ("gekocht", "none")):
        word(studio, text).focus()
        studio.locator("#boundary").select_option(boundary)
    (sentence,) = json.loads(downloaded(studio).read_bytes())["paragraphs"][0]["sentences"]
    words = {word["text"]: word for word in sentence["words"]}
    assert (words["rode"]["tone"], words["rode"]["pause"]) == ("rise", USUAL_PAUSES[Boundary.MEDIUM])
    assert not {"tone", "pause"} & words["gekocht"].keys()


def test_playing_on_from_a_sentence_on_a_phone(studio):
    studio.set_viewport_size({"width": 340, "height": 700})
    analyse(studio, "Dit is een zin van een tekst. " * 400 + "Hier begint het. Dat was het einde.")
    assert studio.evaluate("document.documentElement.scrollWidth") <= 340
    word(studio, "Hier").focus()
    studio.get_by_role("button", name="Play on").click()
    expect(studio.locator(".spoken")).to_have_text(re.compile("Hier|begint|het"))
    studio.get_by_role("button", name="Pause").click()
    expect(studio.get_by_role("status")).to_have_text("Paused.")
    expect(studio.get_by_role("status")).to_be_in_viewport()
    studio.get_by_role("button", name="Resume").click()
    expect(studio.locator(".spoken")).to_have_text("einde.")


def test_what_is_downloaded_is_what_is_on_the_screen(studio):
    studio.locator("#text").fill("De <img/src=x> boot vaart.")
    assert "src=x" in downloaded(studio).read_text("utf-8")
    assert studio.locator("img").count() == 0
    assert soundfile.info(downloaded(studio, "Download audio")).duration > 1
    studio.get_by_label("Format").select_option("json")
    studio.get_by_role("button", name="Copy").click()
    expect(studio.get_by_role("status")).to_contain_text("Copied")
    assert studio.evaluate("navigator.clipboard.readText()").startswith('{"version"')
    analyse(studio, "De veerboot vaart vandaag niet uit. " * 1_100)
    studio.get_by_label("Format").select_option("ssml")
    studio.get_by_label("Dialect").select_option("google")
    assert len(zipfile.ZipFile(downloaded(studio)).namelist()) > 5
    expect(studio.get_by_role("status")).to_contain_text("drops accents")


def test_the_plot_and_the_export_agree_on_a_broken_flat_hat(studio):
    def heights(text):
        points = word(studio, text).locator("xpath=..").locator("polyline").get_attribute("points")
        return [-float(point.split(",")[1]) for point in points.split()]

    open_file(studio, "a.marked", b"Hij heeft een *+rode *-auto gekocht. ///")
    expect(studio.get_by_label("Output")).to_have_value(re.compile("-auto"))
    assert max(heights("auto")) > 5
    with studio.expect_response("**/contours"):
        word(studio, "auto").click()
    expect(studio.get_by_label("Output")).to_have_value("Hij heeft een *rode auto gekocht. ///\n")
    assert max(heights("auto")) < 3
    studio.locator("#lang").select_option("en")
    analyse(studio, "What time does it leave?")
    assert heights("leave")[-1] < 1


def test_reasons_doubts_and_warnings(studio):
    analyse(studio, TEXT)
    word(studio, "een").hover()
    expect(studio.locator("#why")).to_contain_text(re.compile(r"No accent: 9\d% likely"))
    word(studio, "een").click()
    expect(studio.locator("#why")).to_contain_text("You gave it an accent")
    studio.get_by_label("Follow the text").uncheck()
    analyse(studio, "The ferry will not sail today, because it is too windy and the sea is rough. " * 6)
    expect(studio.get_by_role("alert")).to_contain_text("English, not Dutch. If so, change the language")
    studio.get_by_role("button", name="Next unsure").click()
    expect(studio.locator(":focus")).to_have_class(re.compile("unsure"))


def test_keys_undo_and_targets(studio):
    analyse(studio, TEXT + " " + "En nog een zin erbij. " * 8)
    output = studio.get_by_label("Output")
    word(studio, "een").click()
    expect(studio.locator("#accent-of")).to_have_text("“een”")
    studio.keyboard.press("ArrowRight")
    studio.keyboard.press("Space")
    expect(output).to_have_value(re.compile(r"\*een / "))
    studio.get_by_role("button", name="Play sentence").click()
    studio.keyboard.press("Control+z")
    expect(output).to_have_value(re.compile(r"\*een \*"))
    studio.keyboard.press("Control+y")
    expect(output).to_have_value(re.compile(r"\*een / "))
    word(studio, "Hij").focus()
    studio.keyboard.press("ArrowDown")
    assert studio.locator(":focus").bounding_box()["y"] > word(studio, "Hij").bounding_box()["y"] + 20
    boxes = [button.bounding_box() for button in studio.locator("#editor button").all()]
    assert min(min(box["width"], box["height"]) for box in boxes) >= 24


def test_the_docs_page(page, address):
    page.goto(address + "docs")
    expect(page.get_by_role("heading", name="POST /v1/audio/speech")).to_be_visible()
    expect(page.get_by_role("link", name="Back to the studio")).to_be_visible()
