import io
import socket
import subprocess
import sys
import time
import zipfile
from pathlib import Path

import pytest

from eclipse_ssml import analyse, to_marked
from eclipse_ssml.writing import Output

ROOT = Path(__file__).parent.parent
COMMAND = str(Path(sys.executable).with_name("eclipse-ssml"))


def shared(name):
    path = ROOT.parent / "shared" / name
    if not path.exists():
        pytest.skip(f"../shared/{name} may not be copied into the project, and is absent here")
    return path


def marked(text, lang="nl", model="eclipse", **options):
    """With every accent as a plain star."""
    return to_marked(analyse(text, lang, model, **options)).strip().replace("*+", "*").replace("*-", "*")


def as_marked(text, lang="nl"):
    return analyse(text, lang, "punctuation", format="marked")


def epub(chapters, lang="nl", spine=None, items="", files=None):
    """Each chapter's name is its title in the table of contents."""
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as book:
        book.writestr("META-INF/container.xml", '<container><rootfile full-path="OPS/book.opf"/></container>')
        items += "".join(f'<item id="{name}" href="{name}.xhtml"/>' for name in sorted(chapters))
        items += '<item id="nav" href="nav.xhtml" properties="nav"/>'
        spine = spine or "".join(f'<itemref idref="{name}"/>' for name in chapters)
        about = f"<title>De overtocht</title><creator>Anoniem</creator><language>{lang}</language>"
        book.writestr("OPS/book.opf", f"<package>{about}{items}{spine}</package>")
        links = "".join(f'<li><a href="{name}.xhtml">{name}</a></li>' for name in chapters)
        book.writestr(
            "OPS/nav.xhtml", f'<html><body><nav epub:type="toc"><ol>{links}</ol></nav></body></html>'
        )
        for name, text in chapters.items():
            book.writestr(f"OPS/{name}.xhtml", f"<html><body><p>{text}</p></body></html>")
        for name, content in (files or {}).items():
            book.writestr(f"OPS/{name}", content)
    return file.getvalue()


def spoken(text, lang="nl", format="text", **options):
    return Output("spoken").text(analyse(text, lang, "punctuation", format=format, **options)).strip()


def process(*arguments, **options):
    return subprocess.run([COMMAND, *map(str, arguments)], capture_output=True, timeout=120, **options)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


def wait_for(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)
    return result
