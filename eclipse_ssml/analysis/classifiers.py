"""The thesis' two classifiers: PP attachment (chapter 4), and argument against condition (chapter 5)."""

import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from eclipse_ssml.languages.model_file import opened

from .sites import PrepositionSite, VerbSite
from .tree import Token, Tree


@dataclass
class Evidence:
    """Named features with their values, and the vectors of some head words, end to end."""

    features: dict[str, float]
    vectors: np.ndarray


@dataclass
class Logistic:
    weights: dict[str, float]
    vector_weights: np.ndarray

    def odds(self, evidence: Evidence) -> float:
        named = sum(self.weights.get(name, 0) * value for name, value in evidence.features.items())
        return named + float(self.vector_weights @ evidence.vectors)


@dataclass
class Cooccurrence:
    """How often a noun or verb goes with a preposition in unlabelled text. Keys are `N kans op` and `N kans`."""

    counts: dict[str, int]

    def strength(self, kind: str, head: Token | None, preposition: Token | None) -> float:
        """The thesis' freq(X P) / freq(X), drawn towards the preposition's mean where X is rare."""
        if head is None or preposition is None:
            return 0.0
        usual = self._usual(kind, preposition)
        together = self.counts.get(f"{kind} {head.lemma} {preposition.form}", 0)
        return (together + 8 * usual) / (self.counts.get(f"{kind} {head.lemma}", 0) + 8)

    def surprise(self, kind: str, head: Token | None, preposition: Token | None) -> float:
        if head is None or preposition is None:
            return 0.0
        return math.log(self.strength(kind, head, preposition) / self._usual(kind, preposition))

    def _usual(self, kind: str, preposition: Token) -> float:
        return (self.counts.get(f"{kind} * {preposition.form}", 0) + 1) / self.counts[f"{kind} *"]


def attachment_evidence(site: PrepositionSite, counts: Cooccurrence) -> Evidence:
    """It holds only words and their order, because the parser's guess is too good on its own treebank."""
    tree, noun, target, verb = site.tree, site.noun, site.object, site.verb
    start = tree.chunk_start(noun)
    previous, following = tree.before(start), tree.after(target)
    earlier: list[Token] = []
    token = tree.before(noun)
    while (
        token and len(earlier) < 15 and not (earlier and (earlier[-1].is_verb or earlier[-1].pos == "SCONJ"))
    ):
        earlier.append(token)
        token = tree.before(token)
    opener = (
        earlier[-1].coarse_tag if earlier and (earlier[-1].is_verb or earlier[-1].pos == "SCONJ") else "none"
    )
    context = {
        "": "",
        "noun": noun.lemma,
        "ending": noun.form[-3:],
        "noun tag": noun.tag[:8],
        "object": target.lemma,
        "object tag": f"{target.pos} {target.form.isdigit() and len(target.form)} {tree.is_in(target, 'time_nouns')}",
        "next": tree.tokens[site.preposition.index + 1].form,
        "verb": verb.lemma if verb else "",
        "verb place": f"{verb.coarse_tag} {verb.index > noun.index}" if verb else "",
        "determiner": start.form if start.pos in ("DET", "PRON") else f"{start.pos} {start is noun}",
        "previous": (previous.form if previous.pos == "ADP" else previous.coarse_tag) if previous else "",
        "following": following.coarse_tag if following else "",
        "frame": f"{opener} {following.coarse_tag if following else ''}",
        "opener": f"{opener} {sum(token.pos == 'ADP' for token in earlier) > 0}",
    }
    features = _with_and_without(site.preposition.form, context)
    features["noun strength"] = counts.surprise("N", noun, site.preposition)
    features["verb strength"] = counts.surprise("V", verb, site.preposition)
    return Evidence(features, _vectors(tree, noun, target, verb))


def stacked_evidence(site: PrepositionSite, lexical_odds: float) -> Evidence:
    guess, phrase = site.parser_says_verb, site.preposition.head or site.preposition
    host = phrase.head or phrase
    names = (
        f"guess {guess}",
        f"genitive {guess} {site.tree.is_in(site.preposition, 'genitives')}",
        f"relation {site.preposition.rel} {phrase.rel}",
        f"host {host.pos} {host.index < site.noun.index} {host is site.noun}",
        f"noun {guess} {site.noun.rel}",
    )
    return Evidence({**dict.fromkeys(names, 1.0), "lexical": lexical_odds}, np.zeros(0))


def condition_evidence(site: VerbSite, counts: Cooccurrence) -> Evidence:
    tree, head, preposition = site.tree, site.head, site.preposition
    assert head is not None
    start = tree.chunk_start(head)
    verb = site.verb.lemma if site.carrier is site.verb else f"{site.carrier.form} {site.verb.lemma}"
    context = {
        "": "",
        "head": head.lemma,
        "kind": f"{head.tag[:8]} {tree.is_in(head, 'time_nouns')} {head.form.isdigit()}",
        "start": start.form,
        "verb": verb,
        "verb form": f"{site.verb.coarse_tag} {site.carrier is site.verb} {tree.is_in(site.verb, 'light_verbs')}",
        "verb beginning": site.verb.lemma[:3],
        "pair": f"{head.lemma} {verb}",
    }
    features = _with_and_without(preposition.form if preposition else head.pos, context)
    features[f"verb {verb} {preposition is not None} {head.is_nominal}"] = 1.0
    features["strength"] = counts.surprise("V", site.verb, preposition)
    if preposition:
        lists = tree.language.lists
        features["listed"] = 2.0 * (f"{preposition.form}+{site.verb.lemma}" in lists["prepositional_verbs"])
        features["place"] = 2.0 * (
            site.verb.lemma in lists["place_verbs"] and not tree.is_in(head, "time_nouns")
        )
        features["adverbial"] = 2.0 * tree.is_in(preposition, "adverbial_prepositions")
    with_preposition = (head, site.verb, None, None) if preposition else (None, None, head, site.verb)
    return Evidence(features, _vectors(tree, *with_preposition))


def _with_and_without(key: str, context: dict[str, str]) -> dict[str, float]:
    return {f"{prefix}|{name}={value}": 1.0 for name, value in context.items() for prefix in ("", key)}


def _vectors(tree: Tree, *tokens: Token | None) -> np.ndarray:
    table = tree.vectors
    rows = [table[token.row] if token and token.row >= 0 else np.zeros(table.shape[1]) for token in tokens]
    return np.concatenate([row / (np.linalg.norm(row) or 1) for row in rows], dtype=float)


@dataclass
class TrainedDecider:
    counts: Cooccurrence
    lexical: Logistic
    stacked: Logistic
    argument: Logistic

    @classmethod
    def load(cls, path: Path, code: str) -> "TrainedDecider":
        with opened(path, code) as file:
            state = file.state
            return cls(
                Cooccurrence(**state.pop("counts")), **{name: Logistic(**s) for name, s in state.items()}
            )

    def verb_attachment(self, site: PrepositionSite) -> float:
        lexical = self.lexical.odds(attachment_evidence(site, self.counts))
        return _chance(self.stacked.odds(stacked_evidence(site, lexical)))

    def condition(self, site: VerbSite) -> float:
        return _chance(self.argument.odds(condition_evidence(site, self.counts)))


def _chance(odds: float) -> float:
    return 1 / (1 + math.exp(-odds))
