"""Plain text to paragraphs: wrapped lines are joined, headings and list items stay apart."""

import re
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain, islice

from eclipse_ssml.document import Paragraph, Word
from eclipse_ssml.languages import Language, fold
from eclipse_ssml.text.asides import LONGEST_REASONING
from eclipse_ssml.text.emoji import starts_with_emoji, without_emoji
from eclipse_ssml.text.language_check import with_opening
from eclipse_ssml.text.sentences import is_scene_break, split_sentences, to_paragraphs
from eclipse_ssml.text.words import LINE_ENDS, MAX_TOKEN, PUNCTUATION, split_words, token_too_long

from . import Reading
from .gutenberg import with_header
from .source import PIECE, Source
from .stand_ins import StandIns
from .typed_markup import HASHES, read_emphasis, recognise_heading, without_line_markup

_HELD = 4 * MAX_TOKEN  # The most characters of a line or a paragraph to hold before passing some on.
_WIDEST_WRAP = 132
_LINE_END = re.compile(f"\r\n|[{LINE_ENDS}]")
_BULLET = re.compile(r"\s*(?:[•◦▪‣●·]\s*|[-*–+]\s+)(?=\S)")
_NUMBERED = re.compile(r"\s*\(?(?:(\d{1,3})[.)]|[a-z]\))\s")
_FINISHED = re.compile(r"[.!?…:][\"'”’»)\]]*$")
_TABLE_RULE = re.compile(r"\|[-:| ]+")
_LAST_SPACE = re.compile(r"\s(?=\S*\Z)")


def open_text(source: Source) -> Reading:
    start, pieces = "", source.text_pieces()
    if not source.is_live:  # Only the first piece can show reasoning that lacks its opening tag.
        start = "".join(islice(pieces, LONGEST_REASONING // PIECE + 1))
        pieces = chain([start], pieces)
    opening, pieces = with_opening(pieces)
    return with_header(Reading(partial(read_plain, pieces), opening), start)


def read_plain(pieces: Iterable[str], language: Language) -> Iterator[list[Paragraph]]:
    """For each piece of input, the paragraphs that it completes."""
    stand_ins = StandIns(language)
    for paragraphs in read_prose(stand_ins.rewrite(pieces), language):
        stand_ins.restore_offsets(word for paragraph in paragraphs for word in paragraph.words)
        yield paragraphs


def read_prose(pieces: Iterable[str], language: Language) -> Iterator[list[Paragraph]]:
    """The same for a text whose reasoning, code and formulas have their stand-ins."""
    reader = _Reader(language)
    for lines in split_lines(pieces, _HELD):
        for line in lines:
            reader.add(line)
        yield reader.take()
    reader.close()
    yield reader.take()


def split_lines(pieces: Iterable[str], longest: int | None = None) -> Iterator[list[str]]:
    """For each piece, the lines that it completes, with their ends. Longer ones are cut at a space."""
    rest, offset = "", 0
    for piece in pieces:
        rest += piece
        lines = []
        start = 0
        while True:
            stop = start + longest if longest else len(rest)
            found = _LINE_END.search(rest, start, stop + 1)
            if found and (found[0] != "\r" or found.end() < len(rest)):
                end = found.end() + (rest[found.start() : found.end() + 1] == "\r\n" and found[0] == "\r")
            elif not found and stop < len(rest):
                space = _LAST_SPACE.search(rest, stop - MAX_TOKEN - 1, stop)
                if not space:
                    raise token_too_long(offset + stop - MAX_TOKEN)
                end = space.end()
            else:
                break
            lines.append(rest[start:end])
            start = end
        rest, offset = rest[start:], offset + start
        yield lines
    if rest:
        yield [rest]


class _Reader:
    def __init__(self, language: Language) -> None:
        self.language = language
        self.done: list[Paragraph] = []
        self.text = ""  # The open paragraph, exactly as in the input.
        self.offset = 0
        self.last_line = ""
        self.width = 0
        self.in_item = False
        self.mid_line = False
        self.hashes = 0  # How many the open paragraph started with.
        self.scene_has_ended = False

    def take(self) -> list[Paragraph]:
        done, self.done = self.done, []
        return done

    def add(self, line: str) -> None:
        line = without_line_markup(line)
        content = line.rstrip()
        continued, self.mid_line = self.mid_line, line[-1] not in LINE_ENDS
        is_rule = is_scene_break(content)
        if not continued and (is_rule or not content.strip("\u2060") or _TABLE_RULE.fullmatch(content)):
            underlines = self.last_line and content.strip()[:2] in ("--", "==")
            self.text += " " * len(line)
            if line != "\f":  # A page break falls as easily inside a sentence as after one.
                self.close()
            self.scene_has_ended |= is_rule and not underlines
            for last in self.done[-1:]:
                last.ends_scene = self.scene_has_ended
            return
        if not continued:
            opens_speech = content.lstrip()[:1] in self.language.settings["dialogue_dashes"]
            bullet = None if opens_speech else _BULLET.match(content)
            if heading := HASHES.match(content):
                self.close()
                self.hashes, line = len(heading[1]), " " * heading.end() + line[heading.end() :]
            elif self.hashes or content[0] == "|" == content[-1] or self._starts_item(content, bullet):
                self.close()
                self.in_item = bool(bullet or _NUMBERED.match(content) or starts_with_emoji(content))
                if bullet:
                    line = " " * bullet.end() + line[bullet.end() :]
            elif self.last_line and (
                (opens_speech and _FINISHED.search(self.last_line[-8:])) or self._starts_paragraph(content)
            ):
                self.close()
        self.text += line
        self.last_line = content
        self.width = max(self.width, len(content))
        unwrapped = len(content) > _WIDEST_WRAP and not self.mid_line and content[-1] in '!?."”'
        if line.endswith("\u2029") or (unwrapped and not self._ends_open(content)):
            self.close()
        elif len(self.text) > _HELD:
            self._pass_on()

    def close(self) -> None:
        for paragraph in to_paragraphs(self._words(), self.language):
            recognise_heading(paragraph, self.hashes, self.language)
            self._finish(paragraph)
        self.offset += len(self.text)
        self.text, self.last_line, self.width, self.in_item, self.hashes = "", "", 0, False, 0

    def _finish(self, paragraph: Paragraph) -> None:
        paragraph.sentences[0].after_scene_break, self.scene_has_ended = self.scene_has_ended, False
        self.done.append(paragraph)

    def _words(self) -> list[Word]:
        words = split_words(without_emoji(self.text, self.language), self.language, self.offset)
        if "*" in self.text or "_" in self.text:
            read_emphasis(words, self.language)
        return words

    def _pass_on(self) -> None:
        """Release all but the last sentence, which may go on, of a very long paragraph."""
        sentences = split_sentences(self._words(), self.language)
        if len(sentences) < 2:
            self.close()
            return
        first = sentences[-1].words[0]
        cut = max(first.start - len(first.before), sentences[-2].words[-1].end) - self.offset
        self._finish(Paragraph(sentences[:-1]))
        self.text, self.offset = self.text[cut:], self.offset + cut

    def _starts_item(self, line: str, bullet: re.Match[str] | None) -> bool:
        expected = not self.last_line or self.in_item or bool(_FINISHED.search(self.last_line[-8:]))
        if bullet:
            dash = bullet[0].strip()
            wrapped_aside = dash == "–" or f" {dash} " in self.last_line + line[bullet.end() :]
            return expected or not wrapped_aside
        if starts_with_emoji(line):
            return True
        numbered = _NUMBERED.match(line)
        return numbered is not None and (
            expected or (numbered[1] == "1" and not self._ends_open(self.last_line))
        )

    def _starts_paragraph(self, line: str) -> bool:
        last, first = self.last_line, line.split(maxsplit=1)[0]
        start = first.lstrip(PUNCTUATION)
        if not start[:1].isupper() or self._ends_open(last):
            return False
        # A line was not wrapped if the next word would easily have fitted on it.
        filled = (len(last) + 1 + len(first)) / max(self.width, min(len(line), _WIDEST_WRAP))
        if _FINISHED.search(last[-8:]):
            return filled < 0.75 or self.in_item
        form = fold(start.rstrip(PUNCTUATION))
        lists = self.language.lists
        is_name = form in lists["name_particles"] and line.split()[1:2] != line.lower().split()[1:2]
        if start.istitle() and len(form) > 1 and not is_name and self._only_capitalised_at_a_start(form):
            return True
        return filled < 0.55 or (last.isupper() and not line.isupper()) or (self.in_item and line[0] != " ")

    def _only_capitalised_at_a_start(self, form: str) -> bool:
        return form not in self.language.lists["always_capitalised"] and (
            form in self.language.function_words or self.language.vocabulary.get(form, (0, ""))[1] == "ADV"
        )

    def _ends_open(self, line: str) -> bool:
        """Whether a line stops at a word that cannot end a heading or a sentence."""
        word = line.rsplit(maxsplit=1)[-1]
        form, lists = fold(word), self.language.lists
        if word.endswith("."):
            return self.language.abbreviations.get(form[:-1]) == "leading" or (
                len(word) == 2 and word.isupper()
            )
        return word.endswith("-") or any(
            form in lists[name] for name in ("determiners", "coordinators", "genitives", "titles")
        )
