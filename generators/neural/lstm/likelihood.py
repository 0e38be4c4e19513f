"""How likely an LSTM finds levels that it has not seen."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np

from generators.neural.lstm.inference import Reader
from generators.neural.lstm.model import Model
from generators.neural.lstm.tokens import END, NOTHING


def log_likelihood(model: Model, sequences: Iterable[Sequence[str]]) -> float:
    """In nats. Tokens outside the vocabulary share the chance that Good and Turing estimate for them."""
    tokens = model.tokens
    counts = Counter(number for stretch in tokens.stretches for number in tokens.encode(stretch))
    unseen = (Counter(counts.values())[1] + 1) / (counts.total() + 2)
    vocabulary, reader, total = set(tokens.vocabulary), Reader(model.weights, tokens.lags), 0.0
    for slices in sequences:
        words = "".join(tiles + END for tiles in slices) if tokens.by_character else slices
        logs = _log_chances(reader, tokens.encode(slices), model.settings.subsequence)
        total += math.fsum(
            log + math.log1p(-unseen)
            if word in vocabulary
            else math.log(unseen) - len(word) * math.log(len(tokens.game.tiles))
            for word, log in zip(words, logs, strict=True)
        )
    return total


def _log_chances(reader: Reader, ids: list[int], window: int) -> list[float]:
    """Each token's, after at most `window` others: the network was trained on no longer context."""
    stride = max(1, window // 2)
    starts = range(0, len(ids), stride)
    reader.start([ids[max(0, start + stride - window - 1) : start] for start in starts])
    rows = np.array(ids + [NOTHING] * (-len(ids) % stride)).reshape(-1, stride)
    logs = np.zeros(rows.shape)
    for step, column in enumerate(rows.T):
        logits = reader.logits().astype(float)
        logs[:, step] = logits[np.arange(len(rows)), column] - np.logaddexp.reduce(logits, axis=1)
        reader.read(column)
    found: list[float] = logs.ravel()[: len(ids)].tolist()
    return found
