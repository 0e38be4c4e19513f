"""The movement rules of docs/games.md, written to be obviously right and with no thought for speed."""


class SlowPlayer:
    def __init__(self, level, game, *, strict=False):
        self.strict = strict
        self.level = level
        self.game = game

    def roles(self, x, y):
        return {role.value for role in self.game.tiles[self.level[x, y]].roles}

    def is_free(self, x, y):
        return not self.roles(x, y) & {"solid", "deadly", "void"}

    def is_ladder(self, x, y):
        return self.is_free(x, y) and "climbable" in self.roles(x, y)

    def is_standing(self, x, y):
        if y == self.level.height - 1 or not self.is_free(x, y):
            return False
        below = self.roles(x, y + 1)
        is_held = below & {"solid", "one-way", "climbable"} and not below & {"deadly", "void"}
        return bool(is_held) or self.is_ladder(x, y)

    def enter(self, x, y, *, downward):
        """The tile where a move to (x, y) ends, or None if there is no such move."""
        y = max(y, 0)
        if self.game.wraps:
            x %= self.level.width
        if not (0 <= x < self.level.width and y < self.level.height and self.is_free(x, y)):
            return None
        if downward and "one-way" in self.roles(x, y) and not self.is_ladder(x, y):
            return None
        return x, y

    def has_way(self, x, y, dx, dy):
        """Whether a strict player gets there: up or down, then sideways, then further up or down."""
        down, right = [(0, 1 if dy > 0 else -1)], [(1 if dx > 0 else -1, 0)]
        for turn in range(abs(dy) + 1):
            to_x, to_y, tiles = x, y, []
            for step_x, step_y in down * turn + right * abs(dx) + down * (abs(dy) - turn):
                to_x, to_y = to_x + step_x, to_y + step_y
                tiles.append(self.enter(to_x, to_y, downward=step_y > 0))
            if all(tiles):
                return True
        return not self.strict

    def jumps(self, x, y):
        """The tiles of each arc from (x, y), as far as it gets."""
        if not self.is_standing(x, y):
            return
        for arc in self.game.movement.jumps:
            for side in (-1, 1):
                tiles, across, height = [], 0, 0
                for dx, dy in arc:
                    tile = self.enter(x + side * dx, y + dy, downward=dy > height)
                    if not tile or not self.has_way(x + across, y + height, side * dx - across, dy - height):
                        break
                    tiles.append(tile)
                    across, height = side * dx, dy
                yield tiles

    def steps(self, x, y):
        """The tiles that one step, climb or fall leads to."""
        if y == self.level.height - 1:
            return set()
        if not self.is_standing(x, y):
            falls = [(side * dx, dy) for dx, dy in self.game.movement.falls for side in (-1, 1)]
            falls = [fall for fall in falls if self.has_way(x, y, *fall)]
            return {self.enter(x + dx, y + dy, downward=True) for dx, dy in falls} - {None}
        found = {self.enter(x + dx, y, downward=False) for dx in (-1, 1)}
        for dy in (-1, 1):
            for dx in (-1, 0, 1):
                tile = self.enter(x + dx, y + dy, downward=dy > 0)
                if not self.has_way(x, y, dx, dy):
                    continue
                if tile and (self.is_ladder(*tile) or (dx == 0 and self.is_ladder(x, y))):
                    found.add(tile)
        return found - {None}

    def moves(self, x, y):
        return self.steps(x, y).union(*self.jumps(x, y)) - {(x, y)}

    def reach(self, starts, *, single_hop=False):
        seen, waiting = set(starts), list(starts)
        while waiting:
            for tile in self.moves(*waiting.pop()) - seen:
                seen.add(tile)
                if not (single_hop and self.is_standing(*tile)):
                    waiting.append(tile)
        return seen

    def can_follow(self, path):
        """Whether a path splits into steps and beginnings of arcs, with every tile of an arc listed."""
        ends = {0}
        for index, here in enumerate(path):
            if index not in ends:
                continue
            for tiles in (*([tile] for tile in self.steps(*here)), *self.jumps(*here)):
                end = index
                for tile in tiles:
                    if tile == path[end]:  # An arc that is held in the top row repeats tiles.
                        continue
                    end += 1
                    if end == len(path) or tile != path[end]:
                        break
                    ends.add(end)
        return len(path) - 1 in ends
