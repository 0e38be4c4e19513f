"""Which nodes a platform reaches: by Londoño and Missura's pyramid, or by the game's own moves."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence

from levelgraph.graphs.platforms.elements import Platform
from levelgraph.model.game import Game, Movement, Role
from levelgraph.model.level import Level, Position

Link = tuple[Position, Position]


def pyramid_reach(
    platforms: Sequence[Platform], items: Sequence[Position], movement: Movement, period: int
) -> Iterator[Link]:
    """Links to every node in a platform's two pyramids or the rectangle between them, borders included.

    `period` is the width of a level that wraps, and otherwise 0.
    """
    columns = defaultdict(list)
    for x, y in sorted({*items, *(end for platform in platforms for end in platform.ends)}):
        columns[y].append(x)
    height, half_base = movement.jump_height, movement.jump_distance
    for platform in platforms:
        reached: set[Position] = set()
        for rise in range(height + 1):
            y = platform.y - rise
            overhang = half_base * (height - rise) // height if height else half_base
            for shift in {-period, 0, period}:
                first = bisect_left(columns[y], platform.x - overhang + shift)
                last = bisect_right(columns[y], platform.last_x + overhang + shift)
                reached.update((x, y) for x in columns[y][first:last])
        for target in reached.difference(platform.ends):
            yield _closest(platform, [target], period)


def physics_reach(
    platforms: Sequence[Platform], items: Sequence[Position], level: Level, game: Game, period: int
) -> Iterator[Link]:
    """One link to each platform that a hop from a platform lands on, and to each item that it touches."""
    from levelgraph.graphs.platforms.hops import Hops  # The pyramid needs no numba, and starts sooner.

    owners = {(x, one.y): one for one in platforms for x in range(one.x, one.last_x + 1)}
    item_places = set(items)
    climbable = game.tiles_with(Role.CLIMBABLE)
    hops = Hops(level, game)
    for platform in platforms:
        touched, footings = hops.from_top_of(platform)
        for other in {owners[place] for place in footings if place in owners} - {platform}:
            yield _closest(platform, other.ends, period)
        ladder_tops = (place for place in footings if level[place] in climbable)
        for item in item_places.intersection((*touched, *ladder_tops)):
            yield _closest(platform, [item], period)


def _closest(platform: Platform, targets: Sequence[Position], period: int) -> Link:
    """The shortest link from an end of the platform to one of the targets. Ties go to the left."""

    def across(link: Link) -> int:
        distance = abs(link[0][0] - link[1][0])
        return min(distance, period - distance) if period else distance

    return min(((end, target) for end in platform.ends for target in targets), key=across)
