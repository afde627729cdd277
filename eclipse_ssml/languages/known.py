"""What a language's `sounds.py` is handed. phonetics/pronouncer.py lists the functions that it may have."""

from typing import Protocol


class Known(Protocol):
    """A region's dictionary."""

    tag: str

    def __hash__(self) -> int:
        """A cache may keep what was built from it."""

    def __call__(self, form: str) -> str | None:
        """The word in IPA, with each stress mark just before its vowel."""
