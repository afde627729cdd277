"""Where the words of a user's own SSML lie in its tree: the reader finds that, and the writer adds marks there."""

from dataclasses import dataclass
from typing import Any

from .document import USUAL_DELIVERY, Boundary, Delivery, Word

XML_LANG = "{http://www.w3.org/XML/1998/namespace}lang"
NAMESPACE = "http://www.w3.org/2001/10/synthesis"
# Services take these prefixes without a declaration, which XML does not allow.
VENDOR_DECLARATION = ' xmlns:{0}="urn:eclipse-ssml:undeclared:{0}"'


@dataclass(frozen=True)
class Setting:
    """What the elements around some text say of it."""

    sealed_in: Any = None
    """The enclosing element that allows no markup inside it, such as <say-as>, if there is one."""
    shaped: bool = False
    """Whether the user has set its emphasis or pitch."""
    delivery: Delivery = USUAL_DELIVERY


@dataclass(eq=False)
class Slot:
    """A run of text in the tree: an element's own text, or its tail."""

    element: Any
    is_tail: bool
    text: str
    setting: Setting
    start: int


@dataclass
class PlacedWord:
    """A word with the slots in which it starts and ends, and the marks that the user has given it."""

    word: Word
    first: Slot
    last: Slot
    start: int
    """`start` counts in the text of `first`, and `end` in the text of `last`."""
    end: int
    own_accent: bool | None = None
    own_boundary: Boundary | None = None
    ends_sentence: bool = False


@dataclass
class PlacedWords:
    root: Any
    places: list[PlacedWord]
    undeclared: list[str]
    """The vendors' prefixes that the document uses without declaring them."""
    has_declaration: bool
