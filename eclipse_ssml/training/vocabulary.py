"""Each language's vocabulary.tsv: common words with their frequency and their usual tag."""

from collections import Counter, defaultdict
from collections.abc import Iterable

from eclipse_ssml.analysis.parser import get_parser
from eclipse_ssml.document import Sentence, Word
from eclipse_ssml.errors import require
from eclipse_ssml.languages import CODES, Language

SIZE, FOREIGN_SIZE = 30_000, 1_000


def build_vocabulary(language: Language, sentences: Iterable[Sentence]) -> str:
    """A word's tag is its commonest in `sentences`, or else the one that it gets on its own."""
    wordfreq = require("wordfreq", "rebuild")
    forms = [form for form in wordfreq.top_n_list(language.code, SIZE) if form.replace("'", "").isalpha()]
    parser = get_parser(language.code)
    tags: dict[str, Counter[str]] = defaultdict(Counter)
    for tree in parser.parse(list(sentences)):
        for token in tree.tokens:
            tags[token.form][token.coarse_tag] += 1
    for tree in parser.parse([Sentence([Word(form)]) for form in forms if form not in tags]):
        tags[tree.tokens[0].form][tree.tokens[0].coarse_tag] += 1
    rows = ((form, round(10 * wordfreq.zipf_frequency(form, language.code)), tags[form]) for form in forms)
    return "".join(f"{form}\t{zipf} {seen.most_common(1)[0][0]}\n" for form, zipf, seen in rows if seen)


def list_foreign_words() -> str:
    """For each other language in the Latin script, a line with its code, its name and its commonest words."""
    wordfreq, langcodes = require("wordfreq", "rebuild"), require("langcodes", "rebuild")
    lines = []
    for code in sorted(wordfreq.available_languages()):
        words = [word for word in wordfreq.top_n_list(code, FOREIGN_SIZE) if word.replace("'", "").isalpha()]
        if code not in CODES and sum(word[0].isascii() for word in words) > len(words) / 2:
            name = langcodes.Language.get(code, normalize=False).display_name().split()[0]
            lines.append(f"{code} {name} {' '.join(words)}\n")
    return "".join(lines)
