"""Where each system keeps eSpeak NG's library."""

import os
import shutil
import sys
from pathlib import Path

VARIABLE = "ECLIPSE_SSML_ESPEAK"
_FILES = {
    "darwin": ("libespeak-ng.1.dylib", "libespeak-ng.dylib"),
    "win32": ("libespeak-ng.dll", "espeak-ng.dll"),
    "linux": ("libespeak-ng.so.1", "libespeak-ng.so"),
}
_INSTALLING = {
    "darwin": "run `brew install espeak-ng`",
    "win32": "run the 64-bit .msi installer from https://github.com/espeak-ng/espeak-ng/releases",
    "linux": "install the package espeak-ng, as with `apt install espeak-ng`",
}
_HOMEBREW = ("/opt/homebrew/lib", "/usr/local/lib", "/home/linuxbrew/.linuxbrew/lib")


def libraries(system: str = sys.platform) -> list[str]:
    """Those to try, in order. What the variable names is the only one, so that a mistake in it is noticed."""
    files = _FILES.get(system, _FILES["linux"])
    if named := os.environ.get(VARIABLE):
        path = Path(named).expanduser().absolute()
        return [str(path / file) for file in files] if path.is_dir() else [str(path)]
    if system == "win32":
        folders = [Path(os.environ.get("PROGRAMFILES", "C:/Program Files"), "eSpeak NG")]
    else:
        folders = list(map(Path, _HOMEBREW))
    if (command := shutil.which("espeak-ng")) and Path(command).is_absolute():
        folders += [Path(command).parent, Path(command).parent.parent / "lib"]
    # Only Linux and its like have a loader that finds an installed library by its bare name.
    by_name = [] if system in ("darwin", "win32") else [files[0]]
    return by_name + [str(folder / file) for folder in folders for file in files]


def advice(system: str = sys.platform) -> str:
    """For when none of them works."""
    if named := os.environ.get(VARIABLE):
        return f"{VARIABLE} names {named}, but no library of eSpeak NG with its espeak-ng-data is there"
    installing = _INSTALLING.get(system, _INSTALLING["linux"])
    return f"eSpeak NG is missing; {installing}, or give its library's path in {VARIABLE}"
