"""A folder of real games: each has its maps, an about.toml that lists them, and a roles.toml."""

import tomllib
from pathlib import Path


def games_in(folder: str, names: list[str]) -> list[Path]:
    return [path for path in sorted(Path(folder).iterdir()) if not names or path.name in names]


def maps_of(game: Path) -> list[Path]:
    patterns = tomllib.loads((game / "about.toml").read_text("utf-8"))["maps"]
    return sorted({path for pattern in patterns for path in game.glob(pattern)})
