"""The autoencoder in PyTorch, and its loss."""

import torch
from torch import Tensor, nn
from torch.nn import functional

from generators.neural.vae.shape import HIDDEN, LATENT, SIDE, SLICE_FEATURES, decoder_layers

_TILE_FEATURES = 4
_DIVERGENCE_WEIGHT = 0.5


class Autoencoder(nn.Module):
    """Both halves treat every slice alike, so what is learned in one place holds in all."""

    def __init__(self, tiles: int) -> None:
        super().__init__()
        self.embed = nn.Embedding(tiles, _TILE_FEATURES)
        self.encode = nn.Sequential(
            nn.Linear(SIDE * _TILE_FEATURES, SLICE_FEATURES),
            nn.ReLU(),
            nn.Flatten(),
            nn.Linear(SIDE * SLICE_FEATURES, HIDDEN),
            nn.ReLU(),
            nn.Linear(HIDDEN, 2 * LATENT),
        )
        self.widen, self.lay_out, self.draw = (
            nn.Linear(inputs, outputs) for outputs, inputs in decoder_layers(tiles).values()
        )

    def decode(self, latents: Tensor) -> Tensor:
        """Logits, indexed [slice of any segment, tile, lane]."""
        slices = self.lay_out(self.widen(latents).relu()).relu().view(-1, SLICE_FEATURES)
        logits: Tensor = self.draw(slices)
        return logits.view(len(slices), -1, SIDE)

    def posterior(self, segments: Tensor) -> tuple[Tensor, Tensor]:
        """The mean and the log variance of each segment's latent vector."""
        # Unlike an embedding's own, this lookup has a quick gradient.
        features = self.embed.weight.T.gather(1, segments.view(1, -1).expand(_TILE_FEATURES, -1))
        mean, log_variance = self.encode(features.T.reshape(len(segments), SIDE, -1)).chunk(2, dim=1)
        return mean, log_variance

    def loss(self, segments: Tensor, tile_weights: Tensor) -> Tensor:
        """A segment's weighted cross-entropy and divergence from the prior, as a mean over the batch."""
        segments = segments.long()
        mean, log_variance = self.posterior(segments)
        logits = self.decode(mean + torch.randn_like(mean) * (log_variance / 2).exp())
        weights = tile_weights.to(logits.device)
        error = functional.cross_entropy(logits, segments.view(-1, SIDE), weights, reduction="sum")
        divergence = (mean**2 + log_variance.exp() - 1 - log_variance).sum() / 2
        return (error + _DIVERGENCE_WEIGHT * divergence) / len(segments)
