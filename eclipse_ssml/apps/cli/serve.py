"""eclipse-ssml serve"""

import asyncio
import socket
import sys
from argparse import ArgumentParser, Namespace
from ipaddress import ip_address
from pathlib import Path
from urllib.parse import quote

from eclipse_ssml.errors import EclipseError, require
from eclipse_ssml.languages import DEFAULT_CODE

from . import options


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("--host", default="127.0.0.1", help="default: 127.0.0.1, this machine only")
    parser.add_argument(
        "--allow-host",
        action="append",
        default=[],
        metavar="NAME",
        help="also answer to this name, such as a proxy's or a container's; may be repeated",
    )
    parser.add_argument("--port", type=int, default=8000, help="default: 8000; 0 takes a free one")
    parser.add_argument(
        "--wyoming-port", type=int, metavar="PORT", help="also serve Home Assistant; usually 10200"
    )
    options.add_live(parser, f"the first --voice's, or {DEFAULT_CODE}")
    parser.add_argument(
        "--work", type=Path, metavar="DIR", help="let the studio edit the chapters that `book` keeps here"
    )
    parser.add_argument(
        "--listening", type=Path, action="append", default=[], metavar="TEST.sqlite", help="offer this test"
    )


def run(arguments: Namespace) -> None:
    require("fastapi", "studio")
    uvicorn = require("uvicorn", "studio")
    from eclipse_ssml.apps.book.work import WorkFolder
    from eclipse_ssml.apps.live import BEST_VOICE, Live, offered_voices
    from eclipse_ssml.apps.server.app import make_app
    from eclipse_ssml.apps.server.service import Service
    from eclipse_ssml.apps.server.turns import Turns
    from eclipse_ssml.apps.studio.pages import add_pages
    from eclipse_ssml.evaluation.listening.store import Store
    from eclipse_ssml.speech.catalogue import find_voice

    tests = {path.stem: Store(path) for path in arguments.listening}
    if len(tests) < len(arguments.listening):
        raise EclipseError("two listening tests have the same file name")
    work = arguments.work and WorkFolder(arguments.work)
    if work and not work.entries:
        raise EclipseError(
            f"{arguments.work}: it holds no book; `eclipse-ssml book FILE --work DIR` makes one"
        )
    voices_lang = arguments.lang if len(arguments.voice) == 1 else None
    voices = [voice for name in arguments.voice for voice in offered_voices(name, voices_lang)]
    named = (find_voice(name).language for name in arguments.voice if name != BEST_VOICE)
    lang = arguments.lang or (work and work.language) or next(named, DEFAULT_CODE)
    live = Live(lang, arguments.model, options.make_lexicon(arguments), voices)
    listener = _listen(arguments.host, arguments.port)
    wyoming = None if arguments.wyoming_port is None else _listen(arguments.host, arguments.wyoming_port)
    service, turns = Service(live, has_book=bool(work)), Turns()
    app = make_app(service, turns, [arguments.host, *arguments.allow_host, *_own_names(listener)])
    add_pages(app, service, turns, tests, work)

    address = f"http://{_address(listener, arguments.host)}/"
    lines = [f"The studio is at {address}"]
    for name in tests:
        page = f"{address}listening/{quote(name, safe='')}/"
        lines += [page, f"Its results, for which you need its token: {page}organiser"]
    lines += [f"Wyoming is at tcp://{_address(wyoming, arguments.host)}"] if wyoming else []

    async def serve() -> None:
        if wyoming:
            require("wyoming", "studio")
            from eclipse_ssml.apps.server.wyoming import serve_wyoming

            await serve_wyoming(live, wyoming)
        print(*lines, sep="\n", file=sys.stderr, flush=True)
        config = uvicorn.Config(app, log_level="warning", timeout_graceful_shutdown=5)
        await uvicorn.Server(config).serve([listener])

    asyncio.run(serve())


def _listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        listener = socket.create_server((host, port), family=family)
    except (OSError, OverflowError) as error:
        raise EclipseError(f"cannot listen on {host}, port {port}: {error}") from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def _own_names(listener: socket.socket) -> list[str]:
    """The names by which other machines know this one, if they can reach it."""
    if ip_address(listener.getsockname()[0]).is_loopback:
        return []
    short = socket.gethostname().partition(".")[0]
    return [socket.gethostname(), socket.getfqdn(), short, f"{short}.local"]


def _address(listener: socket.socket, host: str) -> str:
    return f"{f'[{host}]' if ':' in host else host}:{listener.getsockname()[1]}"
