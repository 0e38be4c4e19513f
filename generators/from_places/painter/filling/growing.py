"""Deriving a map's ground: regions along the route, then along byways, and last wherever there is none."""

import math
from collections.abc import Callable

import numpy as np
from scipy.ndimage import distance_transform_cdt

from generators.from_places.model import CHALLENGES, Cell
from generators.from_places.painter.filling.brief import BANNED, Brief
from generators.from_places.painter.filling.doorways import sills_of
from generators.from_places.painter.filling.layouts import Waypoint, waypoints
from generators.from_places.painter.filling.traits import FOOTHOLDS
from generators.from_places.painter.joining.canvas import INSIDE, Canvas
from generators.from_places.painter.joining.tables import UNDERIVED, Site
from generators.from_places.zones import shape_of
from levelgraph.model.arrays import Bytes, Floats
from levelgraph.model.places import SOLID
from levelgraph.play.places.moves import footholds, reach

_OFFERS = 6
_MISSES = 3
_PROGRESS = 4.0
"""What a cell of progress along the route is worth, in the costs of joins."""
_CELLS_BETWEEN_STEERINGS = 1500


class Grower:
    """Cells are counted with the canvas's rim."""

    def __init__(self, brief: Brief, canvas: Canvas) -> None:
        self._brief, self._canvas, self._rng = brief, canvas, canvas.rng
        self._player, self._side = brief.habits.player, brief.side
        self._bias, self._steps = brief.bias, 0

    def grow(self) -> tuple[Cell, Cell] | None:
        """Derive every cell. Returns where the route starts and ends, or None if the regions gave out."""
        start = tip = self._begin()
        if start is None or tip is None:
            return None
        points = waypoints(self._brief, start, self._rng)
        sills = [(x + 1, y + 1) for x, y in sills_of(self._brief.doorways)]
        for point in points[:-1] if sills else points:
            tip = self._follow(tip, point, is_last=point is points[-1])
        self.connect(start, sills)
        self._branch(start)
        return (start, tip) if self.fill() else None

    def connect(self, start: Cell, targets: list[Cell]) -> None:
        """Lead the player from the start to each of these cells in turn, as far as regions allow."""
        for x, y in targets:
            found = reach(self._canvas.terrain, [start], self._player)
            reached = np.argwhere((found.steps >= 0) & footholds(self._canvas.terrain, self._player))
            if found.steps[y, x] >= 0:
                self._keep_open(found.way_to((x, y)))
            elif len(reached):
                row, column = reached[np.hypot(*(reached - (y, x)).T).argmin()].tolist()
                self._keep_open(found.way_to((column, row)))
                self._follow((column, row), Waypoint(x, y), near=0)

    def _steered(self, *, is_filling: bool) -> Floats:
        if self._steps % (1 + self._brief.area // _CELLS_BETWEEN_STEERINGS) == 0:
            self._bias = self._brief.steered(self._canvas, is_filling=is_filling)
        self._steps += 1
        return self._bias

    def _begin(self) -> Cell | None:
        """Put down a region in which an input's route starts, about where it was in that input."""
        brief, grammar, offers = self._brief, self._brief.habits.grammar, []
        usable = [
            (square, r) for square, r in enumerate(grammar.regions, start=1) if brief.bias[square] < BANNED
        ]
        starting = [
            (square, region)
            for square, region in usable
            if region.way
            and tuple(map(sum, zip(region.way[0], region.corner, strict=True)))
            == grammar.frames[region.frame].start
        ]
        shape = shape_of(*brief.frame.terrain.shape[::-1])
        alike = [
            each for each in starting if shape_of(*grammar.frames[each[1].frame].terrain.shape[::-1]) == shape
        ]
        own = [each for each in starting if each[1].frame == brief.number and brief.doorways.any()]
        choices = own or alike or starting or usable
        for at in self._rng.permutation(len(choices))[:3]:
            square, region = choices[at]
            cells = region.way or [(x + 1, y + 1) for y, x in np.argwhere(region.nodes[INSIDE] >= 0).tolist()]
            if cells:
                (x, y), (height, width) = cells[0], grammar.frames[region.frame].terrain.shape
                to_x = self._carried(x + region.corner[0], width, brief.width) + 1
                to_y = self._carried(y + region.corner[1], height, brief.height) + 1
                place = np.array([[square, to_y - y, to_x - x]], np.int32)
                (offer,) = self._canvas.weigh(Site(to_y, to_x, 0), place, brief.bias[[square]])
                offers.append((offer.rank + self._side * self._rng.gumbel(), (to_x, to_y), offer))
        if not offers:
            return None
        _, (x, y), offer = min(offers, key=lambda each: each[0])
        self._canvas.take(offer)
        self._keep_open([(x, y)])
        return x, y

    def _carried(self, at: int, old: int, new: int) -> int:
        """A position in a map of another size. One near an edge keeps its distance from that."""
        near = min(self._side, new) // 2
        return (
            at
            if at < min(near, old / 2)
            else new - old + at
            if old - at <= near
            else round(at * (new - 1) / max(1, old - 1))
        )

    def _keep_open(self, way: list[Cell]) -> None:
        is_side = self._player.view == "side"
        self._canvas.keep_open(way, above=(self._player.height - 1) * is_side, below=is_side)

    def _follow(self, tip: Cell, point: Waypoint, *, is_last: bool = False, near: float = 0.25) -> Cell:
        """Derive regions from the tip towards a point, while they lead on. Returns the new tip.

        It is enough to come within `near` times a region's side.
        """
        canvas, side, misses = self._canvas, self._side, 0
        at_edge = point.x in (1, canvas.width), point.y in (1, canvas.height)
        is_exact = is_last and any(at_edge)
        # A route that ends at an edge must get there, and it matters little where along that.
        scale = (1.0 if at_edge[0] else 0.3, 1.0 if at_edge[1] else 0.3) if is_exact else (1.0, 1.0)
        while misses < _MISSES + is_exact:
            across, down = point.x - tip[0], point.y - tip[1]
            far = math.hypot(across, down)
            if (at_edge[0] and not across) or (at_edge[1] and not down) if is_exact else far <= near * side:
                break
            ahead = min(1, side / 4 / far)
            x, y = tip[0] + round(across * ahead), tip[1] + round(down * ahead)
            window = canvas.window(y, x, side)
            is_open = (canvas.board.source[canvas.window(y, x, side // 3)] == UNDERIVED).any()
            progress, way = self._advance(canvas.terrain[window], window, tip, point, scale)
            if is_open or progress < 1:
                bias = self._steered(is_filling=False)
                if point.challenge:
                    bias = bias - side / 2 * (
                        self._brief.habits.challenges == CHALLENGES.index(point.challenge)
                    )
                core = max(1, side // 5) if misses or not is_open else 0
                site = Site(y, x, core, tip[1], tip[0], down, across)
                tried = []
                for offer in canvas.offers(site, bias, _OFFERS + 2 * misses, 1 + misses):
                    further, own = self._advance(canvas.preview(offer, window), window, tip, point, scale)
                    if further > 0.5:
                        tried.append((offer.rank - _PROGRESS * min(further, side / 2), further, own, offer))
                if tried:
                    _, progress, way, offer = min(tried, key=lambda each: each[0])
                    canvas.take(offer)
            if progress > 0.5:
                self._keep_open(cells := way())
                tip, misses = cells[-1], 0
            else:
                misses += 1
        return tip

    def _advance(
        self,
        terrain: Bytes,
        window: tuple[slice, slice],
        tip: Cell,
        point: Waypoint,
        scale: tuple[float, float],
    ) -> tuple[float, Callable[[], list[Cell]]]:
        """How much nearer to a point the player gets on a window's terrain, and how to find the way."""
        top, left = window[0].start, window[1].start
        found = reach(terrain, [(tip[0] - left, tip[1] - top)], self._player)
        ys, xs = ((found.steps >= 0) & footholds(terrain, self._player)).nonzero()
        if not len(ys):
            return 0, list
        distances = np.hypot((xs + left - point.x) * scale[0], (ys + top - point.y) * scale[1])
        best = distances.argmin()
        progress = math.hypot((tip[0] - point.x) * scale[0], (tip[1] - point.y) * scale[1]) - distances[best]
        return progress, lambda: [(x + left, y + top) for x, y in found.way_to((xs[best], ys[best]))]

    def _branch(self, start: Cell) -> None:
        """Lead byways into what is not derived, until there is as much to stand on as the inputs have."""
        brief, canvas, side = self._brief, self._canvas, self._side
        wanted = brief.traits[FOOTHOLDS] * brief.area
        is_usual = canvas.board.oddness[..., :SOLID].min(2) == 0
        for _ in range(8):
            standing = footholds(canvas.terrain, self._player)
            room = distance_transform_cdt(canvas.underived)
            reached = np.argwhere((reach(canvas.terrain, [start], self._player).steps >= 0) & standing)
            aims = np.argwhere((room > side // 3) & is_usual)
            lacking = (0.8 if brief.growth <= 2 else 1) * wanted - np.count_nonzero(standing)
            count = math.ceil(lacking / max(1.0, 3 * brief.traits[FOOTHOLDS] * side**2))
            if count <= 0 or not len(aims) or not len(reached):
                return
            for y, x in aims[self._rng.integers(len(aims), size=count)].tolist():
                if canvas.board.source[y, x] == UNDERIVED:
                    row, column = reached[np.abs(reached - (y, x)).sum(1).argmin()].tolist()
                    if canvas.terrain[row, column] < SOLID:
                        self._follow((column, row), Waypoint(x, y))

    def fill(self) -> bool:
        """Derive the rest, outwards from what is there. False if no region fits somewhere."""
        canvas, source = self._canvas, self._canvas.board.source
        cells = np.argwhere(canvas.underived)
        distances = distance_transform_cdt(source <= 0)[canvas.underived] + self._rng.random(len(cells))
        for y, x in cells[np.argsort(distances)].tolist():
            for effort in (1, 4, 16):
                if source[y, x] == UNDERIVED:
                    for offer in canvas.offers(
                        Site(y, x, 0), self._steered(is_filling=True), _OFFERS, effort
                    )[:1]:
                        canvas.take(offer)
            if source[y, x] == UNDERIVED:
                return False
        return True
