"""The forward pass of the network in NumPy, so that sampling need not wait for PyTorch to load."""

import numpy as np
from numpy.typing import NDArray

from generators.neural.lstm.tokens import NOTHING
from generators.neural.storage import Arrays
from levelgraph.movement.kernels import Ints

_Floats = NDArray[np.float32]

_BLOCK = 16
"""Rows are multiplied in blocks of one size, so that no row's rounding depends on how many there are."""


class Reader:
    """Reads many rows of tokens side by side, and tells what may come next in each."""

    def __init__(self, weights: Arrays) -> None:
        self._units = weights["output.weight"].shape[1]
        # sigmoid(x) = (1 + tanh(x / 2)) / 2, so that one call of tanh serves all four gates.
        halves = np.repeat(np.array([0.5, 0.5, 1, 0.5], np.float32), self._units)
        inputs = weights["embedding.weight"] @ weights["lstm.weight_ih_l0"].T
        inputs = (inputs + weights["lstm.bias_ih_l0"] + weights["lstm.bias_hh_l0"]) * halves
        self._inputs = self._by_gate(inputs)
        self._recurrent = self._by_gate(weights["lstm.weight_hh_l0"].T * halves)[:, None]
        self._output, self._bias = weights["output.weight"].T.copy(), weights["output.bias"]

    def _by_gate(self, matrix: _Floats) -> _Floats:
        return np.ascontiguousarray(matrix.reshape(len(matrix), 4, self._units).swapaxes(0, 1))

    def start(self, contexts: list[list[int]]) -> None:
        """Forget everything, and read a context in each row."""
        self._rows, longest = len(contexts), max(map(len, contexts))
        self._hidden = np.zeros((-(-self._rows // _BLOCK) * _BLOCK, self._units), np.float32)
        self._cells = np.zeros((self._rows, self._units), np.float32)
        for ids in np.array([[NOTHING] * (longest - len(ids)) + ids for ids in contexts], np.int64).T:
            self.read(ids)

    def read(self, ids: Ints) -> None:
        """Read one more token in each row. A row that is given `NOTHING` stays as it is."""
        gates = (self._blocks() @ self._recurrent).reshape(4, -1, self._units)[:, : self._rows]
        gates += self._inputs[:, ids]
        admit, keep, news, show = np.tanh(gates, out=gates)
        cells = ((keep + 1) * self._cells + (admit + 1) * news) / 2
        hidden = (show + 1) * np.tanh(cells) / 2
        idle = ids == NOTHING
        cells[idle], hidden[idle] = self._cells[idle], self._hidden[: self._rows][idle]
        self._cells, self._hidden[: self._rows] = cells, hidden

    def logits(self) -> _Floats:
        products = (self._blocks() @ self._output).reshape(-1, len(self._bias))
        logits: _Floats = products[: self._rows] + self._bias
        return logits

    def _blocks(self) -> _Floats:
        return self._hidden.reshape(-1, _BLOCK, self._units)
