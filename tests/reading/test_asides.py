"""Lists, reasoning, emoji, code, formulas and foreign scripts."""

from functools import cache

import pytest
from hypothesis import given
from hypothesis import strategies as st

from eclipse_ssml import Frontend, analyse, to_ssml
from eclipse_ssml.reading.lexicon_files import parse_lexicon
from eclipse_ssml.text.asides import parts_of
from eclipse_ssml.writing import Output

TYPED = ["text", "markdown"]


@cache
def frontend(lang="en", verbatim=False):
    return Frontend(lang, "punctuation", verbatim=verbatim)


def said(text, format="text", lang="en", verbatim=False):
    return " ".join(Output("spoken").text(frontend(lang, verbatim).analyse(text, format=format)).split())


@pytest.mark.parametrize(
    "html, expected",
    [
        ("<ol><li>Cut.<li><p><b>Fold</b> it.</p></ol>", "one. Cut. two. Fold it."),
        ('<ol start="7"><li>Cut<li value="20">Fold<li>Glue</ol>', "seven. Cut twenty. Fold twenty-one. Glue"),
        ("<ol reversed><li>Cut<li>Fold</ol>", "two. Cut one. Fold"),
        (
            '<ol type="i" start="x"><li>Cut<ol type="a"><li>Top<li>Side</ol><li>Fold</ol>',
            "one. Cut A: Top B: Side two. Fold",
        ),
        ("<ol><li>Cut<ul><li>Top</ul><li></li><li>Glue</ol><p>Done", "one. Cut Top three. Glue Done"),
        ('<ol style="list-style: none"><li>Cut</ol>', "Cut"),
        ("<ol><li>1. Cut</ol>", "one. Cut"),
    ],
)
def test_an_ordered_list_keeps_its_numbers(html, expected):
    assert said(html, "html") == expected


def test_a_markdown_lists_numbers_point_at_the_typed_ones():
    text = "Take:\n\n3. 3 eggs\n3. `salt`\n   1) fine\n"
    words = frontend().analyse(text, format="markdown").words
    assert [word.text for word in words] == ["Take", "3", "3", "eggs", "4", "salt", "1", "fine"]
    assert [word.start for word in words] == [0, 7, 10, 12, 17, 21, 30, 33]


@pytest.mark.parametrize("format", TYPED)
@pytest.mark.parametrize(
    "text, expected",
    [
        ("<think>Hm.\n\nMaybe.</think>It rains.", "It rains."),
        ("Well.\n<thinking>\nHm, never closed.", "Well."),
        ("The user asks.\nSo I answer.\n</think>\n\nIt rains.", "It rains."),
        ("Run:\n```sh\nls </think>\n```\nThen `cd` there.", "Run: Code block. Then cd there."),
        ("Run:\r\n````\r\n```\r\nls\r\n````\r\nDone.", "Run: Code block. Done."),
        (
            "```{code} sh\nls\n```\nThen:\n```sh\nls\n```sh\nls\n```\nDone.",
            "Code block. Then: Code block. Done.",
        ),
        ("Sent 👍🏽 to 🇵🇹 the 👩‍👩‍👧 team #️⃣ ❤️!", "Sent to the team!"),
        ("Well done 🎉 Now rest.", "Well done. Now rest."),
        ("1️⃣ Cut", "one. Cut"),
        ("🎉🎉", ""),
        (r"So $x^2$ and \(\frac{1}{2}\) meet.", "So x squared and one half meet."),
        ("Then $$E = mc^2$$ holds.", "Then E equals m c squared holds."),
        (r"Take \[\sum_{i=1}^n \frac{a+b}{c}\] here.", "Take formula here."),
        (r"If $\theta \le \pi$, turn by δ.", "If theta is at most pi, turn by delta."),
        ("We met in Москва, not in 東京.", "We met in Moskva, not in foreign text."),
    ],
)
def test_what_is_no_prose(text, expected, format):
    assert said(text, format) == expected


@pytest.mark.parametrize(
    "text",
    [
        "It is $5 and $10, or $5-$10, or $5/$6.",
        "Pay 5$ or 6$, US$ 4 or R$ 20, or $20 to 30$.",
        "Prices: $$ for lunch and $$$ at night.",
        "Set $HOME/$USER and `$x$`.",
        r"See \[1\].",
        "Put a <think> tag first.",
        "Write `</think>` to end it.",
        "One.\n~~~\nTwo.",
    ],
)
def test_prose_that_only_looks_like_more(text):
    assert {part.kind.name for part in parts_of(text)} == {"PROSE"}


def test_signs_that_mean_something_stay():
    assert [word.text for word in frontend().analyse("© ™ ° → ✓ ♭").words] == list("©™°→✓♭")


def test_an_emoji_takes_neither_the_accent_nor_the_boundary():
    fast = Frontend("en", "fast")
    assert fast.analyse("We won the cup 🏆.").words == fast.analyse("We won the cup.").words


@pytest.mark.parametrize(
    "lang, expected",
    [("nl", "Codeblok. formule"), ("pt", "Bloco de código. fórmula"), ("en", "Code block. formula")],
)
def test_names_are_in_the_texts_language(lang, expected):
    assert said("```\nx\n```\n$\\int f$", lang=lang) == expected


@pytest.mark.parametrize(
    "html, expected",
    [
        ("<pre>The tide is out;\nthe gulls (all) gone.</pre>", "The tide is out; the gulls (all) gone."),
        ("<pre>total = add(1, 2);</pre><pre><code>ls</code></pre>", "Code block. Code block."),
        ("<p>So <math><msqrt><mi>x</mi></msqrt></math>.<think>Hm.</think>", "So the square root of x."),
        (r"<p>So \(x^3\).", "So x cubed."),
        ("<table><tr><td>Fast 🚀<td>🍎</table>", "Fast red apple"),
    ],
)
def test_in_html(html, expected):
    assert said(html, "html") == expected


@pytest.mark.parametrize("format", TYPED)
def test_verbatim_reads_it_all(format):
    text = "<think>Hm.</think>\nGood 🍎\n\n```\nmake all\n```\n$\\int f$"
    assert said(text, format, verbatim=True) == "Hm. Good red apple make all the integral f"
    assert said("👍🏽", lang="nl", verbatim=True) == "duim omhoog"


def test_reasoning_does_not_decide_the_language():
    text = "<think>The user wants to know whether the light is on. I should say no.</think>Het licht is uit."
    for format in [*TYPED, "html"]:
        assert analyse(text, model="punctuation", format=format).language == "nl"


def test_sentences_in_another_script_are_skipped_with_one_warning(caplog):
    text = "It rains. 今日は雨です。Stay in.\n\nИдёт дождь в Paris."
    assert said(text) == "It rains. Stay in."
    assert caplog.text.count("are skipped") == 1
    assert [sentence.text for sentence in frontend().sentences(text)] == ["It rains.", "Stay in."]
    assert "Idyot" in said(text, verbatim=True)


def test_ssml_that_names_another_language_keeps_its_words():
    document = frontend().analyse('<speak>In <lang xml:lang="ja">東京</lang>.</speak>')
    assert [word.said for word in document.words] == ["In", "東京"]


def test_a_text_of_only_emoji_is_no_error():
    assert "<speak" in to_ssml(analyse("🎉 👍", model="punctuation"))


@pytest.mark.parametrize("format", [*TYPED, "html"])
def test_offsets_after_what_is_left_out(format):
    text = "<think>Hm.</think>\nGood 🍎 so $x^2$ it is"
    found = [text[word.start : word.end] for word in frontend().analyse(text, format=format).words]
    assert found == ["Good", "so", "$x^2$", "it", "is"]


def test_offsets_after_code_that_looks_like_markup():
    text = "```\n<size of it>\n```\n\nThe `<b>` size of it"
    found = [text[word.start : word.end] for word in frontend().analyse(text, format="markdown").words]
    assert found == ["<size of it>", "<size of it>", "The", "<b>", "size", "of", "it"]


BITS = ["<think>", "</think>", "```", "```py", "`", "$", "$$", "x^2", r"\(", r"\)", r"\[", r"\]", "\\", "5"]
BITS += ["\n", "\n\n", " ", " ", ". ", "Now", "go", "🎉", "❤️", "~"]


@given(st.lists(st.sampled_from(BITS), max_size=25), st.integers(1, 7), st.booleans())
def test_the_size_of_the_pieces_changes_no_word(bits, size, verbatim):
    text, own = "<think></think>" + "".join(bits), frontend("en", verbatim)
    pieces = [text[at : at + size] for at in range(0, len(text), size)]
    whole = own.analyse(text, format="text")
    assert list(own.stream(pieces, format="text")) == whole.paragraphs
    streamed = [word for sentence in own.sentences(pieces) for word in sentence.words]
    assert [(w.text.rstrip("."), w.start) for w in streamed] == [
        (w.text.rstrip("."), w.start) for w in whole.words
    ]


def test_a_price_does_not_hold_back_its_sentence():
    def pieces():
        yield from "It costs $5. That is all "
        raise AssertionError("the first sentence waited for more")

    assert next(frontend().sentences(pieces())).text == "It costs $5."


def test_a_lexicon_entry_covers_its_word_inside_a_hyphenated_one():
    lexicon = parse_lexicon(
        "version 2\nWHO say double you aitch oh\nUS say you-ess\nTexel ipa ˈtɛsəl\nown always"
    )
    text = "A WHO-led, US-based, who-knows Texel-route, own-made."
    words = Frontend("en", "punctuation", lexicon=lexicon).analyse(text).words
    assert [word.said for word in words[1:4]] == ["double you aitch oh led", "you-ess-based", "who-knows"]
    assert words[4].pronunciation.startswith("tˈɛsəl ") and words[4].pronunciation.endswith("t")
    assert words[5].accent_constraint.value
