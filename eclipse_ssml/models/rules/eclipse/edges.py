"""Where a phrase may end. Tags and the parse must both agree, so a wrong parse costs only a missing break."""

from enum import IntEnum

from eclipse_ssml.analysis.tree import CLAUSES, Token, Tree

SURE_OF_VERB = 0.8
"""A break before a noun-attached PP costs listeners far more than a missing one, so doubt means noun."""


class Edge(IntEnum):
    INSIDE = 0
    """There is never a break within a noun phrase, a name or a group of verbs."""
    NOUN_ATTACHED = 1
    """Before a noun's own PP there is a weak break only if length forces one."""
    MINOR = 2
    CONSTITUENT = 3
    CLAUSE = 4


def edge_after(tree: Tree, index: int) -> Edge:
    left, right = tree.tokens[index], tree.tokens[index + 1]
    if _belong_together(tree, left, right):
        return Edge.INSIDE
    if opens_clause(tree, right) or (left.is_verb and right.finite):
        return Edge.CLAUSE
    if right.verb_attachment is not None:
        return Edge.CONSTITUENT if right.verb_attachment >= SURE_OF_VERB else Edge.NOUN_ATTACHED
    if right.pos == "ADP" and (left.is_verb or left.is_particle) and not _in_second_place(tree, left):
        return Edge.CONSTITUENT
    ends_phrase = left.is_nominal or left.is_particle or (left.is_verb and not _in_second_place(tree, left))
    if ends_phrase and (right.pos == "CCONJ" or (right.finite and _in_second_place(tree, right))):
        return Edge.CONSTITUENT
    return Edge.MINOR


def opens_clause(tree: Tree, token: Token) -> bool:
    clause = tree.starting_at(token.index)
    if token.pos == "CCONJ":
        return clause.rel == "conj" and (clause.heads_finite_clause or clause.is_verb)
    if token.pos == "SCONJ" or tree.is_in(token, "clause_openers"):
        return clause is not token and (clause.heads_finite_clause or clause.is_verb)
    if tree.is_in(token, "infinitive_openers"):
        return token.rel == "mark"
    opener = token.pos == "PRON" or tree.is_in(token, "question_words") or tree.is_in(token, "subordinators")
    return opener and clause.rel in CLAUSES and clause.heads_finite_clause


def _in_second_place(tree: Tree, verb: Token) -> bool:
    """A finite verb with the rest of its clause still to come."""
    following = tree.after(verb)
    if not verb.finite or following is None:
        return False
    clause = verb.head if verb.head and verb.rel.startswith(("aux", "cop")) else verb
    return not tree.language.settings["verb_final"] or not (clause.child("mark") or clause.rel in CLAUSES)


def _belong_together(tree: Tree, left: Token, right: Token) -> bool:
    if left.word.boundary_constraint or left.pos in ("DET", "CCONJ", "SCONJ") or left.is_attributive:
        return True
    if (left.pos in ("ADP", "PART") and not left.is_particle) or right.is_particle:
        return True
    if right.rel in ("flat", "fixed") and not right.finite:
        return True
    if left.is_nominal and (right.is_nominal or (right.pos == "ADJ" and right.head is left)):
        return True
    if left.pos in ("ADV", "ADJ") and left.head is right:
        return True
    marker = tree.is_in(right, "infinitive_markers") and tree.language.settings["verb_final"]
    if right.is_verb and not (right.finite and (left.finite or _in_second_place(tree, right))):
        return tree.language.settings["verb_final"] or left.is_verb
    return marker or (left.finite and right.pos == "PRON" and not opens_clause(tree, right))
