"""The pages, and the address of their scripts and styles."""

import hashlib
from pathlib import Path

from fastapi.responses import HTMLResponse


class Assets:
    """The address changes with the files, so that no browser mixes in what it has cached of another release."""

    def __init__(self, folder: Path = Path(__file__).parent / "static") -> None:
        content = b"".join(path.read_bytes() for path in sorted(folder.glob("*.*")))
        self.folder, self.address = folder, f"/static/{hashlib.sha256(content).hexdigest()[:12]}"

    def page(self, name: str) -> HTMLResponse:
        html = (self.folder / name).read_text("utf-8")
        return HTMLResponse(html.replace('"/static/', f'"{self.address}/'))
