import errno
import hashlib
import os
import subprocess
import sys
import threading
import tomllib
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest
from support import free_port

from eclipse_ssml import EclipseError
from eclipse_ssml.resources import CachedFolder, checksum
from eclipse_ssml.speech import engines

CONTENT = b"weights"
DIGEST = hashlib.sha256(CONTENT).hexdigest()
SCRIPT = """import sys
from eclipse_ssml import EclipseError
from eclipse_ssml.resources import HubFile
try:
    print(HubFile("a/b", sys.argv[1], "0" * 40, "MIT", sys.argv[2]).mend().read_text())
except EclipseError as error:
    print(error)"""


class Hub(BaseHTTPRequestHandler):
    def do_HEAD(self):
        """It has `model` at our revision, and `newer` only on main."""
        known = (f"{'0' * 40}/model", "main/newer", f"{'1' * 40}/newer")
        commit = "1" * 40 if self.path.endswith(known[1:]) else "0" * 40
        self.send_response(200 if self.path.endswith(known) else 404)
        for name, value in (("ETag", DIGEST), ("X-Repo-Commit", commit), ("Content-Length", len(CONTENT))):
            self.send_header(name, value)
        self.end_headers()

    def do_GET(self):
        self.do_HEAD()
        self.wfile.write(CONTENT)


@pytest.fixture
def download(tmp_path):
    with ThreadingHTTPServer(("127.0.0.1", 0), Hub) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()

        def download(name="model", digest=DIGEST, port=server.server_port, **env):
            env |= {
                "HF_ENDPOINT": f"http://127.0.0.1:{port}",
                "HF_HUB_CACHE": str(tmp_path),
                "NO_PROXY": "127.0.0.1",
            }
            command = [sys.executable, "-c", SCRIPT, name, digest]
            return subprocess.run(
                command, env=os.environ | env, capture_output=True, text=True
            ).stdout.strip()

        yield download
        server.shutdown()


def test_a_damaged_file_is_fetched_again(download, tmp_path):
    assert download() == "weights"
    next(tmp_path.rglob(DIGEST)).write_bytes(b"weighs")
    assert download() == "weights"


def test_a_failed_download_names_its_cause(download):
    assert "no file of that name" in download("absent")
    assert "no connection" in download(port=free_port())
    assert "ECLIPSE_SSML_OFFLINE" in download(ECLIPSE_SSML_OFFLINE="1")
    assert "HF_HUB_OFFLINE" in download(HF_HUB_OFFLINE="1")
    assert "checksum is wrong" in download(digest="f" * 64)


def test_main_is_taken_only_with_a_checksum_that_proves_it_the_same(download):
    assert download("model", digest="") == "weights"
    assert "no other without a checksum" in download("newer", digest="")
    assert "checksum is wrong" in download("newer", digest="f" * 64)
    assert download("newer") == "weights"
    # The same holds now that main is in the cache.
    assert download("newer", ECLIPSE_SSML_OFFLINE="1") == "weights"
    assert "forbids" in download("newer", digest="", ECLIPSE_SSML_OFFLINE="1")
    assert "forbids" in download("newer", digest="f" * 64, ECLIPSE_SSML_OFFLINE="1")


def test_kokoros_checksums_are_those_of_its_makers_files():
    listed = tomllib.loads(Path(engines.__file__).with_name("kokoro_voices.toml").read_text())
    files = Path(os.environ["ECLIPSE_SSML_KOKORO_VOICES"]).glob("*.bin")
    assert listed == {path.stem: checksum(path) for path in files}


def test_a_folder_is_mended_and_a_full_disk_leaves_nothing(tmp_path, monkeypatch):
    monkeypatch.setenv("ECLIPSE_SSML_CACHE", str(tmp_path))
    folder = CachedFolder("good", lambda draft: (draft / "file").write_text("whole"), "it")
    (folder.fetch() / "file").write_text("cut")
    assert (folder.mend() / "file").read_text() == "whole"

    def fill(draft):
        (draft / "file").write_text("half")
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    with pytest.raises(EclipseError, match="the disk is full"):
        CachedFolder("large", fill, "it").fetch()
    assert [path.name for path in tmp_path.iterdir() if path.is_dir()] == ["good"]
