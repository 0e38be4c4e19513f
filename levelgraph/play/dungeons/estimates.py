"""What a dungeon would take if it had no enemies: a guide for the search, and proofs that a state is lost.

`distances[item, cell]` counts the steps to an item. The row after the items' is the exit's.
"""

from levelgraph.base.compiling import folded, helper
from levelgraph.model.arrays import Ints32
from levelgraph.play.dungeons.board import EXIT, FAR, SPIKE, WALL, Census, Codes, Rules


@helper
def _spread(grid: Codes, shift: int, source: int, distances: Ints32, row: int, queue: Ints32) -> None:
    """Breadth-first search. No path leads through the exit."""
    for cell in range(distances.shape[1]):
        distances[row, cell] = FAR
    distances[row, source], queue[0] = 0, source
    head, tail = 0, 1
    while head < tail:
        cell = queue[head]
        head += 1
        for near in (cell - 1, cell + 1, cell - (1 << shift), cell + (1 << shift)):
            if distances[row, near] == FAR and grid[near] != WALL and grid[near] != SPIKE:
                distances[row, near] = distances[row, cell] + 1
                if grid[near] != EXIT:
                    queue[tail] = near
                    tail += 1


@helper
def survey(
    grid: Codes, items: Ints32, census: Census, rules: Rules, distances: Ints32, useful: Ints32, queue: Ints32
) -> bool:
    """Fill `distances`, and return whether the exit and every switch can be walked to.

    The switches are sorted into a tour: those furthest from the exit come first. `useful` marks the
    switches in reach, and the food from which further food leads to the exit. If the exit is cut off, the
    furthest cell in reach stands in for it.
    """
    shift, goal = census.shift, census.items
    connected = census.exit > 0
    if connected:
        _spread(grid, shift, census.exit, distances, goal, queue)
        connected = distances[goal, census.start] < FAR
    if not connected:
        _spread(grid, shift, census.start, distances, goal, queue)
        furthest, mask = census.start, (1 << shift) - 1
        for cell in range(len(grid)):
            if distances[goal, cell] < FAR and cell & mask > furthest & mask:
                furthest = cell
        _spread(grid, shift, furthest, distances, goal, queue)
    for last in range(1, census.switches):
        while last and distances[goal, items[last - 1]] < distances[goal, items[last]]:
            items[last - 1], items[last] = items[last], items[last - 1]
            last -= 1
    for item in range(goal):
        _spread(grid, shift, items[item], distances, item, queue)
        useful[item] = item < census.switches and distances[item, census.start] < FAR
        connected &= item >= census.switches or useful[item] > 0
    queue[0] = goal
    head, tail = 0, 1
    while head < tail:
        for food in range(census.switches, goal):
            if not useful[food] and distances[queue[head], items[food]] < rules.stamina:
                useful[food], queue[tail] = 1, food
                tail += 1
        head += 1
    return connected


@folded
def least_steps(cell: int, tour: Ints32, stops: int, items: Ints32, distances: Ints32, goal: int) -> int:
    """A lower bound on the steps to a win: the longest detour by one switch of the tour, or by two."""
    least = distances[goal, cell]
    for stop in range(stops):
        one, other = tour[max(stop - 1, 0)], tour[stop]
        forward = distances[one, cell] + distances[goal, items[other]]
        backward = distances[other, cell] + distances[goal, items[one]]
        least = max(least, distances[one, items[other]] + min(forward, backward))
    return int(least)
