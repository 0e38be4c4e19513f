"""Deriving a batch of maps that are sound, new and like their inputs."""

import logging
import math
from collections import Counter
from collections.abc import Callable

import numpy as np

from generators.from_places.painter.filling.brief import Brief
from generators.from_places.painter.filling.composing import COPIED, UNWON, Composer, Draw
from generators.from_places.painter.filling.habits import Habits
from generators.from_places.wishes import Wishes
from levelgraph.base.errors import RequestError
from levelgraph.model.arrays import Floats

_log = logging.getLogger(__name__)

Size = tuple[int | None, int | None]

_DRAWS = 12
"""A frame gets so many, and the best sound one is kept, unless an earlier one is good enough."""
_MOST_DRAWS = 40
_MOST_CELLS = 400_000
"""The search for one map gives up after drawing so many, though not before its fourth draw."""
_SEARCHES, _SEARCHES_IN_A_REGION = 260, 16
"""The work that is spent on choosing a map: at least, and for each region's worth of its area."""
_GOOD_ENOUGH = 0.5
"""The flaws at which the choice ends early, times the share of that work that is done."""
_FAILURES = 3
_GOLDEN = (math.sqrt(5) - 1) / 2


class Batcher:
    def __init__(self, habits: Habits, composer: Composer, size: Size, wishes: Wishes) -> None:
        self._habits, self._composer, self._size, self._wishes = habits, composer, size, wishes
        self.attempts = 0

    def draws(self, chance: np.random.Generator, count: int, advance: Callable[[], None]) -> list[Draw]:
        """So many maps, each from a stream of its own, or fewer with a notice."""
        turn, rngs = chance.random(), chance.spawn(count)
        kept: list[Draw] = []
        failed: list[Draw] = []
        in_a_row = 0
        for number, rng in enumerate(rngs):
            # Steps of the golden ratio use the frames as evenly as their weights say, in a batch of any size.
            draw = self._best((turn + number * _GOLDEN) % 1, rng)
            (failed if draw.fault else kept).append(draw)
            in_a_row = in_a_row + 1 if draw.fault else 0
            if not draw.fault:
                self._composer.keep(draw)
            if in_a_row == (_FAILURES if kept else 2):
                break
            advance()
        if lacking := [draw.lacking for draw in kept if draw.lacking]:
            message = "%d map(s) had no room for what nearly every input has: %s. A larger --size may."
            _log.warning(message, len(lacking), ", ".join(dict.fromkeys(lacking)))
        if failed:
            fault = min(failed, key=lambda draw: draw.rank).fault
            if not kept:
                raise RequestError(f"in {self.attempts} attempts, no map {fault}", fix=self._advice(fault))
            message = "Made %d of the %d maps: no further one %s. %s"
            _log.warning(message, len(kept), len(rngs), fault, self._advice(fault))
        return kept

    def _best(self, turn: float, rng: np.random.Generator) -> Draw:
        best, cells, faults, searches = Draw("was tried"), 0, Counter[str](), self._composer.searches
        brief = self._plan(turn)
        for number in range(1, _MOST_DRAWS + 1):
            draw = self._composer.draw(brief, rng, math.inf if best.fault else best.rank[1])
            self.attempts, cells = self.attempts + 1, cells + brief.area
            faults[draw.fault] += 1
            best = draw if draw.rank <= best.rank else best
            budget = max(_SEARCHES, _SEARCHES_IN_A_REGION * brief.area / brief.side**2)
            work = (self._composer.searches - searches) / budget / (2.5 if best.is_derivative else 1)
            if not best.fault and (work >= 1 or number >= _DRAWS or best.rank[1] <= _GOOD_ENOUGH * work):
                break
            if cells > _MOST_CELLS and number > 3:
                break
            if best.fault and number % self._composer.patience == 0:
                brief = self._plan(rng.random())
            elif draw.is_derivative:
                brief.dare()
        if best.fault and not self._wishes:
            # Where sound maps are copies, the others went wrong in trying not to be.
            best.fault = COPIED if faults[COPIED] else faults.most_common(1)[0][0]
        return best

    def _plan(self, turn: float) -> Brief:
        sums = np.cumsum(self._chances())
        number = int(np.searchsorted(sums, turn * sums[-1], "right"))
        height, width = self._habits.grammar.frames[number].terrain.shape
        return Brief(self._habits, number, (self._size[0] or width, self._size[1] or height), self._wishes)

    def _chances(self) -> Floats:
        """A frame is likelier for having about the shape that is asked for."""
        frames, (width, height) = self._habits.grammar.frames, self._size
        chances = np.array([frame.weight for frame in frames], float)
        chances = self._composer.homes(chances)
        if width and height:
            sizes = np.log([frame.terrain.shape for frame in frames]) - np.log([height, width])
            misfits = np.abs(sizes[:, 0] - sizes[:, 1]) * 3 + np.abs(sizes.mean(1))
            chances *= np.exp(misfits[chances > 0].min() - misfits)
        return chances

    def _advice(self, fault: str) -> str:
        if fault == COPIED:
            return "The corpus is too small for more. Learn from more maps, or ask for a larger --size."
        if fault == UNWON:
            return "Pass --unchecked to see the maps, or correct the game's roles and jump and learn again."
        if self._wishes:
            return "Require less."
        if any(self._size):
            width, height = np.median([frame.terrain.shape[::-1] for frame in self._habits.grammar.frames], 0)
            return f"Ask for a size nearer to the corpus's {width:.0f}x{height:.0f}."
        return "Learn from more maps, or give back the weights that were set to 0."
