"""Foreign words, said as in their own language but with our sounds. `nl/loans.toml` explains the settings."""

import re
from collections.abc import Callable

from eclipse_ssml.languages import Language, fold, get_language

from .regions import Region, rewritten

_LETTER_AND_WORD = re.compile(r"\w-\w{3,}")
_COMMONER_BY = 3
"""In the vocabulary's steps, of which ten make a word ten times as common."""


def borrowed(text: str, region: Region, look_up: Callable[[str, str], str | None]) -> str | None:
    """A name, or the likes of e-mail. `look_up` gives the sounds of a word in the region that it is given first."""
    if not (settings := region.language.data("loans")):
        return None
    rewrites = [*settings["rewrites"], *settings.get("regions", {}).get(region.tag, ())]
    if _LETTER_AND_WORD.fullmatch(text):
        rewrites = [*settings.get("after_letter", ()), *rewrites]
    elif not _is_foreign_name(text, region.language):
        return None
    ipa = look_up(settings["lender"], fold(text))
    return ipa and rewritten(ipa, rewrites)


def name_prefix(text: str, region: Region) -> tuple[str, str] | None:
    """The sounds of a start such as Mc, which eSpeak NG would spell out, and the rest of the name."""
    for prefix, ipa in region.language.data("loans").get("prefixes", {}).items():
        if text.startswith(prefix):
            return ipa, text.removeprefix(prefix)
    return None


def _is_foreign_name(text: str, language: Language) -> bool:
    """The lender's dictionary has our own names too, but those are rarer there than here."""
    settings, form = language.data("loans"), fold(text).removesuffix("'s")
    if text.isupper() or not text[0].isupper() or re.search(settings["own"], form):
        return False
    lender = get_language(settings["lender"])
    theirs, ours = (own.vocabulary.get(form, (0, ""))[0] for own in (lender, language))
    return theirs >= ours + (0 if re.search(settings["foreign"], form) else _COMMONER_BY)
