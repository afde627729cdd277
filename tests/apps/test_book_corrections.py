import errno
import json
import shutil
from itertools import count
from pathlib import Path

import pytest
from random_books import RandomBook, Token

from eclipse_ssml.apps.book.store import Store
from eclipse_ssml.apps.book.work import Draft, WorkFolder
from eclipse_ssml.document import Accent, Boundary, Document
from eclipse_ssml.frontend import Frontend
from eclipse_ssml.text.corrections import Corrections, marks_of, words_of
from eclipse_ssml.writing import to_marked

SOURCE = "# Vertrek\n\nDe veerbot vaart niet.\n\nHet waait hard op zee.\n\n# Aankomst\n\nDe haven ligt in de mist.\n"
FIRST = Path("work/001-vertrek.marked")


@pytest.fixture
def book(run):
    def book(source=None, model="punctuation", *options, name="book.md"):
        if source is not None:
            Path(name).write_text(source, "utf-8")
        return run("book", name, "-l", "nl", "-m", model, "--work", "work", *options)

    return book


def edit(path, *changes):
    text = path.read_text("utf-8")
    for old, new in changes:
        assert old in text
        text = text.replace(old, new)
    path.write_text(text, "utf-8")


def plain(path):
    return " ".join(
        path.read_text("utf-8").replace("*+", "").replace("*-", "").translate({42: "", 47: ""}).split()
    )


def marked_files():
    return {
        entry.file: Frontend("nl", lazy=True).analyse(
            Path("work", entry.file).read_text("utf-8"), format="marked"
        )
        for entry in WorkFolder(Path("work")).entries
    }


@pytest.mark.parametrize("seed", range(6))
def test_random_edits_of_source_chapters_lexicon_and_model_lose_and_double_nothing(book, seed):
    story = RandomBook(seed)
    random, typed = story.random, {}  # For a word of the source, the word that the user has typed after it.

    def heard():
        return [own for token in story.tokens for own in (token, typed.get(token)) if own]

    def run_book():
        lines = [" ".join(token.written for token in line) for line in story.lines]
        lines[6:6], lines[:0] = ["# Tweede"], ["# Eerste"]
        Path("work/lexicon.txt").write_text(f"{random.choice(['de', 'niet', 'ook'])} always\n")
        assert book("\n\n".join(lines), random.choice(["punctuation", "pros"])).status == 0
        files = marked_files()
        return files, [word for own in files.values() for text in own.paragraphs[1:] for word in text.words]

    Path("work").mkdir()
    for _ in range(10):
        files, words = run_book()
        assert [word.written for word in words] == [token.written for token in heard()]
        for word, token in zip(words, heard(), strict=True):
            assert token.correction.items() <= marks_of(word).items()
        work = WorkFolder(Path("work"))
        yours = sum(len(work.draft(entry.file).corrections.at) for entry in work.entries)
        assert yours == sum(bool(token.correction) for token in heard())

        for word, token in random.sample(list(zip(words, heard(), strict=True)), 6):
            if random.random() < 0.5:
                word.accent = None if word.accent else Accent.POINTED
                token.correction["accent"] = marks_of(word)["accent"]
            elif not word.after:
                word.boundary = Boundary.NONE if word.boundary else Boundary.MEDIUM
                token.correction["boundary"] = str(word.boundary)
        places = [
            own for own in zip(words, heard(), strict=True) if own[1] in story.tokens and own[1] not in typed
        ]
        word, token = random.choice([own for own in places if not own[1].after and not own[0].boundary])
        typed[token] = Token(story.new_word(), correction={"accent": None, "boundary": "none"})
        word.after = f" {typed[token].text}"
        for name, document in files.items():
            Path("work", name).write_text(to_marked(Document("nl", document.paragraphs)), "utf-8")
        if random.random() < 0.4:  # The same fix is made in the source.
            line = next(line for line in story.lines if token in line)
            line.insert(line.index(token) + 1, typed.pop(token))
        else:
            story.edit()


def test_edits_of_text_title_and_headings_survive_and_the_same_fix_is_not_doubled(book):
    book(SOURCE)
    edit(
        FIRST,
        ("# Vertrek", "# Het begin"),
        ("veerbot", "veerboot"),
        ("hard", "heel hard"),
        ("\nHet", "\n# heading\nHet"),
    )
    expected = plain(FIRST)
    Path("work/lexicon.txt").write_text("zee never\n")
    assert book(model="pros").status == 0 and plain(FIRST) == expected
    book(SOURCE.replace("veerbot", "veerboot").replace("hard", "heel hard"))
    assert plain(FIRST) == expected
    work = WorkFolder(Path("work"))
    chapter = work.read(work.entries[0], Frontend("nl", lazy=True))
    assert (chapter.title, [own.kind for own in chapter.paragraphs]) == (
        "Het begin",
        ["heading", "text", "heading"],
    )
    assert json.loads(Path("work/book.json").read_bytes())["set_aside"] == []


def test_a_correction_that_a_model_agrees_with_is_still_one(book):
    book(SOURCE)
    edit(FIRST, ("hard op", "hard // op"))
    Path("work/lexicon.txt").write_text("in always\n")
    book()
    corrected = FIRST.read_text("utf-8")
    book(model="fast")
    book()
    assert FIRST.read_text("utf-8") == corrected


def test_another_book_in_the_folder_costs_no_correction_and_leaves_no_file(book, caplog):
    book(SOURCE)
    edit(FIRST, ("op", "*op"), ("De ", "De oude "), ("# Vertrek", "# Het begin"))
    corrected = FIRST.read_text("utf-8")
    book("# Elders\n\nDit gaat over iets heel anders.\n")
    assert "“op” in “waait hard op zee.”" in caplog.text
    assert [path.name for path in Path("work").glob("*.marked")] == ["001-elders.marked"]
    book(SOURCE)
    assert FIRST.read_text("utf-8") == corrected


def test_all_that_the_source_asks_for_is_kept_beside_an_edit(book):
    source = """<speak><p>De <sub alias="wereldbond">WB</sub> heeft <say-as interpret-as="characters">tal</say-as>
    <break time="2s"/> van <phoneme alphabet="ipa" ph="ˈvoːrkoːmə">voorkomen</phoneme> en
    <phoneme alphabet="ipa" ph="voːrˈkoːmə">voorkomen</phoneme> gezien.</p></speak>"""
    book(source, name="book.ssml")
    work = WorkFolder(Path("work"))
    edit(work.path / work.entries[0].file, (" en ", " en ook "))
    book(name="book.ssml")
    words = words_of(work.read(work.entries[0], Frontend("nl", lazy=True)).paragraphs)
    assert (words[1].said, words[3].said != "tal", words[3].pause_at(1)) == ("wereldbond", True, 2)
    assert [word.pronunciation for word in words if word.text == "voorkomen"] == ["ˈvoːrkoːmə", "voːrˈkoːmə"]


@pytest.mark.parametrize("edits_meanwhile", [False, True])
def test_a_stop_at_any_write_loses_and_doubles_nothing(book, monkeypatch, edits_meanwhile):
    book(SOURCE)
    edit(FIRST, ("hard", "heel *hard"), ("op", "*op"))
    shutil.copytree("work", "before")
    moved = SOURCE.replace("Het waait hard op zee.\n\n", "Nieuwe zin.\n\n") + "\nHet waait hard op zee.\n"

    def outcome():
        if edits_meanwhile:
            edit(FIRST, ("veerbot", "veerbot nu"))
        assert book(moved, "pros").status == 0
        work = WorkFolder(Path("work"))
        drafts = [work.draft(entry.file) for entry in work.entries]
        return [(own.text, own.corrections) for own in drafts], sorted(map(str, work.path.rglob("*")))

    expected = outcome()
    for stop in count():
        shutil.rmtree("work")
        shutil.copytree("before", "work")
        writes = count()

        def failing(write, stop=stop, writes=writes):
            def until_the_stop(*arguments):
                if next(writes) >= stop:
                    raise OSError(errno.ENOSPC, "No space left on device")
                return write(*arguments)

            return until_the_stop

        with monkeypatch.context() as patch:
            for owner, name in ((Path, "write_bytes"), (Path, "replace"), (Store, "commit")):
                patch.setattr(owner, name, failing(getattr(owner, name)))
            result = book(moved, "pros")
        if result.status == 0:
            break
        assert "the disk is full" in result.err
        assert outcome() == expected, stop
    assert stop > 5


def test_two_editors_merge_and_a_save_changes_nothing_else(book):
    book(SOURCE.replace("Het waait", "— Ja -- 3 * 4 / 2, het waait"), "fast")
    work, frontend = WorkFolder(Path("work")), Frontend("nl", "fast")
    before, base = FIRST.read_text("utf-8"), work.draft(FIRST.name)
    one = Draft(base.text, Corrections(base.corrections.words, {1: {"accent": "pointed"}}))
    other = Draft(base.text + "\n\nDat is alles.", base.corrections)
    for mine in (one, other, other):
        saved = work.save(FIRST.name, base, mine, frontend)
    *old, new = FIRST.read_text("utf-8").splitlines()
    assert old == before.replace("De ", "*De ").splitlines() and "*" in new and "alles" in new

    emptied = work.save(FIRST.name, saved, Draft("", saved.corrections.follow([])), frontend)
    restored = work.save(FIRST.name, emptied, saved, frontend)
    assert (restored.text, restored.corrections) == (saved.text, saved.corrections)
    work.save(FIRST.name, restored, Draft(base.text, base.corrections), frontend)
    assert FIRST.read_text("utf-8") == before


TEXTS = ["De boot vaart vandaag niet uit.", "Het waait hard op zee.", "In de haven wacht niemand op ons."]


def numbered(texts):
    return "\n\n".join(f"# Hoofdstuk {number}\n\n{text}" for number, text in enumerate(texts, 1))


@pytest.mark.parametrize(("texts", "place"), [(TEXTS[1:], 0), (["Dit komt er nog voor.", *TEXTS], 2)])
def test_a_title_stays_with_its_text_when_chapters_are_renumbered(book, texts, place):
    book(numbered(TEXTS))
    for path, title in zip(sorted(Path("work").glob("*.marked")), ("Boot", "Wind"), strict=False):
        path.write_text(f"# {title}\n" + path.read_text().partition("\n")[2])
    book(numbered(texts))
    titles = [entry.title for entry in WorkFolder(Path("work")).entries]
    assert titles[place:] == ["Wind", f"Hoofdstuk {len(texts)}"]
    assert titles[:place] == ["Hoofdstuk 1", "Boot"][:place]


@pytest.mark.parametrize("is_moved", [True, False])
def test_a_paragraph_that_the_user_moved_or_removed_takes_the_sources_edits_along(book, is_moved):
    book("# Vertrek\n\n" + "\n\n".join(TEXTS))
    *opening, boat, wind, harbour = FIRST.read_text().splitlines(True)
    FIRST.write_text("".join([*opening, wind, harbour, boat * is_moved]))
    book()
    mended = "De oude boot vaart vandag niet uit. Echt niet."
    book("# Vertrek\n\n" + "\n\n".join([mended, *TEXTS[1:]]))
    assert plain(FIRST).endswith(" ".join(["Vertrek", *TEXTS[1:], *[mended] * is_moved]))


def test_an_editor_that_was_left_open_undoes_nothing(book, caplog):
    book(SOURCE)
    stale = FIRST.read_text()
    book(SOURCE.replace("veerbot", "veerboot").replace("op zee.", "op zee.\n\nDat is nieuw."))
    FIRST.write_text(stale.replace(" op", " *op"))
    book()
    assert "older copy" in caplog.text and " *op" in FIRST.read_text()
    assert plain(FIRST).endswith("De veerboot vaart niet. Het waait hard op zee. Dat is nieuw.")


def test_an_emptied_file_and_a_missing_store_are_named(book, caplog):
    book(SOURCE)
    edit(FIRST, (" op", " *op"))
    book()
    corrected = FIRST.read_text()
    FIRST.write_text("")
    book()
    assert "no words left" in caplog.text
    FIRST.unlink()
    book()
    assert FIRST.read_text() == corrected
    Path("work/corrections.sqlite").unlink()
    assert "corrections.sqlite is missing" in book().err
