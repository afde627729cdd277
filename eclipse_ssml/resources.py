"""The one way to fetch and cache a file. Each kind of resource can `find`, `fetch` and `mend` itself."""

import errno
import json
import logging
import os
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO

from .errors import MissingDownload, describe
from .files import checksum

log = logging.getLogger("eclipse_ssml")
_CHECKSUMS = "checksums.json"
_PATIENCE = 600
_LARGE = 1_000_000
_NO_ROUTE = (errno.ENETDOWN, errno.ENETUNREACH, errno.EHOSTUNREACH)


def cache_folder() -> Path:
    from platformdirs import user_cache_path

    return Path(os.environ.get("ECLIPSE_SSML_CACHE") or user_cache_path("eclipse-ssml"))


def downloads_forbidden() -> bool:
    return os.environ.get("ECLIPSE_SSML_OFFLINE", "").lower() not in ("", "0", "no", "false")


@dataclass(frozen=True)
class CachedFolder:
    """A folder in the cache that `fill` makes. It appears whole or not at all, with the checksums of its files."""

    name: str
    fill: Callable[[Path], None]
    description: str
    advice: str = ""

    @property
    def path(self) -> Path:
        return cache_folder() / self.name

    def find(self) -> Path | None:
        return self.path if self.path.is_dir() else None

    def fetch(self) -> Path:
        return self.find() or self._make(unless=self.find)

    def mend(self) -> Path:
        return self._make(unless=self._is_intact)

    def _is_intact(self) -> bool:
        try:
            expected = json.loads((self.path / _CHECKSUMS).read_bytes())
            return all(checksum(self.path / name) == digest for name, digest in expected.items())
        except (OSError, ValueError):
            return False

    def _make(self, unless: Callable[[], object]) -> Path:
        from filelock import FileLock

        path, draft = self.path, self.path.with_name(f"{self.path.name}.part")
        with _naming_the_cause(self.description, self.advice):
            path.parent.mkdir(parents=True, exist_ok=True)
            with FileLock(path.with_name(f"{path.name}.lock")):
                if unless():  # Another process may have made it while this one waited.
                    return path
                shutil.rmtree(draft, ignore_errors=True)
                draft.mkdir()
                try:
                    self.fill(draft)
                    files = sorted(file for file in draft.rglob("*") if file.is_file())
                    digests = {file.relative_to(draft).as_posix(): checksum(file) for file in files}
                    (draft / _CHECKSUMS).write_text(json.dumps(digests))
                    shutil.rmtree(path, ignore_errors=True)
                    draft.rename(path)
                finally:
                    shutil.rmtree(draft, ignore_errors=True)
        return path


@dataclass(frozen=True)
class HubFile:
    """A file of a model on the Hugging Face hub. It is kept in the hub's own cache, which other programs share.

    Some mirrors serve only `main`. That is taken in place of `revision` only if `sha256` proves the file the same.
    """

    repository: str
    name: str
    revision: str
    licence: str
    sha256: str | None = None
    advice: str = ""

    def find(self) -> Path | None:
        from huggingface_hub import try_to_load_from_cache

        cached = try_to_load_from_cache(self.repository, self.name, revision=self.revision)
        if isinstance(cached, str):
            return Path(cached)
        newest = try_to_load_from_cache(self.repository, self.name) if self.sha256 else None
        return Path(newest) if isinstance(newest, str) and self._is_intact(Path(newest)) else None

    def fetch(self) -> Path:
        return self.find() or self._download(again=False)

    def mend(self) -> Path:
        path = self.fetch()
        return path if self._is_intact(path) else self._download(again=True)

    def _is_intact(self, path: Path) -> bool:
        """Where we have no checksum, the hub's is used: it names a large file after its SHA-256."""
        stored_as = path.resolve().name
        expected = self.sha256 or (stored_as if len(stored_as) == 64 else None)
        return expected in (None, checksum(path))

    def _download(self, again: bool) -> Path:
        import huggingface_hub as hub

        what = f"{self.name} of {self.repository}"
        with _naming_the_cause(what, self.advice):
            _refuse_if_offline()
            try:
                revision, size = self._locate()
            except hub.errors.OfflineModeIsEnabled:
                raise _Refusal("HF_HUB_OFFLINE forbids downloads") from None
            if size and size >= _LARGE:
                log.warning("fetching %s, once: %d MB, %s", what, size // 10**6, self.licence)
            again = again or revision != self.revision  # A cached `main` has failed the check in `find`.
            path = Path(
                hub.hf_hub_download(self.repository, self.name, revision=revision, force_download=again)
            )
            if not self._is_intact(path):
                if self.revision in path.parts:  # A file of another revision may be another program's.
                    path.resolve().unlink()
                raise _Refusal("its checksum is wrong")
        return path

    def _locate(self) -> tuple[str, int | None]:
        """The revision to ask for, and the file's size."""
        import huggingface_hub as hub

        def size(revision: str) -> int | None:
            return hub.get_hf_file_metadata(
                hub.hf_hub_url(self.repository, self.name, revision=revision)
            ).size

        try:
            return self.revision, size(self.revision)
        except hub.errors.HfHubHTTPError as error:
            if self.sha256:
                return "main", size("main")
            raise _Refusal(
                f"{_cause(error)} at revision {self.revision[:8]}, and we take no other without a checksum"
            ) from None


def unpack_conda_package(package: str, version: str, inner: str, folder: Path) -> None:
    """Fills `folder` with the folder `inner` of a package from conda-forge, checked against the index's SHA-256."""
    import asyncio
    from concurrent.futures import ThreadPoolExecutor

    _refuse_if_offline()
    from rattler.package_streaming import extract

    work = folder / ".download"
    work.mkdir()
    archive = work / f"{package}.conda"
    download = asyncio.wait_for(_download_conda_package(package, version, archive), _PATIENCE)
    try:
        asyncio.get_running_loop()
    except RuntimeError:
        asyncio.run(download)
    else:  # A notebook or a server already runs a loop on this thread.
        with ThreadPoolExecutor(1) as thread:
            thread.submit(asyncio.run, download).result()
    extract(archive, work / "files")
    for path in (work / "files" / inner).iterdir():
        path.rename(folder / path.name)
    shutil.rmtree(work)


async def _download_conda_package(package: str, version: str, archive: Path) -> None:
    from rattler import Client, Gateway
    from rattler.package_streaming import download_to_writer

    gateway = Gateway(cache_dir=archive.with_name("index"))
    found = await gateway.query(["conda-forge"], ["noarch"], [f"{package} =={version}"], recursive=False)
    records = [record for record in found[0] if record.file_name.endswith(".conda")]
    if not records:
        raise _Refusal("conda-forge has no package of that name")
    record = records[-1]
    log.warning("fetching %s, once: %d MB, %s", package, (record.size or 0) // 10**6, record.license)
    with archive.open("wb") as file, _progress_bar(package, record.size) as bar:
        await download_to_writer(Client(), record.url, _CountingWriter(file, bar))
    if bytes.fromhex(checksum(archive)) != record.sha256:
        raise _Refusal("its checksum is wrong")


def unpack_repository(repository: str, commit: str, pattern: str, folder: Path) -> None:
    """Fills `folder` with the matching files of a commit on GitHub. Git checks them against the commit's hash."""
    import re
    import subprocess

    def git(*arguments: str) -> str:
        done = subprocess.run(["git", "-C", str(folder), *arguments], capture_output=True, text=True)
        if done.returncode:
            raise _Refusal(done.stderr.strip().rpartition("\n")[2])
        return done.stdout

    _refuse_if_offline()
    git("init")
    git("remote", "add", "origin", f"https://github.com/{repository}.git")
    git("fetch", "--depth=1", "--filter=blob:none", "origin", commit)
    names = git("ls-tree", "-r", "-z", "--name-only", commit).split("\0")
    wanted = [f"/{name}\n" for name in names if re.fullmatch(pattern, name)]
    (folder / ".git/info").mkdir(exist_ok=True)
    (folder / ".git/info/sparse-checkout").write_text("".join(wanted), encoding="utf-8")
    git("-c", "core.sparseCheckout=true", "checkout", commit)
    shutil.rmtree(folder / ".git")


def _progress_bar(name: str, size: int | None) -> Any:
    from tqdm import tqdm

    return tqdm(total=size, desc=name, unit="B", unit_scale=True)


@dataclass
class _CountingWriter:
    file: BinaryIO
    bar: Any

    def write(self, data: bytes) -> None:
        self.bar.update(self.file.write(data))


class _Refusal(Exception):
    """A cause that we found ourselves, in words for the user."""


def _refuse_if_offline() -> None:
    if downloads_forbidden():
        raise _Refusal("ECLIPSE_SSML_OFFLINE forbids downloads")


@contextmanager
def _naming_the_cause(what: str, advice: str) -> Iterator[None]:
    try:
        yield
    except MissingDownload as error:
        raise MissingDownload(error.cause, advice or error.advice) from error
    except Exception as error:  # The libraries' errors have no common base.
        raise MissingDownload(f"{what} could not be fetched: {_cause(error)}", advice) from error


def _cause(error: BaseException) -> str:
    """The libraries wrap the system's errors in their own, so the whole chain is searched."""
    import socket

    if isinstance(error, _Refusal):
        return str(error)
    chain = [error]
    while (earlier := chain[-1].__cause__ or chain[-1].__context__) and earlier not in chain:
        chain.append(earlier)
    for link in chain:
        if status := getattr(getattr(link, "response", None), "status_code", None):
            unknown = status in (401, 403, 404)
            return f"the server {'offers no file of that name' if unknown else 'failed'} (HTTP {status})"
        if isinstance(link, OSError):
            if isinstance(link, ConnectionError | TimeoutError | socket.gaierror) or link.errno in _NO_ROUTE:
                return "there is no connection to its server"
            if link.strerror:
                return describe(link)
    return str(error).partition("\n")[0] or type(error).__name__
