"""Deriving a plan by rewriting, and laying out each area as soon as it is derived.

Where nothing fits, or a way cannot be played, the derivation goes back to the area that the way leaves.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from generators.from_places.plans.exits import Exit, entrance, exits_of
from generators.from_places.plans.hops import hop
from generators.from_places.plans.layout import Layout, Link, Room
from generators.from_places.plans.loops import close_loop
from generators.from_places.plans.model import Way
from generators.from_places.plans.mosaic import Mosaic, Undo
from generators.from_places.plans.offers import Offer, Offers
from generators.from_places.plans.setting import Setting
from generators.from_places.plans.stock import Stock
from grammar.model import Grammar, Step
from grammar.rewriting import Rewriting
from levelgraph.graphs.plans import LOCK, Word

_PATIENCE, _LEAST_TRIES = 4, 16
"""How often a terminal may be tried for each area that the home map has, and besides, before giving up."""


class _Terminal(NamedTuple):
    """One of the derivation's, with the other ways to build it, and with what was there before it."""

    parent: int
    way_in: Exit
    offers: Iterator[Offer]
    steps: int
    links: int
    undos: list[Undo]


class Deriver:
    """Terminals are numbered as they are derived, and so are the layout's areas."""

    def __init__(self, grammar: Grammar, stock: Stock, setting: Setting, rng: np.random.Generator) -> None:
        self._stock, self._setting, self._rewriting = stock, setting, Rewriting(grammar)
        self._layout = Layout(Mosaic(setting.size, setting.home))
        self._offers = Offers(stock, setting, self._layout, rng)
        self._terminals: list[_Terminal] = []
        self._exits: dict[int, list[Exit]] = {}
        self.tries = 0

    def derive(self) -> Layout | None:
        rewriting, terminals, layout, is_laid = self._rewriting, self._terminals, self._layout, True
        while self.tries < (_PATIENCE * len(self._setting.home.areas) + _LEAST_TRIES) * max(
            1, self._setting.growth
        ):
            self.tries += 1
            if is_laid and rewriting.current is None and len(terminals) == len(rewriting.finished):
                loops = [own for number, own in enumerate(terminals) if number not in layout.rooms]
                layout.open_loops = sum(not close_loop(layout, own.parent, own.way_in) for own in loops)
                return layout
            if is_laid:
                terminals.append(self._next())
            is_laid = any(map(self._lay, terminals[-1].offers))
            if not is_laid:
                if (parent := terminals.pop().parent) < 0:
                    return None
                while len(terminals) > parent + 1:
                    self._undo()
                    terminals.pop()
                self._undo()
        return None

    def _next(self) -> _Terminal:
        """It takes the first exit of its parent that is free and has its edge's label."""
        rewriting, layout, number = self._rewriting, self._layout, len(self._terminals)
        node = rewriting.finished[number] if number < len(rewriting.finished) else rewriting.current
        assert node is not None
        parent, way_in, choices = (
            -1,
            entrance(self._setting, self._stock),
            self._stock.choices(rewriting, number),
        )
        edges = [edge for edge in rewriting.incident[node] if edge.target == node]
        if len(edges) == 1 and edges[0].source in rewriting.finished[:number]:
            parent, way = rewriting.finished.index(edges[0].source), Way.parse(edges[0].label).exit
            taken = {own.way_in.heir for own in self._terminals if own.parent == parent}
            free = [
                own
                for own in self._exits.get(parent, ())
                if own.heir.area.way.exit == way and own.heir not in taken
            ]
            parent, way_in = (parent, free[0]) if free else (-1, way_in)
        # An edited grammar may derive what is no tree, and that cannot be laid out.
        offers = (
            self._offers.drawn(choices, number, parent, way_in) if (parent >= 0) == bool(number) else iter(())
        )
        return _Terminal(parent, way_in, offers, len(layout.steps), len(layout.links), [])

    def _lay(self, offer: Offer) -> bool:
        layout, terminal, number = self._layout, self._terminals[-1], len(self._terminals) - 1
        if offer.placed:
            terminal.undos.append(layout.mosaic.lay(offer.placed, number, offer.zone))
            layout.rooms[number] = Room(offer.placed, tuple(map(Word, offer.piece.area.holds)), offer.zone)
            if number and not self._join(
                Link(terminal.parent, number, LOCK * offer.piece.area.way.is_locked)
            ):
                self._undo()
                return False
            self._exits[number] = exits_of(offer.placed, terminal.way_in, self._stock)
        for step in offer.steps:
            self._rewriting.apply(Step(step))
        layout.steps += offer.steps
        return True

    def _join(self, link: Link) -> bool:
        """Whether the player gets from one area to the other. From the side, the air between is claimed."""
        layout, mosaic, player = self._layout, self._layout.mosaic, self._setting.player
        layout.links.append(link)
        if not mosaic.home.is_side:
            return mosaic.are_joined(link.source, link.target)
        one, other = (layout.rooms[node].placed.cells for node in link[:2])
        terrain = mosaic.terrain()
        there = hop(terrain, one, other, player, is_direct=not link.lock)
        if not (there or link.lock or mosaic.home.is_open):
            # In their inputs, the air between two platforms may have been that over a third.
            there = hop(terrain := mosaic.terrain(may_dig=True), one, other, player)
        if not there or (
            link.lock and hop(mosaic.terrain(is_shut=True), one, other, player, is_direct=False)
        ):
            return False
        self._terminals[-1].undos.append(
            mosaic.claim(there + hop(terrain, other, one, player, is_direct=not link.lock))
        )
        return True

    def _undo(self) -> None:
        """Take back the last terminal's piece and its rewritings."""
        layout, terminal = self._layout, self._terminals[-1]
        while terminal.undos:
            layout.mosaic.undo(terminal.undos.pop())
        for _ in layout.steps[terminal.steps :]:
            self._rewriting.undo()
        layout.rooms.pop(len(self._terminals) - 1, None)
        del layout.steps[terminal.steps :], layout.links[terminal.links :]
