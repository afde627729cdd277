"""ECLIPSE: phrasing and accents by rule over a parse (van Herwijnen, 2004)."""

from eclipse_ssml.document import Accent
from eclipse_ssml.models.base import Model, Passage

from .accents import place_accents
from .phrasing import place_boundaries


class Eclipse(Model):
    needs_parser = True

    def phrase(self, passage: Passage) -> None:
        for parsed in passage.parsed:
            phrasing = place_boundaries(parsed, passage.style.phrase_scale)
            for word, boundary, reason in zip(
                phrasing.words, phrasing.boundaries, phrasing.reasons, strict=True
            ):
                word.boundary = boundary
                word.why += (reason,) if reason else ()

    def accent(self, passage: Passage) -> None:
        for sentence, parsed, mentions in zip(
            passage.sentences, passage.parsed, passage.mentions, strict=True
        ):
            focus = place_accents(parsed, mentions, [word.boundary for word in sentence.words])
            for word, accented, reason in zip(sentence.words, focus.accented, focus.reasons, strict=True):
                word.accent = Accent.POINTED if accented else None
                word.why += (reason,) if reason else ()
