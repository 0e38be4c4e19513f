"""Finding what blocks: from what the files state, then from names, and last from the maps' structure."""

from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from levelgraph.drafting.roles.looks import looks_of
from levelgraph.drafting.roles.senses import Sense, reason_for
from levelgraph.drafting.roles.structure import Blocking, read_layer
from levelgraph.drafting.roles.survey import DOWN, Piece, Survey, by_layer, feet_of, share
from levelgraph.drafting.roles.words import says
from levelgraph.model.arrays import Ints32

PAINTED = 0.9
"""A layer that covers this much of its maps shows the sky or the floor too."""
_SOME, _MUCH = 0.01, 0.08


def find_blocking(survey: Survey, senses: Mapping[Piece, Sense], things: list[Piece]) -> Blocking:
    """`things` are what stands in the open, such as starts and enemies."""
    actors = feet_of(things)

    def with_sense(pieces: list[Piece], *kinds: str) -> list[Piece]:
        return [piece for piece in pieces if senses[piece].kind in kinds]

    def is_enough(pieces: list[Piece]) -> bool:
        return share(survey.shares(pieces) >= _SOME) > 0.5

    boxes = with_sense(survey.objects, "collision") + _boxes(with_sense(survey.objects, "wall", "ground"))
    # Among the player and its enemies in a layer of `Obstacles`, an object is what its own name says.
    mixed = {thing.layer for thing in things if senses[thing].kind}
    boxes = [p for p in boxes if not (p.names and p.layer in mixed and senses[p].origin == "layer")]
    stated = with_sense(survey.tiles, "collision")
    layers = [piece for piece in stated if senses[piece].origin == "layer"]
    solid = boxes + (layers if is_enough(layers) else stated + with_sense(survey.tiles, "shape"))
    solid = _open_to(actors, survey, solid, senses, limit=0.75)
    painted = {name for name, own in by_layer(survey.tiles).items() if _is_painted(survey, own)}
    named = [
        piece
        for piece in with_sense(survey.tiles, "wall", "ground")
        if piece.layer not in painted or senses[piece].origin != "layer"
    ]
    named = _open_to(actors, survey, _untrodden(survey, named, actors), senses, limit=0.5)
    walls = with_sense(named, "wall")
    if _is_floor(survey, with_sense(named, "ground"), walls, actors):
        named = walls
    # A few tiles with shapes of their own do not make the rest of a layer of walls passable.
    is_partial = is_enough(named) and share(survey.covered(solid)[survey.covered(named)]) < 0.5
    if is_enough(solid) and (is_enough(layers) or not is_partial):
        # A map that states nothing, as with another tileset, goes by its layers' names.
        has_some = survey.shares(solid) > 0
        solid += (piece for piece in named if not has_some[survey.map_of[piece.cells]].any())
        return Blocking(solid, reason_for(solid, senses), is_stated=True)
    if is_enough(solid + named):
        solid += named + _shunned(survey, senses, actors, [p for p in named if p.layer in painted])
        return Blocking(solid, reason_for(solid, senses))
    found = _from_structure(survey, senses, things)
    return found._replace(solid=[*solid, *found.solid])


def _is_painted(survey: Survey, pieces: list[Piece]) -> bool:
    shares = survey.shares(pieces)
    return bool(np.median(shares[shares > 0]) >= PAINTED)


def _is_floor(survey: Survey, ground: list[Piece], walls: list[Piece], actors: Ints32) -> bool:
    """Whether the ground is walked over: things are in it, or it meets nothing but walls."""
    cells = survey.covered(ground)
    if len(actors) >= 2 * len(survey.maps):
        return share(cells[actors]) > 0.3
    around = survey.beside[:, cells].ravel()
    return share(survey.covered(walls)[around[~cells[around] & (around != survey.outside)]]) > 0.8


def _boxes(things: list[Piece]) -> list[Piece]:
    """Objects drawn to outline the ground come in many sizes, and props in one. A wall blocks either way."""
    kinds = defaultdict(list)
    for piece in things:
        if piece.thing and piece.thing.is_rectangle:
            kinds[piece.label].append(piece)
    return [
        piece
        for own in kinds.values()
        if len({piece.thing.box[2:] for piece in own if piece.thing}) > 1
        or any(len(piece.cells) > 4 for piece in own)
        or says(own[0].label, "wall")
        for piece in own
    ]


def _open_to(
    actors: Ints32, survey: Survey, pieces: list[Piece], senses: Mapping[Piece, Sense], limit: float
) -> list[Piece]:
    """Leave out each layer or class that holds more than a share of the actors: that is a floor."""
    groups = defaultdict(list)
    for piece in pieces:
        is_own = senses[piece].origin != "layer"
        groups[bool(piece.thing), piece.layer, senses[piece], piece.names if is_own else ()].append(piece)
    return [p for own in groups.values() if share(survey.covered(own)[actors]) <= limit for p in own]


def _untrodden(survey: Survey, pieces: list[Piece], actors: Ints32) -> list[Piece]:
    """Leave out each class of tile that things are in about as often as in open space, such as a carpet."""
    is_open = ~survey.covered(pieces)
    usual = is_open[actors].sum() / is_open.sum()
    kinds = defaultdict(list)
    for piece in pieces:
        kinds[piece.names].append(piece)
    floors = {
        names
        for names, own in kinds.items()
        for cells in [survey.covered(own)]
        if names and len(kinds) > 1 and cells[actors].sum() >= max(2, usual * cells.sum() / 2)
    }
    return [piece for piece in pieces if piece.names not in floors]


def _shunned(
    survey: Survey, senses: Mapping[Piece, Sense], actors: Ints32, walls: list[Piece]
) -> list[Piece]:
    """In layers that show both walls and floors, the wide kinds of ground that nothing ever stands in."""
    layers, kinds = {piece.layer for piece in walls}, defaultdict(list)
    for piece in survey.tiles:
        if piece.layer in layers and senses[piece].kind in ("", "ground") and piece not in walls:
            kinds[tuple(piece.properties.items())].append(piece)
    found = []
    for own in kinds.values():
        cells = survey.covered(own)
        by_chance = share(cells) * len(actors)
        if by_chance >= 10 and cells[actors].sum() <= by_chance / 10:
            found += own
    return found


def _from_structure(survey: Survey, senses: Mapping[Piece, Sense], things: list[Piece]) -> Blocking:
    actors = feet_of(things)
    unnamed = [piece for piece in survey.tiles if senses[piece].kind in ("", "ground", "wall", "shape")]
    if survey.shares(unnamed).mean() < _SOME:
        unnamed = [piece for piece in survey.tiles if senses[piece].kind in ("", "plant", "scenery")]
    layers, whole = by_layer(unnamed), by_layer(survey.tiles)
    if not layers:
        return Blocking([], "", is_sure=False)
    cells = {name: survey.covered(own) for name, own in layers.items()}
    sparse = {
        name: survey.shares(own)
        for name, own in layers.items()
        if not (survey.is_plain or _is_painted(survey, whole[name])) and share(cells[name][actors]) <= 0.3
    }
    widest = np.max([np.zeros(len(survey.maps)), *sparse.values()], axis=0)
    below = survey.beside[DOWN, actors]
    bearing = {name: cells[name][below].sum() - 3 * cells[name][actors].sum() for name in sparse}
    # Over a layer that may hold the walls itself, a few tiles that bear nothing are trimmings.
    is_alone = all(not _variety(survey, own) for name, own in layers.items() if name not in sparse)
    is_ground = is_alone or max(bearing.values(), default=0) > len(actors) / 4
    if share(widest >= (_SOME if is_ground else _MUCH)) > 0.5:
        chosen = [
            name
            for name, shares in sparse.items()
            if ((shares >= widest / 2) & (shares >= _SOME)).any() or bearing[name] >= max(2, len(actors) / 10)
        ]
        solid = [piece for name in chosen for piece in layers[name]]
        props = {piece for piece, look in looks_of(survey, solid).items() if look.is_prop}
        if len(feet_of(props)) < len(feet_of(solid)) / 2:
            solid = [piece for piece in solid if piece not in props]
        is_one = np.sum([survey.shares(own) > 0 for own in layers.values()], axis=0).max() == 1
        return Blocking(solid, "it is the main layer, and things are not in it", is_sure=is_one)
    name = max(layers, key=lambda name: _variety(survey, layers[name]))
    return read_layer(survey, layers[name], feet_of(thing for thing in things if thing.layer != name))


def _variety(survey: Survey, pieces: list[Piece]) -> int:
    """How many cells show something other than the layer's commonest tile."""
    sizes = [len(piece.cells) for piece in pieces]
    return sum(sizes) - max(sizes) * _is_painted(survey, pieces)
