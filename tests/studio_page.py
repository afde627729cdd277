"""What a user does on the studio's page."""

import re
from pathlib import Path

from playwright.sync_api import expect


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


def expect_yours(page, *texts):
    """Exactly these words have an accent that is called the user's."""
    expect(page.locator("#editor .word.corrected")).to_have_text(list(texts))


def lexicon_box(page):
    page.locator("details:has(#lexicon)").evaluate("card => card.open = true")
    return page.get_by_label("Lexicon")


def second_tab(page):
    other = page.context.new_page()
    other.goto(page.url)
    expect(other.get_by_role("status")).to_contain_text("words.")
    return other
