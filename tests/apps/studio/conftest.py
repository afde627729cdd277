import shutil
import subprocess

import pytest
from playwright.sync_api import sync_playwright
from support import COMMAND


@pytest.fixture(scope="module")
def serve():
    """Starts a server, and gives its process and its address."""
    servers = []

    def serve(*arguments):
        command = [COMMAND, "serve", "--port", "0", "-m", "fast", *arguments]
        servers.append(subprocess.Popen(command, stderr=subprocess.PIPE, text=True))
        return servers[-1], servers[-1].stderr.readline().split()[-1]

    yield serve
    for server in servers:
        server.kill()
        server.communicate()


@pytest.fixture
def page():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium") or "chromium")
        page = browser.new_context(permissions=["clipboard-read", "clipboard-write"]).new_page()
        faults = []
        page.on("pageerror", lambda error: faults.append(error))
        page.on(
            "request",
            lambda request: request.url.startswith(("http://127.0.0.1", "blob:")) or faults.append(request),
        )
        yield page
        browser.close()
        assert not faults
