"""`levelgraph corpus`."""

from typing import TYPE_CHECKING, Any

import click

from levelgraph.base.errors import RequestError
from levelgraph.commands.options import json_option, print_json

if TYPE_CHECKING:
    from levelgraph.sources.catalogue import NamedCorpus


@click.group()
def corpus() -> None:
    """List and download the corpora that have a name.

    A name works wherever a command takes a CORPUS.
    """


@corpus.command("list")
@json_option
def list_command(as_json: bool) -> None:
    """List the named corpora, with their credits and licences."""
    from levelgraph.sources.catalogue import list_corpora

    entries = [_as_json(entry) for entry in list_corpora()]
    if as_json:
        print_json(entries)
        return
    _print_table(entries)
    _print_credits(entries)
    if not all(entry["present"] for entry in entries):
        click.echo("\nDownload one with `levelgraph corpus fetch NAME`.", err=True)


@corpus.command()
@click.argument("name")
@json_option
def fetch(name: str, as_json: bool) -> None:
    """Download a corpus, and print its folder.

    For a bundled corpus, it only prints the folder. Only missing and damaged files are downloaded. Each
    comes from a fixed commit and must match its SHA-256, and none enters the cache until all have arrived.

    LEVELGRAPH_CACHE names the folder that keeps the corpora. By default it is the user's cache, which is
    ~/.cache/levelgraph on Linux. LEVELGRAPH_MIRROR names a server to use in place of GitHub, with each file
    at BASE/OWNER/REPOSITORY/COMMIT/FOLDER/FILE.

    The exit status is 1 if a download fails. It is 2 for an unknown name, a malformed mirror, or a cache
    that cannot be written.
    """
    from levelgraph.sources.catalogue import named_corpus
    from levelgraph.sources.downloads import fetch_corpus

    entry = named_corpus(name)
    downloaded = []

    def report(number: int, total: int, file: str) -> None:
        downloaded.append(file)
        click.echo(f"Downloading {number}/{total}: {file}", err=True)

    try:
        folder = fetch_corpus(name, progress=report)
    except KeyboardInterrupt:
        raise RequestError("the download was interrupted", fix="Run the command again.") from None
    click.echo(f"Credit: {entry.credit}. Licence: {entry.licence}.", err=True)
    if as_json:
        print_json(_as_json(entry) | {"downloaded": len(downloaded)})
    else:
        click.echo(folder)


def _as_json(entry: "NamedCorpus") -> dict[str, Any]:
    present = not entry.lacking()
    return {
        "name": entry.name,
        "game": entry.game,
        "files": len(entry.paths()),
        "bundled": entry.download is None,
        "present": present,
        "folder": str(entry.folder) if present else None,
        "description": entry.description,
        "credit": entry.credit,
        "licence": entry.licence,
    }


def _print_table(entries: list[dict[str, Any]]) -> None:
    from rich.console import Console
    from rich.table import Column, Table

    table = Table(
        "Name", "Game", Column("Files", justify="right"), "Here", "Licence", box=None, pad_edge=False
    )
    for entry in entries:
        here = "bundled" if entry["bundled"] else "yes" if entry["present"] else "no"
        table.add_row(entry["name"], entry["game"] or "(graphs)", str(entry["files"]), here, entry["licence"])
    Console(markup=False).print(table)


def _print_credits(entries: list[dict[str, Any]]) -> None:
    """Credits are long and shared, so they stand under the table, once each."""
    for credit in dict.fromkeys(entry["credit"] for entry in entries):
        names = ", ".join(entry["name"] for entry in entries if entry["credit"] == credit)
        click.echo(f"\n{names}:\n  {credit}")
