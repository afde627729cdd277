"""From marked chapters to a finished book: speak what is new, encode what has changed, and bind it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import starmap

from eclipse_ssml.document import Paragraph, Sentence
from eclipse_ssml.errors import EclipseError
from eclipse_ssml.frontend import Frontend

from .binding import Binder, Track
from .outputs import Outputs
from .progress import progress_bar
from .shelf import Shelf, stem_of, with_titles
from .shop import bring_within_loudness, within_longest
from .sounds import Line, Narrator, Sounds, forget_others
from .takes import Take, Takes, takes_of
from .work import ChapterFile, WorkFolder


@dataclass
class _Script:
    """What one track says. Its paragraphs are read again only if some of it is still to be spoken."""

    title: str
    place: int
    lines: Sequence[Line]
    paragraphs: Callable[[], list[Paragraph]]
    part: int = 1

    @property
    def stem(self) -> str:
        return stem_of(self.place, self.title, self.part)


class Production:
    def __init__(
        self, work: WorkFolder, frontend: Frontend, narrator: Narrator, outputs: Outputs, jobs: int
    ) -> None:
        self._work, self._frontend, self._outputs, self._jobs = work, frontend, outputs, jobs
        self._sounds, self._words = Sounds(work.sounds, narrator), outputs.edition.words
        self._needed: set[str] = set()
        self._spoken = 0

    def run(self, entries: Sequence[ChapterFile], shelf: Shelf) -> str:
        """Gives a line that says what was done."""
        outputs = self._outputs
        earlier = [path.stem for path in outputs.earlier_sounds()]
        places, last = shelf.places(earlier)
        scripts = [own for own in starmap(self._chapter, zip(entries, places, strict=True)) if own.lines]
        if not (chapters := len(scripts)):
            raise EclipseError(f"{self._work.path}: its chapters have no words left")
        if outputs.for_shops:
            opening = self._announcement(self._words["opening_title"], 0, outputs.edition.opening_credits())
            closing = self._announcement(
                self._words["closing_title"], last + 1, outputs.edition.closing_credits()
            )
            scripts = [opening, *scripts, closing]
        outputs.check(script.stem for script in scripts)  # The user may have changed a title.
        self._speak(scripts)
        if outputs.for_shops:
            scripts = [part for script in scripts for part in self._parts(script)]
        tracks = self._tracks(scripts, last)
        takes = Takes(self._sounds, outputs.coding, self._sounds.sample_rate(scripts[0].lines[0]))
        binder = self._bind(tracks, takes)
        if not outputs.is_one_file:
            made = {track.stem for track in tracks}
            outputs.remove_stale(made | self._not_chosen(set(earlier) - made, shelf))
            outputs.warn_of_other_format()
        if not shelf.is_partial or len(entries) == len(self._work.entries):
            forget_others(self._sounds.folder, ".flac", self._needed)
            takes.forget_unused()
            binder.forget_other_files()
        return (
            f"{chapters} chapters; {self._spoken} sentences spoken, {len(self._needed) - self._spoken} kept"
        )

    def _chapter(self, entry: ChapterFile, place: int) -> _Script:
        chapter = self._work.read(entry, self._frontend)
        lines = self._lines(chapter.paragraphs)
        return _Script(chapter.title, place, lines, lambda: self._work.read(entry, self._frontend).paragraphs)

    def _announcement(self, title: str, place: int, texts: Sequence[str]) -> _Script:
        text = "\n\n".join(" ".join(own.split()) + "." * own[-1:].isalnum() for own in texts)
        paragraphs = self._frontend.analyse(text, format="text").paragraphs
        return _Script(title, place, self._lines(paragraphs), lambda: paragraphs)

    def _lines(self, paragraphs: list[Paragraph]) -> list[Line]:
        return [line for line, _ in self._sounds.narrator.lines(paragraphs)]

    def _speak(self, scripts: Sequence[_Script]) -> None:
        lines = {line.name: line for script in scripts for line in script.lines}
        missing = {name: line.words for name, line in lines.items() if not self._sounds.path(line).exists()}
        self._needed |= lines.keys()
        self._spoken += len(missing)

        def unspoken() -> Iterator[tuple[Line, Sentence]]:
            for script in (own for own in scripts if any(line.name in missing for line in own.lines)):
                # The chapter may have been corrected in the meantime. It is then spoken as it is now.
                now = list(self._sounds.narrator.lines(script.paragraphs()))
                script.lines = [line for line, _ in now]
                for line, sentence in now:
                    is_new = line.name not in self._needed and not self._sounds.path(line).exists()
                    self._needed.add(line.name)
                    if missing.pop(line.name, None) or is_new:
                        yield line, sentence

        with progress_bar("speaking", sum(missing.values())) as bar:
            self._sounds.speak(unspoken(), len(missing), self._jobs, bar.update)

    def _parts(self, script: _Script) -> Iterator[_Script]:
        """A chapter that is too long for one file goes on in others, each of which says so."""
        first, *others = within_longest(script.lines, self._sounds.seconds)
        yield replace(script, lines=first)
        for part, lines in enumerate(others, 2):
            heading = self._announcement("", 0, [self._words["continued"].format(script.title)])
            self._speak([heading])
            yield replace(script, lines=[*heading.lines, *lines], part=part)

    def _tracks(self, scripts: Sequence[_Script], last: int) -> list[Track]:
        """The credits and further parts count as tracks too."""
        for_shops, tracks = self._outputs.for_shops, []
        total, extra = last + 2 * for_shops + sum(script.part > 1 for script in scripts), int(for_shops)
        for script in scripts:
            extra += script.part > 1
            title = script.title if script.part == 1 else self._words["continued"].format(script.title)
            tracks.append(
                Track(
                    title, takes_of(script.lines, for_shops), script.stem, f"{script.place + extra}/{total}"
                )
            )
        return tracks

    def _bind(self, tracks: Sequence[Track], takes: Takes) -> Binder:
        outputs, binder = self._outputs, Binder(takes, self._outputs.edition, self._outputs)

        def encode(wanted: list[Take]) -> None:
            missing = takes.missing(wanted)
            with progress_bar("encoding", sum(take.words for take in missing)) as bar:
                takes.encode(missing, self._jobs, bar.update)

        encode([take for track in tracks for take in track.takes])
        for track in tracks if outputs.for_shops else ():
            bring_within_loudness(track, takes, encode)
        outputs.prepare()
        for own in [tracks] if outputs.is_one_file else ([track] for track in tracks):
            binder.bind(own, outputs.sound(own[0].stem))
        return binder

    def _not_chosen(self, stems: set[str], shelf: Shelf) -> set[str]:
        """Those of these files that hold what is still part of the book, and was only not asked for this time."""
        if not shelf.is_partial:
            return set()
        titles = {chapter.number: chapter.title for chapter in shelf.chapters if not chapter.is_chosen}
        corrected = [entry.title for entry in self._work.entries if entry.number in titles]
        credits = [] if self._outputs.for_shops else ["opening_title", "closing_title"]
        return with_titles(stems, [*titles.values(), *corrected, *map(self._words.__getitem__, credits)])
