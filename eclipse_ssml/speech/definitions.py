"""What a voice is: its engine, its language and its settings."""

from dataclasses import dataclass

from eclipse_ssml.document import Word
from eclipse_ssml.files import bundled
from eclipse_ssml.intonation.contour import USUAL_RANGE
from eclipse_ssml.languages import CODES, Language, get_language

TUNES = ("natural", "hats")


@dataclass(frozen=True)
class Definition:
    """What a voice file says."""

    name: str
    engine: str
    language: str
    engine_voice: str
    pitch: float = 0.0
    """The base line in hertz. Without it, it is measured in a test sentence."""
    range: float = USUAL_RANGE
    """The height of a hat, in semitones."""
    rate: float = 1.0
    speaker: str = ""
    """For a Piper voice that has several."""
    tune: str = ""
    """Its default. Without one: natural for a neural voice, and otherwise hats."""
    region: str = ""
    """Such as BR, if it is not the language's usual one."""

    @property
    def tag(self) -> str:
        return f"{self.language}-{self.region}" if self.region else self.language

    @property
    def known_language(self) -> Language | None:
        return get_language(self.language) if self.language in CODES else None

    def sample_words(self, line: int) -> list[Word]:
        """One of its language's test sentences, in which to measure it."""
        path = bundled("voices") / "sentences" / f"{self.language}.txt"
        text = path.read_text("utf-8").splitlines()[line] if path.exists() else "1 2 3 4"
        return list(map(Word, text.split()))
