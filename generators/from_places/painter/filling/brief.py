"""What one derivation aims at, given its frame and size."""

import math

import numpy as np
from scipy.ndimage import binary_dilation

from generators.from_places.model import OUTSIDE
from generators.from_places.painter.filling.doorways import doorways_of
from generators.from_places.painter.filling.habits import Habits
from generators.from_places.painter.filling.traits import (
    CORNERS,
    FEW,
    FOOTHOLDS,
    OUTLINE,
    PITS,
    traits_of,
    unlikeness,
)
from generators.from_places.painter.joining.canvas import INSIDE, Canvas
from generators.from_places.wishes import ROUTE, Wish, Wishes
from generators.from_places.zones import shape_of
from levelgraph.model.arrays import Bools, Bytes, Floats
from levelgraph.model.places import SOLID

BANNED = 1e9
NEVER_AT_EDGE = 50
_EASED = 4
_OWN = 0.85
_WISHING = 4.0
_PRESSURE = 0.6
"""What a region gains by a spread more of a trait that is wanted, in costs for each cell of its side."""


class Brief:
    def __init__(self, habits: Habits, frame: int, size: tuple[int, int], wishes: Wishes) -> None:
        self.wishes, self.daring = wishes, 1.0
        self.habits, self.number, self.frame = habits, frame, habits.grammar.frames[frame]
        self.width, self.height = size
        self.side, self.area = habits.grammar.side, size[0] * size[1]
        self.growth = self.area / self.frame.terrain.size
        self.kin = habits.kin_of(frame)
        strangeness = 1 - habits.kinship[frame][habits.frame_of]
        self.bias: Floats = self.side * strangeness - 4 * np.log(habits.weights + 1e-9)
        self.bias[(habits.weights == 0) | ~self.kin[habits.frame_of]] = BANNED
        self.traits = _OWN * habits.frame_traits[frame] + (1 - _OWN) * habits.frame_traits[self.kin].mean(0)
        """Between the frame's and its kin's, by the cell."""
        height, width = self.frame.terrain.shape
        is_outdoors = habits.player.view == "side" and (self.frame.terrain[0] < SOLID).mean() > 0.9
        if is_outdoors and shape_of(width, height) == "wide" and self.height > height:
            # A higher map of a landscape has higher hills, but mostly more sky.
            thinner = (height / self.height) ** 0.7
            self.traits, self.growth = self.traits * thinner, self.growth * thinner
        self._wanted = self.traits * self.area
        own = habits.region_traits[self.bias < BANNED]
        spread = own.std(0) + 1e-3 if len(own) else 1
        self._scores = np.clip((habits.region_traits - self.traits) / spread, -2, 2)
        on_route = habits.region_traits[(self.bias < BANNED) & (habits.challenges >= 0)]
        busier = on_route.mean(0) / (habits.frame_traits[self.kin].mean(0) + 1e-9) if len(on_route) else 1
        self._route_traits = self.traits * busier
        self.route, self.detour = self._stretched("route"), self._stretched("detour")
        won = [each.reached for each in habits.grammar.frames if each.route] or [1.0]
        self.reached = max(self.frame.reached, float(np.mean(won)))
        self.doorways = doorways_of(self.frame.terrain, *size) & (not habits.has_goals)
        self._aims: list[tuple[Wish, Floats]] = []
        for wish in wishes:
            self._lean_to(wish)

    def _stretched(self, figure: str) -> float:
        """The frame's, kept near what is usual for the inputs that are won, and stretched as the map is."""
        frames = [each for each in self.habits.grammar.frames if each.route]
        if not frames:
            return (self.width + self.height) / 2 if figure == "route" else 0
        usual = sum(getattr(each, figure) for each in frames) / sum(
            sum(each.terrain.shape) for each in frames
        )
        own = getattr(self.frame, figure) / sum(self.frame.terrain.shape) if self.frame.route else usual
        return float(
            np.clip(own, (0.85 if figure == "route" else 0.7) * usual, 1.6 * usual)
            * (self.width + self.height)
        )

    def _lean_to(self, wish: Wish) -> None:
        if wish.name == ROUTE:
            self.route = min(max(self.route, 1.2 * wish.low), 0.85 * wish.high)
        elif wish.stacks.any():
            atlas = self.habits.atlas
            counts = (wish.stacks[atlas.stack] * (atlas.pattern >= 0)).reshape(len(self.bias), -1).sum(1)
            if not wish.high:
                self.ban(wish.stacks > 0)
            self._aims.append((wish, np.minimum(counts / counts[counts > 0].mean(), 2)))

    def may_lack(self, kind: str) -> bool:
        """A map that is far smaller than its frame cannot have one of everything."""
        return self.growth < 0.5 and kind not in ("start", "goal", "key")

    def dare(self) -> None:
        """Make copying dearer in later draws, which makes joins cheaper by comparison."""
        self.daring = min(2 * self.daring, 8)

    def ban(self, stacks: Bools) -> None:
        """Use no region that has one of these."""
        atlas = self.habits.atlas
        self.bias[(stacks[atlas.stack] & (atlas.pattern >= 0)).reshape(len(self.bias), -1).any(1)] = BANNED

    def canvas(self, rng: np.random.Generator) -> Canvas:
        outline, boldness = max(1.0, self.traits[OUTLINE] * self.area), self.habits.grammar.boldness
        # A large map must repeat itself, but no stretch of it should be longer than in a usual one.
        usual = outline / max(1, self.growth) / self.daring
        from_one_map = max(0.6 - 0.4 * boldness, 1.2 / self.kin.sum()) * outline
        return Canvas(
            self.habits.atlas,
            self._oddness(),
            np.array([(0.5 - 0.35 * boldness) * usual, from_one_map, 12 / usual]),
            rng,
        )

    def steered(self, canvas: Canvas, *, is_filling: bool) -> Floats:
        """The regions' costs, in favour of those that have what the map lacks so far."""
        have, known = (
            traits_of(canvas.terrain[INSIDE], self.habits.player),
            self.area - np.count_nonzero(canvas.underived),
        )
        # There is more going on along a route than elsewhere.
        traits = self.traits if is_filling else self._route_traits
        pressure = np.clip(
            4 * (traits * known - have) / np.maximum(traits * (known + self.side**2), 1), -1, 1
        )
        pressure[PITS:] *= 2.5
        # The corners that so much outline should have.
        corners = have[OUTLINE] * self.traits[CORNERS] / max(self.traits[OUTLINE], 1e-9)
        rougher = np.clip(6 * (corners - have[CORNERS]) / (corners + FEW), -2, 2)
        pressure[[OUTLINE, CORNERS]] += -rougher, rougher
        if is_filling and self.growth > 2:
            # Far from the route and its byways, a place to stand would be out of reach.
            pressure[FOOTHOLDS], pressure[OUTLINE] = -1.5, min(0, pressure[OUTLINE])
        steered: Floats = self.bias - _PRESSURE * self.side * (self._scores @ pressure)
        for wish, scores in self._aims:
            count, share = wish.stacks[canvas.stacks].sum(), known / self.area
            if count < 1.2 * wish.low * min(1, share + 0.2):
                steered -= _WISHING * self.side * scores
            elif count > 0.8 * wish.high * share:
                steered += _WISHING * self.side * scores
        return steered

    def unlikeness(self, traits: Floats) -> float:
        """How far a map's traits are from those that are aimed at, as a flaw."""
        return unlikeness(traits, self._wanted)

    def _oddness(self) -> Bytes:
        """Near each edge, what the frame has little of costs more: gaps in a wall, or rock in the sky."""
        costs = np.zeros((self.height + 2, self.width + 2, OUTSIDE + 1), np.uint8)
        for turn in range(4):
            blocked, own = np.rot90(self.frame.terrain >= SOLID, turn), np.rot90(costs[INSIDE], turn)
            for depth in range(min(math.ceil(self.side / 2), len(blocked) // 3, len(own) // 3)):
                share = blocked[depth : depth + 1 + (depth > 0)].mean()
                for kinds, usual in ((np.s_[:SOLID], 1 - share), (np.s_[SOLID:], share)):
                    cost = round((3 if depth else 12 if usual else NEVER_AT_EDGE) * max(0.0, 1 - usual / 0.3))
                    # How many pits there are is steered as a trait.
                    cost *= not (turn == 2 and usual and self.habits.player.view == "side")
                    own[depth, :, kinds] = np.maximum(own[depth, :, kinds], cost)
        inner = costs[INSIDE]
        if self.doorways.any():
            for edge in (np.s_[[0, -1], :], np.s_[:, [0, -1]]):
                inner[(*edge, np.s_[:SOLID])] = np.where(inner[(*edge, np.s_[:SOLID])], NEVER_AT_EDGE, 0)
            inner[binary_dilation(self.doorways, iterations=self.side // 2), :SOLID] //= _EASED
            inner[self.doorways] = np.where(np.arange(OUTSIDE + 1) < SOLID, 0, NEVER_AT_EDGE)
        return costs
