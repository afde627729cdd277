"""A formula in TeX as the plain text that the spoken forms read, or as its name if a listener could not follow it."""

import re
import unicodedata

from eclipse_ssml.languages import Language

_TOKEN = (
    r"(?s)\\(?:text\w*|mbox|mathrm|operatorname)\s*\{[^{}\\^_]*\}|\\(?:begin|end)\{[^{}]*\}|\\[a-zA-Z]+|\\."
    r"|\d+(?:(?:[.,]|\{,\})\d+)*|[a-z]{4,}|\S"
)
_LAYOUT = (
    r"[&~]|\\(?:[\s,;:!]|left|right|[bB]igg?[lr]?|q?quad"
    r"|\w+style|math[a-z]+|boxed|text[a-z]*|bm|boldsymbol|limits)"
)
_SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
_SAME = {
    "-": "−",
    "*": "×",
    "·": "×",
    "⋅": "×",
    "\\cdot": "×",
    "\\times": "×",
    "\\div": "÷",
    "\\%": "%",
    "\\$": "$",
    "\\\\": ";",
    "\\le": "≤",
    "\\leq": "≤",
    "\\ge": "≥",
    "\\geq": "≥",
    "\\ne": "≠",
    "\\neq": "≠",
    "\\lt": "<",
    "\\gt": ">",
    "\\approx": "≈",
    "\\pm": "±",
    "\\infty": "∞",
    "\\to": "→",
    "\\rightarrow": "→",
    "\\in": "∈",
    "\\sum": "∑",
    "\\prod": "∏",
    "\\int": "∫",
    "\\partial": "∂",
    "\\dots": "…",
    "\\ldots": "…",
    "\\cdots": "…",
    "\\circ": "°",
    "′": "'",
}
_LEFT_TO_SPOKEN_FORMS = "+=×÷−%°$…,;:."
_MOST_TERMS, _DEEPEST = 20, 30


def read_formula(tex: str, language: Language) -> str:
    if not (data := language.data("asides")):
        return tex
    formula = _Formula(tex, data["in_formulas"], language.function_words)
    said = re.sub(r" (?=[,;:.%°])|(?<=\$) ", "", " ".join(formula.terms(0)))
    if language.verbatim or (formula.is_simple and len(said.split()) <= 2 * _MOST_TERMS):
        return said
    return str(data["names"]["formula"]) + re.search(r"[.,;]?\Z", said)[0]  # type: ignore[index]


class _Formula:
    def __init__(self, tex: str, words: dict[str, str], function_words: frozenset[str]) -> None:
        tokens = [
            _SAME.get(token, token) for token in re.findall(_TOKEN, tex) if not re.fullmatch(_LAYOUT, token)
        ]
        # The variable a is not the article.
        tokens = [token.upper() if len(token) == 1 and token in function_words else token for token in tokens]
        self._tokens, self._words = tokens[::-1], words
        self.is_simple = sum(token not in "{}^_" for token in tokens) <= _MOST_TERMS

    def terms(self, depth: int, closer: str = "") -> list[str]:
        terms: list[str] = []
        while self._tokens and (token := self._tokens.pop()) != closer:
            if token == "^" and terms:
                terms[-1] += self._power(terms[-1], self._argument(depth))
            elif token == "_" and terms:
                terms[-1] += f" {self._argument(depth)}"
            elif token == "(" and terms and terms[-1] in ("f", "g", "h", "P", "O") and depth < _DEEPEST:
                terms[-1] += f" {self._words['of']} {self._as_one(self.terms(depth + 1, ')'), is_hard=False)}"
            elif term := self._term(token, depth):
                terms.append(term)
        return terms

    def _term(self, token: str, depth: int) -> str:
        words = self._words
        if depth >= _DEEPEST or token.startswith(("\\begin", "\\end")):
            self.is_simple = False
            return token if token.isalnum() else ""
        if token == "{":
            return " ".join(self.terms(depth + 1, "}"))
        if token in ("\\frac", "\\dfrac", "\\tfrac"):
            above, below = self._argument(depth), self._argument(depth)
            is_common = (above + below).isdecimal() and len(above) == len(below) == 1 and above < below
            return f"{above}/{below}" if is_common else f"{above} {words['/']} {below}"
        if token == "\\sqrt":
            if self._tokens[-1:] != ["["]:
                return f"{words['√']} {self._argument(depth)}"
            degree = " ".join(self.terms(depth + 1, "]")[1:])
            return words["root"].format(degree, self._argument(depth))
        if token[0].isdigit():
            return token.replace("{,}", ",")
        if token[0] == "\\" and token.endswith("}") and "{" in token:
            return token[token.index("{") + 1 : -1].strip()
        name = token.removeprefix("\\")
        self.is_simple &= name not in ("∑", "∏", "∫", "lim", "|")
        if said := words.get(name) or (token != name and _greek(name)):
            return said
        self.is_simple &= token.isalnum() or token in _LEFT_TO_SPOKEN_FORMS
        return "" if token in "}^_" else name

    def _argument(self, depth: int) -> str:
        token = self._tokens.pop() if self._tokens else "}"
        if token == "{" and depth < _DEEPEST:
            return self._as_one(self.terms(depth + 1, "}"), is_hard=True)
        return self._term(token, depth + 1)

    def _as_one(self, terms: list[str], is_hard: bool) -> str:
        """A sum needs brackets, or a listener cannot tell where it ends."""
        if not any(term in ("+", "−", "=", self._words["±"]) for term in terms[1:]):
            return " ".join(terms)
        self.is_simple &= not is_hard
        return " ".join([self._words["("], *terms, self._words[")"]])

    def _power(self, base: str, exponent: str) -> str:
        if exponent == "°":
            return exponent
        if exponent in ("2", "3"):
            is_short = re.fullmatch(r"[a-z]|\d+", base)
            return exponent.translate(_SUPERSCRIPTS) if is_short else f" {self._words['^' + exponent]}"
        return f" {self._words['^']} {exponent}"


def _greek(name: str) -> str:
    """TeX names the Greek letters as Unicode does, but for one spelling."""
    letter = name.removeprefix("var").upper().replace("LAMBDA", "LAMDA")
    try:
        return unicodedata.lookup(f"GREEK SMALL LETTER {letter}")
    except KeyError:
        return ""
