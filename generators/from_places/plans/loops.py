"""From the top: closing the cycles of a derived plan."""

import numpy as np

from generators.from_places.plans.corridors import corridor
from generators.from_places.plans.exits import Exit
from generators.from_places.plans.layout import Layout, Link
from levelgraph.model.places import EMPTY

_LONGER = 4
"""How much longer than in its input a loop's corridor may be."""
_NEAREST = 2


def close_loop(layout: Layout, room: int, way: Exit) -> bool:
    """Join a room to one of the nearest that it is not joined to, and that no lock parts it from."""
    mosaic, zone = layout.mosaic, layout.rooms[room].zone
    joined = {room, *(node for link in layout.links if room in link[:2] for node in link[:2])}
    others = [node for node, own in layout.rooms.items() if own.zone == zone and node not in joined]
    others.sort(key=lambda node: np.abs(np.subtract(layout.rooms[node].placed.cells, way.port)).sum(1).min())
    for other in others[:_NEAREST]:
        if not mosaic.are_joined(room, other):
            cells = corridor(mosaic, room, other, len(way.heir.area.passage) + _LONGER, way.port)
            if not cells:
                continue
            mosaic.claim(cells, EMPTY, zone)
        layout.links.append(Link(room, other))
        return True
    return False
