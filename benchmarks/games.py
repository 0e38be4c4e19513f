"""The real games of games.toml. `git` downloads each one's maps and art once, into levelgraph's cache."""

import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path, PurePosixPath

from levelgraph.sources.catalogue import cache_folder

GAMES = tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))


def maps_of(name: str) -> list[Path]:
    if name not in GAMES:
        sys.exit(f"There is no game named {name!r}. Choose from {', '.join(GAMES)}.")
    folder = cache_folder() / "games" / name
    if not folder.exists():
        _download(GAMES[name], folder)
    found = {pattern: list(folder.glob(pattern)) for pattern in GAMES[name]["maps"]}
    for pattern, paths in found.items():
        if not paths:
            sys.exit(f"{folder} lacks {pattern}. Delete that folder, and it is downloaded again.")
    return sorted(path for paths in found.values() for path in paths)


def _download(game: dict, folder: Path) -> None:
    """Only the listed files of the one commit are sent, and the folder appears when all are there."""
    address = f"https://github.com/{game['repository']}"
    wanted = [PurePosixPath("/", game["folder"], pattern) for pattern in game["maps"] + game["art"]]
    print(f"Downloading {folder.name} from {address}. Its licence: {game['licence']}.", file=sys.stderr)
    folder.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".part-", dir=folder.parent) as scratch:
        files = Path(scratch, "files")
        files.mkdir()
        for words in (
            ("init", "--quiet"),
            ("remote", "add", "origin", address),
            ("sparse-checkout", "set", "--no-cone", *wanted),
            ("fetch", "--quiet", "--depth=1", "--filter=blob:none", "origin", game["commit"]),
            ("checkout", "--quiet", game["commit"]),
        ):
            command = ["git", f"--git-dir={scratch}/git", f"--work-tree={files}", *map(str, words)]
            try:
                subprocess.run(command, cwd=files, check=True)
            except (OSError, subprocess.CalledProcessError):
                sys.exit(f"Cannot download {address}. It needs the network, and git 2.35 or later.")
        (files / game["folder"]).rename(folder)
