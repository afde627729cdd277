import contextlib
import importlib.util
import os
import signal
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
from hypothesis import settings
from support import ROOT

from eclipse_ssml.apps.cli import main

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=150, database=None)
settings.load_profile("seeded")
os.environ.pop("ECLIPSE_SSML_DEBUG", None)
os.environ["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
os.environ["OMP_NUM_THREADS"] = "1"
# The benchmarks are loaded by their path, because the checkout on sys.path could hide the installed package.
sys.modules["benchmarks"] = importlib.util.module_from_spec(
    importlib.util.spec_from_file_location("benchmarks", ROOT / "benchmarks" / "__init__.py")
)


@pytest.fixture(scope="session", autouse=True)
def outside_the_checkout(tmp_path_factory):
    """Python in a subprocess imports from its working folder first."""
    with contextlib.chdir(tmp_path_factory.mktemp("outside")):
        yield


@pytest.fixture
def run(capfd, tmp_path, monkeypatch):
    """The command, in this process and in an empty folder."""
    monkeypatch.chdir(tmp_path)
    handler = signal.getsignal(signal.SIGTERM)

    def run(*arguments):
        try:
            status = main(list(map(str, arguments)))
        except SystemExit as stop:
            status = stop.code
        out, err = capfd.readouterr()
        return SimpleNamespace(status=status, out=out, err=err)

    yield run
    signal.signal(signal.SIGTERM, handler)
