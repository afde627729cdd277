"""The package that scripts/test installs from a wheel."""

import os
import subprocess
import sys
from importlib.metadata import distribution
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from support import ROOT

import eclipse_ssml

INSTALLED = Path(eclipse_ssml.__file__).parent
pytestmark = pytest.mark.skipif(
    "ECLIPSE_SSML_TEST_WHEEL" not in os.environ, reason="only scripts/test installs a wheel"
)


def files(folder):
    paths = (path.relative_to(folder) for path in folder.rglob("*") if path.is_file())
    return {path for path in paths if "__pycache__" not in path.parts}


def brought_by(wanted, found):
    """Adds to `found` each name and extra that installing `wanted` brings."""
    for extra in {"", *wanted.extras}:
        if (key := (canonicalize_name(wanted.name), extra)) not in found:
            found.add(key)
            for needed in map(Requirement, distribution(wanted.name).requires or []):
                if not needed.marker or needed.marker.evaluate({"extra": extra}):
                    brought_by(needed, found)
    return found


def test_the_checkout_cannot_be_imported_here_or_in_a_subprocess():
    script = "import os, sys, eclipse_ssml; print(*eclipse_ssml.__path__, *map(os.path.abspath, sys.path), sep='\\n')"
    package, *searched = subprocess.check_output([sys.executable, "-c", script], text=True).splitlines()
    assert Path(package) == INSTALLED and INSTALLED.is_relative_to(sys.prefix)
    assert ROOT.resolve() not in {Path(folder).resolve() for folder in searched + sys.path}


def test_every_file_of_the_package_is_installed_and_no_other():
    beside = {name / path for name in ("festival_scm", "voices") for path in files(ROOT / name)}
    assert files(INSTALLED) == files(ROOT / "eclipse_ssml") | beside


def test_the_licence_and_the_credits_are_installed():
    assert {"LICENSE", "NOTICE"} <= {path.name for path in distribution("eclipse-ssml").files}


def test_all_speaks_and_serves_without_what_training_and_clusters_need():
    names = {name for name, _ in brought_by(Requirement("eclipse-ssml[all]"), set())}
    assert {"piper-tts", "praat-parselmouth", "av", "pdfminer-six", "fastapi", "starlette"} <= names
    assert not names & {"torch", "dask", "distributed", "wordfreq", "gruut-lang-nl"}
