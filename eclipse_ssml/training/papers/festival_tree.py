"""A `cart` model as Festival's own kind of phrasing tree."""

from eclipse_ssml.models.papers.cart import Cart, questions
from eclipse_ssml.speech.scheme import scheme

_PATHS = {-2: "pp.", -1: "p.", 0: "", 1: "n.", 2: "nn."}
_FEATURES = {"tag": "pos", "punctuation": "R:Token.parent.punc"}


def write_festival_tree(model: Cart) -> str:
    """A `phrase_cart_tree` over each word's `pos`, which must hold our tags, and its token's `punc`."""
    asked = list(questions(model.encoder, model.groups))

    def write(node: int, depth: int) -> str:
        no, yes = model.tree.children[node]
        if no == node:
            return "((B))" if model.tree.value[node] >= 0.5 else "((NB))"
        slot, values = asked[model.tree.feature[node]]
        name, offset = model.encoder.slots[slot]
        question = f"{_PATHS[offset]}{_FEATURES[name]} in {scheme(values)}"
        branches = write(yes, depth + 1), write(no, depth + 1)
        return (
            branches[0]
            if branches[0] == branches[1]
            else f"\n{' ' * depth}".join([f"(({question})", *branches]) + ")"
        )

    tree = f"((n.name is 0) ((BB))\n {write(0, 2)})"
    return f"(set! phrase_cart_tree\n'{tree})\n(Parameter.set 'Phrase_Method 'cart_tree)\n"
