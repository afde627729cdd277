import os
import shutil
import subprocess
import sys

from support import ROOT

from eclipse_ssml import Boundary, Constraint, Document, Frontend, Paragraph, Sentence, Word, analyse, to_json


def test_the_stages_are_named_and_in_order():
    assert list(Frontend("nl", "pros").stages) == [
        "read",
        "constrain",
        "analyse",
        "score",
        "decode",
        "flat hats",
        "explain",
        "direct speech",
        "tones and pauses",
        "senses",
        "spoken forms",
        "phonemes",
    ]


def test_a_constraint_on_the_document_wins_when_it_is_marked_again():
    frontend = Frontend("nl", "fast", explain=True)
    document = frontend.analyse("De boot vaart vandaag.")
    document.words[0].accent_constraint = Constraint(True, "editor")
    document.words[2].boundary_constraint = Constraint(Boundary.MEDIUM, "editor")
    frontend.mark(document.paragraphs)
    assert document.words[0].accent and document.words[0].why[-1] == "editor"
    assert document.words[2].boundary == Boundary.MEDIUM


def test_a_book_has_sections_and_kinds_and_survives_json():
    text = "Vooraf.\n\n# Een\n\nTekst.\n\n- punt\n\n## Twee\n\n| cel |\n|---|\n"
    document = analyse(text, "nl", "pros", format="markdown")
    assert [(section.title, len(section.paragraphs)) for section in document.sections] == [
        ("", 1),
        ("Een", 3),
        ("Twee", 2),
    ]
    assert [p.kind for p in document.paragraphs] == ["text", "heading", "text", "item", "heading", "cell"]
    document.title, document.author = "Titel", "Anoniem"
    document.words[0].spoken, document.words[1].pronunciation = "voor af", "ˈeːn"
    assert analyse(to_json(document), "nl", "pros", format="json") == document


def test_the_released_constructors_work_by_position():
    word = Word("ja", 0, 2, "", ".", None, Boundary.STRONG, 0.5, ("why",), "noun", "argument")
    document = Document("nl", [Paragraph([Sentence([word])], ("deel",))])
    assert (document.paragraphs[0].comments, document.words[0].preceded_by) == (("deel",), "argument")


def test_a_language_is_a_folder_of_data(tmp_path):
    shutil.copytree(
        ROOT / "eclipse_ssml", tmp_path / "eclipse_ssml", ignore=shutil.ignore_patterns("*.model")
    )
    languages = tmp_path / "eclipse_ssml" / "languages"
    (languages / "af").mkdir()
    settings = (
        (languages / "nl" / "language.toml")
        .read_text("utf-8")
        .replace('prepositions = """', 'prepositions = """vir ', 1)
    )
    (languages / "af" / "language.toml").write_text(settings, "utf-8")
    command = [
        sys.executable,
        "-m",
        "eclipse_ssml",
        "-l",
        "af",
        "-m",
        "pros",
        "-f",
        "marked",
        "-t",
        "Kos vir katte.",
    ]
    result = subprocess.run(command, cwd=tmp_path, env=os.environ, capture_output=True, text=True)
    assert result.stdout == "*Kos vir *katte. ///\n"
