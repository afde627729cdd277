"""Opens a work folder of version 1, which kept each chapter's predicted marks beside the user's file."""

from pathlib import Path
from typing import Any

from eclipse_ssml.decoding import decode
from eclipse_ssml.document import ParagraphKind
from eclipse_ssml.languages import Language
from eclipse_ssml.text.corrections import words_of

from .chapter_text import HEADING, from_marked_text
from .store import Row, Store, pack

PREDICTED = ".as-predicted"
UNKNOWN_SETTINGS = "unknown"


def take_over(folder: Path, chapters: list[dict[str, Any]], store: Store, language: Language) -> None:
    """What was predicted counts as the source, and as the file that was shown. The user's edits then show as usual."""
    if any(store.rows()):
        return  # A kill came before the index had its new version.
    listed = {chapter["file"]: chapter.get("pronunciations", {}) for chapter in chapters}
    unlisted = sorted(path.name for path in (folder / PREDICTED).glob("*.marked") if path.name not in listed)
    for place, file in enumerate([*listed, *unlisted], 1):
        versions = [path for path in (folder / PREDICTED / file, folder / file) if path.exists()]
        if not versions:
            continue
        shown = versions[0].read_bytes()
        chapter = from_marked_text("".join(decode([shown])), language)
        for paragraph in chapter.paragraphs:
            paragraph.kind = ParagraphKind.HEADING if HEADING in paragraph.comments else ParagraphKind.TEXT
        for word in words_of(chapter.paragraphs):
            word.pronunciation = listed.get(file, {}).get(word.text)
        packed = pack(chapter)
        store.put(
            Row(file, place, chapter.title, packed, packed, "{}", UNKNOWN_SETTINGS, shown, is_shown=True)
        )
    store.commit()
