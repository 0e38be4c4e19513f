"""The corpora that have a name: what they hold, who made them, and where their files lie."""

import hashlib
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from levelgraph.base.bundled import DATA
from levelgraph.base.documents import Field, read_toml
from levelgraph.base.errors import InputError, suggest
from levelgraph.base.files import natural_order
from levelgraph.base.reprs import short_repr
from levelgraph.formats.game_finding import built_in_names
from levelgraph.formats.levels import SUFFIX

MANIFEST = DATA / "manifest.toml"

_LEVELS = (SUFFIX, ".tmx", ".ldtk")
# Names become paths in the cache, so they hold no separator and do not start with a dot.
_PLAIN_NAME = r"\w[\w .-]*"


@dataclass(frozen=True)
class Download:
    """A folder of a GitHub repository, at one commit."""

    repository: str
    commit: str
    folder: str
    checksums: Mapping[str, str]
    """The SHA-256 of each file, by the file's name."""


@dataclass(frozen=True)
class NamedCorpus:
    """One entry of the catalogue. Get them from `list_corpora`.

    Examples
    --------
    >>> corpus = list_corpora()[0]
    >>> corpus, corpus.lacking()
    (<NamedCorpus name='meadows', game='mario'>, [])
    """

    name: str
    game: str | None
    """A built-in game, or None if the files are graphs and not tile levels."""
    description: str
    credit: str
    licence: str
    download: Download | None
    """Where it comes from, or None if it is bundled."""

    @property
    def folder(self) -> Path:
        """Where its files are, or will be once fetched."""
        return (cache_folder() if self.download else DATA / "levels") / self.name

    def paths(self) -> list[Path]:
        """Its files in natural order, whether they are here or not. The art of maps is not among them."""
        folder = self.folder
        if self.download is None:
            return sorted((path for path in folder.glob("*") if path.suffix in _LEVELS), key=natural_order)
        return [folder / name for name in sorted(self.download.checksums, key=natural_order)]

    def lacking(self) -> list[Path]:
        """The files that are missing or damaged. The corpus is here if there are none."""
        if self.download is None:
            return []
        return [path for path in self.paths() if _sha256(path) != self.download.checksums[path.name]]

    def __repr__(self) -> str:
        return short_repr(self, "name", "game")


def list_corpora() -> list[NamedCorpus]:
    """Every bundled and downloadable corpus.

    Returns
    -------
    list of NamedCorpus

    Examples
    --------
    >>> list_corpora()[0].name
    'meadows'
    """
    return list(_read_manifest(MANIFEST))


def corpus_names() -> list[str]:
    return [corpus.name for corpus in list_corpora()]


def named_corpus(name: str) -> NamedCorpus:
    for corpus in list_corpora():
        if corpus.name == name:
            return corpus
    raise InputError(f"there is no corpus named {name!r}", fix=suggest(name, corpus_names()))


def corpus_files(name: str) -> list[Path]:
    """The files of a bundled or fetched corpus, checked against their checksums. Nothing is downloaded.

    Parameters
    ----------
    name : str
        One of `list_corpora`.

    Returns
    -------
    list of Path

    Raises
    ------
    InputError
        If there is no such corpus, or it is damaged or has not been fetched.

    Examples
    --------
    >>> len(corpus_files("meadows"))
    10
    """
    corpus = named_corpus(name)
    paths, lacking = corpus.paths(), corpus.lacking()
    if not lacking:
        return paths
    fix = f"Run `levelgraph corpus fetch {name}`."
    if any(map(os.path.lexists, paths)):
        raise InputError(f"this file of the corpus {name} is missing or damaged", file=lacking[0], fix=fix)
    raise InputError(f"the corpus {name} has not been downloaded", fix=fix)


def cache_folder() -> Path:
    """The folder that holds downloaded corpora: `LEVELGRAPH_CACHE`, or else the user's cache."""
    if chosen := os.environ.get("LEVELGRAPH_CACHE"):
        return Path(os.path.expanduser(chosen)).absolute()  # noqa: PTH111  Unlike Path's, it never raises.
    import pooch  # Slow to import, and bundled corpora do without it.

    return Path(pooch.os_cache("levelgraph"))


def _sha256(path: Path) -> str | None:
    try:
        return hashlib.sha256(path.read_bytes()).hexdigest()
    except OSError:
        return None


@cache
def _read_manifest(path: Path) -> tuple[NamedCorpus, ...]:
    document = read_toml(path)
    document.require_format("levelgraph-corpora", 1)
    document.allow("format", "version", "corpora")
    return tuple(_parse_corpus(name, entry) for name, entry in document.get("corpora").entries())


def _parse_corpus(name: str, entry: Field) -> NamedCorpus:
    entry.allow("game", "description", "credit", "licence", "download")
    _require_plain(name, entry)
    return NamedCorpus(
        name=name,
        game=entry.get("game").one_of(built_in_names()) if entry.has("game") else None,
        description=entry.get("description").of(str),
        credit=entry.get("credit").of(str),
        licence=entry.get("licence").of(str),
        download=_parse_download(entry.get("download")) if entry.has("download") else None,
    )


def _parse_download(table: Field) -> Download:
    table.allow("repository", "commit", "folder", "sha256")
    checksums = {}
    for name, checksum in table.get("sha256").entries():
        _require_plain(name, checksum)
        if not re.fullmatch(r"[0-9a-f]{64}", checksum.of(str)):
            checksum.fail("this is not a SHA-256", "Give the 64 digits that `sha256sum` prints.")
        checksums[name] = checksum.of(str)
    return Download(
        repository=table.get("repository").of(str),
        commit=table.get("commit").of(str),
        folder=table.get("folder").of(str),
        checksums=checksums,
    )


def _require_plain(name: str, field: Field) -> None:
    if not re.fullmatch(_PLAIN_NAME, name):
        field.fail(f"{name!r} is not a plain name", "Use letters, digits, blanks, dots and hyphens.")
