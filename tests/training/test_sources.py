"""The readers of other people's text, on small files in each layout."""

import pytest
from support import ROOT

from eclipse_ssml.training.sources import TextSource, text_sources

CASES = {
    "debates": (
        "SUMÁRIO\nO Sr. Presidente: — Está aberta a sessão.\nAplausos gerais.\nA Sr.ª Deputada (PX): - Peço a palavra!",
        [["Está aberta a sessão."], ["Peço a palavra!"]],
    ),
    "belgian-chamber": (
        '<p class="NormalFR">La séance est ouverte.</p><p class="NormalNL">De voorzitter: Wij <b>beginnen</b>\nnu.</p>',
        [["Wij beginnen nu."]],
    ),
    "unbroken": (
        "Rain fell. Rivers rose.\nRoads closed. Trains stopped.",
        [["Rain fell.", "Rivers rose.", "Roads closed."], ["Trains stopped."]],
    ),
    "gap": (
        "ID\tText\n1\tShe wrote ``Tides'' there.\n2\tHe ran a caf* there.",
        [['She wrote "Tides" there.']],
    ),
    "wikitext": (
        " = Mills = \n A well @-@ known mill stood here . It ground <unk> .",
        [["A well-known mill stood here."]],
    ),
    "openboek": (
        "1-1|[ @alt ~De~Den Den ] [ @alt mens mensch ] sliep .\n2-1|Het sneeuwde .",
        [["De mens sliep."], ["Het sneeuwde."]],
    ),
}


@pytest.mark.parametrize("layout", CASES)
def test_only_what_is_said_is_kept(tmp_path, monkeypatch, layout):
    content, paragraphs = CASES[layout]
    (tmp_path / "text").write_text(content, "cp1252" if layout == "belgian-chamber" else "utf-8")
    monkeypatch.setattr(TextSource, "fetch", lambda source: tmp_path)
    name = "pt-own" if layout == "debates" else "nl-own"
    (text,) = TextSource(name, "", "", "", "", "text", layout).texts()
    assert (text.name, text.paragraphs) == (f"{name}-1", paragraphs)


def test_each_source_has_a_credit_a_licence_and_a_fixed_commit():
    assert all(
        source.credit and source.licence and len(source.commit) == 40
        for source in text_sources(corpora=ROOT / "corpora").values()
    )
