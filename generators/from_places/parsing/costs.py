"""What a derivation costs, in bits, where a grammar of places has only a painter."""

import math
from collections.abc import Iterable

from generators.from_places.model import PainterModel
from generators.from_places.parsing.derivation import PlaceParse, models_of
from levelgraph.model.maps import MapObject


def _bits(choices: float) -> float:
    return math.log2(max(1, choices))


def _object_bits(things: Iterable[MapObject]) -> float:
    """A byte for each letter of their names and fields."""
    return sum(8 * len("".join((t.type, t.name, *t.properties, *t.properties.values()))) for t in things)


def derivation_bits(grammar: PainterModel, parse: PlaceParse) -> float:
    """Each production by its probability among its kind and by its place, and the rest literally."""
    area, layers = parse.blank.width * parse.blank.height, len(parse.blank.tile_layers)
    regions, props = (sum(each.weight for each in own) + 1 for own in (grammar.regions, grammar.props))
    # A patch starts at the first cell that is left, so only its corner in its region and its size are told.
    bits = sum(
        _bits(regions / (grammar.regions[p.region].weight or 1)) + 4 * _bits(grammar.side)
        for p in parse.patches
    )
    bits += sum(
        _bits(props / (grammar.props[number].weight or 1)) + _bits(area) for number, *_ in parse.props
    )
    bits += len(parse.corrections) * (_bits(area * layers) + _bits(len(grammar.parts)))
    bits += len(parse.objects) * (2 * _bits(area) + _bits(len(models_of(grammar))))
    return (
        bits
        + _object_bits(each.thing for each in parse.objects if each.model is None)
        + _bits(len(grammar.frames))
    )
