"""The names of the non-terminals of large layouts: where in a map of which shape the route has got to."""

_OBLONG = 1.8


def shape_of(width: int, height: int) -> str:
    return "wide" if width >= _OBLONG * height else "tall" if height >= _OBLONG * width else "square"


def zone_of(point: tuple[float, float], width: int, height: int) -> str:
    """The point is given as shares of the width and the height.

    >>> zone_of((0.1, 0.9), 60, 12)
    'route on from the bottom left of a wide map'
    """
    column, row = (min(max(int(3 * share), 0), 2) for share in point)
    words = f"{('top', '', 'bottom')[row]} {('left', '', 'right')[column]}".strip() or "middle"
    return f"route on from the {words} of a {shape_of(width, height)} map"
