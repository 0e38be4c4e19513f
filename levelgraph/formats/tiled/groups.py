"""The tree of groups that a map's flat list of layers is written as."""

import itertools
from collections.abc import Iterator

from levelgraph.formats.tiled.vocabulary import Table, without


def grouped(tables: list[Table], is_original: bool) -> list[Table]:
    """Neighbours that came from one group are in one again. In a new map, like groups are one."""
    top: list[Table] = []
    opened: list[tuple[Table, list[Table]]] = []
    for table in tables:
        groups = table.get("$groups", [])
        for depth, group in enumerate(groups):
            identity = group if is_original else without(group, "id", "$number")
            if depth >= len(opened) or opened[depth][0] != identity:
                inside: list[Table] = []
                siblings = opened[depth - 1][1] if depth else top
                siblings.append(without(group, "$number") | {"layers": inside})
                opened[depth:] = [(identity, inside)]
        del opened[len(groups) :]
        (opened[-1][1] if opened else top).append(without(table, "$groups"))
    return top


def all_layers(parent: Table) -> Iterator[Table]:
    """Groups too, each before what it holds."""
    for layer in parent.get("layers", ()):
        yield layer
        yield from all_layers(layer)


def number_layers(root: Table, is_original: bool) -> None:
    layers = list(all_layers(root))
    stated = root.get("nextlayerid", 1) if is_original else 1
    fresh = itertools.count(max([stated, *(layer.get("id", 0) + 1 for layer in layers)]))
    seen = {0}
    for layer in layers:
        if layer.get("id", 0) in seen:
            layer["id"] = next(fresh)
        if not is_original:
            seen.add(layer["id"])
    root["nextlayerid"] = next(fresh)
