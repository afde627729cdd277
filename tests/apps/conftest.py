import shutil
import subprocess

import pytest
from playwright.sync_api import expect, sync_playwright
from support import COMMAND, free_port

expect.set_options(timeout=12_000)


@pytest.fixture(scope="module")
def serve():
    """Starts a server, and gives its process and its address."""
    servers = []

    def serve(*arguments, env=None):
        command = [COMMAND, "serve", "--port", "0", "-m", "fast", *arguments]
        servers.append(subprocess.Popen(command, stderr=subprocess.PIPE, text=True, env=env))
        return servers[-1], servers[-1].stderr.readline().split()[-1]

    yield serve
    for server in servers:
        server.kill()
        server.communicate()


@pytest.fixture(scope="module")
def browser(request):
    """Chromium, unless a test asks for Firefox. Both are Debian's own, and a later Playwright needs a later Firefox."""
    with sync_playwright() as playwright:
        if getattr(request, "param", "chromium") == "firefox":
            yield playwright.firefox.launch(
                channel="moz-firefox", executable_path=shutil.which("firefox-esr")
            )
        else:
            yield playwright.chromium.launch(executable_path=shutil.which("chromium") or "chromium")


@pytest.fixture
def page(browser):
    with browser.new_context() as context:
        page, faults = context.new_page(), []
        page.on("pageerror", lambda error: faults.append(error))
        page.on(
            "request",
            lambda request: (
                request.url.startswith(("http://127.0.0.1", "blob:", "data:")) or faults.append(request)
            ),
        )
        yield page
    assert not faults


@pytest.fixture(scope="module")
def server(serve):
    port = free_port()
    return serve("--wyoming-port", str(port))[1], port
