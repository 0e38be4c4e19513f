"""Taking symbols away: those of like places become one, and those that earn nothing are dissolved."""

from collections import Counter
from collections.abc import Sequence

from grammar.induction.hierarchy import START, Part
from grammar.induction.trees.ledger import Ledger
from grammar.induction.trees.sides import Side

_NOISE = 1e-6


def merge(ledger: Ledger, families: Sequence[Sequence[int]], caution: float) -> None:
    """Merge symbols within each family while that shortens the description.

    The derivations' bits count `caution` times. One merge can make productions equal, and so open the
    way for another, so all is gone through until nothing changes.
    """

    def weight(symbol: int) -> int:
        return sum(len(ledger.uses[side]) for side in ledger.rules[symbol])

    def price(old: int, new: int) -> float:
        bits = ledger.price(_change(ledger, _renaming(ledger, old, new)))
        return bits.grammar + caution * bits.derivations

    has_merged = True
    while has_merged:
        has_merged = False
        for family in families:
            kept: list[int] = []
            for symbol in sorted(filter(weight, family), key=weight, reverse=True):
                bits, best = min(((price(symbol, other), other) for other in kept), default=(0, symbol))
                if bits < -_NOISE:
                    sides = _renaming(ledger, symbol, best)
                    ledger.move(sides, [(new, ledger.uses[old]) for old, new in sides.items()])
                    has_merged = True
                else:
                    kept.append(symbol)


def dissolve(ledger: Ledger, most_nodes: int) -> None:
    """Put a rule with one production in the place of its symbol, wherever that is shorter."""
    for symbol in list(ledger.rules):
        if symbol == START or len(ledger.rules[symbol]) != 1:
            continue
        (inner,) = ledger.rules[symbol]
        places = {
            user: [place for place in reversed(range(len(user.nodes))) if user.nodes[place][0] == symbol]
            for user in ledger.users[symbol]
        }
        sides = {user: user for user in places}
        for user, own in places.items():
            for place in own:
                sides[user] = sides[user].filled(place, inner)
        change = _change(ledger, sides)
        change[inner] -= len(ledger.uses[inner])
        if max(len(side.nodes) for side in sides.values()) > most_nodes or sum(ledger.price(change)) > 0:
            continue
        for user, own in places.items():
            for part in ledger.uses[user]:
                for place in own:
                    child = part.children[place]
                    assert isinstance(child, Part)
                    part.children[place : place + 1] = child.children
        ledger.move([*sides, inner], [(new, ledger.uses[old]) for old, new in sides.items()])


def _renaming(ledger: Ledger, old: int, new: int) -> dict[Side, Side]:
    return {side: side.renamed(old, new) for side in (*ledger.rules[old], *ledger.users[old])}


def _change(ledger: Ledger, sides: dict[Side, Side]) -> Counter[Side]:
    change: Counter[Side] = Counter()
    for old, new in sides.items():
        change[old] -= len(ledger.uses[old])
        change[new] += len(ledger.uses[old])
    return change
