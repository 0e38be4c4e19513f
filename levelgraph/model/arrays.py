"""The array types that all three packages share. A grid is indexed [y, x]."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Bools = NDArray[np.bool_]
Bytes = NDArray[np.uint8]
Ints = NDArray[np.int64]
Ints32 = NDArray[np.int32]
Floats = NDArray[np.float64]

EDGES: tuple[Any, ...] = (np.s_[:, 0], np.s_[:, -1], np.s_[0], np.s_[-1])
"""The left, right, top and bottom edge of a grid."""
SIDE_BY_SIDE: tuple[tuple[Any, Any], ...] = (
    (np.s_[..., :-1], np.s_[..., 1:]),
    (np.s_[..., :-1, :], np.s_[..., 1:, :]),
)
"""The first and the second cells of all neighbours, across and then down."""


def code_points(rows: Sequence[str]) -> NDArray[np.uint32]:
    """Strings of one length as a 2-D array of their characters' numbers."""
    return np.frombuffer("".join(rows).encode("utf-32-le"), np.uint32).reshape(len(rows), -1)
