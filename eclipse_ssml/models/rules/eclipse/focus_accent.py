"""Accents by Focus-Accent theory: each focus sends one down its strong branches, past words that cannot take it."""

from eclipse_ssml.analysis.decisions import Parsed
from eclipse_ssml.analysis.tree import Token
from eclipse_ssml.document import Boundary
from eclipse_ssml.languages import count_syllables
from eclipse_ssml.models.givenness import Mention

from . import accents
from .accents import AFTER_ARGUMENT, AFTER_CONDITION, Focus
from .metrical import Node, metrical_tree

_WHICH_WORDS_CAN = (
    "accent_content_word",
    "deaccent_by_lexicon",
    "accent_by_lexicon",
    "deaccent_start_of_name",
    accents.GIVEN,
    "deaccent_after_qualifier",
    "accent_contrast",
    "deaccent_reporting_clause",
)
"""The rules about single words. Here they place no accent, and only say which words can take one."""
_RECENT_VERB = 20
"""A verb stays given for fewer words than a noun does."""
_LONGEST_IN_A_CLASH = 2
"""A word of more syllables keeps its accent far enough from its neighbours'."""


def accents_from_focus(
    parsed: Parsed, mentions: list[Mention], boundaries: list[Boundary]
) -> tuple[Focus, list[Node]]:
    """The accents, and the tree of each phrase."""
    words, result = Focus(parsed, mentions, boundaries), Focus(parsed, mentions, boundaries)
    words.apply(_WHICH_WORDS_CAN)
    able = {token for token in words.tokens if _can_take_accent(words, token)}
    result.reasons = [
        reason if token not in able and not words.has(token) else ""
        for token, reason in zip(words.tokens, words.reasons, strict=True)
    ]
    trees = list(map(metrical_tree, words.phrases))
    for tree in trees:
        candidates = _move_strength_to(able, tree)
        for node in tree.nodes():
            node.has_focus = node in candidates and (node.has_focus or _is_always_in_focus(words, node))
            if node.has_focus:
                _place_accent(node, words, result)
    for site in parsed.final_verbs:
        if not result.has(site.carrier) and site.verb.condition is not None and site.verb.condition < 0.5:
            result.reasons[site.carrier.index] = AFTER_ARGUMENT
    for token in accents.deaccent_for_rhythm(result):
        gives_way = count_syllables(token.form) <= _LONGEST_IN_A_CLASH or token.rel == "acl"  # A participle.
        if gives_way and not token.word.accent_constraint:
            result.accented[token.index], result.reasons[token.index] = False, "deaccent_for_rhythm"
    result.apply(["accent_last_candidate_in_phrase"])
    return result, trees


def _can_take_accent(words: Focus, token: Token) -> bool:
    if constraint := token.word.accent_constraint:
        return constraint.value
    if token.rel in ("aux", "mark") or (token.rel == "case" and token.is_particle):
        return False  # A functor, even if its word is on a list.
    if words.reasons[token.index] or not (token.is_verb or token.is_particle):
        return words.has(token)
    if words.mentions[token.index][0] <= _RECENT_VERB and token.pos == "VERB":
        return False
    is_final = any(site.carrier is token for site in words.final_verbs)
    if token.is_particle:
        following = words.tree.after(token)
        # The tagger takes many prepositions for particles, but those have their noun phrase after them.
        if (
            following
            and not token.word.after
            and (following.is_nominal or following.is_attributive or following.pos == "DET")
        ):
            return False
        return is_final or (token.head is not None and token.head.is_verb and token.head.index < token.index)
    return is_final or not accents.is_light(words, token)


def _is_always_in_focus(words: Focus, node: Node) -> bool:
    """*Niemand heeft *alles gezien."""
    return node.token is not None and words.reasons[node.token.index] == "accent_by_lexicon"


def _move_strength_to(able: set[Token], tree: Node) -> set[Node]:
    """Ze heeft hem *geschreven: where the strong daughter is given, or a mere pronoun, her sister becomes strong.

    Gives the nodes that hold a word that can take an accent.
    """
    candidates: set[Node] = set()
    for node in reversed(list(tree.nodes())):
        if node.token in able or not candidates.isdisjoint(node.daughters):
            candidates.add(node)
            if node.daughters and node.daughters[node.strong] not in candidates:
                node.strong = 1 - node.strong
    return candidates


def _place_accent(focus: Node, words: Focus, result: Focus) -> None:
    node = focus
    while node.token is None:
        node = node.daughters[node.strong]
    token, index = node.token, node.token.index
    verb = token.head if token.is_particle and token.head else token
    if words.reasons[index] in ("accent_by_lexicon", "accent_contrast"):
        reason = words.reasons[index]
    elif verb.is_verb:
        reason = AFTER_CONDITION if (verb.condition or 0) >= 0.5 else "accent_verb_without_accented_argument"
    else:
        reason = "accent_strong_word_of_a_focus"
    result.accented[index], result.reasons[index] = True, "" if token.word.accent_constraint else reason
