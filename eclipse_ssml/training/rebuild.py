"""Rebuilds every shipped model. On two cores it takes some hours; an interrupted run goes on where it stopped."""

import argparse
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path

from eclipse_ssml.files import write_text
from eclipse_ssml.frontend import Frontend
from eclipse_ssml.languages import CODES, FOLDER, get_language
from eclipse_ssml.languages.model_file import ModelFile, save
from eclipse_ssml.models import load_model
from eclipse_ssml.models.neural.encoder import AdaptedRoberta
from eclipse_ssml.phonetics.dictionary import dictionary_path
from eclipse_ssml.resources import cache_folder, checksum

from . import LEARNERS
from .classifiers import fit_decider
from .data import Data, first_words
from .dictionaries import build_dictionaries
from .examples import write_model
from .vocabulary import build_vocabulary, list_foreign_words

PARTS = (
    "vocabulary",
    "dictionaries",
    "classifiers",
    "stress",
    "best",
    "fast",
    "homographs",
    "mbl",
    "cart",
    "hearing",
    "hat_shape",
)
_MOST_TREE_WORDS = 200_000
_MOST_STORED_WORDS = 40_000
"""`mbl` keeps every example, and its time grows with them."""


@dataclass
class Rebuild:
    """Each of PARTS is a method that writes its files under `target`. Each builds on those before it."""

    corpora: Sequence[Data]
    target: Path
    work: Path

    def run(self, parts: Sequence[str]) -> Iterator[Path]:
        for folder in (self.target, self.work):
            folder.mkdir(parents=True, exist_ok=True)
        for part in (part for part in PARTS if part in parts):
            yield from getattr(self, part)()

    def vocabulary(self) -> Iterator[Path]:
        for data in self.corpora:
            sentences = [entry.sentence for entry in data.alpino() or data.dependencies()] + data.tokenised()
            texts = [] if sentences else data.prominence() or data.reference("training")
            sentences += [s for text in texts for paragraph in text.paragraphs for s in paragraph.sentences]
            write_text(path := self._path(data, "vocabulary.tsv"), build_vocabulary(data.language, sentences))
            yield path
        write_text(path := self.target / "foreign_words.txt", list_foreign_words())
        yield path

    def dictionaries(self) -> Iterator[Path]:
        for data in self.corpora:
            for tag, text in build_dictionaries(data.language, data.folder):
                path = dictionary_path(self.target / data.code, tag)
                path.parent.mkdir(parents=True, exist_ok=True)
                write_text(path, text)
                yield path

    def classifiers(self) -> Iterator[Path]:
        for data in (data for data in self.corpora if data.files("alpino")):
            names = [path.name for path in data.files("alpino", "dependencies", "tokenised")]
            model = ModelFile("classifiers", data.code, asdict(fit_decider(*data.cases())), names)
            save(path := self._path(data, "classifiers.model"), model)
            yield path

    def stress(self) -> Iterator[Path]:
        from .stress import StressData, list_stresses

        for data in (data for data in self.corpora if "pronunciations" in data.language.training):
            names = [data.language.training["pronunciations"]]
            model = ModelFile("stress", data.code, StressData(data.language).fit(), names)
            save(path := self._path(data, "stress.model"), model)
            yield path
        for data in self.corpora:
            write_text(path := self._path(data, "stresses.txt"), list_stresses(data.language))
            yield path

    def best(self) -> Iterator[Path]:
        from .neural.teacher import fit_to_all, polish, with_prominence

        first, names = self.work / "first.model", ["FacebookAI/xlm-roberta-base"]
        names += [name for data in self.corpora for name in data.labelled_names]
        codes = [data.code for data in self.corpora]
        if not first.exists():
            write_model(first, "encoder", fit_to_all(self.corpora, self.work), " ".join(codes), names)
        model = polish(_encoder(first, codes[0]), self.corpora, self.work)
        for data in self.corpora:
            model = with_prominence(model, data)
            names += [path.name for path in data.files("prominence", "later_prominence")]
        write_model(path := self.target / "best.model", "encoder", model, " ".join(codes), names)
        yield path
        for unfinished in [first, *self.work.glob("*.checkpoint")]:
            unfinished.unlink()

    def fast(self) -> Iterator[Path]:
        from .neural.distil import distil

        best = self.target / "best.model"
        lessons = self.work / f"lessons-{checksum(best)[:8]}"
        lessons.mkdir(exist_ok=True)
        for data in self.corpora:
            student = distil(_encoder(best, data.code), data, lessons)
            treebanks = [path.name for path in data.files("alpino", "tokenised")]
            names = list(dict.fromkeys(["best.model", *data.labelled_names, *data.sources, *treebanks]))
            write_model(path := self._path(data, "fast.model"), "student", student, data.code, names)
            yield path

    def homographs(self) -> Iterator[Path]:
        from .homographs import Fitting, HomographData

        for data in self.corpora:
            if (labelled := HomographData(data.language, data.corpora)).folder.exists():
                fitting = Fitting(labelled, self.work)
                model = ModelFile("homographs", data.code, vars(fitting.cue_weights()), labelled.names)
                save(path := self._path(data, "homographs.model"), model)
                yield path
                weights = fitting.state_weights(_encoder(self.target / "best.model", data.code))
                model = ModelFile("homographs", data.code, vars(weights), ["best.model", *labelled.names])
                save(path := self._path(data, "homographs-best.model"), model)
                yield path

    def mbl(self) -> Iterator[Path]:
        return (self._paper_model("mbl", data, _MOST_STORED_WORDS) for data in self.corpora)

    def cart(self) -> Iterator[Path]:
        return (self._paper_model("cart", data, _MOST_TREE_WORDS) for data in self.corpora)

    def hearing(self) -> Iterator[Path]:
        from .hearing import fit_hearing

        state = asdict(fit_hearing(self.corpora, self.target / "best.model"))
        readers = [
            own["repository"] for data in self.corpora for own in data.language.training.get("readers", [])
        ]
        model = ModelFile("hearing", " ".join(CODES), state, ["openai/whisper-base", "best.model", *readers])
        save(path := self.target / "hearing.model", model)
        yield path

    def hat_shape(self) -> Iterator[Path]:
        """A language without readers takes the shape that is fitted to those of all others."""
        from eclipse_ssml.hearing.network import load_networks

        from .hat_shape import Reading, as_toml, fit_hat_shape, hear_readers

        networks = load_networks(self.target / "hearing.model")
        all_readings: list[Reading] = []
        all_names: list[str] = []
        for data in (data for data in self.corpora if "readers" in data.language.training):
            readings = list(hear_readers(Frontend(data.code, self.target / "best.model"), networks))
            names = [own["repository"] for own in data.language.training["readers"]]
            write_text(path := self._path(data, "hats.toml"), as_toml(fit_hat_shape(readings), names))
            all_readings, all_names = all_readings + readings, all_names + names
            yield path
        if len(self.corpora) == len(CODES):
            write_text(path := self.target / "hats.toml", as_toml(fit_hat_shape(all_readings), all_names))
            yield path

    def _paper_model(self, name: str, data: Data, words: int) -> Path:
        # What `mbl` gives as prominence must mean what real speech shows, where there is such a corpus.
        spoken = data.later_prominence(is_set_aside=False) if name == "mbl" else []
        texts = first_words(spoken or data.training_texts(), words)
        model = LEARNERS[name].fit(data.examples(texts, parse=True))
        names = [path.name for path in data.files("later_prominence")] if spoken else data.labelled_names
        write_model(path := self._path(data, f"{name}.model"), name, model, data.code, names)
        return path

    def _path(self, data: Data, name: str) -> Path:
        (self.target / data.code).mkdir(parents=True, exist_ok=True)
        return self.target / data.code / name


def _encoder(path: Path, code: str) -> AdaptedRoberta:
    model = load_model(path, code)
    assert isinstance(model, AdaptedRoberta)
    return model


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder with the public corpora")
    parser.add_argument("parts", nargs="*", default=PARTS, help=f"default: {' '.join(PARTS)}")
    parser.add_argument("--lang", choices=CODES, help="default: all. `best` and `hearing` always learn all")
    arguments = parser.parse_args()
    for part in (part for part in PARTS if part in arguments.parts):
        codes = [arguments.lang] if arguments.lang and part not in ("best", "hearing") else CODES
        corpora = [Data(arguments.data, get_language(code)) for code in codes]
        for path in Rebuild(corpora, FOLDER, cache_folder() / "rebuild").run([part]):
            print(path.relative_to(FOLDER), flush=True)


if __name__ == "__main__":
    main()
