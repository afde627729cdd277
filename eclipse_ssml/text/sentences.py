"""Words to sentences, from the text alone: a parser's own sentence starts are too often false."""

import re
from collections.abc import Iterator, Sequence

from eclipse_ssml.document import Paragraph, Sentence, Word
from eclipse_ssml.languages import Language, fold

MAX_SENTENCE = 250
MAX_PARAGRAPH = 2_000
STOP = re.compile(r"[.!?…。！？]")
CLOSING_QUOTE = re.compile("[\"'”’»›]")
_SCENE_BREAK = re.compile(r"\s*+(?:(?:[-=_*~#•·—]\s*+){3,}|[⁂❦◆*~]\s*+)")
_ROMAN = re.compile(r"[IVXLC]+")
_COINS = re.compile(r"\d\d?[¼-¾]?[a-z]")
_MEASURE = re.compile(r"[\d.¼-¾]+[a-z]{1,2}")
_DOTTED = re.compile(r"(?:[^\W\d_]{1,2}\.)+[^\W\d_]")


def split_sentences(words: list[Word], language: Language) -> list[Sentence]:
    """Groups words into sentences, and moves the full stop of an abbreviation into its word."""
    sentences = []
    start = 0
    for index, word in enumerate(words):
        previous = words[index - 1].text if index else ""
        if word.after and _ends_sentence(previous, word, words[index + 1 : index + 5], language):
            sentences += _within_limit(words[start : index + 1])
            start = index + 1
    return sentences + _within_limit(words[start:])


def to_paragraphs(words: list[Word], language: Language) -> Iterator[Paragraph]:
    """Gives one paragraph, or several if it is too long to hold at once, or none if there are no words."""
    sentences: list[Sentence] = []
    size = 0
    for sentence in split_sentences(words, language):
        if size >= MAX_PARAGRAPH:
            yield Paragraph(sentences)
            sentences, size = [], 0
        sentences.append(sentence)
        size += len(sentence.words)
    if sentences:
        yield Paragraph(sentences)


def is_scene_break(line: str) -> bool:
    return len(line) < 200 and bool(_SCENE_BREAK.fullmatch(line))


def is_reporting_clause(words: Sequence[Word], language: Language) -> bool:
    """Whether these words, which follow a quotation, start with "she said" or "said she"."""
    for word in words[:3]:
        if word.before:
            return False
        if fold(word.text) in language.lists["reporting_verbs"]:
            return word is words[0] or bool(word.after) or words[0].text.islower()
        if word.after or language.settings["verb_final"]:
            return False
    return False


def _within_limit(words: list[Word]) -> list[Sentence]:
    """Text without full stops is cut, at punctuation if it has any, to bound the work on a sentence."""
    sentences = []
    start = 0
    while len(words) - start > MAX_SENTENCE:
        ends = range(start + MAX_SENTENCE, start + MAX_SENTENCE // 2, -1)
        end = next((end for end in ends if words[end - 1].after), ends[0])
        sentences.append(Sentence(words[start:end]))
        start = end
    return [*sentences, Sentence(words[start:])] if words else []


def _ends_sentence(previous: str, word: Word, rest: Sequence[Word], language: Language) -> bool:
    if not STOP.search(word.after):
        return False
    lower = bool(rest) and rest[0].text[0].islower()
    if (
        word.after[0] == "."
        and word.after[:2] != ".."
        and (kind := _abbreviation(previous, word, rest, language))
    ):
        ends = not rest or (kind != "leading" and not lower and _starts_anew(kind, rest, language))
        if not (ends and kind == "initial"):
            word.text, word.after, word.end = word.text + ".", word.after[1:], word.end + 1
        if not STOP.search(word.after) or (ends and kind == "initial"):
            return ends and "," not in word.after
    if word.after.rstrip("\"'”’»)] ").endswith((",", ";", ":")):
        return False
    if word.after == "!" and word.text[-1].isdigit() and rest and rest[0].text in ("=", "+", "×"):
        return False  # A factorial.
    if not previous and word.after == "." and len(word.text) <= 3 and word.text.replace(".", "").isdigit():
        return False
    if lower:  # Some people type no capitals, but a quotation, an aside or an ellipsis runs on.
        return word.after in (".", "!", "?") and (
            word.after == "." or not is_reporting_clause(rest, language)
        )
    return not (
        CLOSING_QUOTE.search(word.after) and "." not in word.after and is_reporting_clause(rest, language)
    )


def _abbreviation(previous: str, word: Word, rest: Sequence[Word], language: Language) -> str | None:
    """The kind of abbreviation that this word before a full stop is, if it is one."""
    form = fold(word.text)
    if len(form) == 1 and word.text.isupper():
        return "initial"
    kind = language.abbreviations.get(form.rpartition("-")[2] if form[0].isdigit() else form)
    following = rest[0].text[0] if rest else ""
    if rest and _is_short_unit(previous, word.text, rest[0].text):
        return "leading"
    if kind == "numbering":
        if (
            word.text.islower()
            and _is_word_too(form, language)
            and previous in language.lists["reporting_verbs"]
        ):
            return None  # "He said no."
        goes_on = (
            following.isdigit() or following.islower() or (rest and _is_numeral_or_name(word, rest, language))
        )
        return "leading" if goes_on else None
    if kind is None and _DOTTED.fullmatch(form):
        return "doubtful"
    if (
        kind is None
        and (following.islower() or (following.isdigit() and form not in language.vocabulary))
        and form.isalpha()
        and len(form) <= 5
    ):
        return "leading" if language.vocabulary.get(form, (0, ""))[0] < 38 else None
    # NL and ING are no abbreviations with a full stop, though nl. and ing. are.
    if kind == "leading" and word.text.isupper() and "." not in form and rest and not rest[0].text.isupper():
        return None
    return kind


def _is_word_too(form: str, language: Language) -> bool:
    return form in language.data("spoken").get("lists", {}).get("need_a_stop", "").split()


def _is_short_unit(previous: str, text: str, following: str) -> bool:
    """As in "5 in. wide" and "2s. 6d. each"."""
    if _COINS.fullmatch(text):
        return following[0].islower() or bool(_COINS.fullmatch(following))
    return following[0].islower() and bool(_MEASURE.fullmatch(previous[-1:] * text.isalpha() + text))


def _is_numeral_or_name(word: Word, rest: Sequence[Word], language: Language) -> bool:
    """Whether a Roman numeral follows, as after "art.", or a name, as after "Cap.". The pronoun I is neither."""
    form = fold(rest[0].text)
    if _ROMAN.fullmatch(rest[0].text) and form not in language.function_words:
        return True
    is_title = word.text.istitle() and fold(word.text) in language.data("spoken").get("before_names", {})
    return is_title and form not in language.function_words


def _starts_anew(kind: str, rest: Sequence[Word], language: Language) -> bool:
    """Whether the word after an abbreviation starts a sentence. A name or a number does not."""
    first = rest[0]
    if kind == "closing":
        zones = language.data("spoken").get("lists", {}).get("time_zones", "").upper().split()
        return (
            not first.text[0].isdigit()
            and "(" not in first.before
            and re.split("[-+]", first.text)[0] not in zones
        )
    form = fold(first.text)
    if len(form) == 1 and first.after.startswith("."):
        return False
    if form in language.lists["name_particles"] and len(rest) > 1 and rest[1].text[0].isupper():
        return False
    return (
        form in language.function_words
        or any(
            form in language.lists[name] for name in ("never_accented", "always_accented", "question_words")
        )
        or language.vocabulary.get(form, (0, ""))[1] == "ADV"
    )
