"""eclipse-ssml festival-path"""

from argparse import SUPPRESS, ArgumentParser, Namespace
from pathlib import Path

from eclipse_ssml.files import bundled


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("--bridge", type=Path, help=SUPPRESS)  # How eclipse.scm starts its Python side.


def run(arguments: Namespace) -> None:
    if arguments.bridge:
        from eclipse_ssml.apps.festival.bridge import Bridge

        Bridge(arguments.bridge).serve()
    else:
        print(bundled("festival_scm").resolve())
