"""A picture that has no file yet."""

from collections.abc import Callable

from levelgraph.base.files import PathLike, write_file
from levelgraph.formats.extensions import PICTURES, extension_of


class Drawing:
    """What a `draw_` function returns when it gets no path. A notebook shows it.

    Examples
    --------
    >>> from levelgraph import draw_level
    >>> drawing = draw_level(["-o-", "XXX"], game="mario")
    >>> drawing.svg()[:4], drawing.png()[1:4]
    ('<svg', b'PNG')
    """

    def __init__(self, svg: Callable[[], str], png: Callable[[], bytes]) -> None:
        self._svg, self._png = svg, png

    def svg(self) -> str:
        """The text of an SVG file."""
        return self._svg()

    def png(self) -> bytes:
        """The bytes of a PNG file."""
        return self._png()

    def save(self, path: PathLike) -> None:
        """Write it to `path`, which ends in .svg or .png. Any other path raises `InputError`."""
        write_file(path, self.png() if extension_of(path, PICTURES) == ".png" else self.svg())

    def _repr_svg_(self) -> str:
        return self.svg()

    def __repr__(self) -> str:
        return "<Drawing>"


def saved_or_shown(drawing: Drawing, path: PathLike | None) -> Drawing | None:
    if path is None:
        return drawing
    drawing.save(path)
    return None
