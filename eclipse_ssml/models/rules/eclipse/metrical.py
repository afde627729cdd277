"""The metrical tree of Focus-Accent theory (Baart, 1987; the thesis, 2.4 and 5.2), built from a dependency parse.

Each node joins a functor and its argument, or a modifier and its head. The argument or the head is the strong one.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from eclipse_ssml.analysis.tree import Token

_FUNCTORS = ("det", "case", "mark", "aux", "cop", "cc", "expl", "fixed", "nmod:poss")
_ARGUMENTS = ("obj", "iobj", "xcomp", "obl:arg", "nsubj:pass")
_PARTS_OF_A_NAME = ("flat", "compound")


@dataclass(eq=False)
class Node:
    """A word, or else two daughters in their order."""

    token: Token | None = None
    daughters: tuple["Node", ...] = ()
    strong: int = 1
    has_focus: bool = False

    def nodes(self) -> Iterator["Node"]:
        waiting = [self]
        while waiting:
            yield (node := waiting.pop())
            waiting += reversed(node.daughters)

    @property
    def tokens(self) -> list[Token]:
        return [node.token for node in self.nodes() if node.token]

    def __str__(self) -> str:
        """`[w:de s:boot]+F` has a weak and a strong daughter, and is in focus."""
        parts = [f"{'s' if place == self.strong else 'w'}:{own}" for place, own in enumerate(self.daughters)]
        return (self.token.word.text if self.token else f"[{' '.join(parts)}]") + "+F" * self.has_focus


def metrical_tree(phrase: Sequence[Token]) -> Node:
    """The tree over the words of one prosodic phrase, which as a whole is in focus."""
    inside = set(phrase)
    first, *others = (token for token in phrase if token.head not in inside)
    tree = _constituent(first, inside)
    for head in others:
        is_weak = head.is_particle and head.head is not None and not _is_strong_after(head, head.head)
        tree = Node(daughters=(tree, _constituent(head, inside)), strong=0 if is_weak else 1)
    tree.has_focus = True
    return tree


def _constituent(head: Token, inside: set[Token]) -> Node:
    """A head's dependents join it from the inside out. The result is in focus if it is a major phrase."""
    dependents = [child for child in head.children if child in inside]
    node, is_bare = Node(head), True
    for child in (child for child in reversed(dependents) if child.index < head.index):
        is_strong = head.is_verb and is_bare and (child.is_particle or _is_argument(child, head))
        # The *ferry terminal.
        is_compound = is_bare and child.rel == "compound" and child.pos == head.pos == "NOUN"
        node = Node(
            daughters=(_constituent(child, inside), node), strong=0 if is_strong or is_compound else 1
        )
        is_bare = is_bare and (_is_functor(child) or child.is_particle)
    for child in (child for child in dependents if child.index > head.index):
        node.has_focus = _is_major(head) and not (
            head.pos == child.pos == "PROPN" and child.rel.startswith(_PARTS_OF_A_NAME)
        )
        node = Node(daughters=(node, _constituent(child, inside)), strong=int(_is_strong_after(child, head)))
    node.has_focus = _is_major(head)
    return node


def _is_functor(token: Token) -> bool:
    return token.rel.startswith(_FUNCTORS)


def _is_major(head: Token) -> bool:
    """A noun phrase, an adjective phrase or an adverb phrase. A verb has an accent only by way of its clause."""
    is_participle = head.pos == "ADJ" and head.rel == "acl"  # De door *Anna gekochte *fiets.
    return not (head.is_verb or head.is_particle or is_participle)


def _is_argument(dependent: Token, verb: Token) -> bool:
    """Een *brief geschreven, but: de hele *middag *getekend. Before a final verb, the classifier decides."""
    if verb.condition is not None:
        return verb.condition < 0.5 and not _is_functor(dependent)
    return dependent.rel in _ARGUMENTS and not verb.finite


def _is_strong_after(dependent: Token, head: Token) -> bool:
    """Hij nam de *telefoon op, but: hij stond om zeven *uur *op."""
    if dependent.is_particle:
        return (head.condition or 0) >= 0.5 or dependent.index == head.index + 1
    return head.is_verb or not _is_functor(dependent)
