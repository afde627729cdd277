"""A chapter as the user edits it: as marked text, as plain lines, and as the tokens by which edits are merged."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain

from eclipse_ssml.document import Document, Paragraph, ParagraphKind, Word
from eclipse_ssml.languages import Language
from eclipse_ssml.reading.marked import read_marked
from eclipse_ssml.text.alignment import NOTE, paragraphs_in, same_words
from eclipse_ssml.text.sentences import split_sentences
from eclipse_ssml.text.words import split_words
from eclipse_ssml.writing import to_marked

from .chapters import Chapter

HEADING = "heading"
"""The comment that makes the next paragraph a heading."""
_TITLE, _PARAGRAPH = f"\n§{NOTE}", f"\n¶{NOTE}"
_SCENE_BREAK = "* * *"
_MARK = re.compile(r"^# .*|^\\#|([\\*/])", re.M)


def as_source(chapter: Chapter) -> Chapter:
    """Without its place in the book, so that a chapter stays the same when the text before it changes."""
    for number, paragraph in enumerate(chapter.paragraphs):
        paragraph.comments = (HEADING,) * (paragraph.kind == ParagraphKind.HEADING)
        paragraph.starts_text = number == 0
        for word in paragraph.words:
            word.start = word.end = 0
    return Chapter(0, " ".join(chapter.title.split()), chapter.paragraphs)


def marked_text(chapter: Chapter, language: Language) -> str:
    first, *rest = chapter.paragraphs or [Paragraph([])]
    first = replace(first, comments=(chapter.title, *first.comments))
    return to_marked(Document(language.code, [first, *rest]))


def from_marked_text(text: str, language: Language) -> Chapter:
    """The first comment is the title."""
    chapter = Chapter(0, "", list(chain.from_iterable(read_marked([text], language))))
    for paragraph in chapter.paragraphs:
        if titles := [comment for comment in paragraph.comments if comment != HEADING]:
            chapter.title, place = titles[0].strip(), paragraph.comments.index(titles[0])
            paragraph.comments = paragraph.comments[:place] + paragraph.comments[place + 1 :]
            break
    chapter.paragraphs = [own for own in chapter.paragraphs if own.sentences or own.comments]
    return chapter


def plain_text(chapter: Chapter) -> str:
    blocks = [f"# {chapter.title}"]
    for paragraph in chapter.paragraphs:
        line = " ".join(sentence.text for sentence in paragraph.sentences)
        blocks.append("\n".join([*_lines_above(paragraph), "\\" * line.startswith("# ") + line]))
    return "\n\n".join(blocks)


def from_plain_text(text: str, language: Language) -> Chapter:
    return from_marked_text(_MARK.sub(lambda found: "\\" * bool(found[1]) + found[0], text), language)


def tokens(chapter: Chapter) -> list[str]:
    return [_TITLE + chapter.title, *chain.from_iterable(map(_paragraph_tokens, chapter.paragraphs))]


def from_tokens(edited: Sequence[str], source: Chapter, language: Language) -> Chapter:
    """An edit of `source`, whose words it takes over with all that the author asked of them."""
    original = tokens(source)
    if edited == original:
        return source
    origins = {new: old for old, new in same_words(original, edited).items()}
    spans = list(paragraphs_in(original))[1:]
    owners = {span.start: paragraph for span, paragraph in zip(spans, source.paragraphs, strict=True)}
    words = {place: word for start, own in owners.items() for place, word in enumerate(own.words, start + 1)}
    body = [edited[0], *[_PARAGRAPH] * (len(edited) > 1 and NOTE not in edited[1]), *edited[1:]]
    shift = len(body) - len(edited)
    paragraphs = [
        _paragraph(
            body[span.start : span.stop],
            owners.get(origins.get(span.start - shift, 0), Paragraph([])),
            [words.get(origins.get(place - shift, 0)) for place in span[1:]],
            language,
        )
        for span in list(paragraphs_in(body))[1:]
    ]
    paragraphs = [own for own in paragraphs if own.sentences or own.comments]
    for number, paragraph in enumerate(paragraphs):
        paragraph.starts_text = number == 0
    return Chapter(0, edited[0].removeprefix(_TITLE) or source.title, paragraphs)


def _paragraph(
    edited: Sequence[str], old: Paragraph, origins: list[Word | None], language: Language
) -> Paragraph:
    above = edited[0].removeprefix(_PARAGRAPH).splitlines()
    comments = tuple(line[2:] for line in above if line != _SCENE_BREAK)
    is_unchanged = [*edited[1:]] == [word.written for word in old.words] and origins == old.words
    sentences = (
        old.sentences if is_unchanged else split_sentences(_words(edited[1:], origins, language), language)
    )
    if sentences:
        sentences[0].after_scene_break = _SCENE_BREAK in above
    otherwise = ParagraphKind.TEXT if old.kind == ParagraphKind.HEADING else old.kind
    kind = ParagraphKind.HEADING if HEADING in comments else otherwise
    is_given = old.speech_is_given and is_unchanged
    return replace(old, sentences=sentences, comments=comments, kind=kind, speech_is_given=is_given)


def _words(written: Sequence[str], origins: list[Word | None], language: Language) -> list[Word]:
    """A word that is still spelled as in the source keeps its spoken form, its pronunciation and its delivery."""
    line = " ".join(written)
    owners = [origin for own, origin in zip(written, origins, strict=True) for _ in range(len(own) + 1)]
    words = []
    for word in split_words(line, language):
        origin = owners[word.start]
        if origin and origin.text.rstrip(".") == word.text.rstrip("."):
            word = replace(origin, text=word.text, before=word.before, after=word.after)
        words.append(replace(word, start=0, end=0))
    return words


def _paragraph_tokens(paragraph: Paragraph) -> Iterator[str]:
    yield _PARAGRAPH + "\n".join(_lines_above(paragraph))
    yield from (word.written for word in paragraph.words)


def _lines_above(paragraph: Paragraph) -> list[str]:
    is_new_scene = any(sentence.after_scene_break for sentence in paragraph.sentences[:1])
    return [_SCENE_BREAK] * is_new_scene + [f"# {comment}" for comment in paragraph.comments]
