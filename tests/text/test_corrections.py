import pytest
from random_books import RandomBook

import eclipse_ssml
from eclipse_ssml.errors import EclipseError
from eclipse_ssml.text.corrections import Corrections, tokens_of
from eclipse_ssml.text.rewrites import merge_texts

ACCENT = {"accent": "pointed"}


def tokens(text):
    return ["\n" * (not place) + word for line in text.split("|") for place, word in enumerate(line.split())]


def starred(text):
    """The stars in a text are its corrections, and a bar ends a paragraph."""
    at = {place: ACCENT for place, word in enumerate(tokens(text)) if "*" in word}
    return Corrections(tokens(text.replace("*", "")), at)


@pytest.mark.parametrize(
    "versions",
    [
        ["Hij kwam. | Nee, *zei ze. | Weg.", "Nee, zei ze. | Hij kwam. | Nee, *zei ze. | Weg."],
        [
            "Hij kwam thuis in de nacht. | Nee, *zei ze.",
            "Hij kwam thuis in de nacht. | Nee, zei hij. | Nee, *zei ze.",
        ],
        ["Hij kwam. | Nee, *zei ze.", "Hij kwam. | Nee, zei ze. | Nee, *zei ze."],
        ["Hij kwam. | *Ja.", "Hij kwam. | *Ja. | Hij ging. | Ja."],
        ["De *veerbot vaart. | Het waait hard vandaag.", "Het waait hard vandaag. | De *veerboot vaart."],
        [
            "Nou, zei Mary. *Ga weg! | Zo.",
            "Zo.",
            "Zo. | Ga weg! riep de kok.",
            "Nou, zei Mary. *Ga weg! | Zo. | Ga weg! riep de kok.",
        ],
        ["Goed *zoo.", "Goed *zo!"],
        ["*Vetrek | Het waait.", "*Vertrek | Het waait."],
        ["De boot vaart *niet, want het *waait hard.", "De boot vaart *niet. | Het *waait hard."],
        ["De *boot vaart. Het waait.", "De auto vaart. Het waait.", "De *boot vaart. Het waait."],
        ["*Ja. | Hij kwam. | Ja.", "Hij kwam. | Ja.", "*Ja. | Hij kwam. | Ja."],
        ["Ja. | Hij kwam. | *Ja. | Hij ging. | Ja.", "", "Iets.", "Ja. | Hij kwam. | *Ja. | Hij ging. | Ja."],
        ["Eerst dit. *De man liep naar het station.", "Eerst dit. De zon stond al hoog boven zee."],
    ],
)
def test_a_correction_stays_on_its_own_word(versions):
    corrections = starred(versions[0])
    count = len(corrections.at)
    for expected in map(starred, versions[1:]):
        corrections = corrections.follow(expected.words)
        assert corrections.at == expected.at
        assert len(corrections.aside) == count - len(expected.at)


@pytest.mark.parametrize("seed", range(60))
def test_corrections_follow_random_edits(seed):
    book = RandomBook(seed)

    def words():
        return ["\n" * (not place) + own.written for line in book.lines for place, own in enumerate(line)]

    for number, token in enumerate(book.random.sample(book.tokens, 40)):
        token.correction = {"number": number}

    def expected():
        return {place: own.correction for place, own in enumerate(book.tokens) if own.correction}

    corrections = Corrections(words(), expected())
    for _ in range(25):
        edit = book.edit()
        corrections = corrections.follow(words())
        assert corrections.at == expected(), edit
        assert len(corrections.at) + len(corrections.aside) == 40


def test_one_that_is_aside_is_named():
    (aside,) = (
        starred("De boot naar *Texel vaart vandaag niet.").follow(tokens("De boot vaart vandaag niet.")).aside
    )
    assert aside.name == "“Texel” in “boot naar Texel vaart vandaag”"


def test_two_sides_merge_mark_by_mark():
    base = starred("De *boot vaart *niet.")
    theirs = Corrections(tokens("Kijk. De boot vaart niet."), {2: ACCENT, 3: {"boundary": "weak"}, 4: ACCENT})
    mine = Corrections(base.words, {1: ACCENT, 2: {"accent": None}})
    merged = theirs.with_changes(base, mine)
    assert merged.at == {2: ACCENT, 3: {"boundary": "weak", "accent": None}}
    assert merged.with_changes(base, mine) == merged


def test_a_correction_outranks_the_author_and_the_model_works_around_it():
    frontend = eclipse_ssml.Frontend("nl", "fast", explain=True)
    document = frontend.analyse('<speak>De <emphasis>boot</emphasis><break time="2s"/> vaart.</speak>')
    Corrections(tokens_of(document.paragraphs), {1: {"accent": None, "boundary": "none"}}).mark(
        document.paragraphs, frontend.mark
    )
    _, boot, vaart = document.words
    assert (boot.accent, boot.pause_at(1), "your_correction" in boot.why) == (None, 0, True)
    assert vaart.accent


@pytest.mark.parametrize(
    "at", [{"9": ACCENT}, {"0": {"accent": "loud"}}, {"0": {"tone": "rise"}}, {"x": ACCENT}, []]
)
def test_stored_corrections_are_checked(at):
    with pytest.raises(EclipseError):
        Corrections.from_json({"words": ["Ja"], "at": at, "aside": []})


@pytest.mark.parametrize(
    ("mine", "theirs", "merged"),
    [
        (
            "De grote boot vart.\n\nHet waait.",
            "De boot vart.\n\nHet waait hard.",
            "De grote boot vart.\n\nHet waait hard.",
        ),
        (
            "De grote boot vart.\n\nHet waait.",
            "De grote boot vart.\n\nHet waait!",
            "De grote boot vart.\n\nHet waait!",
        ),
        ("De boot vaart.\n\nHet waait.", "De boot vart!\n\nHet waait.", "De boot vaart!\n\nHet waait."),
        ("De pont vart.\n\nHet waait.", "Het waait.\n\nDe boot vart.", "Het waait.\n\nDe pont vart."),
        ("De boot vart.\n\nHet waait erg.", "De boot vart.", "De boot vart.\n\nwaait erg."),
    ],
)
def test_two_edits_of_a_text_merge_word_by_word(mine, theirs, merged):
    assert merge_texts("De boot vart.\n\nHet waait.", mine, theirs) == merged
