"""The guide of a whole level's derivation: a surveyor that also keeps to a pace."""

from collections import defaultdict
from typing import Any, NamedTuple

from generators.from_grammar.copies import checksums, code_of
from generators.from_grammar.habits import first_stranded, is_gap, pace_count
from generators.from_grammar.pace import Pace
from generators.from_grammar.setting import Setting
from generators.from_grammar.surveyor import Surveyor
from generators.from_grammar.terminals import Stretch, bare_slice, cell_at, parse_terminal, slice_of
from grammar.rewriting import Rewriting
from grammar.sampling import RedoError
from levelgraph.model.level import Level

_STAGE = 120
"""In a long level, the last two stages are played at the end of each."""


class _Start(NamedTuple):
    slice: int = 0
    node: int = 0
    """How many nodes come before it."""


class _Mark(NamedTuple):
    """Where things stand once a node is laid."""

    stretch: Stretch = Stretch(0, ())
    """The latest one."""
    start: _Start = _Start()
    """Where that begins."""
    scene: _Start = _Start()
    extent: int = 0
    """The slice after the last that holds an object."""


class PacedSurveyor(Surveyor):
    """Sends a stretch back if it ends a long copy, and a scene if it is out of pace."""

    def __init__(self, pace: Pace, setting: Setting, *arguments: Any, **options: Any) -> None:
        super().__init__(setting, *arguments, **options)
        self._pace = pace
        self._marks = [_Mark()]
        self._passed: tuple[_Mark, _Start] | None = None
        """The latest mark that the pace let through, and the scene after it. What follows is often redone."""

    def add(self, rewriting: Rewriting, node: int) -> bool:
        mark, terminal = self._marks[-1], parse_terminal(rewriting.labels[node])
        if isinstance(terminal, Stretch):
            start = _Start(mark.start.slice + mark.stretch.length, len(self._entries))
            mark = _Mark(terminal, start, self._scene_after(mark, start), mark.extent)
        if not super().add(rewriting, node):
            return False
        if not isinstance(terminal, Stretch) and (cells := self._entries[-1].laid.cells):
            mark = _Mark(*mark[:3], max(mark.extent, slice_of(cells[-1][0], self._game) + 1))
        self._marks.append(mark)
        if (count := pace_count(terminal, self._game)) and self._pace.refuses(mark.scene.slice, count[0]):
            raise RedoError(mark.scene.node)
        return True

    def rewind(self, count: int) -> None:
        super().rewind(count)
        del self._marks[count + 1 :]

    def _objection(self, level: Level) -> int | None:
        """An object may reach back into slices that the pace has seen, so it looks at them all once more."""
        copy = self._pace.first_copy(checksums(level, self._game))
        return super()._objection(level) if copy is None else copy

    def _scene_after(self, mark: _Mark, start: _Start) -> _Start:
        """Judge the latest stretch, and its scene if that ends at `start`."""
        if self._passed and self._passed[0] is mark:
            return self._passed[1]
        self._passed = None
        self._finish(mark)
        is_closed = mark.extent <= start.slice
        if is_closed and not self._pace.closes(mark.scene.slice, self._counts(mark.scene.node)):
            raise RedoError(mark.scene.node)
        if start.slice // _STAGE > mark.start.slice // _STAGE > 0:
            self._look_back(start.slice)
        self._passed = mark, start if is_closed else mark.scene
        return self._passed[1]

    def _look_back(self, end: int) -> None:
        """Find stranded collectibles early. Found at the end, each would have all the rest redone."""
        if not (self._judge and self._is_strict):
            return
        game, first, lanes = self._game, max(0, end - 2 * _STAGE), range(self._setting.breadth)
        part = game.join(
            [
                "".join([self._tiles.get(cell_at(index, lane, game), game.background) for lane in lanes])
                for index in range(first, end)
            ]
        )
        if (lost := first_stranded(part, game, _STAGE // 4)) is not None:
            raise RedoError(
                next(m.start.node for m in reversed(self._marks) if m.start.slice <= first + lost)
            )

    def _finish(self, mark: _Mark) -> None:
        game, tile_at, lanes = self._game, self._tiles.get, range(self._setting.breadth)
        first, empty = mark.start.slice, game.background
        bare, gap = bare_slice(mark.stretch.bands, len(lanes), empty), is_gap(mark.stretch.bands, game)
        self._pace.cut_to(first)
        for index in range(first, first + mark.stretch.length):
            if index >= mark.extent:
                tiles = bare
            elif game.vertical:
                tiles = "".join([tile_at((lane, index), empty) for lane in lanes])
            else:
                tiles = "".join([tile_at((index, lane), empty) for lane in lanes])
            if not self._pace.add(code_of(tiles), gap or tiles != bare):
                raise RedoError(mark.start.node)

    def _counts(self, first: int) -> dict[str, int]:
        counts: dict[str, int] = defaultdict(int)
        for entry in self._entries[first:]:
            if count := pace_count(entry.laid.terminal, self._game):
                counts[count[0]] += count[1]
        return counts
