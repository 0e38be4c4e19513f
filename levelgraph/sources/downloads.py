"""Fetching a corpus into the cache, whole or not at all."""

import os
import tempfile
from collections.abc import Callable
from pathlib import Path
from urllib.parse import quote, urlsplit

import pooch
import requests

from levelgraph.base.errors import InputError, RequestError
from levelgraph.sources.catalogue import Download, named_corpus

UPSTREAM = "https://raw.githubusercontent.com"
TIMEOUT_SECONDS = 30.0


def fetch_corpus(name: str, *, progress: Callable[[int, int, str], None] | None = None) -> Path:
    """Download what is missing or damaged of a named corpus.

    Files enter the cache only when all have arrived with the right SHA-256.

    Parameters
    ----------
    name : str
        One of `list_corpora`.
    progress : callable, optional
        Called before each download with the file's number (from 1), the number of downloads, and its name.

    Returns
    -------
    Path
        Its folder.

    Raises
    ------
    LevelgraphError
        If there is no such corpus, a download fails or differs, or the cache cannot be written.

    Examples
    --------
    >>> fetch_corpus("meadows").name  # Bundled, so nothing is downloaded.
    'meadows'
    """
    corpus = named_corpus(name)
    folder, lacking = corpus.folder, corpus.lacking()
    if corpus.download is None or not lacking:
        return folder
    base = base_url()
    try:
        folder.parent.mkdir(parents=True, exist_ok=True)
        # Beside the target, so that moving in is a rename.
        with tempfile.TemporaryDirectory(prefix=".part-", dir=folder.parent) as scratch:
            arrived = Path(scratch, name)
            arrived.mkdir()
            for number, path in enumerate(lacking, start=1):
                if progress:
                    progress(number, len(lacking), path.name)
                url = file_url(base, corpus.download, path.name)
                _download(url, corpus.download.checksums[path.name], arrived / path.name)
            _move_in(arrived, folder)
    except OSError as error:
        fix = "Free some space, clear what is in the way, or set LEVELGRAPH_CACHE to another folder."
        raise InputError(f"cannot write the corpus ({error.strerror})", file=folder, fix=fix) from None
    return folder


def base_url() -> str:
    """Where downloads come from: `LEVELGRAPH_MIRROR`, or else GitHub."""
    base = os.environ.get("LEVELGRAPH_MIRROR") or UPSTREAM
    if not _is_web_address(base):
        fix = "Give a URL that starts with https:// or http://, or unset it."
        raise InputError(f"LEVELGRAPH_MIRROR is {base!r}, which is not a web address", fix=fix)
    return base.rstrip("/")


def file_url(base: str, download: Download, name: str) -> str:
    parts = (download.repository, download.commit, download.folder, name)
    return "/".join((base, *(quote(part) for part in parts if part)))


def _is_web_address(text: str) -> bool:
    try:
        parts = urlsplit(text)
        return parts.scheme in ("http", "https") and bool(parts.hostname) and parts.port != 0
    except ValueError:
        return False


def _download(url: str, checksum: str, target: Path) -> None:
    # pooch would announce each file, with its temporary path.
    announcer = pooch.get_logger()
    was_disabled, announcer.disabled = announcer.disabled, True
    try:
        downloader = pooch.HTTPDownloader(timeout=TIMEOUT_SECONDS)
        pooch.retrieve(url, f"sha256:{checksum}", target.name, target.parent, downloader=downloader)
    except (requests.RequestException, ValueError) as error:
        if os.environ.get("LEVELGRAPH_MIRROR"):
            fix = "Nothing was kept. Check LEVELGRAPH_MIRROR or unset it, and fetch again."
        else:
            fix = "Nothing was kept. Check the connection and fetch again, or set LEVELGRAPH_MIRROR."
        raise RequestError(_cause_of(error), file=url, fix=fix) from None
    finally:
        announcer.disabled = was_disabled


def _cause_of(error: Exception) -> str:
    match error:
        case requests.HTTPError(response=requests.Response() as response):
            return f"the server answered {response.status_code} {response.reason}".rstrip()
        case requests.Timeout():
            return f"the server did not answer in {TIMEOUT_SECONDS:g} seconds"
        case requests.exceptions.SSLError():
            return "no secure connection could be made to the server"
        case requests.ConnectionError():
            return "cannot reach the server"
        case requests.RequestException():
            return "the download broke off"
    return "the file that arrived has the wrong checksum"


def _move_in(arrived: Path, folder: Path) -> None:
    try:
        arrived.rename(folder)
    except OSError:
        # The folder is there already: this is a repair, or another fetch finished first.
        for path in list(arrived.iterdir()):
            path.replace(folder / path.name)
