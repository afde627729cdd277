import re
import shutil

import httpx
import pytest

from eclipse_ssml.apps.studio.assets import Assets


@pytest.mark.parametrize("name", ["studio.html", "docs.html", "listening.html", "organiser.html"])
def test_a_change_of_any_script_gives_all_files_new_addresses(tmp_path, name):
    def addresses():
        return set(re.findall(r'"(/static/.*?)"', Assets(folder).page(name).body.decode()))

    folder = shutil.copytree(Assets().folder, tmp_path / "static")
    before = addresses()
    (folder / "common.js").write_text("// A later release.")
    assert len(before) == len(addresses()) > 1 and before.isdisjoint(addresses())


def test_a_browser_must_ask_before_it_uses_its_copy(server):
    with httpx.Client(base_url=server[0], trust_env=False) as client:
        for path in ["/", "/docs", *re.findall(r'"(/static/.*?)"', client.get("/").text)]:
            answer = client.get(path)
            assert (answer.status_code, answer.headers["Cache-Control"]) == (200, "no-cache")
