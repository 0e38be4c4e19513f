"""A level's background image, which LDtk fits to the level's size."""

from pathlib import Path

from levelgraph.formats.ldtk.definitions import Table
from levelgraph.model.maps import Native


def backdrop_size(level: Native, folder: str) -> list[float] | None:
    """The image's size. If it cannot be opened, the part that the level shows has to do."""
    if not level.get("bgRelPath") or not level.get("__bgPos"):
        return None
    from PIL import Image

    file = Path(folder, level["bgRelPath"])
    try:
        if file.is_file():
            with Image.open(file) as image:
                return list(image.size)
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        pass
    left, top, width, height = level["__bgPos"]["cropRect"]
    return [2 * left + width, 2 * top + height]


def backdrop_position(native: Native, pixels: tuple[int, int]) -> Table | None:
    """The level's `__bgPos` at this size."""
    level, image = native["level"], native.get("backdrop")
    if not image or pixels == (level["pxWid"], level["pxHei"]):
        position: Table | None = level.get("__bgPos")
        return position
    ratios = [side / own for side, own in zip(pixels, image, strict=True)]
    fits = {"Contain": [min(ratios)] * 2, "Cover": [max(ratios)] * 2, "CoverDirty": ratios}
    scale, pivot = fits.get(level["bgPos"], [1, 1]), [level.get(f"bgPivot{axis}", 0.5) for axis in "XY"]
    shown = [min(image[at], pixels[at] / scale[at]) for at in (0, 1)]
    return {
        "topLeftPx": [int(pivot[at] * (pixels[at] - shown[at] * scale[at])) for at in (0, 1)],
        "scale": scale,
        "cropRect": [pivot[at] * (image[at] - shown[at]) for at in (0, 1)] + shown,
    }
