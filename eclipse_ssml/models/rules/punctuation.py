"""The baseline: breaks at punctuation, accents on content words."""

from eclipse_ssml.document import Accent, punctuation_boundary
from eclipse_ssml.models.base import Model, Passage


class Punctuation(Model):
    def phrase(self, passage: Passage) -> None:
        for sentence in passage.sentences:
            for index, word in enumerate(sentence.words):
                word.boundary = punctuation_boundary(sentence.words, index)
                if word.boundary:
                    word.why += ("break_at_punctuation",)

    def accent(self, passage: Passage) -> None:
        for word, form in zip(passage.words, passage.forms, strict=True):
            word.accent = Accent.POINTED if passage.language.is_content_word(form) else None
            if word.accent:
                word.why += ("accent_content_word",)
