"""The training loop: repeatable from a seed, and resumable after any epoch."""

import hashlib
import json
import logging
import math
import secrets
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from generators.base.progress import progress_bar
from generators.neural.backend import choose_device, repeatable
from generators.neural.storage import CHECKPOINT, Arrays, ModelFile, read_model, write_model
from levelgraph.base.errors import InputError, RequestError, require_at_least
from levelgraph.base.files import PathLike

if TYPE_CHECKING:
    import torch

_log = logging.getLogger(__name__)
_Network = TypeVar("_Network", bound="torch.nn.Module")
_MOMENTS = ("exp_avg", "exp_avg_sq", "step")


@dataclass(frozen=True)
class Schedule:
    """How AdamW is run. The learning rate falls along half a cosine, from one epoch to the next."""

    epochs: int
    batch_size: int
    learning_rate: float
    weight_decay: float = 0.0
    largest_gradient: float | None = None

    def __post_init__(self) -> None:
        require_at_least("epochs", self.epochs, 1)
        require_at_least("the batch size", self.batch_size, 1)

    def rate(self, epoch: int) -> float:
        return self.learning_rate * (1 + math.cos(math.pi * epoch / self.epochs)) / 2


@dataclass(frozen=True)
class Trained(Generic[_Network]):
    network: _Network
    """On the CPU, in evaluation mode."""
    seed: int
    losses: list[float]
    """Each epoch's mean."""


class _Run(NamedTuple):
    fingerprint: str
    seed: int
    losses: list[float]


def train(
    build: Callable[[], _Network],
    loss: Callable[..., "torch.Tensor"],
    data: Sequence[NDArray[Any]],
    schedule: Schedule,
    *,
    identity: Any,
    seed: int | None = None,
    checkpoint: PathLike | None = None,
    progress: bool = False,
) -> Trained[_Network]:
    """Minimise `loss(network, *batch)`, where a batch is the same rows of each array of `data`.

    `build` and `loss` may draw from torch's random numbers. `identity` is any JSON value that, with
    `data` and `schedule`, tells this run from others. The state is written to `checkpoint` after each
    epoch, and a run that finds it there goes on to the very result of an unbroken one.
    """
    device = choose_device()
    import torch

    if seed is not None:
        require_at_least("seed", seed, 0)
    saved = read_model(checkpoint, CHECKPOINT) if checkpoint and Path(checkpoint).exists() else None
    run = _run_of(saved, _fingerprint(data, schedule, identity), seed)
    tensors = [torch.tensor(array, device=device) for array in data]
    with repeatable(), _progress(schedule.epochs, len(run.losses), progress) as show:
        _reseed(run.seed, 0)
        network = build().to(device).train()
        optimiser = torch.optim.AdamW(network.parameters(), weight_decay=schedule.weight_decay)
        if saved:
            _restore(saved, network, optimiser)
        for epoch in range(len(run.losses), schedule.epochs):
            _reseed(run.seed, epoch + 1)
            optimiser.param_groups[0]["lr"] = schedule.rate(epoch)
            batches, total = torch.randperm(len(data[0])).split(schedule.batch_size), 0.0  # type: ignore[no-untyped-call]
            for done, rows in enumerate(batches, 1):
                optimiser.zero_grad()
                value = loss(network, *(tensor[rows] for tensor in tensors))
                value.backward()  # type: ignore[no-untyped-call]
                if schedule.largest_gradient:
                    torch.nn.utils.clip_grad_norm_(network.parameters(), schedule.largest_gradient)
                optimiser.step()
                total += value.item() / len(batches)
                show(epoch + done / len(batches), total * len(batches) / done)
            if not math.isfinite(total):
                raise RequestError(f"training diverged in epoch {epoch + 1}", fix="Try another seed.")
            run.losses.append(total)
            if checkpoint:
                state = _state(network, optimiser)
                write_model(
                    checkpoint, CHECKPOINT, games=(), vocabulary=(), settings=run._asdict(), arrays=state
                )
    return Trained(network.cpu().eval(), run.seed, run.losses)


def weights_of(network: "torch.nn.Module") -> dict[str, NDArray[Any]]:
    """A network's state as named arrays, for `write_model`."""
    return {name: tensor.cpu().numpy().copy() for name, tensor in network.state_dict().items()}


def load_weights(network: "torch.nn.Module", saved: ModelFile) -> None:
    """The inverse of `weights_of`. Arrays that do not fit the network are an `InputError`."""
    import torch

    network.load_state_dict(
        {
            name: torch.from_numpy(saved.array(name, *own.shape, dtype=own.dtype.type))
            for name, own in weights_of(network).items()
        }
    )


def _reseed(seed: int, stage: int) -> None:
    """Each epoch has its own stream, so a checkpoint needs no random state."""
    import torch

    torch.manual_seed(int(np.random.SeedSequence([seed, stage]).generate_state(1)[0]))


def _fingerprint(data: Sequence[NDArray[Any]], schedule: Schedule, identity: Any) -> str:
    digest = hashlib.sha256(json.dumps([identity, asdict(schedule)], sort_keys=True).encode())
    for array in data:
        digest.update(repr(array.shape).encode() + array.tobytes())
    return digest.hexdigest()


def _run_of(saved: ModelFile | None, fingerprint: str, seed: int | None) -> _Run:
    if saved is None:
        return _Run(fingerprint, secrets.randbits(32) if seed is None else seed, [])
    stored = saved.settings
    losses = [loss.number() for loss in stored.get("losses").elements()]
    run = _Run(stored.get("fingerprint").of(str), stored.get("seed").whole(0), losses)
    if run.fingerprint != fingerprint or seed not in (None, run.seed):
        raise InputError(
            "this checkpoint is of a run with other levels, settings or seed",
            file=saved.file,
            fix="Repeat that run's command to finish it, or delete the checkpoint to start afresh. "
            "For an LSTM of an earlier release, `levelgraph train lstm --help` names the settings to add.",
        )
    _log.warning("Resuming from %s, after epoch %d.", saved.file, len(losses))
    return run


def _state(network: "torch.nn.Module", optimiser: "torch.optim.Optimizer") -> Arrays:
    return weights_of(network) | {
        f"optimiser/{index}/{name}": moments[name].cpu().numpy()
        for index, moments in optimiser.state_dict()["state"].items()
        for name in _MOMENTS
    }


def _restore(saved: ModelFile, network: "torch.nn.Module", optimiser: "torch.optim.Optimizer") -> None:
    import torch

    load_weights(network, saved)
    state = {
        index: {
            name: torch.from_numpy(
                saved.array(f"optimiser/{index}/{name}", *(() if name == "step" else parameter.shape))
            )
            for name in _MOMENTS
        }
        for index, parameter in enumerate(network.parameters())
        if f"optimiser/{index}/step" in saved.arrays
    }
    optimiser.load_state_dict(optimiser.state_dict() | {"state": state})


@contextmanager
def _progress(epochs: int, done: int, shown: bool) -> Iterator[Callable[[float, float], None]]:
    """A bar on a terminal. In a log, a line for each tenth of the epochs."""
    with progress_bar(shown=shown) as bar:
        task = bar.add_task("Training", total=epochs, completed=done)

        def show(epoch: float, loss: float) -> None:
            text = f"Epoch {math.ceil(epoch)} of {epochs}: loss {loss:.4f}"
            bar.update(task, completed=epoch, description=text)
            if shown and not bar.console.is_terminal and epoch % math.ceil(epochs / 10) == 0:
                bar.console.print(text, highlight=False)

        yield show
