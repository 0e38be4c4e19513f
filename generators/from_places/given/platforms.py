"""A designer's plan from the side: platforms within a jump of their neighbours, and of no others."""

from functools import cached_property

import networkx as nx
import numpy as np

from generators.from_places.given.arranger import FAR, Arranger, moved_to, unbound
from generators.from_places.given.boxes import BOTTOM, LEFT, RIGHT, SHAPE, TOP, WALL, Puzzle, Rules
from generators.from_places.given.landscape import Landscape, Way, depth_of
from generators.from_places.given.platform_costs import LADDER
from generators.from_places.model import Cell
from generators.from_places.plans.layout import Layout, Link
from generators.from_places.plans.pieces import Piece
from generators.from_places.plans.stretching import Placement
from generators.from_places.plans.territories import runs_down
from levelgraph.base.errors import RequestError
from levelgraph.model.arrays import Floats, Ints
from levelgraph.model.places import CLIMBABLE, ONE_WAY
from levelgraph.play.places.moves import moves_of, widest_gap

_NARROWEST, _WIDTHS = 3, 24
"""The platforms that the search chooses among. A narrower one has no room for things."""
_OTHER_WIDTH, _TOO_WIDE = 0.35, 1.0
"""What each cell costs by which a platform is not as wide as it would like, or is wider than any input's."""
_SHORT_CUT, _FURTHER, _WRONG_WAY = 5.0, 1.0, 25.0
"""What a short cut costs, more for each edge that it spares, and if no way of the plan leads there."""
_STRETCHED, _CUT_OFF, _AFLOAT = 5.0, 5.0, 3.0
"""What a piece costs for the logarithm of its stretch, if it has no room for its ground, and if it floats
although it has room."""
_PIECES = 4
"""So many are drawn for a platform, since some cannot be stretched."""
_TROUBLES_FOR_A_STONE = 2
"""A way gets a stepping stone for so many tries that it has spoiled."""


class PlatformArranger(Arranger):
    # Few places are within a jump, so early on platforms must be free to pass through others.
    heats, strictness = (4.0, 0.1), (3.0, 60.0)
    effort = 2

    @cached_property
    def _pieces(self) -> list[Piece]:
        areas = [piece for piece in self.task.materials.stock.pieces if piece.area.cells]
        flat = [piece for piece in areas if piece.floor_box[2] == piece.floor_box[3]]
        firm = [piece for piece in flat if depth_of(piece)]
        return [piece for piece in firm if len(piece.area.cells) >= _NARROWEST] or firm or areas

    @cached_property
    def _rules(self) -> Rules:
        player, door, ladder = self.home.player, self.doors.get(0), 0
        if (self.task.materials.states(self.home.frame).kinds == CLIMBABLE).any():
            ladders = (runs_down(source.kinds == CLIMBABLE) for source in self.task.materials.sources)
            ladder = max(end - top for runs in ladders for _, top, end in runs)
        return Rules(
            is_side=True,
            is_open=self.home.is_open,
            body=player.height,
            door_across=door.thickness if door else 0,
            door_down=0,
            door_height=door.breadth if door else 0,
            jump=player.jump_height,
            leap=widest_gap(player) if player.jump_height else 0,
            ladder=ladder,
        )

    @cached_property
    def _floors(self) -> tuple[int, int]:
        """The highest and the lowest row that the player stands in, in the home map."""
        rows = np.flatnonzero((self.home.floors >= 0).any(1))
        return int(rows[0]), int(rows[-1])

    def margins(self) -> tuple[int, ...]:
        left, right, top, bottom = self.home.margins
        if self.home.is_open:
            below = len(self.home.terrain) - self._floors[1] - 2
            return left, self._rules.jump + 1, right, max(0, min(below, 2 * WALL))
        left, top, right, bottom = (int(np.clip(own, 1, WALL + 1)) for own in (left, top, right, bottom))
        return left, top + WALL, right, bottom

    def least_size(self) -> tuple[int, int]:
        return WALL, len(self.home.terrain) if self.home.is_open else WALL

    def _add_stones(self) -> None:
        """A way that keeps failing gets stepping stones. A lock takes a platform's end, so it gets two."""
        for link in self.plan.links:
            count = min(self.task.troubles[link] // (1 if self.hints.placed else _TROUBLES_FOR_A_STONE), 2)
            ends = (sum(node in lock[:2] for lock in self.task.plan.locks) for node in link[:2])
            if link.lock and not self._is_kept(link) and (count or max(ends) > 2):
                self.split(link, 1, 1)
            elif count and not self._is_kept(link):
                self.split(link, count, 0)

    def puzzle(self) -> Puzzle:
        self._add_stones()
        rules, player = self._rules, self.task.materials.habits.player
        widths = _NARROWEST + np.arange(_WIDTHS)
        sizes = np.tile(np.column_stack((widths, [rules.body + 1] * _WIDTHS)), (self.count, 1, 1))
        known = [len(piece.area.cells) for piece in self._pieces]
        liked = self.rng.choice(known, self.count)
        least = np.array([len(holds) + 2 for holds in self.plan.holds]).clip(max=widths[-1])
        prices = _OTHER_WIDTH * np.abs(widths - liked[:, None]) + _WRONG_WAY * (widths < least[:, None])
        prices += _TOO_WIDE * (widths - max(known)).clip(0)
        prices[len(self.task.plan.holds) :] = _OTHER_WIDTH * widths
        puzzle = self.blank(rules, sizes, prices, (liked.mean() + player.jump_distance, max(2, rules.jump)))
        highest, lowest = self._floors
        shift = 0 if self.hints.placed else (highest + lowest) // 2
        puzzle.band[:] = -FAR, highest - rules.body + 1 - shift, FAR, lowest + 2 - shift
        if not self.home.is_open:
            puzzle.band[[TOP, BOTTOM]] += -self.count, self.count
        for node, placed in self.hints.placed.items():
            rises = 1 - rules.body, 1
            self.fix(puzzle, node, [(x, y + down) for x, y in placed.cells for down in rises])
        for way, link in enumerate(self.plan.links):
            for leg in range(2) if self._is_kept(link) else ():
                self.fix(puzzle, self.count + 2 * way + leg, ())
        gaps = moves_of(player)[1].astype(np.int64) - 1
        return puzzle._replace(short_cuts=self._short_cuts(), gaps=gaps, strides=self._strides())

    def _is_kept(self, link: Link) -> bool:
        """Whether it came with the ground of whole pieces. A way between bare ones is made again."""
        return link in self.hints.passages and not all(self._is_bare(node) for node in link[:2])

    def _is_bare(self, node: int) -> bool:
        placed = self.hints.placed.get(node)
        return not placed or placed.piece not in self.task.materials.stock.numbers

    def _short_cuts(self) -> Floats:
        ways = self.plan.ways()
        apart = nx.floyd_warshall_numpy(ways)
        return np.where(apart < 2, 0, np.minimum(_SHORT_CUT + _FURTHER * (apart - 2), _WRONG_WAY))

    def _strides(self) -> Ints:
        """For each way, the gap and the rise of a jump in the corpus."""
        found = [(1, 1)]
        for piece in self._pieces:
            (x, y), (left, right, row, _) = piece.area.port, piece.floor_box
            if piece.area.parent >= 0:
                found.append((max(0, int(max(left - x, x - right)) - 1), abs(int(row) - y)))
        return np.array(found, np.int64)[self.rng.integers(len(found), size=len(self.plan.links))]

    def lay(self, layout: Layout, boxes: Ints, corner: Cell) -> None:
        mosaic = layout.mosaic
        if not self.hints.placed and self._is_backwards(boxes):
            boxes[:, [LEFT, RIGHT]] = mosaic.size[0] - boxes[:, [RIGHT, LEFT]]
        for node, placed in self.hints.placed.items():
            layout.rooms[node] = self.room(node, placed.cropped(corner, mosaic.size))
            if not self._is_bare(node):
                mosaic.lay(layout.rooms[node].placed, node, self.plan.zones[node])
        landscape = Landscape(self.plan, mosaic, boxes[: self.count], self.task.materials, self.doors.get(0))
        for way, link in enumerate(self.plan.links):
            leg, second = boxes[self.count + 2 * way :][:2]
            if self._is_kept(link):
                one, other = (layout.rooms[node].placed.cells for node in link[:2])
                landscape.keep(one, other, link)
            else:
                landscape.add(Way(link, leg, bool(second[SHAPE] == LADDER)))
        bare = list(filter(self._is_bare, range(self.count)))
        for node in bare:
            if node not in layout.rooms:
                placed = self._platform(node, boxes[node], landscape.room_under(node))
                floor = boxes[node, LEFT], boxes[node, BOTTOM] - 2
                layout.rooms[node] = self.room(node, moved_to(placed, floor, mosaic.size))
        landscape.build({node: layout.rooms[node].placed for node in bare})

    def _is_backwards(self, boxes: Ints) -> bool:
        """Whether it runs from its start the other way than most inputs do."""
        roots = [root for source, root in self.task.materials.stock.roots.items() if not any(source.flips)]
        usual = np.mean([sum(root.branch_box[:2]) >= sum(root.floor_box[:2]) for root in roots])
        is_onward = boxes[: self.count, [LEFT, RIGHT]].mean() >= boxes[self.plan.start, [LEFT, RIGHT]].mean()
        for goal in self.plan.holders("goal")[-1:]:
            is_onward = boxes[goal, LEFT] >= boxes[self.plan.start, LEFT]
        return bool(is_onward != (usual >= 1 / 2))

    def _platform(self, node: int, box: Ints, room: float) -> Placement:
        """A piece of about the box's width, whose ground suits the `room` that there is under it."""
        width, pieces = int(box[RIGHT] - box[LEFT]), self._pieces
        widths, depths = np.array([(len(piece.area.cells), depth_of(piece)) for piece in pieces]).T
        costs = _STRETCHED * np.abs(np.log(widths / width)) + _CUT_OFF * (depths > room)
        if room == np.inf:
            costs += _AFLOAT * (depths < np.inf) * (depths == np.inf).any()
            # Nothing can come up through a ledge that lies in rock.
            is_ledge = [p.source.kinds[p.area.cells[0][1] + 1, p.area.cells[0][0]] == ONE_WAY for p in pieces]
            costs += _WRONG_WAY * np.array(is_ledge) * (not self.home.is_open or bool(self.plan.locks))
        for piece in (*self.drawn(node, pieces, costs, _PIECES), *pieces):
            if placed := unbound(piece, (width - len(piece.area.cells), 0)):
                return placed
        raise RequestError(
            f"no platform of the input maps can be stretched to {width} cells",
            fix=f"Learn from maps with a platform of {_NARROWEST} cells or more.",
        )
