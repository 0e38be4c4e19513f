"""Where the bundled data lies: inside the package in a wheel, beside it in a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).parents[1]
DATA = _PACKAGE / "_corpus" if (_PACKAGE / "_corpus").is_dir() else _PACKAGE.parent / "corpus"
