import pytest

from eclipse_ssml.apps.studio.lexicons import as_typed, finished, merge_lexicons, respelled, said_for
from eclipse_ssml.errors import EclipseError
from eclipse_ssml.reading.lexicon_files import parse_lexicon


@pytest.mark.parametrize(
    ("base", "mine", "theirs", "merged"),
    [
        ("", "a say b", "c say d", "c say d\na say b\n"),
        ("", "a say b", "a say b", "a say b\n"),
        ("a say b", "a ipa x", "a say c\na never", "a ipa x\na never\n"),
        ("a say b\nc never", "c never", "a say b\nc always", "c always\n"),
        ("a say b", "", "a say c", "a say c\n"),
        ("# x\n\na s", "# x\n\na say b", "# x\n\na s\n\nd never", "# x\n\n\nd never\na say b\n"),
    ],
)
def test_lexicons_merge_by_word(base, mine, theirs, merged):
    assert merge_lexicons(base, mine, theirs) == merged


def test_unfinished_lines_are_kept_but_not_used():
    text = "a always\nb sa\na never\nc say d\n"
    usable, unfinished = finished(text)
    assert unfinished == ["b sa", "a never"] and as_typed(usable) == text
    assert parse_lexicon(usable) == parse_lexicon("a always\nc say d")


def test_a_word_has_one_respelling():
    text = respelled("Texel say Teksel\nTexel always", "Texel", "/ˈtɛsəl/")
    assert text == "Texel always\nTexel ipa ˈtɛsəl\n" and said_for(text, "texel") == "/ˈtɛsəl/"
    assert respelled(text, "Texel", "") == "Texel always\n"
    with pytest.raises(EclipseError, match="cannot hold"):
        respelled(text, "a=b", "c")
