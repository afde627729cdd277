"""What a finished book holds, as measured in its decoded files."""

import io
import re
import zipfile
from pathlib import Path

import av
import numpy as np
import pytest
import soundfile
from support import epub

from eclipse_ssml import analyse
from eclipse_ssml.apps.book import shop, takes
from eclipse_ssml.apps.book.sounds import Narrator, Sounds
from eclipse_ssml.document import Delivery
from eclipse_ssml.files import draft_beside
from eclipse_ssml.languages import CODES, get_language
from eclipse_ssml.reading import file_source, open_source
from eclipse_ssml.reading.about import About
from eclipse_ssml.speech.audio import resampled
from eclipse_ssml.speech.catalogue import find_voice

CHAPTERS = {
    "Vertrek": "De boot vertrekt om acht uur. Het waait hard. De schipper kijkt naar de lucht. Hij zegt niets.",
    "Zee": "De golven zijn hoog.\n\nEr slaapt niemand.",
    "Aankomst": "De haven ligt in de mist. Niemand wacht op de kade.",
}


@pytest.fixture
def book(run, monkeypatch, tmp_path):
    monkeypatch.setattr(takes, "_WORDS_IN_A_TAKE", 1)  # Every pause between sentences is a join.
    monkeypatch.setenv("ECLIPSE_SSML_CACHE", str(tmp_path / "cache"))

    def book(*options, chapters=CHAPTERS, status=0):
        Path("book.md").write_text("".join(f"# {title}\n\n{text}\n\n" for title, text in chapters.items()))
        usual = ("-l", "nl", "-m", "punctuation", "--voice", "espeak", "--work", "work", "-j", "1")
        result = run("book", "book.md", *usual, *options)
        assert result.status == status, result.err
        return result

    return book


def decoded(path):
    with av.open(str(path)) as file:
        frames = list(file.decode(audio=0))
    return np.concatenate([own.to_ndarray()[0] for own in frames]), frames[0].sample_rate


def decibels(samples):
    return 10 * np.log10(np.square(samples).mean(-1) + 1e-20)


def levels(samples, rate):
    """One for each 20 ms."""
    return decibels(samples[: len(samples) // (rate // 50) * (rate // 50)].reshape(-1, rate // 50))


def tags(path):
    with av.open(str(path)) as file:
        return {name.lower(): own for name, own in (file.metadata or file.streams.audio[0].metadata).items()}


def cues(path):
    found = re.findall(r"\d\d:(\d\d):([\d.]+) --> \d\d:(\d\d):([\d.]+)\n(.*)", path.read_text("utf-8"))
    return [
        (60 * int(a) + float(b), 60 * int(c) + float(d), re.sub("<.*?>", "", text))
        for a, b, c, d, text in found
    ]


def names(folder="out"):
    return sorted(path.name for path in Path(folder).glob("[!.]*"))


def first_sound(output):
    return (
        Path(output) if "." in output else min(own for own in Path(output).glob("0*") if own.suffix != ".vtt")
    )


OUTPUTS = [("out.m4b", "mp3"), ("out", "mp3"), ("out", "opus")]


@pytest.mark.parametrize("bit_rate", [(), ("--bit-rate", "24"), ("--bit-rate", "128")])
@pytest.mark.parametrize(("output", "format"), OUTPUTS)
def test_peaks_room_tone_joins_and_word_times(book, output, format, bit_rate):
    book("-o", output, "-f", format, "--vtt", *bit_rate)
    path = first_sound(output)
    samples, rate = decoded(path)
    assert -7 < 20 * np.log10(abs(samples).max()) < -3
    said, spoken = cues(path.with_suffix(".vtt")), {}
    for (_, end, _), (start, _, _) in zip(said, said[1:], strict=False):
        pause = levels(samples[round((end + 0.1) * rate) : round((start - 0.08) * rate)], rate)
        assert pause.min() > -84 and pause.max() < -60 and pause[3:].max() < -67
    for sound in Path("work/.sounds").glob("*.flac"):
        with soundfile.SoundFile(sound) as file:
            text = " ".join(re.findall(r'"(.*?)"', file.comment))
            spoken[text] = resampled(file.read(dtype="float32"), file.samplerate, rate)[: rate // 2]
    for start, _, text in said:
        around = samples[round((start - 0.05) * rate) :][: rate * 6 // 10]
        assert np.correlate(around, spoken[text]).argmax() / rate == pytest.approx(0.05, abs=0.002)
    if bit_rate:
        assert path.stat().st_size / (len(samples) / rate) / 125 == pytest.approx(int(bit_rate[1]), rel=0.35)


def test_each_chapter_mark_stands_just_before_its_heading(book):
    book("-o", "out.m4b")
    samples, rate = decoded("out.m4b")
    with av.open("out.m4b") as file:
        starts = [float(chapter["start"] * chapter["time_base"]) for chapter in file.chapters()]
    onsets = [np.argmax(abs(samples[round(start * rate) :]) > 0.003) / rate for start in starts]
    assert onsets == pytest.approx([0.8] * 3, abs=0.02)


def test_a_correction_is_encoded_alone_and_other_files_are_left_as_they_are(book):
    def state():
        paths = [*Path("out").glob("0*"), *Path("work/.sounds").glob("*/*.zip")]
        return {(path.name, path.stat().st_ino, path.stat().st_mtime_ns) for path in paths}

    book("-o", "out")
    before, chapter = state(), Path("work/001-vertrek.marked")
    chapter.write_text(chapter.read_text("utf-8").replace(" naar ", " *naar "), "utf-8")
    book("-o", "out")
    assert sorted(Path(name).suffix for name, *_ in state() - before) == [".mp3", ".zip"]
    assert len(state()) == len(before)
    book("-o", "out", "--date", "1999")
    assert tags("out/002-zee.mp3")["date"] == "1999"


def test_a_damaged_take_is_made_again(book):
    book("-o", "out.m4b")
    take = next(Path("work/.sounds").glob("*/*.zip"))
    take.write_bytes(take.read_bytes()[:-50])
    Path("out.m4b").unlink()
    assert "damaged" in book("-o", "out.m4b", status=1).err
    book("-o", "out.m4b")


def assert_fit_for_shops(path):
    samples, rate = decoded(path)
    with av.open(str(path)) as file:
        assert {packet.size for packet in file.demux(audio=0)} <= {0, 626, 627}  # A constant 192 kb/s.
    assert rate == 44_100 and -23 < decibels(samples) < -18 and abs(samples).max() < 10 ** (-3 / 20)
    each = levels(samples, rate)
    first, *_, last = np.flatnonzero(each > -60)
    assert 0.5 <= first / 50 <= 1 and 1 <= (len(each) - 1 - last) / 50 <= 5 and each.min() > -85


def test_files_for_shops_with_credits(book):
    chapters = CHAPTERS | {"Twee": "", "Slot": "Ja."}
    book(
        "-o",
        "out",
        "--acx",
        "--vtt",
        "--title",
        "Waarheen?",
        "--author",
        "An Vos",
        "--author",
        "Jo Kok",
        chapters=chapters,
    )
    opening, *_, closing = paths = sorted(Path("out").glob("*.mp3"))
    for number, path in enumerate(paths, 1):
        assert_fit_for_shops(path)
        assert tags(path)["track"] == f"{number}/{len(paths)}"
    makers = ["Geschreven door An Vos en Jo Kok.", "Voorgelezen door een synthetische stem."]
    assert [text for *_, text in cues(opening.with_suffix(".vtt"))] == ["Waarheen?", *makers]
    assert [text for *_, text in cues(closing.with_suffix(".vtt"))] == [
        "U luisterde naar Waarheen?",
        *makers,
        "Einde.",
    ]


def test_a_chapter_too_long_for_shops_goes_on_in_another_file(book, monkeypatch):
    monkeypatch.setattr(shop, "LONGEST", 9)
    book("-o", "out", "--acx", "--vtt")
    first, second = sorted(Path("out").glob("001*.mp3"))
    (_, *before), (heading, *after) = (
        [own[2] for own in cues(path.with_suffix(".vtt"))] for path in (first, second)
    )
    assert heading == "Vertrek, vervolg." and " ".join(before + after) == CHAPTERS["Vertrek"]
    assert_fit_for_shops(first)
    assert_fit_for_shops(second)


@pytest.mark.parametrize(
    "options", [("-o", "out.m4b"), ("-o", "out", "-f", "opus"), ("-o", "out", "--bit-rate", "128")]
)
def test_what_shops_refuse_is_refused_before_any_work(book, options):
    assert "--acx" in book("--acx", *options, status=1).err and not Path("work").exists()


@pytest.mark.parametrize("code", CODES)
def test_every_language_has_its_credits(code):
    assert get_language(code).data("credits").keys() == get_language("nl").data("credits").keys()


@pytest.mark.parametrize(("output", "format"), OUTPUTS)
def test_the_tags_that_audiobookshelf_reads(book, output, format):
    given = (
        "--author",
        "Zoë Vos",
        "--author",
        "Jo Kok",
        "--date",
        "1860-05-14",
        "--description",
        "Één reis. " * 99,
    )
    book("-o", output, "-f", format, *given)
    found = tags(first_sound(output))
    assert (found["artist"], found["date"], found["language"][:2]) == ("Zoë Vos; Jo Kok", "1860-05-14", "nl")
    # FFmpeg, through which it reads, calls the description of an Opus file its comment.
    assert (
        found["comment" if format == "opus" else "description"] == given[-1].strip()
        and "Synthetische stem" in found["composer"]
    )


def test_files_of_chapters_that_are_gone_are_removed_but_not_a_users(book, caplog):
    book("-o", "out", "--vtt")
    with Path("out/003-aankomst.mp3").open("ab") as file:
        file.write(b"TAG")
    Path("out/002-zee copy.mp3").write_bytes(Path("out/002-zee.mp3").read_bytes())
    book("-o", "out", "--rate", "fast", chapters={"Vertrek": CHAPTERS["Vertrek"]})
    assert names() == ["001-vertrek.mp3", "002-zee copy.mp3", "003-aankomst.mp3", "003-aankomst.vtt"]
    assert "003-aankomst.mp3 is no longer part" in caplog.text


def test_chapters_that_are_only_not_chosen_stay_and_keep_their_numbers(book):
    book("-o", "out", "--chapters", "3")
    chapter = Path("work/003-aankomst.marked")
    chapter.write_text(chapter.read_text("utf-8").replace("# Aankomst", "# Thuis", 1), "utf-8")
    book("-o", "out", "--chapters", "2-3")
    book("-o", "out", "--chapters", "1")
    assert names() == ["001-vertrek.mp3", "002-zee.mp3", "003-thuis.mp3"]
    book("-o", "out", "--chapters", "1", chapters={name: CHAPTERS[name] for name in ("Vertrek", "Aankomst")})
    assert names() == ["001-vertrek.mp3", "003-thuis.mp3"]


def test_another_book_in_the_folder_stays(book):
    book("-o", "out", "--vtt", "--title", "Eerder", chapters={"Thuis": "Het regent."})
    book("-o", "out")
    assert {"001-thuis.mp3", "001-thuis.vtt"} < set(names())


@pytest.mark.parametrize("output", ["out", "out.m4b"])
def test_a_rerun_removes_what_a_kill_left(book, output):
    book("-o", output)
    targets = [first_sound(output), Path("work/book.json"), *Path("work/.sounds").rglob("*.*")]
    for path in [*targets, Path("another.wav")]:
        (draft := draft_beside(path)).write_text("half")
    book("-o", output, "--chapters", "1")
    assert list(Path().rglob("*.part")) == [draft]


def spoken(folder, change=lambda words: None):
    document = analyse("Dit is een zin van zeven woorden.", "nl", "punctuation")
    change(document.words)
    sounds = Sounds(folder, Narrator(find_voice("espeak-nl"), None, None, 1.0, "nl"))
    return sounds, list(sounds.narrator.lines(document.paragraphs))


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("spoken", "dat"),
        ("pronunciation", "dɑt"),
        ("sense", "past"),
        ("light_words", 1),
        *(
            ("delivery", Delivery(**{name: 2}))
            for name in ("rate", "pitch", "volume", "pause", "pause_before")
        ),
        *(
            ("delivery", own)
            for own in (Delivery(focus=True), Delivery(voice="espeak-en"), Delivery(lang="en"))
        ),
    ],
)
def test_all_that_shapes_a_sound_is_in_its_name(tmp_path, name, value):
    (usual, _), (changed, _) = (
        spoken(tmp_path)[1] + spoken(tmp_path, lambda words: setattr(words[0], name, value))[1]
    )
    assert usual.name != changed.name


@pytest.mark.parametrize(("volume", "count"), [(-12, 7), (-12, 4), (-96, 4), (3, 7)])
def test_an_asked_volume_outlives_the_evening(tmp_path, volume, count):
    def ask(words):
        for word in words[:count]:
            word.delivery = Delivery(volume=volume)

    def word_levels(sounds, lines):
        sounds.speak(lines, 1, 1, lambda _: None)
        (samples, words), rate = sounds.read(lines[0][0]), sounds.sample_rate(lines[0][0])
        return np.array(
            [decibels(samples[round(start * rate) : round(end * rate)]) for _, start, end in words]
        )

    change = word_levels(*spoken(tmp_path, ask)) - word_levels(*spoken(tmp_path))
    assert change[1] < -60 if volume == -96 else change[1] == pytest.approx(volume, abs=1)
    assert change[-1] == pytest.approx(volume * (count == 7), abs=1.5)


def declared(path, content):
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return open_source(file_source(path)).about


DECLARED = About(("An Vos", "Jo Kok"), "1860-05-14", "Een reis over zee.")


def test_what_a_word_document_declares(tmp_path):
    from datetime import datetime

    from docx import Document

    document = Document()
    fields = document.core_properties
    fields.author, fields.created, fields.comments = (
        "An Vos; Jo Kok",
        datetime(1860, 5, 14),
        "Een reis over zee.",
    )
    document.save(file := io.BytesIO())
    assert declared(tmp_path / "a.docx", file.getvalue()) == DECLARED


def test_what_an_open_document_declares(tmp_path):
    fields = "<creator>Last saver</creator><initial-creator>An Vos; Jo Kok</initial-creator><date>2020-01-01</date>"
    fields += (
        "<creation-date>1860-05-14T10:00:00</creation-date><description>Een reis over zee.</description>"
    )
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("content.xml", "<content><body><text><p>Ja.</p></text></body></content>")
        archive.writestr("meta.xml", f"<meta>{fields}</meta>")
    assert declared(tmp_path / "a.odt", file.getvalue()) == DECLARED


def test_what_a_pdf_declares(tmp_path):
    from datetime import UTC, datetime

    from fpdf import FPDF

    pdf = FPDF()
    pdf.add_page()
    pdf.set_font("helvetica")
    pdf.cell(text="De boot vaart.")
    pdf.set_author("An Vos; Jo Kok")
    pdf.set_subject("Een reis over zee.")
    pdf.set_creation_date(datetime(1860, 5, 14, tzinfo=UTC))
    assert declared(tmp_path / "a.pdf", bytes(pdf.output())) == DECLARED


def test_what_an_epub_declares(tmp_path):
    opf = 'xmlns:opf="http://www.idpf.org/2007/opf"'
    fields = f"""<creator {opf} opf:role="aut">Jo Kok</creator><creator {opf} opf:role="ill">Piet Pen</creator>
        <creator id="t">Vera Taal</creator><meta refines="#t" property="role">trl</meta>
        <date {opf} opf:event="conversion">2020-01-01</date><date>1860-05-14T00:00:00Z</date>
        <description>&lt;p&gt;Een &lt;i&gt;reis&lt;/i&gt;&lt;/p&gt;over zee.</description>"""
    found = declared(tmp_path / "a.epub", epub({"Een": "Ja."}, items=fields))
    assert found == About(("Anoniem", "Jo Kok"), DECLARED.date, DECLARED.description)


def test_what_a_page_declares(tmp_path):
    fields = [
        ("author", "An Vos"),
        ("author", "Jo Kok"),
        ("DC.date", "1860-05-14"),
        ("description", "Een reis over zee."),
    ]
    head = "".join(f'<meta name="{name}" content="{value}">' for name, value in fields)
    assert declared(tmp_path / "a.html", head + "<p>Ja.") == DECLARED


@pytest.mark.parametrize(
    "authors", ['["An Vos", Jo Kok]', "\n- An Vos\n- 'Jo Kok'", "\n  - name: An Vos\n  - name: Jo Kok"]
)
def test_what_markdown_declares(tmp_path, authors):
    fields = f"author: {authors}\ndate: '1860-05-14'\ndescription: >\n  Een reis\n  over zee."
    assert declared(tmp_path / "a.md", f"---\n{fields}\n---\n\nJa.") == DECLARED
