"""One whole derivation, and the choice among several."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from generators.from_places.assembling import assembled, shape_objects
from generators.from_places.deriving.casting import Caster
from generators.from_places.deriving.growing import Grower
from generators.from_places.deriving.locks import settle_locks
from generators.from_places.deriving.plans import Plan
from generators.from_places.deriving.repairing import Repairer
from generators.from_places.deriving.stage import Stage
from levelgraph.model.maps import Map


def map_of(stage: Stage) -> Map:
    grammar, plan = stage.grammar, stage.plan
    groups = [
        [member._replace(thing=member.thing.moved(x, y)) for member in grammar.props[number].members]
        for number, x, y in stage.placed
    ]
    groups += ([member] for member in shape_objects(grammar, stage.stacks))
    return assembled(grammar, plan.frame, (plan.width, plan.height), stage.grids, stage.backdrops, groups)
