"""The spaCy component `eclipse_prosody`. spaCy finds it through the package's entry point."""

from collections.abc import Callable

from spacy.language import Language
from spacy.tokens import Doc, Token

from eclipse_ssml.frontend import Frontend


@Language.factory("eclipse_prosody", default_config={"model": None, "rate": "medium", "lexicon": None})
def make_component(
    nlp: Language, name: str, model: str | None, rate: str | float, lexicon: str | None
) -> Callable[[Doc], Doc]:
    """Sets `token._.accent` and `token._.boundary` to their values in JSON."""
    frontend = Frontend(lang=nlp.lang or "", model=model, rate=rate, lexicon=lexicon)
    Token.set_extension("accent", default=None, force=True)
    Token.set_extension("boundary", default="none", force=True)

    def add_prosody(doc: Doc) -> Doc:
        for word in frontend.analyse(doc.text).words:
            # Where spaCy splits a word, the first part has the accent and the last the boundary.
            if span := doc.char_span(word.start, word.end, alignment_mode="expand"):
                parts = [token for token in span if not token.is_punct] or list(span)
                if word.accent:
                    parts[0]._.accent = word.accent.value
                parts[-1]._.boundary = str(word.boundary)
        return doc

    return add_prosody
