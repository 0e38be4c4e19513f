"""What is wrong with a join. All costs are 0 where cells lie as they did in the corpus."""

from generators.from_places.model import OUTSIDE
from generators.from_places.painter.joining.tables import SHIFTS, UNDERIVED, Atlas, Board
from levelgraph.base.compiling import folded, helper, inlined, lean
from levelgraph.model.arrays import Bytes, Ints32
from levelgraph.model.places import EMPTY

UNSEEN_TILES = 10
"""Two tiles of a layer meet that never do in the corpus."""
RARE_TILES = 3
"""They do so seldom that it may be the artist's slip."""
UNSEEN_STACKS = 2
"""They may on each layer, but were not seen to on all at once."""
_SELDOM = 30
OTHER_TERRAIN = 3
"""A cell's neighbour is of another terrain than it was."""
OTHER_ART = 1
_MOST_UNSEEN = 3


@inlined
def hashed(table: Bytes, key: int) -> int:
    return int((key * 0x2545F4914F6CDD1D) >> 24) & (len(table) - 1)


@folded
def _pair(table: Bytes, first: int, second: int, down: int) -> int:
    return hashed(table, (int(first) * 1_000_003 + second) * 2 + down)


@helper
def clash(atlas: Atlas, one: int, other: int, down: int, tally: Ints32, is_learning: bool) -> int:
    """What it costs that two stacks meet, layer by layer.

    While learning, `tally` counts each pair of parts and each part, and the prices follow from those counts.
    """
    parts, channel, prices = atlas.parts, atlas.channel, atlas.prices
    cost = at = to = 0
    while parts[one, at] or parts[other, to]:
        first, second = parts[one, at], parts[other, to]
        if first and (not second or channel[first] < channel[second]):
            # The outside is 0, and nothing on a layer is -1.
            second, at = -1 if other else 0, at + 1
        elif not first or channel[second] < channel[first]:
            first, to = -1 if one else 0, to + 1
        else:
            at, to = at + 1, to + 1
        pair = _pair(prices, first, second, down)
        if len(tally):
            before, after = _pair(prices, first, -2, down), _pair(prices, -2, second, down)
            if is_learning:
                tally[pair], tally[before], tally[after] = (
                    tally[pair] + 1,
                    tally[before] + 1,
                    tally[after] + 1,
                )
            else:
                is_slip = _SELDOM * tally[pair] < min(tally[before], tally[after])
                prices[pair] = RARE_TILES if is_slip else 0
        cost += prices[pair]
    return cost


@inlined
def stack_pair(atlas: Atlas, one: int, other: int, down: int) -> int:
    """Where `prices` says whether two whole stacks were seen to meet."""
    return _pair(atlas.prices, -3 - one, -3 - other, down)


@helper
def art_cost(atlas: Atlas, one: int, other: int, down: int) -> int:
    """Of two stacks."""
    cost = clash(atlas, one, other, down, atlas.patterns[:0], False)
    return min(_MOST_UNSEEN * UNSEEN_TILES, cost) + (
        UNSEEN_STACKS if atlas.prices[stack_pair(atlas, one, other, down)] else 0
    )


@helper
def join_cost(atlas: Atlas, one: int, other: int, down: int) -> int:
    """Of two sources, with the second to the right of the first or below it."""
    step, stack, terrain = atlas.pitch if down else 1, atlas.stack, atlas.terrain
    cost = 0
    if one != UNDERIVED and other != UNDERIVED and other != one + step and (one or other):
        is_seen = False
        for turn in range(2):
            own, now = other if turn else one, one if turn else other
            neighbour = own - step if turn else own + step
            if own and stack[neighbour] == stack[now]:
                is_seen = True
            elif (
                own
                and atlas.material[neighbour] != atlas.material[now]
                and now
                and terrain[neighbour] != OUTSIDE
            ):
                is_unheld = (
                    atlas.leans[stack[own]] >> (2 * down + turn) & 1
                    and terrain[now] == EMPTY != terrain[neighbour]
                )
                cost += UNSEEN_TILES if is_unheld else OTHER_TERRAIN
            elif own:
                cost += OTHER_ART
        if not is_seen:
            cost += art_cost(atlas, stack[one], stack[other], down)
    return cost


@inlined
def woven(weave: int, material: int) -> int:
    return (weave * 1_000_003 + material + 1) & 0x7FFFFFFF


@folded
def pattern_at(atlas: Atlas, source: Ints32, y: int, x: int) -> tuple[int, int]:
    """The terrain and the weave around a cell. What is not derived yet counts as it was in the corpus."""
    own, code, weave = source[y, x], 0, 0
    for down in (-1, 0, 1):
        for across in (-1, 0, 1):
            other = source[y + down, x + across]
            other = own + down * atlas.pitch + across if other == UNDERIVED else other
            code, weave = code << 3 | atlas.terrain[other], woven(weave, atlas.material[other])
    return code, weave


@lean
def measure(atlas: Atlas, board: Board, top: int, left: int, bottom: int, right: int, keep: bool) -> int:
    """How far the cost of a rectangle and its rim is from `board.cost`. With `keep`, it is entered."""
    source, change = board.source, 0
    for y in range(max(0, top - 1), min(source.shape[0] - 1, bottom + 1)):
        for x in range(max(0, left - 1), min(source.shape[1] - 1, right + 1)):
            own, cost = source[y, x], 0
            for down in range(2):
                cost += join_cost(atlas, own, source[y + down, x + 1 - down], down)
            if own > 0:
                cost += board.oddness[y, x, atlas.terrain[own]]
                pattern, weave = pattern_at(atlas, source, y, x)
                if weave != atlas.weave[own]:
                    rarity = (
                        atlas.rarity[hashed(atlas.rarity, pattern)] if pattern != atlas.pattern[own] else 1
                    )
                    cost += max(rarity, atlas.rarity[hashed(atlas.rarity, -1 - weave)] // 2)
            change += cost - board.cost[y, x]
            if keep:
                board.cost[y, x] = cost
    return change


@inlined
def shift_key(frame: int, down: int, across: int) -> int:
    return int(frame * 1021 + down * 211 + across) % SHIFTS


@folded
def shift_of(atlas: Atlas, square: int, top: int, left: int) -> int:
    frame, y, x = atlas.regions[square, 2], atlas.regions[square, 3], atlas.regions[square, 4]
    return shift_key(frame, y - top, x - left)


@folded
def copy_price(board: Board, shift: int, frame: int) -> float:
    """What one more cell of outline from there costs."""
    beyond = max(0.0, board.shift_use[shift] - board.allowance[0])
    return float((beyond + 0.5 * max(0.0, board.frame_use[frame] - board.allowance[1])) * board.allowance[2])


@lean
def paste(atlas: Atlas, board: Board, square: int, top: int, left: int, mask: Bytes, keep: bool) -> float:
    """What it costs to put a region's masked cells on the board. Only with `keep` do they stay."""
    pitch, source = atlas.pitch, board.source
    old = board.scratch
    shift = shift_of(atlas, square, top, left)
    count, price = 0, 0.0
    first_y, first_x, last_y, last_x = len(source), source.shape[1], 0, 0
    for row in range(pitch):
        for column in range(pitch):
            if mask[row * pitch + column]:
                y, x = top + row, left + column
                was, new = source[y, x], (square * pitch + row) * pitch + column
                old[count, 0], old[count, 1], old[count, 2], old[count, 3] = y, x, was, board.shift[y, x]
                count += 1
                price += _replace(atlas, board, y, x, new, shift)
                first_y, first_x, last_y, last_x = (
                    min(first_y, y),
                    min(first_x, x),
                    max(last_y, y),
                    max(last_x, x),
                )
    change = measure(atlas, board, first_y, first_x, last_y + 1, last_x + 1, keep)
    for at in range(count):
        y, x = old[at, 0], old[at, 1]
        if keep:
            board.terrain[y, x] = atlas.terrain[source[y, x]]
        else:
            _replace(atlas, board, y, x, old[at, 2], old[at, 3])
    return change + price


@helper
def _replace(atlas: Atlas, board: Board, y: int, x: int, new: int, shift: int) -> float:
    """Change one cell's source, and return the change in the price of copying."""
    price, size = 0.0, atlas.pitch * atlas.pitch
    for sign in (-1, 1):
        source, own = new if sign > 0 else board.source[y, x], shift if sign > 0 else board.shift[y, x]
        if source > 0 and atlas.busy[source]:
            frame = atlas.regions[source // size, 2]
            board.shift_use[own] += sign
            board.frame_use[frame] += sign
            price += sign * copy_price(board, own, frame)
    board.source[y, x], board.shift[y, x] = new, shift
    return price
