import random
import re
import subprocess

import pytest
from support import as_marked

from eclipse_ssml import analyse, to_ssml

# A question mark inside a token may be named, and its Portuguese name starts with "ponto de".
DOT = {"en": r"d[',]?0t", "nl": r"p[',]?8nt", "pt": r"p[',]?o~?N?n?t(?!Ud|\S* d)"}
PIECES = [*"....\"'“”‘’«»()[],;:!?—–-*_%/…", "...", "[[", "]]", " ", " ", " "]
WORDS = ["sea", "Ferry", "the", "water", "25"]


def said(ssml, lang="en"):
    command = ["espeak-ng", "-v", lang, "-m", "-q", "-x"]
    return subprocess.run(command, input=ssml, capture_output=True, text=True, check=True).stdout


def punctuated(seed, count):
    """No full stop touches the next word, since in `example.org` it is meant to be heard."""
    chance = random.Random(seed)
    for _ in range(count):
        marks = ["".join(chance.choices(PIECES, k=chance.randint(0, 3))) for _ in range(4)]
        yield "He said " + " ".join(chance.choice(WORDS) + mark for mark in marks)


def test_the_check_hears_a_spoken_full_stop():
    for lang, dot in DOT.items():
        assert re.search(dot, said('<speak><s>Ferry "sea".<break/></s></speak>', lang))


@pytest.mark.parametrize("lang", DOT)
@pytest.mark.parametrize("way", ["text", "--line-buffered", "enriched"])
def test_no_punctuation_is_heard_as_a_full_stop_or_starts_phonemes(run, tmp_path, lang, way):
    lines = ['He said "no".', 'He said "no". and left (early).', *punctuated(way + lang, 120)]
    path = tmp_path / ("in.ssml" if way == "enriched" else "in.txt")
    sentences = "".join(f"<s>{line.replace(']]>', ']]&gt;')}</s>\n" for line in lines)
    path.write_text(f"<speak>{sentences}</speak>" if way == "enriched" else "\n\n".join(lines), "utf-8")
    ssml = run(path, "-l", lang, "-m", "fast", *[way] * way.startswith("--")).out
    assert ssml.count("He") == len(lines)
    assert not re.search(
        r"\[\[|\]\]", re.sub(r">[^<]*</sub>", "", ssml)
    )  # Of a <sub>, only the alias is read.
    assert not re.search(DOT[lang], said(ssml, lang))


def test_double_brackets_are_read_as_text():
    assert "f'Eri" in said(to_ssml(analyse("Take the [[ferry]]", "en", "fast")))


def test_a_long_sentence_has_no_line_that_espeak_would_cut_inside_a_tag():
    ssml = to_ssml(as_marked("de *veerboot naar *Texel / " * 30 + "*vaart. ///"))
    assert max(len(line.encode()) for line in ssml.splitlines()) < 1000


@pytest.mark.parametrize("dialect", ["w3c", "espeak"])
def test_a_users_elements_keep_their_text_and_a_second_run_changes_nothing(run, tmp_path, dialect):
    own = ['<emphasis level="reduced">no</emphasis>', '<sub alias="[[a]]">(x).</sub>', "<!-- (a). [[ -->"]
    first, second = tmp_path / "first.ssml", tmp_path / "second.ssml"
    source = f'<speak><s>He said {own[0]}.</s><s>Take {own[1]} and "go".{own[2]}</s><s>It sails.</s></speak>'
    first.write_text(source)
    ssml = run(first, "-l", "en", "-m", "fast", "-d", dialect).out
    assert all(element in ssml for element in own)
    assert not re.search(DOT["en"], said(ssml))
    second.write_text(ssml, "utf-8")
    assert run(second, "-l", "en", "-m", "fast", "-d", dialect).out == ssml


@pytest.mark.parametrize("dialect", ["w3c", "espeak", "polly"])
def test_a_sums_sign_is_named_once(dialect):
    heard = said(to_ssml(analyse("So 2 * 3 = 6 and x / y = z.", "en", "pros"), dialect=dialect))
    assert "aImz" in heard and not re.search("ast@r|sl[',]?aS", heard)


def test_a_sign_that_no_word_speaks_for_stays():
    assert " /" in to_ssml(analyse("Tea / $7.", "en", "pros"))
    assert " /" not in to_ssml(analyse("So 14 / 7 = 2.", "en", "pros"))
