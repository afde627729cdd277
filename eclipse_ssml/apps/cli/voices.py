"""eclipse-ssml voices"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from eclipse_ssml.errors import EclipseError, MissingPart, describe
from eclipse_ssml.speech.catalogue import find_voice, lack_of, read_voice, user_folder, voice_files


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--render", type=Path, metavar="DIR", help="render the test sentences, with a page to listen on"
    )
    parser.add_argument("--voice", action="append", help="the voice to render; default: each that is ready")
    parser.epilog = f"Your own definitions go in {user_folder()}".replace("%", "%%")


def run(arguments: Namespace) -> None:
    ready = []
    for name, path in voice_files().items():
        try:
            voice = read_voice(path)
            summary, lack = f"{voice.tag:5}  {voice.engine:9}", lack_of(voice)
            ready += [] if lack else [voice]
        except EclipseError as error:
            summary, lack = "", describe(error)
        if not arguments.render:
            print(f"{name:18}{summary} {lack or 'ready'}")
    if arguments.render:
        from eclipse_ssml.apps.showcase import render_showcase

        voices = list(map(find_voice, arguments.voice or [])) or ready
        if not voices:
            raise MissingPart("no voice is ready; `eclipse-ssml voices` says what each needs")
        print(render_showcase(voices, arguments.render))
