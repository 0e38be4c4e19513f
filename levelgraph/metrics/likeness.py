"""How much of one map's terrain another has too."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft

from levelgraph.model.arrays import Bytes
from levelgraph.model.places import BREAKABLE, SOLID


class Nearest(NamedTuple):
    name: str
    share: float
    """Of a map's outline, how much that other map has at the best shift, mirrored or not."""


def outline_of(terrain: Bytes) -> np.ndarray:
    """A plane for each way in which one terrain meets another. The map's outer cells are left out."""
    inner = terrain[1:-1, 1:-1] if min(terrain.shape) > 4 else terrain
    inner = np.where(inner == BREAKABLE, SOLID, inner)
    here, right, below = inner[:-1, :-1], inner[:-1, 1:], inner[1:, :-1]
    return np.array([here < right, here > right, here < below, here > below], np.float32)


class Outlines:
    """Maps to compare others with."""

    def __init__(self, terrains: Iterable[tuple[str, Bytes]] = ()) -> None:
        self._by_shape: dict[tuple[int, ...], tuple[list[str], list[np.ndarray]]] = {}
        self._spectra: dict[tuple[int, ...], tuple[tuple[int, ...], np.ndarray]] = {}
        for name, terrain in terrains:
            self.add(name, terrain)

    def add(self, name: str, terrain: Bytes) -> None:
        for each in (terrain, terrain[:, ::-1]):
            outline = outline_of(each)
            names, outlines = self._by_shape.setdefault(outline.shape[1:], ([], []))
            names.append(name)
            outlines.append(outline)

    def nearest(self, terrain: Bytes) -> Nearest:
        """A map with no outline has nothing of its own, and shares all with the first."""
        own, best = outline_of(terrain), Nearest("", 0.0)
        total = float(own.sum())
        for shape, (names, outlines) in self._by_shape.items():
            if not total:
                return Nearest(names[0], 1.0)
            if min(shape):
                size = tuple(
                    fft.next_fast_len(a + b - 1, True) for a, b in zip(shape, own.shape[1:], strict=True)
                )
                products = np.einsum(
                    "npyx,pyx->nyx", self._spectrum(shape, size, outlines), fft.rfft2(own, size).conj()
                )
                shared = fft.irfft2(products, size).max((1, 2)).round()
                if shared.max() / total > best.share or not best.name:
                    best = Nearest(names[shared.argmax()], float(shared.max()) / total)
        return best

    def _spectrum(
        self, shape: tuple[int, ...], size: tuple[int, ...], outlines: list[np.ndarray]
    ) -> np.ndarray:
        """The last one is kept, since most maps of a game have one size."""
        known_size, known = self._spectra.get(shape, ((), np.zeros(0)))
        if known_size != size:
            known = fft.rfft2(np.array(outlines), size)
        elif len(known) < len(outlines):
            known = np.concatenate((known, fft.rfft2(np.array(outlines[len(known) :]), size)))
        self._spectra[shape] = size, known
        return known


class Scenes:
    """The square windows of some maps in which something is going on: those with several corners."""

    def __init__(self, terrains: Sequence[Bytes], screen: int) -> None:
        """A window is about half as wide as a `screen`."""
        self._side = min(max(screen // 2 + 1, 4), 8)
        found = [np.union1d(self._hashes(each), self._hashes(each[:, ::-1])) for each in terrains]
        hashes = np.concatenate(found)
        order = np.argsort(hashes, kind="stable")
        self._known, self._maps = (
            hashes[order],
            np.repeat(np.arange(len(found)), list(map(len, found)))[order],
        )

    def borrowed(self, terrain: Bytes) -> float:
        """The greatest share of a map's scenes that one of the maps has too, anywhere."""
        own = self._hashes(terrain)
        firsts, ends = (np.searchsorted(self._known, own, way) for way in ("left", "right"))
        counts = ends - firsts
        found = np.repeat(ends - counts.cumsum(), counts) + np.arange(counts.sum())
        return float(np.bincount(self._maps[found], minlength=1).max() / max(1, len(own)))

    def _hashes(self, terrain: Bytes) -> np.ndarray:
        side, cells = self._side, terrain.astype(np.int64)
        if min(cells.shape) < side:
            return np.zeros(0, np.int64)
        corners = (np.diff(np.diff(cells, axis=0), axis=1) != 0).astype(np.int64)
        for axis, base in enumerate((11, 11**side)):
            cells = sliding_window_view(cells, side, axis) @ base ** np.arange(side)
            corners = sliding_window_view(corners, side - 1, axis).sum(-1)
        return np.asarray(cells[2 * corners >= side - 1])
