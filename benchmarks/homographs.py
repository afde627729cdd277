"""How often an English homograph gets the right sense, on examples that were set aside.

python -m benchmarks.homographs [MODEL...]
"""

import sys
from collections import Counter, defaultdict
from dataclasses import replace

from eclipse_ssml import Frontend
from eclipse_ssml.document import Paragraph, Sentence
from eclipse_ssml.languages import get_language
from eclipse_ssml.training.homographs.examples import HomographData


def commonest(training, examples):
    """Each homograph's commonest sense in the training part of the same source."""
    counts = defaultdict(Counter)
    for example in training:
        counts[example.form][example.sense] += 10**6 if example.source == examples[0].source else 1
    return [max(counts[e.form], key=counts[e.form].get, default=None) for e in examples]


def chosen(model, examples):
    """Each sentence is read as a text of its own."""
    paragraphs = [Paragraph([Sentence(list(map(replace, e.words)))], starts_text=True) for e in examples]
    Frontend("en", model).mark(paragraphs)
    return [paragraph.words[e.index].sense for paragraph, e in zip(paragraphs, examples, strict=True)]


def main():
    everything = HomographData(get_language("en")).examples()
    training = [example for example in everything if not example.is_set_aside]
    for source in ("wikipedia", "novels"):
        examples = [example for example in everything if example.is_set_aside and example.source == source]
        usual = commonest(training, examples)
        is_rare = [example.sense != sense for example, sense in zip(examples, usual, strict=True)]
        print(
            f"{source}: {len(examples)} examples; the commonest sense {1 - sum(is_rare) / len(examples):.1%}"
        )
        for model in sys.argv[1:] or ("fast", "best"):
            right = [e.sense == sense for e, sense in zip(examples, chosen(model, examples), strict=True)]
            counts = Counter(zip(is_rare, right, strict=True))
            print(
                f"  {model}: {sum(right) / len(right):.1%}; rarer found {counts[True, True] / sum(is_rare):.1%}, "
                f"commonest missed {counts[False, False] / is_rare.count(False):.1%}",
                flush=True,
            )


if __name__ == "__main__":
    main()
