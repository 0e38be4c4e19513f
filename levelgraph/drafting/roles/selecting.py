"""Few and readable selectors for the pieces that play a role."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator

from levelgraph.drafting.roles.survey import Piece, Survey, by_layer
from levelgraph.drafting.roles.words import says, senses_of_fields
from levelgraph.model.roles import Selector

Groups = dict[Selector, list[Piece]]


def groups_in(survey: Survey) -> Groups:
    """The selectors worth writing, other than lists of tiles, each with all that it matches."""
    wanted = {selector for piece in survey.pieces for selector in _selectors(piece, is_telling=True)}
    groups: Groups = defaultdict(list)
    for piece in survey.pieces:
        for selector in dict.fromkeys(_selectors(piece, is_telling=False)):
            if selector in wanted:
                groups[selector].append(piece)
    return dict(groups)


def _selectors(piece: Piece, *, is_telling: bool) -> Iterator[Selector]:
    names = piece.names if piece.thing else ()
    telling = senses_of_fields(piece.properties)
    fields = [
        f"{name}={value}"
        for name, value in piece.properties.items()
        if not is_telling
        or f"{name}={value}" in telling
        or name in ("class", "tags", "tag", "type", "image")
        or (not piece.thing and len(value) < 20)
    ]
    yield from (Selector(object=name) for name in names)
    if piece.layer:
        yield Selector(layer=piece.layer)
    yield from (Selector(property=each) for each in fields)
    yield from (Selector(layer=piece.layer, object=name) for name in names)
    yield from (Selector(layer=piece.layer, property=each) for each in fields)
    yield from (Selector(object=name, property=each) for name in names for each in fields)
    for name, value in piece.properties.items() if piece.thing else ():
        # A script's line such as `action2=teleport cave 3 4` is known by its verb.
        verb, _, rest = value.partition(" ")
        if rest and says(verb, "door"):
            yield Selector(property=f"{re.sub(r'[0-9]+$', '*', name)}={verb} *")


def selectors_for(pieces: Iterable[Piece], survey: Survey, groups: Groups) -> tuple[Selector, ...]:
    """Selectors that match no other piece. Objects that nothing tells from others are left out."""
    left = set(pieces)
    wanted = frozenset(left)
    fitting = {selector: own for selector, own in groups.items() if wanted.issuperset(own)}
    if survey.is_plain:
        fitting = {}
    chosen = []
    while left and fitting:
        best = max(fitting, key=lambda each: (len(left.intersection(fitting[each])), -_length(each)))
        if left.isdisjoint(fitting[best]):
            break
        chosen.append(best)
        left.difference_update(fitting.pop(best))
    elsewhere = {piece.tile for piece in survey.pieces if piece not in wanted}
    listed = [piece for piece in survey.pieces if piece in left and piece.tile]
    layers = by_layer(listed)
    if listed and (len(layers) > 1 or survey.is_plain) and elsewhere.isdisjoint(p.tile for p in listed):
        return (*chosen, Selector(tiles=_tile_list(listed, elsewhere)))
    for layer, own in layers.items():
        others = {piece.tile for piece in survey.pieces if piece.layer == layer and piece not in wanted}
        chosen.append(Selector(layer=layer, tiles=_tile_list(own, others)))
    return tuple(chosen)


def _length(selector: Selector) -> int:
    keys = (selector.layer, selector.object, selector.property)
    # An object's name outlasts a change of layers.
    return 2 * sum(key is not None for key in keys) - (selector.object is not None)


def _tile_list(pieces: list[Piece], others: set[str]) -> tuple[str, ...]:
    """The tiles in order, with a whole tileset as `name:*`."""
    tiles = {piece.tile for piece in pieces}
    shared = {tile.rpartition(":")[0] for tile in others}
    for tileset in {tile.rpartition(":")[0] for tile in tiles} - shared - {""}:
        own = {tile for tile in tiles if tile.rpartition(":")[0] == tileset}
        if len(own) > 2 and "[" not in tileset:
            tiles = tiles - own | {f"{tileset}:*"}
    return tuple(sorted(tiles, key=lambda tile: (tile.rpartition(":")[0], len(tile), tile)))
