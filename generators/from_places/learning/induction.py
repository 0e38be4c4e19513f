"""Learning a grammar of places."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from generators.from_places.learning.backdrops import lift_backdrops
from generators.from_places.learning.emblems import lift_emblems
from generators.from_places.learning.groups import Grouper
from generators.from_places.learning.lifting import lift
from generators.from_places.learning.manners import manners_of
from generators.from_places.learning.mining import Miner
from generators.from_places.learning.props import Catalogue
from generators.from_places.learning.regions import region_side, regions_of, spacing
from generators.from_places.learning.routes import Route, detour_of, legs_of
from generators.from_places.learning.sheets import Sheet, Sheets
from generators.from_places.learning.tiles import Tiles
from generators.from_places.model import Frame, PainterModel, Region, emptied
from generators.from_places.plans.model import Example
from levelgraph.model.arrays import Ints32
from levelgraph.model.maps import Map
from levelgraph.model.places import Place
from levelgraph.model.roles import Roles
from levelgraph.play.places.moves import footholds


def induce_places(
    maps: Sequence[Map],
    places: Sequence[Place],
    routes: Sequence[Route],
    roles: Roles,
    *,
    boldness: float,
    advance: Callable[[], None] = lambda: None,
) -> tuple[PainterModel, list[Example]]:
    """The maps must be unified. `advance` is called after each."""
    sheets, side = Sheets(maps, places, roles), region_side(maps)
    beside_emblems = lift_emblems(sheets)
    lift_backdrops(sheets)
    tiles = Tiles(sheets)
    miner = Miner(sheets, tiles, side)
    lift(sheets, tiles, props := miner.props())
    grouper = Grouper(sheets, props, side)
    found = grouper.grouped()
    side = region_side(maps, miner.motif_sizes)
    catalogue, apart = Catalogue(sheets), spacing(maps, side)
    stacks: dict[tuple[int, ...], int] = {(0,): 0}
    frames: list[Frame] = []
    examples: list[Example] = []
    regions: dict[object, Region] = {}
    for sheet, own, singles, route in zip(sheets, found, grouper.singles, routes, strict=True):
        cells = _stacked(sheet, stacks)
        placed = catalogue.add(sheet, own, cells, route.reached)
        catalogue.add(sheet, singles, cells, route.reached)
        for region in regions_of(cells, route, placed, len(frames), side, apart):
            key = region.cells.shape, region.cells.tobytes(), region.props
            regions[key] = replace(regions[key], weight=regions[key].weight + 1) if key in regions else region
        examples.append(Example((), cells, tuple(placed)))
        frames.append(_frame(sheet, route, placed, roles))
        advance()
    lifted = {part for prop in catalogue.props for *_, part in prop.tiles}
    painter = PainterModel(
        roles=roles,
        layers=sheets.layers,
        parts=tuple(
            part._replace(material=own)
            for part, own in zip(sheets.parts, tiles.materials.tolist(), strict=True)
        ),
        stacks=((), *list(stacks)[1:]),
        shapes=tuple(sheets.shapes),
        frames=tuple(frames),
        legs=legs_of(routes),
        regions=tuple(sorted(regions.values(), key=lambda region: region.symbol)),
        props=tuple(catalogue.props),
        neighbours=frozenset(
            pair for pair in tiles.pairs | beside_emblems if not lifted.isdisjoint(pair[1:])
        ),
        manners=manners_of(
            places, [p for p, r in zip(places, routes, strict=True) if r.outcome.won], roles, side
        ),
        boldness=boldness,
    )
    return painter, examples


def _stacked(sheet: Sheet, stacks: dict[tuple[int, ...], int]) -> Ints32:
    """Each cell's number among `stacks`, which gains the new ones."""
    shape = sheet.place.terrain.shape
    planes = np.stack([np.zeros(shape, np.int32), *sheet.grids.values(), *sheet.shapes.values()], -1)
    rows = np.ascontiguousarray(planes.reshape(-1, planes.shape[-1]))
    _, firsts, cells = np.unique(rows.view(f"V{rows.strides[0]}").ravel(), True, True)
    numbers = [
        stacks.setdefault(tuple(sorted(filter(None, row))), len(stacks)) for row in rows[firsts].tolist()
    ]
    return np.array(numbers, np.int32)[cells].reshape(shape)


def _frame(sheet: Sheet, route: Route, placed: list[tuple[int, int, int]], roles: Roles) -> Frame:
    source, standing = sheet.source, footholds(sheet.place.terrain, roles.player)
    return Frame(
        name=source.name,
        weight=1,
        blank=replace(source, layers=tuple(map(emptied, source.layers)), objects=(), source=""),
        layers=sheet.layers,
        backdrops=sheet.backdrops,
        terrain=sheet.place.terrain,
        start=route.way[0] if route.way else None,
        route=route.outcome.route * route.outcome.won,
        detour=detour_of(sheet.place, route.outcome, roles) * route.outcome.won,
        reached=round(float((route.outcome.steps[standing] >= 0).sum() / max(1, standing.sum())), 3),
        cast=dict(sorted(Counter(prop for *_, prop in placed).items())),
        shapes=dict(
            Counter(each.kind for each in source.objects) - Counter(m.thing.kind for m in sheet.members)
        ),
        locks=len(sheet.place.having("lock")),
        fixtures=tuple(sheet.fixtures),
        anchors=sheet.anchors,
    )
