"""Giving a map what its game needs: a start, a goal, keys, and what nearly every input has."""

import numpy as np
from scipy.ndimage import maximum_filter

from generators.from_places.painter.filling.locks import behind_locks, stages_of
from generators.from_places.painter.filling.siting import COLLECTIBLE, GOAL, KEY, START, Sites
from levelgraph.model.places import EMPTY, SOLID
from levelgraph.play.places.moves import reach

_CROSS = ((0, 1, 0), (1, 1, 1), (0, 1, 0))


def put_needed(sites: Sites, *, is_bare: bool = False) -> str:
    """Returns what the map needs and has no place for, or else nothing.

    A bare map gets only what its inputs have once, and no enemy or collectible for their sake.
    """
    for key, put in ((START, _put_start), (GOAL, _put_goal), (KEY, _put_keys)):
        if not sites.stage.counts[key] and sites.props_with(key) and not put(sites):
            return key.partition(":")[2]
    stage, habits = sites.stage, sites.stage.brief.habits
    # What most inputs have just once is a setting, such as their music.
    own = (key for key in habits.casts[stage.brief.number] if key in habits.single)
    settings = [key for key in own if 2 * sum(cast[key] for cast in habits.casts) > len(habits.casts)]
    missed = [
        key
        for key in (settings if is_bare else (*habits.needed, *settings))
        if ":" in key and key != KEY and not stage.counts[key] and not sites.add(key, is_at_home=True)
    ]
    return next((key[5:] for key in missed if key in habits.needed and key.startswith("kind:")), "")


def _put_start(sites: Sites) -> bool:
    """Near where the route starts."""
    stage, is_side = sites.stage, sites.stage.brief.habits.player.view == "side"
    ys, xs = np.indices(stage.terrain.shape)
    far, leads_on = (
        np.hypot(xs - sites.start[0], ys - sites.start[1]) / stage.brief.side,
        sites.near_reach.copy(),
    )
    for y in range(len(far) - 2, -1, -1) if is_side else ():
        leads_on[y] |= leads_on[y + 1] & (stage.terrain[y + 1] == EMPTY)  # The player falls from there.
    if not sites.put_one(sites.props_with(START), -far, (far <= 1) & leads_on):
        return False
    sites.start_on(stage.placed[-1][1:])
    return True


def _put_goal(sites: Sites) -> bool:
    """As far from the start, and behind as many locks, as there is a fitting place."""
    stage, steps = sites.stage, maximum_filter(sites.steps, footprint=_CROSS)
    shares = steps / max(1, steps.max())
    for behind in behind_locks(stage, sites.start):
        shares[behind] += 0.5
    present = {key for key in stage.brief.habits.single if stage.counts[key]}
    goals = [number for number in sites.props_with(GOAL) if present.isdisjoint(stage.grammar.tallies[number])]
    # One that an input has hidden in rock is a slip, unless most are set into walls.
    props = stage.grammar.props
    free = [n for n in goals if props[n].footing[-props[n].corner[1], -props[n].corner[0]] < SOLID]
    goals = free if 2 * sum(props[n].weight for n in free) > sum(props[n].weight for n in goals) else goals
    ys, xs = np.indices(steps.shape)
    detours = steps - abs(xs - sites.start[0]) - abs(ys - sites.start[1])
    merits = 1.5 * shares + 0.4 * np.clip(detours / max(1, stage.brief.detour), 0, 1)
    return any(sites.put_one(goals, merits, shares > least) for least in (0.6, 0))


def _put_keys(sites: Sites) -> bool:
    """One for each lock, in the part that was opened last before it, and well out of the way."""
    stage = sites.stage
    for locks, fresh, reached in stages_of(stage, sites.start):
        for lock, values in locks:
            steps = reach(stage.terrain, [lock], stage.brief.habits.player).steps
            merits = np.minimum(steps, sites.steps) / max(1, steps[reached].max())
            # A red lock wants the red key.
            alike = {
                number: sum(
                    len(values.intersection(m.thing.properties.values()))
                    for m in stage.grammar.props[number].members
                )
                for number in sites.props_with(KEY)
            }
            keys = [number for number, count in alike.items() if count == max(alike.values())]
            if not any(sites.put_one(keys, merits, cells) for cells in (fresh, reached)):
                return False
    return True


def put_rewards(sites: Sites) -> None:
    """Something worth having behind each lock that has nothing."""
    stage, tallies = sites.stage, sites.stage.grammar.tallies
    for behind in behind_locks(stage, sites.start):
        if not any(behind[y, x] and tallies[n].keys() & {GOAL, KEY, COLLECTIBLE} for n, x, y in stage.placed):
            sites.put_one(sites.props_with(COLLECTIBLE), sites.steps / (1 + sites.steps.max()), behind)


def put_targets(sites: Sites) -> None:
    """Give each reference something to point at, or else take its object away."""
    stage, needed = sites.stage, sites.stage.brief.habits.needed
    shapes = {shape.member.thing.kind for shape in stage.grammar.shapes}
    shapes |= {member.thing.kind for member in stage.brief.frame.fixtures}
    for placed in list(stage.placed):
        for thing, _, targets in stage.grammar.props[placed.prop].members:
            for kind in sorted(set(targets) - shapes - {""}):
                is_lacking = stage.counts[f"kind:{kind}"] <= (kind == thing.kind) and not sites.add(
                    f"kind:{kind}"
                )
                if (
                    is_lacking
                    and placed in stage.placed
                    and sites.is_spare(placed.prop)
                    and f"kind:{thing.kind}" not in needed
                ):
                    stage.remove(placed)
