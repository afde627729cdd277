"""eclipse-ssml speechd"""

import os
import re
import shlex
import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from eclipse_ssml.errors import EclipseError
from eclipse_ssml.files import write_text
from eclipse_ssml.languages import CODES, DEFAULT_CODE

from . import options

NAME = "eclipse-ssml"
_SYSTEM_SETTINGS = Path("/etc/speech-dispatcher/speechd.conf")


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "action", choices=["install", "run"], help="install it for this user; the daemon runs it"
    )
    options.add_live(parser, f"the locale's, or {DEFAULT_CODE}")


def run(arguments: Namespace) -> None:
    from eclipse_ssml.apps.live import Live, offered_voices
    from eclipse_ssml.apps.speechd.module import Module
    from eclipse_ssml.speech.definitions import Definition

    def voices(name: str) -> list[Definition]:
        """A voice keeps its own language, unless we lack that."""
        try:
            return offered_voices(name)
        except EclipseError:
            return offered_voices(name, arguments.lang)

    def start() -> Live:
        locale = os.environ.get("LANG", "")[:2]
        lang = arguments.lang or (locale if locale in CODES else DEFAULT_CODE)
        offered = [own for name in arguments.voice for own in voices(name)]
        return Live(lang, arguments.model, options.make_lexicon(arguments), offered)

    if arguments.action == "run":
        Module(start, sys.stdin.buffer, sys.stdout.buffer).serve()
        return
    live = start()
    for definition in live.preferred or [live.definition(None)]:
        live.voice(definition)  # Whatever is missing is fetched or reported now.
    print(
        f"{_install(arguments)}\nRestart speech-dispatcher, and try: spd-say -o {NAME} 123", file=sys.stderr
    )


def _install(arguments: Namespace) -> Path:
    from platformdirs import user_config_path, user_data_path

    command = [sys.executable, "-m", "eclipse_ssml", "speechd", "run"]
    named = [
        ("--lang", arguments.lang),
        ("--model", arguments.model),
        ("--lexicon", arguments.lexicon and arguments.lexicon.resolve()),
    ]
    named += [("--voice", Path(name).resolve() if Path(name).is_file() else name) for name in arguments.voice]
    command += [str(part) for pair in named if pair[1] for part in pair]
    # The daemon finds a module in a folder of the user's by itself. Which folder depends on its version.
    user_data_path().mkdir(parents=True, exist_ok=True)  # It looks there by way of this folder.
    for folder in ("speech-dispatcher", "speech-dispatcher-modules"):
        program = user_data_path().parent / "libexec" / folder / f"sd_{NAME}"
        program.parent.mkdir(parents=True, exist_ok=True)
        write_text(program, f"#!/bin/sh\nexec {shlex.join(command)}\n")
        program.chmod(0o755)
    # If the daemon's settings list modules, it loads only those. So we add ours to a list, but never start one.
    own = user_config_path() / "speech-dispatcher" / "speechd.conf"
    current = own if own.exists() else _SYSTEM_SETTINGS
    settings = current.read_text(encoding="utf-8", errors="surrogateescape") if current.exists() else ""
    listed = re.findall(r'^\s*AddModule\s+"([^"]*)"', settings, re.M)
    if listed and NAME not in listed:
        own.parent.mkdir(parents=True, exist_ok=True)
        write_text(own, f'{settings}\nAddModule "{NAME}" "{program}" ""\n')
    return program
