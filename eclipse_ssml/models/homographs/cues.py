"""What the classifier sees of the words around a homograph. Each cue is a string, and its hash finds its weights."""

import re
from collections.abc import Sequence
from zlib import crc32

from eclipse_ssml.document import Word
from eclipse_ssml.languages import Language, fold

REACH = 10
"""How many words it sees on each side."""
_PLAIN = str.maketrans("“”„«»‘’'–―[]!;", '""""""""——().,', " *_")
_EDGE = ("|", "|")
_VERBS = ("VERB", "AUX")

Token = tuple[str, str]
"""A form, or a punctuation mark, and its usual tag."""


class Surroundings:
    """The tokens on both sides of the part `form` of a word, the nearest first."""

    def __init__(self, words: Sequence[Word], index: int, form: str, language: Language) -> None:
        self._vocabulary = language.vocabulary
        word = words[index]
        head, _, tail = fold(word.text).partition(form)
        text = word.text[len(head) :]
        self._shape = "AA" if text.isupper() else "Aa" if text[:1].isupper() else "a"
        self._left = self._part(head) + _mark(word.before[-1:])
        for other in reversed(words[max(0, index - REACH) : index]):
            self._left += self._tokens(other)[::-1]
        self._right = self._part(tail) + _mark(word.after[:1])
        for other in words[index + 1 : index + 1 + REACH]:
            self._right += self._tokens(other)
        self._capitals = "".join(
            "A" if w.text[:1].isupper() else "a" for w in words[max(0, index - 1) : index + 2]
        )
        self._left += [_EDGE] * 3
        self._right += [_EDGE] * 3
        self._opens = self._left[0][0] in '|."'

    def grammar(self) -> list[int]:
        """The cues to a word's class, whichever word it is."""
        (l1, tl1), (l2, tl2), (l3, tl3) = self._left[:3]
        (r1, tr1), (r2, tr2), (_, tr3) = self._right[:3]
        core, tag = next(t for t in self._left if t[1] != "ADV")
        before = [form for form, tag in self._left if tag.startswith(_VERBS)] + ["", ""]
        after = next((form for form, tag in self._right if tag.startswith(_VERBS)), "")
        verb_near = any(tag.endswith("Fin") for _, tag in self._left[:4])
        return _hashes(
            f"shape {self._shape} {self._capitals} {self._opens}\nl1 {l1}\nl2 {l2}\nl3 {l3}\nr1 {r1}\nr2 {r2}\n"
            f"l21 {l2} {l1}\nr12 {r1} {r2}\nl1r1 {l1} {r1}\ntl1 {tl1}\ntr1 {tr1}\ntl21 {tl2} {tl1}\n"
            f"tr12 {tr1} {tr2}\ntl1r1 {tl1} {tr1}\ntl321 {tl3} {tl2} {tl1}\ntr123 {tr1} {tr2} {tr3}\n"
            f"l1tr1 {l1} {tr1}\ntl1 r1 {tl1} {r1}\ntl2 l1 {tl2} {l1}\nl2 tl1 {l2} {tl1}\nr1 tr2 {r1} {tr2}\n"
            f"tl21r1 {tl2} {tl1} {tr1}\nel1 {l1[-2:]} {tl1}\ner1 {r1[-2:]} {tr1}\nel2 {l2[-2:]} {tl2} {tl1}\n"
            f"ends {l1[-1:] == 's'} {tl1} {tr1} {verb_near}\ncore {core}\ncore tag {tag} {core[-1:] == 's'} {tr1}\n"
            f"verb {before[0]}\nverb l1 {before[0][-2:]} {l1}\nverb end {before[0][-2:]}\nverb tl1 {before[0]} {tl1}\n"
            f"verb2 {before[1][-3:]}\nnext {after}\nnext end {after[-2:]}"
        )

    def company(self) -> list[int]:
        """The cues whose meaning differs from one homograph to another."""
        (l1, tl1), (l2, tl2) = self._left[:2]
        (r1, tr1), (r2, tr2) = self._right[:2]
        topics = {
            form[:5]
            for form, tag in self._left + self._right
            if tag[:3] in "NOU PRO VER ADJ" and len(form) > 2
        }
        return _hashes(
            f"shape {self._shape}\nstart {self._shape} {self._opens}\nl1 {l1}\nl2 {l2}\nr1 {r1}\nr2 {r2}\n"
            f"l21 {l2} {l1}\nr12 {r1} {r2}\ntl1 {tl1}\ntr1 {tr1}\ntl21 {tl2} {tl1}\nr1 tr2 {r1} {tr2}\n"
            f"tl1 r1 tr2 {tl1} {r1} {tr2}\nl1 r1 tr2 {l1} {r1} {tr2}\ncapitals {self._capitals}\n"
            + "\n".join(topics)
        )

    def _tokens(self, word: Word) -> list[Token]:
        token = self._token(word.text)
        if word.before or word.after:
            return [*_mark(word.before[-1:]), token, *_mark(word.after[:1])]
        return [token]

    def _token(self, text: str) -> Token:
        form = fold(text)
        if entry := self._vocabulary.get(form):
            return form, entry[1] if "'" not in form else entry[1] + form[form.index("'") :]
        if form[:1].isdigit():
            return "0", "NUM"
        return form, "PROPN" if text[:1].isupper() and "'" not in form else "?" + form[-2:]

    def _part(self, rest: str) -> list[Token]:
        """The other part of a compound or a possessive."""
        return [(rest, "-" if re.search(r"\w\w", rest) else rest)] if rest else []


def _mark(mark: str) -> list[Token]:
    plain = mark.translate(_PLAIN)
    return [(plain, plain)] if plain else []


def _hashes(cues: str) -> list[int]:
    return list(map(crc32, cues.encode(errors="replace").split(b"\n")))
