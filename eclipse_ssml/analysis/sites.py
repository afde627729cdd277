"""The places in a sentence where the thesis' two classifiers have something to decide."""

from collections.abc import Iterator
from dataclasses import dataclass

from .tree import CLAUSES, Token, Tree

_OWN_CONSTITUENT = 0.72


@dataclass(slots=True)
class PrepositionSite:
    """Ze ziet de man met de kijker: noun, preposition, object and verb."""

    tree: Tree
    noun: Token
    preposition: Token
    object: Token
    verb: Token | None

    @property
    def parser_says_verb(self) -> bool:
        phrase = self.preposition.head if self.preposition.rel in ("case", "mark") else self.preposition
        host = phrase.head if phrase else None
        if phrase is None or host is None or phrase.rel == "flat":
            return False
        return phrase.rel.startswith("obl") or not (host.is_nominal or host.pos == "PRON")


@dataclass(slots=True)
class VerbSite:
    """Ze heeft op de bus gewacht: a clause-final verb, and the head and preposition of what precedes it."""

    tree: Tree
    verb: Token
    carrier: Token
    """What takes the verb's accent: its particle, if that stands apart."""
    head: Token | None
    preposition: Token | None
    neighbour: Token | None
    """The word just before the verbs."""
    end: Token

    @property
    def is_nominal(self) -> bool:
        return self.head is not None and (self.head.is_nominal or self.preposition is not None)

    @property
    def parser_says_condition(self) -> bool:
        head = self.head
        if head is None:
            return False
        if self.is_nominal or head.pos == "PRON":
            return head.rel in ("obl", "obl:agent", "advmod") or self.preposition is not None
        return head.rel not in ("xcomp", "compound:prt", "obj") and head.child("cop") is None


def preposition_sites(tree: Tree) -> Iterator[PrepositionSite]:
    for token in tree.tokens:
        is_preposition = token.pos == "ADP" or tree.is_in(token, "prepositions")
        if not is_preposition or not (noun := tree.before(token)) or not (following := tree.after(token)):
            continue
        is_infinitive = tree.is_in(token, "infinitive_markers") and not following.is_nominal
        is_particle = (
            token.is_particle and token.rel != "case" and following.pos not in ("DET", "ADJ", "NOUN")
        )
        # The tagger takes many a rare noun for an adjective; its article gives it away.
        article = tree.before(noun)
        is_noun = noun.is_nominal or (
            noun.pos in ("ADJ", "VERB") and article is not None and article.pos == "DET"
        )
        if is_noun and not is_infinitive and not is_particle:
            yield PrepositionSite(
                tree, noun, token, _object(tree, token, following), _clause_verb(tree, token)
            )


def verb_sites(tree: Tree) -> Iterator[VerbSite]:
    """Call this after the prepositions are settled: a phrase that belongs to a noun counts with that noun."""
    if not tree.language.settings["verb_final"]:
        return
    for cluster in _clusters(tree):
        verbs = [token for token in cluster if token.is_verb]
        particle = next((token for token in cluster if token.is_particle), None)
        if not particle and len(verbs) == 1 and verbs[0].finite and not _is_subordinate(tree, verbs[0]):
            continue
        verb = _main_verb(tree, verbs) or (particle and _clause_verb(tree, particle))
        if verb:
            neighbour = tree.before(cluster[0])
            head, preposition = _constituent_ending(tree, neighbour)
            yield VerbSite(tree, verb, particle or verb, head, preposition, neighbour, cluster[-1])


def _object(tree: Tree, preposition: Token, following: Token) -> Token:
    if preposition.head and preposition.rel == "case" and preposition.head.index > preposition.index:
        return preposition.head
    return next(
        (token for token in tree.tokens[following.index : following.index + 5] if token.is_nominal), following
    )


def _clause_verb(tree: Tree, token: Token) -> Token | None:
    """The main verb above this word, or else the nearest one."""
    above = token.head
    while above and not above.is_verb and not above.child("cop"):
        above = above.head
    if above:
        below = above.child("xcomp")
        return below if below and below.is_verb and below.index > token.index else above
    verbs = [other for other in tree.tokens if other.is_verb]
    return min(verbs, key=lambda verb: abs(verb.index - token.index), default=None)


def _clusters(tree: Tree) -> Iterator[list[Token]]:
    """Runs of verbs, with the particle and the infinitive marker among them."""
    cluster: list[Token] = []
    for token in tree.tokens:
        following = tree.after(token)
        marker = tree.is_in(token, "infinitive_markers") and following is not None and following.is_verb
        belongs = token.is_verb or marker or (token.is_particle and not _is_stranded(tree, token))
        second_finite = token.finite and any(other.finite for other in cluster)
        after_second_place = len(cluster) == 1 and cluster[0].finite and token.is_particle
        if cluster and (not belongs or second_finite or after_second_place or not tree.before(token)):
            yield cluster
            cluster = []
        if belongs:
            cluster.append(token)
    if cluster:
        yield cluster


def _is_stranded(tree: Tree, token: Token) -> bool:
    """Daar denkt ze aan: the preposition belongs to a pronoun, not to the verb."""
    return token.rel == "case" and token.head is not None and token.head.pos in ("ADV", "PRON")


def _is_subordinate(tree: Tree, verb: Token) -> bool:
    clause = verb.head if verb.head and verb.rel.startswith(("aux", "cop")) else verb
    following = tree.after(verb)
    if (
        following
        and following.pos in ("DET", "PRON", "NOUN", "ADV", "ADJ", "NUM")
        and following.head is clause
    ):
        return False
    if clause.rel == "conj" and clause.head:
        clause = clause.head
    return clause.child("mark") is not None or (clause.rel in CLAUSES and clause.rel != "parataxis")


def _main_verb(tree: Tree, verbs: list[Token]) -> Token | None:
    full = [verb for verb in verbs if not tree.is_in(verb, "auxiliaries")]
    telling = [verb for verb in full if not tree.is_in(verb, "light_verbs")]
    return next(reversed(telling or full), None)


def _constituent_ending(tree: Tree, last: Token | None) -> tuple[Token | None, Token | None]:
    """The head and the preposition of the constituent that ends with this word."""
    if (
        last is None
        or last.is_verb
        or last.pos in ("CCONJ", "SCONJ")
        or tree.is_in(last, "infinitive_openers")
    ):
        return None, None
    while last.is_nominal or last.pos == "PRON":
        preposition = tree.preposition_of(last)
        if (
            preposition is None
            or preposition.verb_attachment is None
            or preposition.verb_attachment >= _OWN_CONSTITUENT
        ):
            return last, preposition
        last = tree.tokens[preposition.index - 1]
    return last, None
