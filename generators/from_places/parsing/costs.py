"""What a grammar of places and its derivations cost, in bits."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from generators.from_places.model import PlaceGrammar
from generators.from_places.parsing.derivation import PlaceParse, models_of
from generators.from_places.parsing.parser import Parser
from levelgraph.model.maps import Map, MapObject


def _bits(choices: float) -> float:
    return math.log2(max(1, choices))


def _object_bits(things: Iterable[MapObject]) -> float:
    """A byte for each letter of their names and fields."""
    return sum(8 * len("".join((t.type, t.name, *t.properties, *t.properties.values()))) for t in things)


def derivation_bits(grammar: PlaceGrammar, parse: PlaceParse) -> float:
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


def grammar_bits(grammar: PlaceGrammar) -> float:
    cells = sum(region.cells.size * _bits(len(grammar.stacks)) for region in grammar.regions)
    tiles = sum(map(len, grammar.stacks)) + sum(
        layer.cells.size for f in grammar.frames for layer in f.backdrops.values()
    )
    props = sum(len(prop.tiles) * 2 * _bits(grammar.side) + 3 * prop.footing.size for prop in grammar.props)
    tiles += sum(len(prop.tiles) for prop in grammar.props)
    return float(cells + props + tiles * _bits(len(grammar.parts)) + _object_bits(models_of(grammar)))


@dataclass(frozen=True, eq=False)
class PlaceInduction:
    """A grammar of places, and how it explains the maps that it was learned from."""

    grammar: PlaceGrammar
    _maps: Sequence[Map]
    bounded: bool = False

    @cached_property
    def derivations(self) -> tuple[PlaceParse, ...]:
        return tuple(map(Parser(self.grammar).parse, self._maps))

    @property
    def bits_before(self) -> float:
        """Every cell of every layer that has a tile, and every object, told one by one."""
        cells = sum(
            layer.cells.size for found in self._maps for layer in found.tile_layers if layer.cells.any()
        )
        places = sum(2 * _bits(found.width * found.height) * len(found.objects) for found in self._maps)
        return (
            cells * _bits(len(self.grammar.parts)) + places + sum(_object_bits(m.objects) for m in self._maps)
        )

    @property
    def bits_after(self) -> float:
        """Regions overlap so that they can be joined in new ways, so this is often the larger."""
        return grammar_bits(self.grammar) + sum(
            derivation_bits(self.grammar, each) for each in self.derivations
        )

    def summary(self) -> dict[str, float]:
        """The figures that `levelgraph induce --json` prints."""
        grammar = self.grammar
        return {
            "productions": len(grammar.productions),
            "recursive": len(grammar.recursive),
            "with_alternatives": sum(len(rule) > 1 for rule in grammar.rules.values()),
            "largest_production": max(int(r.nodes.max()) + 1 + len(r.props) for r in grammar.regions),
            "bits_before": round(self.bits_before, 1),
            "bits_after": round(self.bits_after, 1),
        }
