"""The forward pass of the network in NumPy, so that sampling need not wait for PyTorch to load."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from generators.neural.lstm.tokens import NOTHING
from generators.neural.storage import Arrays
from levelgraph.model.arrays import Ints

_Floats = NDArray[np.float32]

_BLOCK = 16
"""Rows are multiplied in blocks of one size, so that no row's rounding depends on how many there are."""


class Reader:
    """Reads many rows of tokens side by side, and tells what may come next in each."""

    def __init__(self, weights: Arrays, lags: Sequence[int]) -> None:
        size, self._units = weights["output.weight"].shape
        self._lags = np.array(lags)
        # `NOTHING` finds the row of zeros at the end of each lag's table.
        tables = weights["embedding.weight"].reshape(len(lags), size, -1)
        self._embeddings = np.pad(tables, ((0, 0), (0, 1), (0, 0)))
        # sigmoid(x) = (1 + tanh(x / 2)) / 2, so that one call of tanh serves all four gates.
        halves = np.repeat(np.array([0.5, 0.5, 1, 0.5], np.float32), self._units)
        bias = weights["lstm.bias_ih_l0"] + weights["lstm.bias_hh_l0"]
        gates = np.vstack([weights["lstm.weight_hh_l0"].T, weights["lstm.weight_ih_l0"].T, bias]) * halves
        self._gates = np.ascontiguousarray(gates.reshape(len(gates), 4, 1, -1).transpose(1, 2, 0, 3))
        self._output, self._bias = weights["output.weight"].T.copy(), weights["output.bias"]

    def start(self, contexts: list[list[int]]) -> None:
        """Forget everything, and read a context in each row."""
        self._rows, longest = len(contexts), max(map(len, contexts))
        # Each row holds the hidden state, the input, and a 1 for the bias.
        self._blocks = np.zeros((-(-self._rows // _BLOCK), _BLOCK, self._gates.shape[2]), np.float32)
        self._blocks[..., -1] = 1
        rows = self._blocks.reshape(-1, self._gates.shape[2])[: self._rows]
        self._hidden, self._inputs = rows[:, : self._units], rows[:, self._units : -1]
        self._recent = np.full((self._rows, self._lags.max() + 1), NOTHING)
        self._cells = np.zeros((self._rows, self._units), np.float32)
        for ids in np.array([[NOTHING] * (longest - len(ids)) + ids for ids in contexts], np.int64).T:
            self.read(ids)

    def read(self, ids: Ints) -> None:
        """Read one more token in each row. A row that is given `NOTHING` stays as it is."""
        idle = ids == NOTHING
        self._recent = np.where(idle[:, None], self._recent, np.column_stack([ids, self._recent[:, :-1]]))
        lagged = self._embeddings[np.arange(len(self._lags))[:, None], self._recent[:, self._lags].T]
        self._inputs[:] = lagged.sum(axis=0)
        gates = (self._blocks @ self._gates).reshape(4, -1, self._units)[:, : self._rows]
        admit, keep, news, show = np.tanh(gates, out=gates)
        cells = ((keep + 1) * self._cells + (admit + 1) * news) / 2
        hidden = (show + 1) * np.tanh(cells) / 2
        cells[idle], hidden[idle] = self._cells[idle], self._hidden[idle]
        self._cells, self._hidden[:] = cells, hidden

    def logits(self) -> _Floats:
        products = (self._blocks[..., : self._units] @ self._output).reshape(-1, len(self._bias))
        logits: _Floats = products[: self._rows] + self._bias
        return logits
