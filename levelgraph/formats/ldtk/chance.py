"""The dice and the noise of auto-layer rules. Both depend only on a seed and a cell."""

import math

import numpy as np

from levelgraph.model.arrays import Floats, Ints

_PERIOD = 50
# LDtk's noise has a table of 256 random directions. These are others, so its patches lie elsewhere.
_TURNS = np.arange(256) * math.pi * (3 - math.sqrt(5))
_GRADIENTS = np.stack([np.cos(_TURNS), np.sin(_TURNS)], axis=1)


def dice(seed: int, xs: Ints, ys: Ints, sides: int) -> Ints:
    """LDtk's throw for each cell. It runs as JavaScript, which multiplies in floats and shifts in 32 bits."""
    mixed = (seed + xs * 374_761_393 + ys * 668_265_263).astype(np.int32)
    mixed = ((mixed ^ (mixed >> 13)) * 1_274_126_177.0).astype(np.int64).astype(np.int32)
    return np.asarray((mixed ^ (mixed >> 16)) % sides, np.int64)


def noise(seed: int, xs: Floats, ys: Floats, octaves: int) -> Floats:
    """Perlin's gradient noise, which is as often above 0 as below."""
    total = np.zeros(len(xs))
    for octave in range(min(octaves, 16)):
        total += _octave(seed + octave, xs * 2**octave, ys * 2**octave) / 2**octave
    return total


def _octave(seed: int, xs: Floats, ys: Floats) -> Floats:
    lefts, tops = xs.astype(np.int64), ys.astype(np.int64)
    total = np.zeros(len(xs))
    for columns in (lefts, lefts + 1):
        for rows in (tops, tops + 1):
            mixed = seed * 1013 + columns % _PERIOD * 1619 + rows % _PERIOD * 31337
            slopes = _GRADIENTS[(mixed ^ (mixed >> 8)) & 255]
            across, down = xs - columns, ys - rows
            total += (slopes[:, 0] * across + slopes[:, 1] * down) * _fade(across) * _fade(down)
    return total


def _fade(distance: Floats) -> Floats:
    near = 1 - np.abs(distance)
    return np.asarray(near**3 * (near * (6 * near - 15) + 10))
