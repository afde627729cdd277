"""The signs that the fonts Symbol and Wingdings show in the place of letters."""

_SYMBOL = dict(enumerate(" !∀#∃%&∋()∗+,−./0123456789:;<=>?≅ΑΒΧΔΕΦΓΗΙϑΚΛΜΝΟΠΘΡΣΤΥςΩΞΨΖ[∴]⊥_‾", 0x20))
_SYMBOL |= dict(enumerate("αβχδεφγηιϕκλμνοπθρστυϖωξψζ{|}∼", 0x61))
_SYMBOL |= dict(enumerate("€ϒ′≤⁄∞ƒ♣♦♥♠↔←↑→↓°±″≥×∝∂•÷≠≡≈…", 0xA0))
_SYMBOL |= dict(enumerate("ℵℑℜ℘⊗⊕∅∩∪⊃⊇⊄⊂⊆∈∉∠∇®©™∏√⋅¬∧∨⇔⇐⇑⇒⇓◊⟨®©™∑", 0xC0)) | {0xF1: "⟩", 0xF2: "∫"}
_WINGDINGS = dict.fromkeys(range(0x20, 0x100), " ")
_WINGDINGS |= {0xDF: "←", 0xE0: "→", 0xE7: "←", 0xE8: "→", 0xFB: "✗", 0xFC: "✓", 0xFD: "☒", 0xFE: "☑"}
_PRIVATE = 0xF000
_TABLES = {
    font: signs | {_PRIVATE + code: sign for code, sign in signs.items()}
    for font, signs in (("symbol", _SYMBOL), ("wingdings", _WINGDINGS))
}


def as_shown(text: str, font: str) -> str:
    """A file holds such a sign as a letter, or as that letter's code in Unicode's private area."""
    table = _TABLES.get(font.lower().rstrip("0123456789"))
    return text.translate(table) if table else text
