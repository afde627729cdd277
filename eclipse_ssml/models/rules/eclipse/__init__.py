"""ECLIPSE: phrasing and accents by rule over a parse (van Herwijnen, 2004)."""

from eclipse_ssml.models.base import Model, Passage

from .focus_accent import accents_from_focus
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
            focus, trees = accents_from_focus(parsed, mentions, [word.boundary for word in sentence.words])
            focus.mark_words()
            for phrase, tree in zip(focus.phrases, trees if passage.style.explain else (), strict=False):
                phrase[0].word.why += (f"tree: {tree}",)
