import pytest
from support import marked

from eclipse_ssml import Boundary, Frontend, analyse

VERBS = [
    ("Mijn broer heeft de hele krant gelezen.", False),
    ("Mijn broer heeft de hele avond gelezen.", True),
    ("De kinderen hebben een liedje gezongen.", False),
    ("De kinderen hebben luidkeels gezongen.", True),
    ("Ze heeft op de bus gewacht.", False),
    ("Ze heeft tijdens de pauze gerookt.", True),
    ("Hij heeft het boek op de tafel gelegd.", False),
    ("Hij heeft in de keuken gezongen.", True),
    ("De boer heeft een schuur gebouwd.", False),
    ("De boer heeft zonder pauze gewerkt.", True),
    ("We hebben over de vakantie gepraat.", False),
    ("We hebben na het eten gewandeld.", True),
    ("Ze is naar Parijs verhuisd.", False),
    ("Ze is vorige week verhuisd.", True),
    ("De minister heeft aan het plan getwijfeld.", False),
    ("De minister heeft met tegenzin getekend.", True),
    ("Ik weet dat hij een fiets koopt.", False),
    ("Ik weet dat hij elke ochtend zwemt.", True),
    ("De hond heeft van de worst gegeten.", False),
    ("De hond heeft in de tuin geblaft.", True),
    ("Zij heeft naar de radio geluisterd.", False),
    ("Zij heeft met een potlood geschreven.", True),
    ("Opa heeft in Zwolle gewoond.", False),
    ("Opa heeft op het strand gedanst.", True),
    ("Hij nam de telefoon op.", False),
    ("Hij stond om zeven uur op.", True),
]


@pytest.mark.parametrize("model", ["eclipse", "best"])
def test_the_final_verb_has_an_accent_after_a_condition_only(model):
    wrong = [text for text, wanted in VERBS if bool(analyse(text, "nl", model).words[-1].accent) != wanted]
    assert len(wrong) <= 0.15 * len(VERBS), wrong


def test_explain_prints_the_metrical_tree():
    words = analyse("De boer heeft een schuur gebouwd.", "nl", "eclipse", explain=True).words
    (tree,) = (reason for word in words for reason in word.why if reason.startswith("tree:"))
    assert tree.count("[") == tree.count("]") > 1
    assert tree.index("boer") < tree.index("schuur") < tree.index("gebouwd")


@pytest.mark.parametrize("model", ["eclipse", "best"])
@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("De nieuwe directeur heeft gisteren de plannen", "van de gemeente uitvoerig besproken."),
        ("De buurman verkocht vorige week zijn huis", "met het rieten dak."),
        ("Mijn oudste zus las in de trein een boek", "over de Tweede Wereldoorlog."),
        ("De jonge agent zocht urenlang naar de sleutel", "van de achterdeur."),
        ("Het bestuur heeft na lang beraad de subsidie", "voor het zwembad ingetrokken."),
    ],
)
def test_no_break_before_a_noun_attached_phrase(model, before, after):
    assert analyse(f"{before} {after}", "nl", model).words[len(before.split()) - 1].boundary == Boundary.NONE


def test_explain_gives_the_classifiers_decisions():
    words = analyse(
        "De broer van Els heeft de soep tijdens de pauze opgewarmd.", "nl", "eclipse", explain=True
    ).words
    assert (words[2].attachment, words[7].attachment, words[-1].preceded_by) == ("noun", "verb", "condition")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("De bewoners van de bovenste etage krijgen een nieuwe lift.", "*etage / krijgen"),
        ("De les vervalt vandaag omdat de docent ziek is.", "// omdat"),
        ("Ze verkopen brood, kaas en fruit.", "*brood, / *kaas / en *fruit"),
        ("Het regent; we blijven thuis.", "; /// we"),
        ("Er komt een brug. De bouw van de brug duurt lang.", "*bouw van de brug"),
        (
            "Er komt een brug en een tunnel. Niet de brug maar de tunnel is duur.",
            "Niet de *brug // maar de *tunnel",
        ),
        ('"Het wordt laat", zei ze.', "// zei ze. ///"),
        ("We spraken met Anna Visser.", "Anna *Visser"),
        ("Dat is háár fiets.", "*háár"),
        ("Hij kocht drie dikke boeken.", "*drie dikke *boeken"),
    ],
)
def test_rules(text, expected):
    assert expected in marked(text)


def test_a_flat_hat_joins_related_accents_only():
    assert [w.accent for w in analyse("Er staat een harde wind.", "nl", "eclipse").words[-2:]] == [
        "flat-rise",
        "flat-fall",
    ]
    assert [w.accent for w in analyse("Ze heeft haastig geschreven.", "nl", "eclipse").words[-2:]] == [
        "pointed"
    ] * 2


def test_english():
    assert "// because" in marked("The lesson is cancelled today because the teacher has fallen ill.", "en")


def test_a_circle_of_heads_becomes_a_tree():
    (passage,) = Frontend("en", "eclipse").passages(
        [analyse("Boats of wood", "en", "pros").paragraphs], "score"
    )
    tree = passage.parsed[0].tree
    for token in tree.tokens:
        token.head, token.children = None, []
    tree.link([1, 2, 0])
    assert [token.head and token.head.index for token in tree.tokens] == [1, 2, None]
