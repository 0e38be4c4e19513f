"""How maps compare with a game's real maps.

won       `check` completes the map.
whole     It has each role and kind of object that nine in ten real maps have, and no reference dangles.
route     The steps that win it.
copied    The share of its outline that one real map has, at the best shift or mirror.
borrowed  The share of its busy 7 x 7 windows of terrain that one real map has, anywhere.
seams     Of its pairs of unlike neighbouring tiles in a layer, the share that no real map has.
"""

from collections import Counter
from collections.abc import Sequence
from statistics import fmean

import numpy as np

import levelgraph
from levelgraph import Game, Level
from levelgraph.metrics.likeness import Outlines, Scenes
from levelgraph.model.maps import Map, text_map
from levelgraph.play.places.of_levels import place_of_level

SCREEN = 12
"""`Scenes` then has windows of 7 x 7."""


def neighbours(found: Map) -> Counter[tuple]:
    """A pair of equal tiles is left out, or plain sky and rock would drown the rest."""
    pairs: Counter[tuple] = Counter()
    for layer in found.tile_layers:
        # LDtk numbers each layer's tiles apart. In Tiled, a tile is the same on any layer.
        scope = layer.name if found.extension == ".ldtk" else ""
        for way, cells in (("beside", layer.cells), ("above", layer.cells.T)):
            both = np.stack((cells[:, :-1], cells[:, 1:]), axis=-1)
            for first, second in both[both[..., 0] != both[..., 1]].tolist():
                pairs[scope, way, layer.tiles[first], layer.tiles[second]] += 1
    return pairs


class Survey:
    """What the measures need to know of one map."""

    def __init__(self, level: Level, game: Game) -> None:
        found, place = level.map or text_map(level.rows), place_of_level(level, game)
        self.terrain, self.verdict = place.terrain, levelgraph.check(level, game)
        self.pairs = neighbours(found)
        self.contents = {("role", role) for role, spots in place.spots.items() if spots}
        self.contents |= {("kind", thing.kind) for thing in found.objects}
        self.ids = {thing.id for thing in found.objects}
        self.references = {target for thing in found.objects for target in thing.references if target}


class Yardstick:
    def __init__(self, real: Sequence[Survey]) -> None:
        having = Counter(each for survey in real for each in survey.contents)
        self._usual = {each for each, count in having.items() if 10 * count >= 9 * len(real)}
        self._pairs = set().union(*(survey.pairs for survey in real))
        self._outlines = Outlines((str(number), survey.terrain) for number, survey in enumerate(real))
        self._scenes = Scenes([survey.terrain for survey in real], SCREEN)

    def measure(self, survey: Survey, ids: set[str]) -> dict[str, float]:
        """A reference may point at any of `ids`."""
        unseen = sum(count for pair, count in survey.pairs.items() if pair not in self._pairs)
        route = {"route": len(survey.verdict.path) - 1} if survey.verdict and survey.verdict.path else {}
        return route | {
            "won": survey.verdict.completable,
            "whole": self._usual <= survey.contents and survey.references <= ids,
            "copied": self._outlines.nearest(survey.terrain).share,
            "borrowed": self._scenes.borrowed(survey.terrain),
            "seams": unseen / max(1, survey.pairs.total()),
        }


def means(rows: Sequence[dict[str, float]]) -> dict[str, float]:
    return {name: fmean(row[name] for row in rows if name in row) for name in set().union(*rows)}


def of_new(new: Sequence[Survey], real: Sequence[Survey]) -> dict[str, float]:
    yardstick = Yardstick(real)
    return means([yardstick.measure(survey, survey.ids) for survey in new])


def of_real(real: Sequence[Survey]) -> dict[str, float]:
    """Each real map against the others. Its references may lead into them."""
    ids = set().union(*(survey.ids for survey in real))
    return means([Yardstick([each for each in real if each is not one]).measure(one, ids) for one in real])
