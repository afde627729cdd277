import base64
import io
import json
import re
import zipfile

import pytest
import soundfile
from playwright.sync_api import expect
from studio_page import analyse, downloaded, expect_yours, lexicon_box, open_file, second_tab, word
from support import ROOT, epub

from eclipse_ssml.document import USUAL_PAUSES, Boundary
from eclipse_ssml.models.rules.eclipse import accents, phrasing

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
    open_file(studio, "a.epub", epub({"Vertrek": "Eerst dit.", "Aankomst": "Dan <em>dat</em> nog."}))
    studio.locator("#chapter").select_option(label="Aankomst")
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
    expect(studio.locator("#why")).to_contain_text("No accent on “een”. The model is sure.")
    word(studio, "een").click()
    expect(studio.locator("#why")).to_contain_text("An accent on “een”. You chose that.")
    studio.get_by_label("Follow the text").uncheck()
    analyse(studio, "The ferry will not sail today, because it is too windy and the sea is rough. " * 6)
    expect(studio.get_by_role("alert")).to_contain_text("English, not Dutch. If so, change the language")
    studio.get_by_role("button", name="Next unsure").click()
    expect(studio.locator(":focus")).to_have_class(re.compile("unsure"))


def test_keys_undo_and_targets(studio):
    analyse(studio, TEXT + " " + "En nog een zin erbij. " * 8)
    output = studio.get_by_label("Output")
    word(studio, "een").click()
    expect(studio.locator("#sounds b")).to_have_text("een")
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


def test_select_all_delete_and_undo_lose_nothing(studio):
    analyse(studio, TEXT)
    word(studio, "een").click()
    for undo in (lambda: studio.keyboard.press("Control+z"), studio.get_by_role("button", name="Undo").click):
        studio.locator("#text").press("Control+a")
        studio.keyboard.press("Delete")
        expect(studio.locator("#aside")).to_contain_text("“een” in “Hij heeft een rode auto”")
        undo()
        expect_yours(studio, "een")
        expect(studio.locator("#text")).to_have_value(TEXT)
        expect(studio.locator("#aside")).to_be_hidden()
    studio.get_by_role("button", name="Undo").click()  # The text box's own Undo was a step too.
    expect(studio.locator("#text")).to_have_value("")


def test_two_tabs_merge_their_work(studio):
    analyse(studio, TEXT)
    other = second_tab(studio)
    studio.context.route(
        "**/studio/merge*", lambda route: route.abort()
    )  # So neither sees the other's work yet.
    word(studio, "een").click()
    studio.locator("#text").fill("Zo. " + TEXT)
    lexicon_box(studio).fill("auto say wagen")
    word(other, "heeft").click()
    other.locator("#text").fill(TEXT + " Echt waar.")
    lexicon_box(other).fill("rode say rooie")
    studio.context.unroute("**/studio/merge*")
    for tab in (studio, other):
        tab.get_by_role("heading", name="Voice").click()
        expect(tab.locator("#text")).to_have_value(f"Zo. {TEXT} Echt waar.")
        expect_yours(tab, "heeft", "een")
        expect(lexicon_box(tab)).to_have_value(re.compile("(?=.*auto say wagen)(?=.*rode say rooie)", re.S))
    open_file(studio, "a.txt", b"De eerste tekst.")
    open_file(other, "b.txt", b"De tweede tekst.")
    for tab in (studio, other):
        expect(tab.locator("#chapter option")).to_have_count(3)


def test_a_word_is_chosen_heard_and_respelled_in_its_place(studio):
    analyse(
        studio,
        "Dit is een zin van een tekst. " * 60 + "Wij varen naar Zworbik. Daar woont Quaxlo, in Zworbik.",
    )
    word(studio, "varen").click(button="right")
    expect(studio.locator("#sounds")).to_contain_text("varen /vˈaːrə")
    studio.get_by_label("A click only chooses").check()
    word(studio, "naar").click()
    expect(studio.locator("#sounds b")).to_have_text("naar")
    expect_yours(studio)
    studio.get_by_role("button", name="Next guess").click()
    expect(studio.get_by_role("status")).to_have_text("Guessed word 1 of 2: “Zworbik”, 2 times.")
    expect(studio.locator("#sounds")).to_contain_text("a guess")
    place = word(studio, "Zworbik").bounding_box()
    studio.get_by_label("Respelling").fill("dorp")
    with studio.expect_response("**/v1/speech") as heard:
        studio.keyboard.press("Enter")
    assert heard.value.ok and '"spoken":"dorp"' in heard.value.request.post_data_json["text"]
    expect(studio.locator("#sounds")).to_have_text("Zworbik /dˈɔrp/ yours")
    expect(studio.locator(".selected")).to_have_text("Zworbik.")
    assert word(studio, "Zworbik").bounding_box() == place
    expect(studio.locator("#lexicon")).to_have_value("Zworbik say dorp\n")
    studio.get_by_role("button", name="Next guess").click()
    expect(studio.locator(".selected")).to_have_text("Quaxlo,")
    studio.get_by_role("button", name="Undo").click()
    expect(studio.locator("#lexicon")).to_have_value("")


def test_downloads_obey_the_melody_and_settings_survive_a_reload(studio):
    analyse(studio, TEXT)
    lengths = {}
    for melody in ("hats", "plain"):
        studio.get_by_label("Melody").select_option(melody)
        with studio.expect_response("**/v1/speech") as played:
            studio.get_by_role("button", name="Play sentence").click()
        heard = soundfile.info(io.BytesIO(base64.b64decode(played.value.json()["audio"])))
        lengths[melody] = soundfile.info(downloaded(studio, "Download audio")).duration
        assert lengths[melody] == pytest.approx(heard.duration, abs=0.01)
    assert lengths["hats"] != pytest.approx(lengths["plain"], abs=0.02)
    studio.locator("#model").select_option("pros")
    studio.get_by_label("Format").select_option("ssml")
    studio.get_by_label("Dialect").select_option("azure")
    studio.reload()
    for name, chosen in {"tune": "plain", "model": "pros", "format": "ssml", "dialect": "azure"}.items():
        expect(studio.locator(f"#{name}")).to_have_value(chosen)
    studio.locator("#text").fill(" ")
    for button in ("Download", "Download audio", "Play on"):
        studio.get_by_role("button", name=button, exact=True).click()
        expect(studio.get_by_role("status")).to_have_text(re.compile("There is no text to"))


def test_an_opened_file_keeps_its_markup_until_it_is_closed(studio):
    ssml = '<speak>De <sub alias="veerboot">vb</sub> vaart <break time="2s"/> vandaag niet.</speak>'
    open_file(studio, "a.ssml", ssml.encode())
    expect(studio.get_by_role("status")).to_have_text("5 words.")
    analyse(studio, "Helaas. De vb vaart vandaag niet.")
    studio.get_by_label("Format").select_option("ssml")
    expect(studio.get_by_label("Output")).to_have_value(
        re.compile('alias="veerboot".*time="2(000m)?s"', re.S)
    )
    expect(studio.locator("#editor .corrected")).to_have_count(0)
    studio.once("dialog", lambda dialog: dialog.accept())
    studio.get_by_role("button", name="Close the file").click()
    expect(studio.get_by_role("status")).to_have_text("13 words.")
    assert "vb" not in studio.evaluate("JSON.stringify(localStorage)")


def test_every_rule_has_a_reason_in_plain_words(studio):
    plain = studio.evaluate(
        "import(new URL('reasons.js', document.scripts[0].src)).then(({ PLAIN }) => PLAIN)"
    )
    assert (
        accents.RULES.keys() <= plain["accent"].keys() and phrasing.RULES.keys() <= plain["boundary"].keys()
    )
    studio.locator("#model").select_option("pros")
    analyse(studio, "De bewoners van de bovenste etage hebben een nieuwe lift gekregen.")
    word(studio, "etage").hover()
    expect(studio.locator("#why")).to_have_text(
        "An accent on “etage”. It carries meaning of its own. "
        "A held note after it. The words before the verb are a long opening."
    )


def test_drafts_of_version_1_open_whole(page, address):
    stored = json.loads((ROOT / "tests/stored/1-browser.json").read_text("utf-8"))
    page.goto(address + "docs")
    page.evaluate("stored => Object.assign(localStorage, stored)", stored)
    page.goto(address)
    page.get_by_label("Format").select_option("marked")
    expect(page.get_by_label("Output")).to_have_value("# deel 1\n*De boot / *vaart. ///\n")
    page.locator("#chapter").select_option(label="Your text")
    expect(page.get_by_label("Output")).to_have_value(re.compile(r"heeft / \*\+?een \*-?rode auto gekocht"))
    expect(page.locator("#lexicon")).to_have_value("auto say wagen")
    expect(page.get_by_label("Follow the text")).not_to_be_checked()
    word(page, "maar").click()
    page.reload()
    expect_yours(page, "een", "auto", "maar")


def test_a_full_browser_says_so_and_still_downloads(studio):
    studio.evaluate("() => { Storage.prototype.setItem = () => { throw new Error('full'); }; }")
    analyse(studio, TEXT)
    word(studio, "een").click()
    expect(studio.locator("#saved")).to_contain_text("Not saved: This browser cannot keep your work")
    assert re.search(r"\*\+?een ", downloaded(studio).read_text("utf-8"))


def test_a_textgrid_is_neither_offered_nor_opened(studio):
    offered = studio.locator("#file").get_attribute("accept").split(",")
    assert ".epub" in offered and ".textgrid" not in offered
    grid = b'File type = "ooTextFile"\nObject class = "TextGrid"\n0 1 <exists> 1'
    open_file(studio, "a.TextGrid", grid)
    expect(studio.get_by_role("status")).to_contain_text("a.TextGrid: the studio opens no TextGrids")
    open_file(studio, "a.txt", grid)  # Under another name it is prose, which Praat never sees.
    expect(word(studio, "ooTextFile")).to_be_visible()
