import pytest

from eclipse_ssml import EclipseError
from eclipse_ssml.apps.batch.manifest import read_rows


@pytest.mark.parametrize(
    "manifest",
    [
        "id|text|speaker\na|Ja, hoor.|Anna\n",
        "a|Ja, hoor.|Anna\n",
        "```csv\nid;text\na;Ja, hoor.\n```\n",
        "id;tekst\r\na;Ja, hoor.\r\n",
        'Mijn zinnen\n\nID,Texto\na,"Ja, hoor."\n,\n',
        "speaker\ttext\tid\nAnna\tJa, hoor.\ta\n",
        '{"id": "a", "text": "Ja, hoor."}\n',
    ],
)
def test_the_same_row_however_it_is_saved(manifest):
    assert [(row.name, row.text, row.fault) for row in read_rows(manifest)] == [("a", "Ja, hoor.", "")]


@pytest.mark.parametrize(
    ("manifest", "texts"),
    [
        ('id\ttext\na\t"Ja, zei ze.\nb\tNee.\n', ['"Ja, zei ze.', "Nee."]),
        ("text\nJa, hoor.\nNee.\n", ["Ja, hoor.", "Nee."]),
        ('{"id": null, "text": "Ja."}\n{"id": null, "text": "Nee."}\n', ["Ja.", "Nee."]),
    ],
)
def test_odd_rows_do_no_harm(manifest, texts):
    rows = read_rows(manifest)
    assert [row.text for row in rows] == texts and len({row.name for row in rows}) == 2


def test_prose_is_no_manifest():
    with pytest.raises(EclipseError, match="prose"):
        read_rows("Het regent, dus we blijven.\nMorgen niet, zei ze.\n")
