"""Collects the text of a page's blocks, with its emphasis and pronunciations, and makes paragraphs of it."""

from dataclasses import dataclass, field

from eclipse_ssml.document import Paragraph, ParagraphKind, Word
from eclipse_ssml.languages import Language
from eclipse_ssml.text.constraints import emphasise
from eclipse_ssml.text.emoji import without_emoji
from eclipse_ssml.text.lexicon import give_sounds
from eclipse_ssml.text.mapped import MappedText, words_between
from eclipse_ssml.text.sentences import is_scene_break, to_paragraphs
from eclipse_ssml.text.words import split_words


@dataclass
class Span:
    """A stretch of a block's text: stressed, or else with its own pronunciation."""

    start: int
    end: int
    pronunciation: str | None = None


@dataclass
class Page:
    language: Language
    paragraphs: list[Paragraph] = field(default_factory=list)
    text: MappedText = field(default_factory=MappedText)
    spans: list[Span] = field(default_factory=list)
    anchors: dict[str, int] = field(default_factory=dict)
    """For each element's id, the number of the paragraph that it is in, or that comes after it."""
    scene_has_ended: bool = False
    labels: list[Word] = field(default_factory=list)
    """The numbers of the items that have had no words yet. Their offsets are in the source, if they stand there."""

    def end_block(self, kind: ParagraphKind = ParagraphKind.TEXT, level: int = 0) -> None:
        if not self.text.length:
            return
        if kind == ParagraphKind.TEXT and is_scene_break(self.text.text):
            self.text, self.spans, self.scene_has_ended = MappedText(), [], True
            return
        words = split_words(without_emoji(self.text.text, self.language), self.language)
        if not words and kind == ParagraphKind.CELL:  # An emoji is all that the cell says.
            words = self.text.words(self.language)
        for span in self.spans:
            if span.pronunciation:
                give_sounds(words_between(words, span.start, span.end), span.pronunciation, is_ipa=True)
            else:
                emphasise(words_between(words, span.start, span.end), self.language)
        paragraphs = list(to_paragraphs(words, self.language))
        self.text.restore_offsets(words)
        for paragraph in paragraphs:
            paragraph.sentences[0].words[:0] = self._take_labels(words[0])
            paragraph.kind, paragraph.level = kind, level
            paragraph.sentences[0].after_scene_break, self.scene_has_ended = self.scene_has_ended, False
            if level in (1, 2):
                paragraph.section = " ".join(sentence.text for sentence in paragraph.sentences)
            self.paragraphs.append(paragraph)
        self.text, self.spans = MappedText(), []

    def _take_labels(self, first: Word) -> list[Word]:
        """An item that starts with its own number, because a style hides the list's, does not get it twice."""
        labels, self.labels = self.labels, []
        for label in labels:
            if label.start == label.end:
                label.start = label.end = first.start
        if labels and first.text.upper() == labels[-1].text and first.after in (".", ")"):
            labels.pop()
        return labels
