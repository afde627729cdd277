import pytest

from eclipse_ssml import Frontend
from eclipse_ssml.reading.lexicon_files import parse_lexicon


def analysed(lexicon, text):
    lexicon = parse_lexicon(lexicon) if isinstance(lexicon, str) else lexicon
    return Frontend("en", "punctuation", lexicon=lexicon).analyse(text)


def said(lexicon, text):
    return " ".join(word.spoken or word.text for word in analysed(lexicon, text).words)


def pls(**aliases):
    lexemes = (
        f"<lexeme><grapheme>{form}</grapheme><alias>{alias}</alias></lexeme>"
        for form, alias in aliases.items()
    )
    return f"<lexicon>{''.join(lexemes)}</lexicon>"


@pytest.mark.parametrize(
    ("lexicon", "text", "expected"),
    [
        ("WHO say Health", "Who told the WHO who left?", "Who told the Health who left"),
        ("WHO say Health", "The WHO’s head, who's here", "The Health's head who's here"),
        ("WHO's say Healths", "The WHO's head, who's here", "The Healths head who's here"),
        ("WHO say Health\nwho say hoo", "Who told the WHO who left?", "hoo told the Health hoo left"),
        ("US abbreviation States", "Tell us of the US today", "Tell us of the States today"),
        ("U.S. abbreviation States", "The U.S. Army came", "The States Army came"),
        ("NEW YORK say Gotham City", "NEW YORK or New York", "Gotham City or New York"),
        ("Texel say Tessel", "On texel, Texel or TEXEL", "On Tessel Tessel or Tessel"),
        (pls(Polish="Poalish"), "They polish Polish shoes", "They polish Poalish shoes"),
        (pls(polish="pollish"), "Polish the Polish polish", "pollish the Polish pollish"),
        (pls(polish="pollish", Polish="Poalish"), "Polish men polish", "Poalish men pollish"),
        (pls(WHO="Health"), "Who told the WHO who left?", "Who told the Health who left"),
    ],
)
def test_which_spellings_an_entry_matches(lexicon, text, expected):
    assert said(lexicon, text) == expected


def test_accents_go_by_case_too():
    words = analysed("US never\nus always", "Give us the US").words
    assert (bool(words[1].accent), bool(words[3].accent)) == (True, False)


def test_an_abbreviation_in_capitals_lets_the_ordinary_word_end_a_sentence():
    assert len(analysed("US abbreviation States", "They told us. Smith left.").sentences) == 2
    assert len(analysed("INSP. abbreviation inspector", "ASK INSP. SMITH NOW.").sentences) == 1


def test_the_later_lexicon_wins_except_over_capitals():
    merged = parse_lexicon(pls(Texel="Teksel", WHO="Health")) | parse_lexicon("texel say Tessel\nwho say hoo")
    assert said(merged, "On Texel the WHO asks who") == "On Tessel the Health asks hoo"
