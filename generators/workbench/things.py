"""The layers, tiles and objects of a corpus, and giving some of them another role."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from levelgraph.base.errors import RequestError
from levelgraph.model.maps import Map, unflipped
from levelgraph.model.roles import Roles, Selector
from levelgraph.model.things import Thing, count_things, literal


class Things:
    def __init__(self, maps: Sequence[Map]) -> None:
        self.counts = count_things(maps)

    def chosen(self, selector: Selector) -> list[Thing]:
        return [thing for thing in self.counts if thing.fits(selector)]

    def assigned(self, roles: Roles, target: Selector, role: str | None) -> Roles:
        """Roles in which all that `target` matches has only `role`, and all else has what it had."""
        chosen = set(self.chosen(target))
        others = [thing for thing in self.counts if thing not in chosen]
        selectors: dict[str, tuple[Selector, ...]] = dict.fromkeys(roles.selectors, ())
        for name, own in roles.selectors.items():
            for selector in own:
                is_hit = any(thing.fits(selector) for thing in chosen)
                rest = (thing for thing in others if thing.fits(selector))
                is_kept = not is_hit or name == role
                selectors[name] += (selector,) if is_kept else _narrowed(selector, rest, chosen)
        if role and any(role not in thing.roles(roles) for thing in chosen):
            selectors[role] = (*selectors.get(role, ()), target)
        new = replace(roles, selectors=selectors)
        if any(thing.roles(new) - {role} for thing in chosen):
            fix = "Give them a class or a name in your editor, or change their whole layer."
            raise RequestError("these cannot be told from other objects on their layer", fix=fix)
        return new


def _narrowed(selector: Selector, kept: Iterable[Thing], dropped: set[Thing]) -> tuple[Selector, ...]:
    """Selectors for what `selector` should still match, as wide as they can be."""
    tiles: dict[str, dict[str, None]] = {}
    found: dict[Selector, None] = {}
    for thing in kept:
        layer = replace(selector, layer=literal(thing.layer))
        if not any(each.fits(layer) for each in dropped):
            found[layer] = None
        elif thing.name:
            found[replace(layer, object=literal(thing.name))] = None
        elif thing.tile:
            tiles.setdefault(literal(thing.layer), {})[literal(unflipped(thing.tile))] = None
        else:
            found[replace(layer, object="")] = None
    return *found, *(replace(selector, layer=name, tiles=tuple(own)) for name, own in tiles.items())
