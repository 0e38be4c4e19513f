"""The network, and how it is trained. This module imports PyTorch."""

from collections.abc import Sequence
from dataclasses import asdict

import torch

from generators.neural.lstm.model import KIND, Settings
from generators.neural.lstm.tokens import NOTHING, Tokens
from generators.neural.training import Schedule, Trained, train
from levelgraph.base.errors import InputError
from levelgraph.base.files import PathLike

_INPUTS = 32
_UNITS = 128


class Network(torch.nn.Module):
    """Its input is the sum of the embeddings of the tokens that lie `lags` back. Each lag has its own."""

    def __init__(self, size: int, lags: Sequence[int], dropout: float = 0) -> None:
        super().__init__()
        self._size, self._lags = size, lags
        self.embedding = torch.nn.Embedding(size * len(lags), _INPUTS)
        self.embedding.weight.data /= len(lags) ** 0.5
        self.lstm = torch.nn.LSTM(_INPUTS, _UNITS, batch_first=True)
        self.dropout = torch.nn.Dropout(dropout)
        self.output = torch.nn.Linear(_UNITS, size)

    def forward(self, ids: torch.Tensor) -> torch.Tensor:
        """The logits of the token that follows each of `ids`, as [row, place, token]."""
        inputs = self.embedding(ids)
        for number, lag in enumerate(self._lags[1:], 1):
            if lag < ids.shape[1]:
                inputs[:, lag:] += self.embedding(ids[:, :-lag] + number * self._size)
        logits: torch.Tensor = self.output(self.dropout(self.lstm(inputs)[0]))
        return logits


def _loss(network: Network, windows: torch.Tensor) -> torch.Tensor:
    """Every token of a window is a label for those before it, so one pass teaches all shorter contexts."""
    logits = network(windows[:, :-1].clamp(min=0))
    return torch.nn.functional.cross_entropy(
        logits.flatten(0, 1), windows[:, 1:].flatten(), ignore_index=NOTHING
    )


def fit_network(
    tokens: Tokens, settings: Settings, *, seed: int | None, checkpoint: PathLike | None, progress: bool
) -> Trained[Network]:
    windows = tokens.windows(settings.subsequence, settings.step)
    if not len(windows):
        raise InputError("no level has two slices to learn from", fix="Give longer levels.")
    batch_size, dropout = (6, 0) if tokens.by_character else (64, 0.1)
    return train(
        lambda: Network(len(tokens.vocabulary), tokens.lags, dropout),
        _loss,
        [windows],
        Schedule(settings.epochs, batch_size, learning_rate=0.01, largest_gradient=1.0),
        identity=[KIND, asdict(settings), tokens.vocabulary, tokens.game.definition],
        seed=seed,
        checkpoint=checkpoint,
        progress=progress,
    )
