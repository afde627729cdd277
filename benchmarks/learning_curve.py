"""Trains `best` on parts of its labelled text, and scores each on the test part. It takes half an hour.

python -m benchmarks.learning_curve DATA docs/learning-curve.png
"""

import argparse
from pathlib import Path

from matplotlib.figure import Figure

from eclipse_ssml.languages import CODES, get_language
from eclipse_ssml.models import load_model
from eclipse_ssml.training.data import Data, shuffled
from eclipse_ssml.training.examples import assess
from eclipse_ssml.training.neural.encoder import fit_weights
from eclipse_ssml.training.neural.teacher import calibrated, schedule_for

SHARES = (0.1, 1.0, None)
"""Of the reference text. The last point is the shipped model, which adds the labels in corpora/."""
MEASURES = ("boundaries", "strength", "accents")


def fit_to_reference(corpora, share):
    """A model that knows only a share of the reference text."""
    examples = []
    for data in corpora:
        texts = shuffled(data.reference("training"))
        examples += data.examples(texts[: round(share * len(texts))])
    return calibrated(fit_weights([examples], schedule_for(examples, 2)), corpora)


def measure(corpora, share):
    trained = share and fit_to_reference(corpora, share=share)
    scores = {
        data.code: assess([(trained or load_model("best", data.code), data.examples(data.reference("test")))])
        for data in corpora
    }
    return {code: [own[name]["f"] for name in MEASURES] for code, own in scores.items()}


def training_words(corpora, share):
    groups = [data.reference("training") if share else data.training_texts() for data in corpora]
    paragraphs = (paragraph for texts in groups for text in texts for paragraph in text.paragraphs)
    return round((share or 1) * sum(len(paragraph.words) for paragraph in paragraphs))


def plot(points, path):
    figure = Figure(figsize=(9, 3), layout="constrained")
    for column, axes in enumerate(figure.subplots(1, len(MEASURES), sharey=True)):
        for code in CODES:
            axes.semilogx(
                list(points), [scores[code][column] for scores in points.values()], "o-", label=code
            )
        axes.set_xticks(list(points), [f"{words / 1000:.0f}k" for words in points])
        axes.set(title=f"F, {MEASURES[column]}", xlabel="labelled words, all languages")
        axes.minorticks_off()
        axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(path, dpi=110)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("plot", type=Path)
    arguments = parser.parse_args()
    corpora = [Data(arguments.data, get_language(code)) for code in CODES]
    points = {training_words(corpora, share): measure(corpora, share) for share in SHARES}
    print(*points.items(), sep="\n")
    plot(points, arguments.plot)


if __name__ == "__main__":
    main()
