"""A trained LSTM, and its file."""

import math
from dataclasses import asdict, dataclass
from itertools import pairwise
from typing import Literal, NamedTuple, SupportsFloat

import numpy as np

from generators.neural.lstm.tokens import END, KINDS, Tokens
from generators.neural.storage import Arrays, ModelFile, read_model, write_model
from levelgraph.base.errors import InputError, require_at_least, suggest
from levelgraph.base.files import PathLike

KIND = "lstm"
LONGEST_SUBSEQUENCE = 2000

Diversity = float | Literal["increasing"]
DiversityLike = SupportsFloat | Literal["increasing"]


def as_diversity(value: DiversityLike) -> Diversity:
    if value == "increasing":
        return "increasing"
    if not isinstance(value, SupportsFloat) or not 0 < float(value) < math.inf:
        raise InputError(f"the diversity is {value!r}", fix="Give a number above 0, or 'increasing'.")
    return float(value)


@dataclass(frozen=True)
class Settings:
    tokens: str
    subsequence: int
    step: int
    epochs: int
    hard_jumps: bool

    def __post_init__(self) -> None:
        if self.tokens not in KINDS:
            raise InputError(f"{self.tokens!r} is not a kind of token", fix=suggest(self.tokens, KINDS))
        for name in ("subsequence", "step", "epochs"):
            require_at_least(name, getattr(self, name), 1)
        if self.subsequence > LONGEST_SUBSEQUENCE:
            raise InputError(f"subsequence is {self.subsequence}", fix=f"Give at most {LONGEST_SUBSEQUENCE}.")


class Model(NamedTuple):
    settings: Settings
    tokens: Tokens
    weights: Arrays
    """Under PyTorch's names."""
    length: int
    seed: int
    loss: float


def write(path: PathLike, model: Model, diversity: Diversity) -> None:
    tokens = model.tokens
    stretches = [tokens.encode(stretch) for stretch in tokens.stretches]
    write_model(
        path,
        KIND,
        games=[tokens.game],
        vocabulary=tokens.vocabulary,
        settings=asdict(model.settings)
        | {"diversity": diversity, "length": model.length, "seed": model.seed, "loss": model.loss},
        arrays={
            **model.weights,
            "corpus": np.concatenate(stretches).astype(np.int32),
            "corpus_ends": np.cumsum(list(map(len, stretches)), dtype=np.int32),
        },
    )


def read(path: PathLike) -> tuple[Model, Diversity]:
    saved = read_model(path, KIND)
    stored = saved.settings
    settings = Settings(
        stored.get("tokens").one_of(KINDS),
        stored.get("subsequence").whole(1, LONGEST_SUBSEQUENCE),
        stored.get("step").whole(1),
        stored.get("epochs").whole(1),
        stored.get("hard_jumps").of(bool),
    )
    tokens = _tokens_of(saved, settings.tokens)
    size = len(tokens.vocabulary)
    inputs = saved.array("embedding.weight", None, None).shape[1]
    units = saved.array("output.weight", size, None).shape[1]
    shapes = {
        "embedding.weight": (size * len(tokens.lags), inputs),
        "lstm.weight_ih_l0": (4 * units, inputs),
        "lstm.weight_hh_l0": (4 * units, units),
        "lstm.bias_ih_l0": (4 * units,),
        "lstm.bias_hh_l0": (4 * units,),
        "output.weight": (size, units),
        "output.bias": (size,),
    }
    weights = {name: saved.array(name, *shape) for name, shape in shapes.items()}
    length, seed = stored.get("length").whole(1), stored.get("seed").whole(0)
    model = Model(settings, tokens, weights, length, seed, stored.get("loss").number())
    diversity = stored.get("diversity", 1)
    return model, as_diversity(
        "increasing" if diversity.value == "increasing" else diversity.number(math.ulp(0))
    )


def _tokens_of(saved: ModelFile, kind: str) -> Tokens:
    game, vocabulary = saved.games[0], [entry.of(str) for entry in saved.vocabulary.elements()]
    ids, ends = (saved.array(name, None, dtype=np.int32).tolist() for name in ("corpus", "corpus_ends"))
    cause = f"it does not fit the model's levels, or the game {game.name}"
    if not all(0 <= number < len(vocabulary) for number in ids):
        saved.vocabulary.fail(cause)
    stretches = [[vocabulary[number] for number in ids[start:end]] for start, end in pairwise([0, *ends])]
    if kind == "character":
        stretches = ["".join(stretch).split(END)[:-1] for stretch in stretches]
    slices = {tiles for stretch in stretches for tiles in stretch}
    whole = all(stretches) and all(slices) and len(set(map(len, slices))) == 1
    if not whole or not set("".join(slices)) <= set(game.tiles):
        saved.vocabulary.fail(cause)
    tokens = Tokens(kind, game, stretches)
    if tokens.vocabulary != vocabulary:
        saved.vocabulary.fail(cause)
    return tokens
