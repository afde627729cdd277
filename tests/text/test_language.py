import io
import json
import zipfile

import pytest
from support import epub, process

import eclipse_ssml
from eclipse_ssml import EclipseError, analyse
from eclipse_ssml.apps.conversion import arriving
from eclipse_ssml.text.language_check import language_of


@pytest.mark.parametrize(
    "text, tag",
    [
        ("The ferry costs 25 dollars.", "en"),
        ("De veerboot kost 25 euro.", "nl"),
        ("O barco custa 25 euros.", "pt"),
        ("Gisteren speelde The New York Philharmonic Orchestra in Utrecht.", "nl"),
        ("Zie https://www.example.com/the/best/of/the/rest voor meer.", "nl"),
        ("PLEASE KEEP THIS DOOR CLOSED", "en"),
    ],
)
def test_the_text_decides(text, tag):
    assert analyse(text, model="punctuation").language == tag


@pytest.mark.parametrize("text", ["25", "OK.", "Hotel?", ""])
@pytest.mark.parametrize("default", ["nl-BE", "en-GB"])
def test_a_text_that_could_be_any_gets_the_default(text, default):
    assert language_of(text, default) == default


@pytest.mark.parametrize(
    "text, named",
    [
        ("Die Fähre fährt heute nicht, weil es stürmt.", "German"),
        ("Le bateau ne part pas aujourd'hui.", "French"),
        ("El barco no sale hoy por el viento.", "Spanish"),
        ("Паром сегодня не ходит.", "a script"),
    ],
)
def test_a_language_that_we_lack_is_refused_unless_one_is_named(run, text, named):
    refused = run("-t", text)
    assert (refused.status, refused.out) == (1, "") and named in refused.err and "--lang" in refused.err
    assert run("-l", "en", "-t", text).status == 0


def test_a_preamble_in_another_language_does_not_decide():
    text = "This book is for the use of anyone anywhere.\n\n" + "Het was een koude dag aan de kust. " * 9
    assert analyse(text, model="punctuation").language == "nl"


@pytest.mark.parametrize(
    "name, content",
    [
        ("a.marked", "# het is van de\nIt costs *25 dollars. ///"),
        ("a.html", "<script>het is van de een en</script><p>It costs 25 dollars."),
        ("a.md", "# Fares\n\nIt costs 25 dollars."),
        ("a.ssml", "<speak>It costs 25 dollars.</speak>"),
        ("a.epub", epub({"one": "It costs 25 dollars."}, lang="und")),
    ],
)
def test_in_every_format(run, tmp_path, name, content):
    (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    assert "twenty-five" in run(name, "-f", "spoken").out


def test_a_declaration_wins_over_the_text():
    assert analyse('<html lang="pt"><p>It costs 25.', model="punctuation", format="html").language == "pt"


@pytest.mark.parametrize(
    "text, setting, tag",
    [("25", "en-GB", "en-GB"), ("Het kost ons 25 euro.", "en-US", "nl"), ("It is 25.", "de-DE", "en")],
)
def test_words_setting_counts_unless_the_text_denies_it(run, tmp_path, text, setting, tag):
    import docx

    document = docx.Document()
    document.add_paragraph(text)
    document.save(file := io.BytesIO())
    with zipfile.ZipFile(file) as made, zipfile.ZipFile(tmp_path / "a.docx", "w") as changed:
        for name in made.namelist():
            changed.writestr(name, made.read(name).replace(b'w:val="en-US"', f'w:val="{setting}"'.encode()))
    assert json.loads(run("a.docx", "-f", "json").out)["language"] == tag


def test_arriving_text_waits_for_one_sentence_only():
    pieces = iter(["The ferry ", "is late. ", "Never read."])
    tell_language, again = arriving(pieces)
    assert (tell_language("nl"), next(pieces), "".join(again)) == ("en", "Never read.", "The ferry is late. ")


def test_lines_and_streams():
    lines = process("--line-buffered", "-f", "spoken", input=b"It costs 25.\nHet kost 25.\n").stdout
    assert lines == b"It costs twenty-five.\nHet kost vijfentwintig.\n"
    assert b"twenty-five" in process("--stream", "-f", "spoken", input=b"It costs 25.\n").stdout


def test_the_voice_follows_the_text(run, tmp_path):
    eclipse_ssml.speak("It costs 25 dollars.", tmp_path / "call.wav")
    assert run("speak", "-t", "It costs 25 dollars.", "-o", "command.wav").status == 0
    assert run("speak", "-l", "en", "-t", "It costs 25 dollars.", "-o", "named.wav").status == 0
    assert len({(tmp_path / f"{name}.wav").read_bytes() for name in ("call", "command", "named")}) == 1


@pytest.mark.parametrize("voice", ["ff_siwis", "de_DE-thorsten-medium"])
def test_a_voice_of_a_language_that_we_lack_is_refused(run, tmp_path, voice):
    assert "--lang" in run("speak", "--voice", voice, "-t", "Het is laat.", "-o", "a.wav").err
    with pytest.raises(EclipseError, match="a language that we lack"):
        eclipse_ssml.speak("Het is laat.", tmp_path / "a.wav", voice=voice)


@pytest.mark.parametrize("start", ["", "\ufeff\n ", '<?xml version="1.0"?>\n<!-- ours -->'])
def test_input_that_starts_with_speak_is_ssml(run, tmp_path, start):
    text = f'{start}<speak>It is <sub alias="noon">12</sub>.</speak>'
    (tmp_path / "a.txt").write_text(text)
    assert process("-f", "spoken", input=text.encode()).stdout == b"It is noon.\n"
    assert run("a.txt", "-f", "spoken").out == run("-t", text, "-f", "spoken").out == "It is noon.\n"
    assert "speak" in run("--from", "text", "-l", "en", "-t", text, "-f", "spoken").out
    assert [word.spoken for word in analyse(text).words] == [None, None, "noon"]


@pytest.mark.parametrize(
    "text",
    [
        "Ha ha ha ha!",
        "Ho ho ho! Merry Christmas!",
        "α = 0.05, β = 0.2",
        "Bayern München 2, Borussia Dortmund 1",
        "Door 4 is open.",
        "No, no, no, no!",
        "Van Gogh, 1888.",
        "Rio de Janeiro, 1950.",
    ],
)
def test_weak_evidence_neither_refuses_nor_overrules_a_chosen_default(text):
    assert language_of(text, "en") == "en"


def test_an_opener_that_could_be_any_language_does_not_settle_a_stream():
    assert arriving(iter(["Sorry! The", " ferry costs 25 dollars. ", "Or more."]))[0]("nl") == "en"


def test_a_foreign_line_or_row_stops_no_other(run, tmp_path):
    lines = [
        "Die Fähre fährt heute nicht, weil es stürmt und wir nicht wollen.",
        "It costs 25.",
        "Het kost 25.",
    ]
    done = process("--line-buffered", "-f", "spoken", input="\n".join(lines).encode())
    assert (done.returncode, done.stdout) == (1, b"\nIt costs twenty-five.\nHet kost vijfentwintig.\n")
    assert b"German" in done.stderr
    (tmp_path / "rows.csv").write_text("".join(f"r{number}|{line}\n" for number, line in enumerate(lines)))
    assert "2 written, 0 already done, 1 failed" in run("batch", "rows.csv", "-o", "out", "-j", "1").err


def test_a_stream_does_not_read_ssml_aloud():
    done = process("--stream", input=b"<speak>Hello my friends.</speak>")
    assert (done.returncode, done.stdout) == (1, b"") and b"SSML" in done.stderr


def test_a_voice_settles_an_unclear_text_in_other_outputs_too(run):
    assert (
        'xml:lang="en-GB"' in run("-d", "azure", "--voice", "en-GB-SoniaNeural", "-t", "Gate 12 is open").out
    )


def test_files_in_two_languages_are_refused_as_one_text(run, tmp_path):
    (tmp_path / "a.txt").write_text("Het kost ons 25 euro.")
    (tmp_path / "b.txt").write_text("The ferry costs us 25 dollars.")
    refused = run("a.txt", "b.txt", "-o", "both.ssml")
    assert refused.status == 1 and "b.txt" in refused.err and not (tmp_path / "both.ssml").exists()
    assert run("a.txt", "b.txt", "-l", "nl").status == 0
