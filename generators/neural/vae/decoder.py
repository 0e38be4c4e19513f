"""From latent vectors to tiles, without PyTorch, and with the same result in any batch on any machine."""

import math

import numpy as np
from numpy.typing import NDArray
from threadpoolctl import ThreadpoolController

from generators.neural.storage import Arrays
from generators.neural.vae.shape import SIDE, SLICE_FEATURES
from levelgraph.base.compiling import kernel
from levelgraph.model.arrays import Floats
from levelgraph.model.batch import Tiles

Singles = NDArray[np.float32]

_CHUNK = 64
"""The logits of this many segments stay in the processor's cache."""


class _Layer:
    """A linear layer on whole numbers whose sums a float32 holds exactly, in whatever order BLAS adds them.

    Otherwise rounding would now and then change a tile with the size of the batch.
    """

    def __init__(self, arrays: Arrays, name: str) -> None:
        weight, self.bias = arrays[f"{name}.weight"], arrays[f"{name}.bias"]
        self._steps = math.isqrt(2**24 // weight.shape[1])
        whole, unit = _rounded(weight.reshape(1, -1), self._steps)
        self._weight, self._unit = np.ascontiguousarray(whole.reshape(weight.shape).T), unit[0]

    def sums(self, inputs: Singles) -> tuple[Singles, Singles]:
        """The outputs before the bias, as whole numbers and each row's unit."""
        whole, units = _rounded(inputs, self._steps)
        return whole @ self._weight, units * self._unit

    def rectified(self, inputs: Singles) -> Singles:
        sums, units = self.sums(inputs)
        outputs: Singles = np.maximum(sums * units[:, None] + self.bias, 0)
        return outputs


class Decoder:
    """`numbers` holds the game's number for each tile that the network knows."""

    def __init__(self, arrays: Arrays, numbers: Tiles) -> None:
        self._widen, self._lay_out, self._draw = (_Layer(arrays, n) for n in ("widen", "lay_out", "draw"))
        self._numbers = numbers
        self._threads = ThreadpoolController()

    def __call__(self, latents: Floats) -> Tiles:
        """The likeliest tiles, indexed [segment, slice, lane]."""
        with self._threads.limit(limits=1, user_api="blas"):  # The matrices are too small to share out.
            return self._decode(latents)

    def _decode(self, latents: Floats) -> Tiles:
        features = self._lay_out.rectified(self._widen.rectified(latents.astype(np.float32)))
        tiles = np.empty((len(latents), SIDE, SIDE), np.uint16)
        for start in range(0, len(latents), _CHUNK):
            part = slice(start, start + _CHUNK)
            sums, units = self._draw.sums(features[part].reshape(-1, SLICE_FEATURES))
            _choose(sums, units, self._draw.bias, self._numbers, tiles[part].reshape(-1, SIDE))
        return tiles


@kernel
def _rounded(rows: Singles, steps: int) -> tuple[Singles, Singles]:
    """Each row as whole numbers within ±`steps`, and the unit that they count."""
    whole, units = np.empty_like(rows), np.empty(len(rows), np.float32)
    for row in range(len(rows)):
        largest = np.float32(1e-20)
        for column in range(rows.shape[1]):
            largest = max(largest, abs(rows[row, column]))
        units[row] = largest / steps
        factor = np.float32(steps / largest)
        for column in range(rows.shape[1]):
            whole[row, column] = np.rint(rows[row, column] * factor)
    return whole, units


@kernel
def _choose(sums: Singles, units: Singles, bias: Singles, numbers: Tiles, slices: Tiles) -> None:
    best, chosen = np.empty(SIDE, np.float32), np.empty(SIDE, np.int32)
    for row in range(len(sums)):
        best[:], chosen[:] = -np.inf, 0
        own, unit = sums[row], units[row]
        for tile in range(len(numbers)):
            for lane in range(SIDE):
                at = np.uint64(tile * SIDE + lane)
                logit = own[at] * unit + bias[at]
                chosen[lane] = tile if logit > best[lane] else chosen[lane]
                best[lane] = max(best[lane], logit)
        for lane in range(SIDE):
            slices[row, lane] = numbers[chosen[lane]]
