"""The ground of a layout in the game's art: what no piece has is filled, and then the painter tiles it."""

import numpy as np
from scipy import ndimage

from generators.from_places.building.materials import Materials, is_under_ground
from generators.from_places.painter.tiling.states import EDGES, States
from generators.from_places.painter.tiling.tiler import FORBIDDEN, Tiled, Wanted, tiled
from generators.from_places.plans.mosaic import FEATURE, Mosaic
from generators.from_places.plans.pieces import (
    BEHIND,
    CLAIMED,
    EXTERIOR,
    LOCK,
    UNSET,
    WEAK,
    Source,
    features_of,
)
from generators.from_places.plans.territories import runs_down
from levelgraph.model.arrays import Bools, Ints, Ints32
from levelgraph.model.places import BREAKABLE, CLIMBABLE, DEADLY, EMPTY, ONE_WAY, SOLID
from levelgraph.play.places.moves import beside

_CHANGES = (FORBIDDEN, 14, 10, 6, 4)
"""What another kind of terrain costs in a cell that is claimed, a piece's own, its wall, its wish, or filled."""
_OUT_OF_SIGHT = 3
"""What it costs to swap rock and the space beyond the walls."""
_STRAY_FOOTHOLD = 8
_UNHUNG = 10
"""What it costs that art which belongs under ground has none above it."""
_MOUTH = 0.25
"""A cave with a larger share of its cells open to the sky is a scrap."""
_SLIT = 3
"""A gap between two pieces that is no wider takes what lies beside it."""
_WHOLE = 1.5
"""A feature is a scrap if its input had it this many times as large."""
_ROOMY = 0.6
"""A map whose open space fills this much of the box around it is one hall, and not a cave."""
_SQUARE = np.ones((3, 3), bool)


def ground_of(mosaic: Mosaic, materials: Materials, rng: np.random.Generator) -> Tiled:
    home, painter, states = mosaic.home, materials.painter, materials.states(mosaic.home.frame)
    kinds, stacks = _filled(mosaic, materials)
    firmness = np.digitize(mosaic.ranks, (CLAIMED + 1, BEHIND, WEAK, WEAK + 55))
    is_bare = np.zeros(kinds.shape, bool)
    if home.is_open:
        is_bare = (kinds == EMPTY) & ~_caves(kinds, stacks, materials)
    codes, demands = np.unique(
        kinds * 32 + firmness * 4 + (mosaic.floors >= 0) * 2 + is_bare, return_inverse=True
    )
    hangs = materials.hanging[painter.materials[states.stacks]]
    prices = [
        _prices(c // 32, c // 4 % 8, bool(c & 2), home, states) + _UNHUNG * (c & 1) * hangs
        for c in codes.tolist()
    ]
    wanted = Wanted(kinds.astype(np.uint8), stacks, demands.reshape(kinds.shape), np.array(prices))
    return tiled(wanted, states, materials.neighbours, painter, rng)


def _caves(kinds: Ints32, stacks: Ints32, materials: Materials) -> Bools:
    """Where art that belongs under ground may stay. Scraps of it are cleared, and holes in it are closed."""
    own, is_air = materials.painter.materials[stacks], kinds == EMPTY
    is_drawn = materials.hanging[own] & is_air
    is_cave = is_drawn & is_under_ground(own * is_drawn, kinds)
    for is_clearing in (False, True):
        cells, others = (is_cave, is_air & ~is_cave) if is_clearing else (is_air & ~is_cave, is_cave)
        parts, _ = ndimage.label(cells)
        sizes, borders = (np.bincount(parts.ravel(), weights.ravel()) for weights in (cells, beside(others)))
        is_cave ^= cells & ((borders > _MOUTH * sizes) & (is_clearing | (sizes < _SLIT**2)))[parts]
    stacks[is_drawn & ~is_cave] = 0
    if is_drawn.any():
        stacks[is_cave & ~is_drawn] = np.bincount(stacks[is_drawn]).argmax()
    return is_cave


def _prices(kind: int, firmness: int, is_floor: bool, home: Source, states: States) -> Ints:
    prices = np.where(states.kinds == kind, 0, _CHANGES[firmness])
    if kind in (SOLID, EXTERIOR) and firmness:
        prices[np.isin(states.kinds, (SOLID, EXTERIOR)) & (states.kinds != kind)] = _OUT_OF_SIGHT * (
            1 + (firmness < 3)
        )
    if kind != LOCK:
        prices[states.kinds == LOCK] = FORBIDDEN
    if kind != DEADLY:
        prices[states.kinds == DEADLY] += _CHANGES[1]
    if not home.is_side:
        # From the top, the plan has all of the floor.
        prices[(states.kinds < SOLID) & (firmness > 0)] = FORBIDDEN
    elif not is_floor:
        is_borne = (states.cells[7] >= ONE_WAY) & (states.cells[7] <= BREAKABLE)
        prices[((states.kinds < SOLID) & is_borne) | (states.kinds == CLIMBABLE)] += _STRAY_FOOTHOLD
    return prices


def _filled(mosaic: Mosaic, materials: Materials) -> tuple[Ints32, Ints32]:
    material_of = materials.painter.materials
    home, kinds, stacks = mosaic.home, mosaic.kinds.copy(), mosaic.stacks.copy()
    if home.is_side:
        _fill_slits(home, kinds, stacks)
        if not home.is_open:
            _fill_hall(home, kinds, stacks)
    plain = sky_of(home, kinds.shape) if home.is_open else _repeated(materials.filler(home.frame), kinds.shape)
    is_gap = kinds == UNSET
    kinds[is_gap], stacks[is_gap] = plain[:, is_gap]
    is_scrap = _scraps(
        mosaic,
        kinds,
        np.where(
            stacks,
            material_of[stacks],
            np.where(kinds == plain[0], material_of[plain[1]], -kinds) % len(material_of),
        ),
    )
    depths = ndimage.distance_transform_cdt((kinds >= SOLID) & (kinds != LOCK), "chessboard")
    if home.filler[0] == EXTERIOR:
        # Beyond a thin wall, so would the rooms that an input had sealed off.
        walls = ndimage.distance_transform_cdt(~home.interior, "chessboard")[home.kinds == SOLID]
        is_scrap |= (depths > (np.median(walls) if len(walls) else 1)) & (kinds != EXTERIOR)
        is_scrap |= (depths > _SLIT) & (kinds == EXTERIOR) | (home.is_side & (kinds == EXTERIOR))
    is_scrap &= (mosaic.ranks != CLAIMED) & ((kinds != plain[0]) | (material_of[stacks] != material_of[plain[1]]))
    kinds[is_scrap], stacks[is_scrap] = plain[:, is_scrap]
    for edge in EDGES:
        if (home.kinds[edge] != EMPTY).all() and home.is_side:
            is_hole = (kinds[edge] == EMPTY) & (mosaic.ranks[edge] != CLAIMED)
            kinds[edge][is_hole], stacks[edge][is_hole] = np.bincount(home.kinds[edge]).argmax(), 0
    # A wall must part the space beyond from the space within.
    is_wall = (kinds == EXTERIOR) & ndimage.binary_dilation((kinds < SOLID) | (kinds == LOCK), _SQUARE)
    kinds[is_wall], stacks[is_wall] = SOLID, 0
    return kinds, stacks


def _scraps(mosaic: Mosaic, kinds: Ints32, materials: Ints32) -> Bools:
    """The bits that were cut off something larger, and that have no part in the plan."""
    features = features_of(kinds, materials, mosaic.home.is_open)
    sizes, numbers = np.bincount(features.ravel()), np.arange(features.max() + 1)
    is_cut = ndimage.maximum(mosaic.planes[FEATURE], features, numbers) > _WHOLE * sizes
    is_cut[0] = is_cut[features[mosaic.ranks == CLAIMED]] = False
    found: Bools = is_cut[features]
    return found


def _fill_slits(home: Source, kinds: Ints32, stacks: Ints32) -> None:
    for y, left, right in runs_down((kinds == UNSET).T):
        is_slit = (
            left
            and right < kinds.shape[1]
            and right - left <= _SLIT
            and kinds[y, left - 1] == kinds[y, right] != LOCK
        )
        if is_slit and (
            kinds[y, right] != EMPTY or home.is_open or kinds[min(y + 1, len(kinds) - 1), left] == EMPTY
        ):
            kinds[y, left:right], stacks[y, left:right] = kinds[y, right], stacks[y, right]


def _repeated(block: Ints32, shape: tuple[int, ...]) -> Ints32:
    return np.pad(block, ((0, 0), (0, shape[0]), (0, shape[1])), "wrap")[:, : shape[0], : shape[1]]


def sky_of(home: Source, shape: tuple[int, ...]) -> Ints32:
    """The kind and the stack of each cell where no piece is. Under an open sky that is the sky, or the sea below it."""
    found, height = np.empty((2, *shape), np.int32), len(home.kinds)
    found[:] = np.reshape(home.filler, (2, 1, 1))
    for y in range(shape[0]):
        row, among = min(max(y + height - shape[0], min(y, 1)), height - 1), np.zeros_like(home.interior)
        among[row] = np.isin(home.kinds[row], (EMPTY, DEADLY))
        if among.any():
            found[:, y] = np.array(home.commonest(among))[:, None]
    return found


def _fill_hall(home: Source, kinds: Ints32, stacks: Ints32) -> None:
    """In one hall, the air goes on to the walls."""
    left, right, top, bottom = home.margins
    if home.interior[top : -bottom or None, left : -right or None].mean() < _ROOMY:
        return
    inside = np.s_[top : -bottom or None, left : -right or None]
    kinds, stacks, air = kinds[inside], stacks[inside], home.commonest(home.kinds == EMPTY)
    for x, first, end in runs_down(kinds == UNSET):
        if (first and kinds[first - 1, x] == EMPTY) or (end < len(kinds) and kinds[end, x] == EMPTY):
            kinds[first:end, x], stacks[first:end, x] = air
