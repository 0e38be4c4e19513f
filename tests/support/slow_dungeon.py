"""The dungeon's rules, written to be read, and a search that tries everything."""

import math
from collections import deque
from typing import NamedTuple

STEPS = {"wait": (0, 0), "up": (0, -1), "down": (0, 1), "left": (-1, 0), "right": (1, 0)}
WON, LOST = "won", "lost"


class State(NamedTuple):
    player: tuple
    enemies: tuple
    switches: frozenset
    food: frozenset
    stamina: float
    clock: int


def sign(number):
    return (number > 0) - (number < 0)


class SlowDungeon:
    def __init__(self, level, game):
        self.rules = rules = game.dungeon
        tiles = {(x, y): tile for y, row in enumerate(level.rows) for x, tile in enumerate(row)}

        def where(chars):
            return [place for place, tile in tiles.items() if tile in chars]

        self.open = set(tiles) - set(where(game.platform_tiles))
        self.spikes, self.homes = set(where(rules.spike)), tuple(where(rules.enemy))
        self.exit = (where(rules.exit) or [(level.width - 1, level.height - 1)])[-1]
        player = (where(rules.player) or [(0, 0)])[0]
        switches, food = frozenset(where(rules.switch)), frozenset(where(rules.food))
        self.start = State(player, self.homes, switches, food, rules.stamina or math.inf, 0)

    def turn(self, state, move):
        """The next state, WON or LOST."""
        player = (state.player[0] + STEPS[move][0], state.player[1] + STEPS[move][1])
        if player not in self.open or (player == self.exit and state.switches):
            player = state.player
        if player in self.spikes or player in state.enemies:
            return LOST
        if player == self.exit:
            return WON
        stamina = state.stamina
        if player in state.food and self.rules.stamina:
            stamina = min(stamina + self.rules.food_stamina, self.rules.stamina)
        switches, food = state.switches - {player}, state.food - {player}
        enemies, clock = list(state.enemies), (state.clock + 1) % self.rules.enemy_pace
        if clock == 0:
            for index, home in enumerate(self.homes):
                target = player if math.dist(player, home) <= self.rules.chase_radius else home
                free = self.open - self.spikes - switches - food - {self.exit, *enemies}
                enemies[index] = self.enemy_step(enemies[index], target, free)
        if player in enemies or stamina == 1:
            return LOST
        return State(player, tuple(enemies), switches, food, stamina - 1, clock)

    @staticmethod
    def enemy_step(enemy, target, free):
        x, y = enemy
        dx, dy = target[0] - x, target[1] - y
        steps = [(x + sign(dx), y), (x, y + sign(dy))]
        if abs(dy) > abs(dx) or (abs(dy) == abs(dx) and (x + y) % 2 == 0):
            steps.reverse()
        return next((step for step in steps if step in free), enemy)

    def replay(self, moves):
        state = self.start
        for move in moves:
            assert isinstance(state, State), f"a move after the game was {state}"
            state = self.turn(state, move)
        return state

    def can_be_won(self):
        seen, queue = {self.start, LOST}, deque([self.start])
        while queue:
            state = queue.popleft()
            following = {self.turn(state, move) for move in STEPS} - seen
            if WON in following:
                return True
            seen |= following
            queue.extend(following)
        return False
