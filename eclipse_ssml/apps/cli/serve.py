"""eclipse-ssml serve"""

import socket
import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from eclipse_ssml.errors import EclipseError, require
from eclipse_ssml.models import NAMES


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("--host", default="127.0.0.1", help="default: 127.0.0.1, this machine only")
    parser.add_argument("--port", type=int, default=8000, help="default: 8000; 0 takes a free one")
    parser.add_argument("-l", "--lang", default="nl", help="for requests that name none; default: nl")
    parser.add_argument("-m", "--model", choices=NAMES, help="for requests that name none; default: best")
    parser.add_argument(
        "--listening", type=Path, action="append", default=[], metavar="TEST.sqlite", help="offer this test"
    )


def run(arguments: Namespace) -> None:
    require("fastapi", "studio")
    uvicorn = require("uvicorn", "studio")
    from eclipse_ssml.apps.studio.app import make_app
    from eclipse_ssml.evaluation.listening.store import Store

    tests = {path.stem: Store(path) for path in arguments.listening}
    if len(tests) < len(arguments.listening):
        raise EclipseError("two listening tests have the same file name")
    is_v6 = ":" in arguments.host
    try:
        listener = socket.create_server(
            (arguments.host, arguments.port), family=socket.AF_INET6 if is_v6 else socket.AF_INET
        )
    except (OSError, OverflowError) as error:
        raise EclipseError(f"cannot listen on {arguments.host}, port {arguments.port}: {error}") from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    app = make_app(arguments.lang, arguments.model, tests)
    address = f"http://{f'[{arguments.host}]' if is_v6 else arguments.host}:{listener.getsockname()[1]}/"
    print(
        f"The studio is at {address}",
        *(f"{address}listening/{name}/" for name in tests),
        sep="\n",
        file=sys.stderr,
        flush=True,
    )
    uvicorn.Server(uvicorn.Config(app, log_level="warning", timeout_graceful_shutdown=5)).run([listener])
