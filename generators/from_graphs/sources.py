"""Finding graphs among files, folders and corpus names."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any, TypeAlias

import networkx as nx

from levelgraph.base.errors import InputError
from levelgraph.base.files import PathLike, natural_order
from levelgraph.formats.extensions import GRAPHS
from levelgraph.formats.graph_reading import read_graphs
from levelgraph.formats.gspan import is_gspan
from levelgraph.sources.catalogue import corpus_files, corpus_names, named_corpus
from levelgraph.sources.finding import holds_level

GraphSource: TypeAlias = "PathLike | nx.Graph[Any]"


def holds_graphs(source: PathLike) -> bool:
    """Whether a file, folder or corpus name stands for graphs. A folder with a level in it does not."""
    if _is_corpus_name(source):
        return named_corpus(os.fspath(source)).game is None
    paths = _listing(source)
    return any(map(_is_graph_file, paths)) and not any(
        holds_level(path) and not is_gspan(path) for path in paths
    )


def graph_files(source: PathLike) -> list[Path]:
    if _is_corpus_name(source):
        return corpus_files(os.fspath(source))
    if not os.path.isdir(source):  # noqa: PTH112  Unlike Path.is_dir, it never raises.
        return [Path(source)]
    paths = [path for path in _listing(source) if _is_graph_file(path) and not path.name.startswith(".")]
    if not paths:
        fix = f"Put files in it that end with one of: {', '.join(GRAPHS)}."
        raise InputError("this folder holds no graph", file=source, fix=fix)
    return paths


def gather_graphs(
    sources: "GraphSource | Iterable[GraphSource]",
) -> "list[tuple[nx.Graph[Any], Path | None]]":
    """Each graph, and the file that it came from."""
    found: list[tuple[nx.Graph[Any], Path | None]] = []
    for source in [sources] if isinstance(sources, str | os.PathLike | nx.Graph) else sources:
        if isinstance(source, nx.Graph):
            found.append((source, None))
        else:
            found += ((graph, path) for path in graph_files(source) for graph in read_graphs(path))
    for graph, path in found:
        if not graph:
            raise InputError("a graph has no nodes", file=path, fix="Give it one, or leave it out.")
    return found


def _is_corpus_name(source: PathLike) -> bool:
    return not os.path.lexists(source) and os.fspath(source) in corpus_names()


def _is_graph_file(path: Path) -> bool:
    return path.suffix.lower() in GRAPHS or is_gspan(path)


def _listing(source: PathLike) -> list[Path]:
    if not os.path.isdir(source):  # noqa: PTH112
        return [Path(source)]
    try:
        return sorted(sorted(filter(Path.is_file, Path(source).iterdir())), key=natural_order)
    except OSError as error:
        raise InputError(f"cannot read it ({error.strerror})", file=source, fix="Check the path.") from None
