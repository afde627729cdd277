"""Every model's scores, on text that shaped none of them: python -m benchmarks.scores DATA [MODEL...]"""

import sys
from pathlib import Path

from eclipse_ssml.evaluation.scores import MEASURES
from eclipse_ssml.languages import CODES, get_language
from eclipse_ssml.models import NAMES, load_model
from eclipse_ssml.reading.corpus import read_corpus
from eclipse_ssml.training.data import Data
from eclipse_ssml.training.examples import assess, titled_texts


def cell(report):
    return ", ".join(f"{report[measure]['f']:.1f}" for measure in MEASURES)


def main():
    folder, names = Path(sys.argv[1]), sys.argv[2:] or list(NAMES)
    corpora = {code: Data(folder, get_language(code)) for code in CODES}
    parse = any(load_model(name, "nl").needs_parser for name in names)
    experts = titled_texts(read_corpus(folder / "nl-expert/dev.txt", "nl").paragraphs)
    tests = [("nl", experts), *((code, data.reference("test")) for code, data in corpora.items())]
    examples = [(code, corpora[code].examples(texts, parse)) for code, texts in tests]
    spoken = corpora["en"].examples(corpora["en"].later_prominence(is_set_aside=True))
    print("| Model | Dutch experts |", " | ".join(CODES), "| Helsinki, 2-way |")
    sizes = [sum(len(example.labels) for example in own) for own in [*(own for _, own in examples), spoken]]
    print("| Words |", " | ".join(map(str, sizes)), "|")
    for name in names:
        cells = [cell(assess([(load_model(name, code), own)])) for code, own in examples]
        model = load_model(name, "en")
        accuracy = "" if model.needs_parser else assess([(model, spoken)])["prominence"]["accuracy"]
        print(f"| `{name}` | {' | '.join(cells)} | {accuracy} |", flush=True)


if __name__ == "__main__":
    main()
