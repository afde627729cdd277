"""Hearing's training, on a tiny corpus that eSpeak NG has read."""

import json
import zlib

import pytest
from support import ROOT

from eclipse_ssml import Frontend, Voice, analyse
from eclipse_ssml.hearing.listener import Text, listen
from eclipse_ssml.hearing.network import load_networks
from eclipse_ssml.hearing.recording import decoded
from eclipse_ssml.languages import FOLDER, get_language
from eclipse_ssml.reading import open_source
from eclipse_ssml.reading.source import Source
from eclipse_ssml.resources import CachedFolder
from eclipse_ssml.training.data import Data
from eclipse_ssml.training.readers import read_clips
from eclipse_ssml.training.rebuild import Rebuild

LINES = (ROOT / "benchmarks/texts/nl.txt").read_text("utf-8").splitlines()[:30]


@pytest.fixture
def language(tmp_path, monkeypatch):
    """Two readers say the same sentences under other ids, and the first has phone times."""
    monkeypatch.setattr(CachedFolder, "fetch", fetch_from(tmp_path))
    for reader, rate in (("first", 1), ("second", 1.2)):
        (folder := tmp_path / "corpora" / reader).mkdir(parents=True)
        (folder / "metadata.csv").write_text(
            "".join(f"{reader}{n}|{own}\n" for n, own in enumerate(LINES)), "utf-8"
        )
        for number, line in enumerate(LINES):
            words = Voice.load("espeak-nl", rate=rate).save(
                analyse(line, "nl"), folder / f"{reader}{number}.wav"
            )
            phones = [
                [{"start": p.start, "duration": p.end - p.start, "phone": p.symbol} for p in w.phones]
                for w in words
            ]
            with (tmp_path / "corpora/first/first_align.jsonl").open("a") as file:
                print(
                    json.dumps({"id": f"{reader}{number}", "words": [{"phones": own} for own in phones]}),
                    file=file,
                )
    readers = [
        {"repository": f"some/{name}", "commit": "", "sounds": "*.wav"} for name in ("first", "second")
    ]
    training = {"readers": readers, "labelled": "all.marked", "voices_to_hear": {"espeak-nl": 6}}
    monkeypatch.setitem(vars(get_language("nl")), "training", training)
    return get_language("nl")


def fetch_from(root):
    fetch = CachedFolder.fetch
    return lambda folder: root / folder.name if folder.name.startswith("corpora/") else fetch(folder)


def test_the_rebuild_learns_to_align_sentences_that_it_set_aside(language, tmp_path):
    aside = [clip for clip in read_clips(language) if clip.is_set_aside]
    texts = [line for n, line in enumerate(LINES) if zlib.crc32(f"first{n}".encode()) % 10 == 0]
    assert sorted(clip.text for clip in aside) == sorted(texts * 2) != []

    (tmp_path / "all.marked").write_text((ROOT / "corpora/nl/meaning.marked").read_text("utf-8"), "utf-8")
    (tmp_path / "best.model").symlink_to(FOLDER / "nl/fast.model")
    (path,) = Rebuild([Data(tmp_path, language)], tmp_path, tmp_path).run(["hearing"])
    text = Text.read(open_source(Source.of_text(aside[0].text)), Frontend("nl"))
    words = listen(decoded(aside[0].path), text, load_networks(path)).document.words
    starts = [phones[0].start for phones in aside[0].aligned]
    assert [word.time[0] for word in words] == pytest.approx(starts, abs=0.08)
