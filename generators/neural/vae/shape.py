"""The sizes that training and decoding agree on."""

SIDE = 16
"""A segment's slices, and the tiles in each."""
LATENT = 32
HIDDEN = 256
SLICE_FEATURES = 32


def decoder_layers(tiles: int) -> dict[str, tuple[int, int]]:
    """Each layer's outputs and inputs. The last one draws a slice, and all slices share it."""
    return {
        "widen": (HIDDEN, LATENT),
        "lay_out": (SIDE * SLICE_FEATURES, HIDDEN),
        "draw": (tiles * SIDE, SLICE_FEATURES),
    }
