"""The cloud dialects against their manuals, and the local ones through the real engines."""

import re
import subprocess

import numpy as np
import pytest
import soundfile
from lxml import etree
from support import as_marked

from benchmarks.acoustics import TEXTS, document
from benchmarks.engines import gruut_words
from eclipse_ssml import analyse, to_ssml

POLLY = "Amazon Polly Developer Guide"
AZURE = "Azure Speech, SSML"
GOOGLE = "Google Cloud Text-to-Speech"


def elements(root, name):
    return root.findall(f".//{{*}}{name}")


def names(root):
    return {etree.QName(element).localname for element in root.iter()}


def attributes(root, name):
    return {attribute for element in elements(root, name) for attribute in element.attrib}


def words_in(element):
    return "".join(element.itertext()).split()


RULES = [
    (
        "polly",
        f"{POLLY}: Supported SSML tags",
        lambda r: names(r) <= {"speak", "p", "s", "break", "prosody", "sub", "phoneme"},
    ),
    (
        "polly",
        f"{POLLY}: Controlling volume, speaking rate, and pitch",
        lambda r: attributes(r, "prosody") == {"pitch", "rate"},
    ),
    (
        "polly",
        f"{POLLY}: Adding a pause",
        lambda r: all(int(e.get("time")[:-2]) <= 10_000 for e in elements(r, "break")),
    ),
    ("polly-neural", f"{POLLY}: Supported SSML tags", lambda r: "emphasis" not in names(r)),
    (
        "polly-neural",
        f"{POLLY}: Controlling volume, speaking rate, and pitch",
        lambda r: attributes(r, "prosody") == {"rate", "volume"},
    ),
    (
        "polly-generative",
        f"{POLLY}: Controlling volume, speaking rate, and pitch",
        lambda r: not names(r) & {"prosody", "emphasis"},
    ),
    (
        "azure",
        f"{AZURE}: Document structure and events",
        lambda r: r.get("version") == "1.0" and len(r.attrib) == 2 and r.nsmap,
    ),
    (
        "azure",
        f"{AZURE}: Voice and sound, Use voice elements",
        lambda r: [etree.QName(e).localname for e in r] == ["voice"],
    ),
    (
        "azure",
        f"{AZURE}: Voice and sound, Adjust prosody",
        lambda r: min(map(len, map(words_in, elements(r, "prosody")))) > 3,
    ),
    ("azure", f"{AZURE}: Voice and sound, Adjust emphasis", lambda r: "emphasis" not in names(r)),
    (
        "google",
        f"{GOOGLE}: Speech Synthesis Markup Language, <prosody> and <emphasis>",
        lambda r: not names(r) & {"prosody", "emphasis"},
    ),
]


@pytest.mark.parametrize(("dialect", "page", "holds"), RULES, ids=[f"{rule[0]}, {rule[1]}" for rule in RULES])
def test_what_the_manual_says(dialect, page, holds):
    text = document("en")
    text.paragraphs += as_marked("The *ferry / will not *sail. ///", "en").paragraphs
    assert holds(etree.fromstring(to_ssml(text, dialect).encode())), page


@pytest.mark.parametrize("lang", ["nl", "en", "pt"])
def test_azure_bills_at_most_two_and_a_half_times_the_text(lang):
    text = (TEXTS / f"{lang}.txt").read_text("utf-8").replace("\n", " ")
    billed = re.sub(r"<\?.*?\?>|</?(speak|voice)[^>]*>", "", to_ssml(analyse(text, lang), "azure"))
    assert "contour" in billed and len(billed) <= 2.5 * len(text)


def test_azure_voices(run, caplog):
    options = ("-l", "en", "-d", "azure", "-t", "The ferry will not sail today.", "--voice")
    assert "<emphasis>" in run(*options, "en-US-GuyNeural").out
    assert "prosody" not in run(*options, "en-US-Ava:DragonHDLatestNeural").out
    assert "HD voice" in caplog.text
    assert 'name="en-GB-' in run("-l", "en-GB", "-d", "azure", "-t", "Hello.").out


def test_an_enriched_document_gets_what_azure_requires(run):
    out = run(
        "--from", "ssml", "-d", "azure", "--voice", "nl-NL-FennaNeural", "-t", "<speak>Dag.</speak>"
    ).out
    root = etree.fromstring(out.encode())
    assert (root.tag, root.get("version")) == ("{http://www.w3.org/2001/10/synthesis}speak", "1.0")
    assert (root[0].get("name"), words_in(root[0])) == ("nl-NL-FennaNeural", ["Dag."])


def test_a_dialect_says_once_what_it_drops(run, caplog):
    run("-d", "google", "-t", "De boot vaart.\n\nDe trein rijdt.")
    assert caplog.text.count("drops accents") == 1


def test_a_changed_boundary_at_a_sentences_end_reaches_polly():
    assert '<break time="80ms"/>' in to_ssml(as_marked("*Ja. / Ik *kom. ///"), "polly")


def test_flite_speaks_every_word_and_our_pause(tmp_path):
    def phones(ssml):
        (tmp_path / "in").write_text(ssml)
        command = [
            "flite",
            "-voice",
            "slt",
            "-ssml",
            "-ps",
            "-f",
            tmp_path / "in",
            "-o",
            tmp_path / "out.wav",
        ]
        return subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()

    plain = phones("<speak>The ferry to the island will not sail.</speak>")
    length = soundfile.info(tmp_path / "out.wav").duration
    ours = phones(to_ssml(as_marked("The *ferry to the *island // will not *sail. ///", "en"), "flite"))
    assert [phone for phone in ours if phone != "pau"] == [phone for phone in plain if phone != "pau"]
    assert abs(np.diff(soundfile.read(tmp_path / "out.wav")[0])).max() < 1  # No sample has overflowed.
    assert ours.count("pau") > plain.count("pau")
    assert soundfile.info(tmp_path / "out.wav").duration > length + 0.1


def test_gruut_takes_our_words_and_break_times():
    words = gruut_words(to_ssml(as_marked("The *ferry / will *not, // I *fear. ///", "en"), "gruut"))
    assert [word["text"] for word in words if word["is_spoken"]] == [
        "The",
        "ferry",
        "will",
        "not",
        "I",
        "fear",
    ]
    assert {80, 350} <= {word[side] for word in words for side in ("pause_before_ms", "pause_after_ms")}
