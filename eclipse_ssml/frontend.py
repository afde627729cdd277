"""The only front door: from an input, through the stages, to paragraphs with marks."""

import logging
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, groupby, pairwise
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .document import Accent, Document, Paragraph, Sentence
from .errors import EclipseError, MissingDownload
from .factors import factor, speech_rate
from .languages import DEFAULT_CODE, get_language, language_tag
from .models import FALLBACK, default_model, load_model
from .models.base import Memory, Model, Passage, ScoringModel, Style
from .models.flat_hats import choose_flat_hats, mend_flat_hats
from .models.givenness import Discourse
from .models.homographs import choose_senses
from .reading import Batches, Reading, open_source
from .reading.lexicon_files import read_lexicon
from .reading.source import Source
from .text.constraints import constrain_by_spelling, pass_on_silent_accents
from .text.language_check import warn_of_other_language
from .text.lexicon import Lexicon
from .text.old_spelling import modernise
from .text.scripts import name_unusual_signs
from .text.spoken import add_spoken_forms, finish_spoken_forms

if TYPE_CHECKING:
    from .analysis.decisions import Analyser

log = logging.getLogger("eclipse_ssml")
_PASSAGE_WORDS = 2_000

ModelChoice = str | Path | Model | None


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
    are loaded only when some text needs them. With `phonemes`, each word gets its sounds in IPA. With
    `verbatim`, a model's reasoning, emoji, code and formulas are all read.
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
        phonemes: bool = False,
        verbatim: bool = False,
        lazy: bool = False,
    ) -> None:
        self.lang = language_tag(lang)
        self.lexicon = (
            read_lexicon(Path(lexicon)) if isinstance(lexicon, str | Path) else lexicon or Lexicon()
        )
        self.language = self.lexicon.extend(get_language(lang))
        if verbatim:
            self.language = replace(self.language, verbatim=True)
        densities = factor(accent_density, "the accent density"), factor(break_density, "the break density")
        self._style = Style(speech_rate(rate), *densities, explain)
        self._phrasing, self._accents = phrasing or model, accents or model
        self._with_phonemes = phonemes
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
            "flat hats": choose_flat_hats,
            "explain": self._explain,
            "direct speech": self._find_direct_speech,
            "tones and pauses": self._give_tones_and_pauses,
            "senses": choose_senses,
            "spoken forms": self._finish_spoken_forms,
            "phonemes": self._give_phonemes,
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
        passages = self.passages(
            reading.batches(self.language), has_marks=reading.has_marks, is_live=reading.is_live
        )
        return chain.from_iterable(passage.paragraphs for passage in passages)

    def sentences(self, pieces: Iterable[str]) -> Iterator[Sentence]:
        """From plain text that arrives in pieces of any size: each sentence as soon as its end is certain."""
        from .reading.arriving import arriving_sentences

        batches = (
            [Paragraph([sentence], may_go_on=True) for sentence in own]
            for own in arriving_sentences(pieces, self.language)
        )
        return chain.from_iterable(passage.sentences for passage in self.passages(batches, is_live=True))

    def take_marks(self, paragraphs: Iterable[Paragraph]) -> list[Paragraph]:
        """Fills in all else for paragraphs that have their accents and boundaries already."""
        return [
            own for passage in self.passages([list(paragraphs)], has_marks=True) for own in passage.paragraphs
        ]

    def mark(self, paragraphs: Iterable[Paragraph]) -> list[Paragraph]:
        """Gives paragraphs new marks, in place and within their words' constraints."""
        batch = list(paragraphs)
        for paragraph in batch:
            for word in paragraph.words:
                word.clear_marks()
        return [paragraph for passage in self.passages([batch]) for paragraph in passage.paragraphs]

    def passages(
        self,
        batches: Batches,
        until: str | None = None,
        memory: Memory | None = None,
        *,
        has_marks: bool = False,
        is_live: bool = False,
    ) -> Iterator[Passage]:
        """Runs the stages, or those before `until`. How the paragraphs are grouped changes only the speed.

        Calls that share a `memory` read on in one text. Live input is answered without waiting for what follows it.
        """
        memory, groups = memory or self.new_memory(), chain.from_iterable(map(_of_bounded_size, batches))
        pairs = ((group, None) for group in groups) if is_live else pairwise(chain(groups, [None]))
        for number, (paragraphs, following) in enumerate(pairs):
            passage = Passage(
                paragraphs or [], self.language, self._style, memory, following[0] if following else None
            )
            if not number and not has_marks:
                warn_of_other_language(" ".join(word.text for word in passage.words), self.lang)
            if passage.words and has_marks:
                self._read(passage)
                for sentence in passage.sentences:
                    mend_flat_hats(sentence.words)
                self.run_stages(passage, "direct speech")
            elif passage.words:
                self.run_stages(passage, until=until)
            yield passage

    def new_memory(self) -> Memory:
        return Memory(Discourse(self.language))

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
        discourse = passage.memory.discourse
        for paragraph in passage.paragraphs:
            if paragraph.starts_text:
                discourse.forget()
            for sentence in paragraph.sentences:
                self.lexicon.pronounce(sentence.words, self.language, self.lang)
                add_spoken_forms(sentence.words, self.language, self.lang)
                modernise(sentence.words, self.language)
                name_unusual_signs(sentence.words, self.language)
                passage.mentions.append(discourse.hear(sentence))

    def _constrain(self, passage: Passage) -> None:
        """The author's own constraints are there already, and win. Then come the lexicon and the spelling."""
        for sentence in passage.sentences:
            self.lexicon.constrain(sentence.words)
            constrain_by_spelling(sentence.words, self.language)

    def _analyse(self, passage: Passage) -> None:
        if analyser := self.load().analyser:
            passage.parsed = analyser.analyse(passage.sentences)

    def _score(self, passage: Passage) -> None:
        phraser, accenter = self.load().phraser, self.load().accenter
        if isinstance(phraser, ScoringModel):
            passage.boundary_odds = passage.accent_odds = phraser.odds(passage, passage.memory.phraser)
        if isinstance(accenter, ScoringModel) and accenter is not phraser:
            passage.accent_odds = accenter.odds(passage, passage.memory.accenter)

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

    def _give_tones_and_pauses(self, passage: Passage) -> None:
        passage.memory.pauses.fill_in(passage.paragraphs, passage.following, self.language)

    def _find_direct_speech(self, passage: Passage) -> None:
        for paragraph in passage.paragraphs:
            passage.memory.direct_speech.fill_in(paragraph, self.language)

    def _finish_spoken_forms(self, passage: Passage) -> None:
        finish_spoken_forms(passage.words, self.language)

    def _give_phonemes(self, passage: Passage) -> None:
        if not self._with_phonemes:
            return
        from .phonetics.pronouncer import pronouncer_for

        for sentence in passage.sentences:
            for asked, run in groupby(sentence.words, lambda word: word.delivery.lang or ""):
                words, tag = list(run), self.lang
                with suppress(EclipseError):  # The text's own language stands in for one that we lack.
                    tag = language_tag(asked)
                for word, sounds in zip(words, pronouncer_for(tag).sentence(words), strict=True):
                    word.phonemes = sounds.ipa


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
