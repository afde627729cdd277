"""The only front door: from an input, through the stages, to paragraphs with marks."""

import logging
import math
import threading
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .document import Accent, Document, Paragraph, Sentence
from .errors import EclipseError, MissingDownload
from .languages import DEFAULT_CODE, get_language, language_tag
from .models import FALLBACK, default_model, load_model
from .models.base import Model, Passage, Style
from .models.givenness import Discourse
from .models.hats import choose_hats, mend_hats
from .reading import Batches, Reading, open_source
from .reading.constraints import constrain_by_spelling, pass_on_silent_accents
from .reading.heteronyms import pronounce_heteronyms
from .reading.language_check import warn_of_other_language
from .reading.lexicon import Lexicon, read_lexicon
from .reading.source import Source
from .reading.spoken import add_spoken_forms

if TYPE_CHECKING:
    from .analysis.decisions import Analyser

log = logging.getLogger("eclipse_ssml")
RATES = {"slow": 0.75, "medium": 1.0, "fast": 1.3}
_PASSAGE_WORDS = 2_000

ModelChoice = str | Path | Model | None


def speech_rate(rate: str | float) -> float:
    return factor(RATES.get(str(rate), rate), "the rate (or slow, medium or fast)")


def factor(value: str | float, name: str) -> float:
    try:
        number = float(str(value).replace(",", "."))
    except ValueError:
        number = math.nan
    if not 0.25 <= number <= 4:
        raise EclipseError(f"{name} must be a factor from 0.25 to 4, where 1 is normal, not {value!r}")
    return number


@dataclass(frozen=True)
class _Loaded:
    phraser: Model
    accenter: Model
    analyser: "Analyser | None"


class Frontend:
    """Gives text its accents and boundaries. It loads its models once, and is safe to share between threads.

        frontend = Frontend("nl", "fast", rate="slow")
        document = frontend.analyse("De veerboot vaart niet.")
        for paragraph in frontend.stream(open("book.txt")): ...

    `model`, `phrasing` and `accents` each take a model's name or path. `rate` is slow, medium, fast or a
    factor. The densities are factors too: above 1 for more accents or boundaries. With `lazy`, the models
    are loaded only when some text needs them.
    """

    def __init__(
        self,
        lang: str = DEFAULT_CODE,
        model: ModelChoice = None,
        *,
        phrasing: ModelChoice = None,
        accents: ModelChoice = None,
        rate: str | float = "medium",
        lexicon: str | Path | Lexicon | None = None,
        explain: bool = False,
        accent_density: float = 1.0,
        break_density: float = 1.0,
        lazy: bool = False,
    ) -> None:
        self.lang = language_tag(lang)
        self._lexicon = (
            read_lexicon(Path(lexicon)) if isinstance(lexicon, str | Path) else lexicon or Lexicon()
        )
        self.language = self._lexicon.extend(get_language(lang))
        densities = factor(accent_density, "the accent density"), factor(break_density, "the break density")
        self._style = Style(speech_rate(rate), *densities, explain)
        self._phrasing, self._accents = phrasing or model, accents or model
        self._loading = threading.Lock()
        self._loaded: _Loaded | None = None
        if not lazy:
            self.load()

    @property
    def stages(self) -> dict[str, Callable[[Passage], None]]:
        """What happens to each passage, in this order."""
        return {
            "read": self._read,
            "constrain": self._constrain,
            "analyse": self._analyse,
            "score": self._score,
            "decode": self._decode,
            "hats": choose_hats,
            "explain": self._explain,
        }

    def analyse(self, text: str, *, format: str | None = None) -> Document:
        """`format` is text, markdown, html or ssml; or marked or json, which are taken as they are.

        Without one, it is SSML if it starts with `<speak`, and else text.
        """
        reading = open_source(Source("", format, texts=text))
        return Document(self.lang, list(self.paragraphs(reading)), reading.title, reading.author)

    def stream(self, lines: Iterable[str], *, format: str | None = None) -> Iterator[Paragraph]:
        """Paragraphs from an open file or any pieces of text, each as soon as it is complete."""
        yield from self.paragraphs(open_source(Source("", format, texts=lines)))

    def paragraphs(self, reading: Reading) -> Iterator[Paragraph]:
        """The same for an input that has been opened."""
        batches = reading.batches(self.language)
        if reading.has_marks:
            return map(self.take_marks, chain.from_iterable(batches))
        return chain.from_iterable(passage.paragraphs for passage in self.passages(batches))

    def sentences(self, pieces: Iterable[str]) -> Iterator[Sentence]:
        """From plain text that arrives in pieces of any size: each sentence as soon as its end is certain."""
        from .reading.arriving import arriving_sentences

        batches = ([Paragraph(own)] for own in arriving_sentences(pieces, self.language))
        return chain.from_iterable(passage.sentences for passage in self.passages(batches))

    def take_marks(self, paragraph: Paragraph) -> Paragraph:
        """For a paragraph that has its marks already: mends its flat hats, and says how its words are read."""
        for sentence in paragraph.sentences:
            mend_hats(sentence.words)
        return self._spell_out(paragraph)

    def _spell_out(self, paragraph: Paragraph) -> Paragraph:
        for sentence in paragraph.sentences:
            self._lexicon.pronounce(sentence.words, self.language)
            add_spoken_forms(sentence.words, self.language, self.lang)
            pronounce_heteronyms(sentence.words, self.language)
        return paragraph

    def mark(self, paragraphs: Iterable[Paragraph]) -> list[Paragraph]:
        """Gives paragraphs new marks, in place and within their words' constraints."""
        batch = list(paragraphs)
        for paragraph in batch:
            for word in paragraph.words:
                word.clear_marks()
        return [paragraph for passage in self.passages([batch]) for paragraph in passage.paragraphs]

    def passages(
        self, batches: Batches, until: str | None = None, memory: dict[Any, Any] | None = None
    ) -> Iterator[Passage]:
        """Runs the stages, or those before `until`. How the paragraphs are grouped changes only the speed.

        Calls that share a `memory` read on in one text.
        """
        carried = {} if memory is None else memory
        carried.setdefault(Discourse, Discourse(self.language))
        for number, paragraphs in enumerate(chain.from_iterable(map(_of_bounded_size, batches))):
            passage = Passage(paragraphs, self.language, self._style, carried)
            if not number:
                warn_of_other_language(" ".join(word.text for word in passage.words), self.lang)
            if passage.words:
                self.run_stages(passage, until=until)
            yield passage

    def run_stages(self, passage: Passage, start: str = "read", until: str | None = None) -> None:
        names = list(self.stages)
        for name in names[names.index(start) : names.index(until) if until else None]:
            self.stages[name](passage)

    def load(self) -> _Loaded:
        """Loads the models now, if that has not happened yet."""
        with self._loading:
            if self._loaded is None:
                try:
                    self._loaded = self._load(default_model())
                except MissingDownload as error:
                    self._loaded = self._load(FALLBACK)
                    log.warning("using the %s model, because %s", FALLBACK, error.cause)
            return self._loaded

    def _load(self, default: str) -> _Loaded:
        def load(choice: ModelChoice) -> Model:
            model = choice if isinstance(choice, Model) else load_model(choice or default, self.language.code)
            model.prepare()
            return model

        phraser = load(self._phrasing)
        accenter = phraser if self._accents == self._phrasing else load(self._accents)
        if not (phraser.needs_parser or accenter.needs_parser):
            return _Loaded(phraser, accenter, None)
        from .analysis.decisions import Analyser

        return _Loaded(phraser, accenter, Analyser(self.language.code))

    @cached_property
    def _explainer(self) -> "Analyser | None":
        """The parser, for a model that has no use for it but to explain."""
        from .analysis.decisions import Analyser

        if not (self.load().phraser.explains_with_parser or self.load().accenter.explains_with_parser):
            return None
        try:
            return Analyser(self.language.code)
        except MissingDownload as error:
            log.warning("attachment and preceded_by are left out, because %s", error.cause)
            return None

    def _read(self, passage: Passage) -> None:
        """What each word is read as, and whether it has been heard before."""
        discourse = passage.carried[Discourse]
        for paragraph in map(self._spell_out, passage.paragraphs):
            if paragraph.starts_text:
                discourse.forget()
            passage.mentions += map(discourse.hear, paragraph.sentences)

    def _constrain(self, passage: Passage) -> None:
        """The author's own constraints are there already, and win. Then come the lexicon and the spelling."""
        for sentence in passage.sentences:
            self._lexicon.constrain(sentence.words)
            constrain_by_spelling(sentence.words, self.language)

    def _analyse(self, passage: Passage) -> None:
        if analyser := self.load().analyser:
            passage.parsed = analyser.analyse(passage.sentences)

    def _score(self, passage: Passage) -> None:
        self.load().phraser.score(passage)
        self.load().accenter.score(passage)

    def _decode(self, passage: Passage) -> None:
        """The models decide, except where a constraint has."""
        self.load().phraser.phrase(passage)
        for word in passage.words:
            if (boundary := word.boundary_constraint) and word.boundary != boundary.value:
                word.boundary, word.why = boundary.value, (boundary.reason,)
        self.load().accenter.accent(passage)
        for word in passage.words:
            if accent := word.accent_constraint:
                word.accent = Accent.POINTED if accent.value else None
                word.why += (accent.reason,)
        pass_on_silent_accents(passage.words)

    def _explain(self, passage: Passage) -> None:
        if not passage.style.explain:
            for word in passage.words:
                word.why = ()
            return
        parses = passage.parsed or (self._explainer.analyse(passage.sentences) if self._explainer else [])
        for token in (token for parsed in parses for token in parsed.tree.tokens):
            if token.verb_attachment is not None:
                token.word.attachment = "verb" if token.verb_attachment >= 0.5 else "noun"
            if token.condition is not None:
                token.word.preceded_by = "condition" if token.condition >= 0.5 else "argument"


def _of_bounded_size(batch: list[Paragraph]) -> Iterator[list[Paragraph]]:
    start = size = 0
    for end, paragraph in enumerate(batch, 1):
        size += sum(len(sentence.words) for sentence in paragraph.sentences)
        if size >= _PASSAGE_WORDS or end == len(batch):
            yield batch[start:end]
            start, size = end, 0


def analyse(
    text: str,
    lang: str | None = None,
    model: str | Path | None = None,
    *,
    format: str | None = None,
    **options: Any,
) -> Document:
    """The accents and boundaries of a text. The options are those of `Frontend`.

    Without `lang`, the language is the one that the text declares, or else the one that it is in.
    """
    reading = open_source(Source("", format, texts=text))
    frontend = Frontend(lang or reading.language_or(DEFAULT_CODE), model, **options)
    return Document(frontend.lang, list(frontend.paragraphs(reading)), reading.title, reading.author)
