"""What the names of layers, classes, objects and properties say."""

import re
from collections.abc import Mapping
from functools import lru_cache
from itertools import pairwise

# Of two senses in one name, the earlier counts: an `Enemy Stop` is a note, and a `Lava Floor` is deadly.
_SENSES = {
    "note": "stop trigger sensor camera cam setting config music sound text label note comment checkpoint "
    "savepoint waypoint patrol constraint limit light particle tutorial dialog dialogue zoom debug event "
    "button switch lever",
    "scenery": "background bg backdrop back behind parallax decoration decorative decor deco detail extra "
    "embellishment scenery ornament shadow overlay noncollidable nocollision nonsolid",
    "machine": "moving falling elevator lift spring jumper bouncer trampoline launchpad jumppad "
    "movingplatform",
    "one-way": "oneway solidtop semisolid jumpthrough jumpthru passthrough dropthrough",
    "deadly": "deadly lava spike hazard danger dangerous damage damaging acid kill killing killer death dead "
    "die reset resetpoint hurt bomb mine saw sawblade trap thorn poison donttouch",
    "climbable": "ladder climbable climb",
    "breakable": "breakable destructible diggable",
    "enemy": "enemy enemie mob monster foe slime boss zombie skeleton goblin orc ghost bat spider snail "
    "snake rat guard turret baddie",
    "key": "key keycard",
    "lock": "lock locked",
    "collectible": "collectible collectable coin gem item pickup pickupable chest star heart powerup "
    "health medkit treasure gold fruit cherry apple diamond jewel potion loot bonus ammo crystal",
    "water": "water liquid river lake sea ocean",
    "bridge": "bridge",
    "collision": "collision collide collider collidable colliding colision solid blocked blocking blocker "
    "impassable unwalkable unpassable obstacle hitbox physic",
    "wall": "wall border boundary boundarie ceiling cliff",
    "ground": "ground floor platform plat terrain land block brick dirt stone rock",
    "rope": "rope vine",
    "air": "sky cloud air",
    "plant": "foreground fg front above over top roof bush plant tree grass flower foliage sign prop",
    "door": "door doorway gate stair staircase teleport teleporter warp transition portal exit",
}
_KNOWN = {sense: frozenset(words.split()) for sense, words in _SENSES.items()}

# The words of each tuple's first set are surer than those of its second.
START_WORDS = (
    frozenset({"player", "hero", "start", "playerstart", "playerspawn"}),
    frozenset({"spawn", "spawnpoint", "entrance", "entry", "begin", "main", "character"}),
)
GOAL_WORDS = (
    frozenset({"goal", "exit", "finish", "end", "win", "victory", "next", "nextlevel", "endpoint"}),
    frozenset({"flag", "portal", "trophy", *_KNOWN["door"]}),
)
PAVING_WORDS = frozenset({"floor", "carpet", "rug", "boards", "floorboard", "lawn", "grass", "path", "road"})
SIDE_WORDS = frozenset({"platform", "ladder", "oneway", "sky", "cloud", "jump", "jumper", "gravity", "slope"})
TOP_WORDS = frozenset({"north", "south", "road", "roof", "topdown", "overworld"})

_FALSE = frozenset({"", "false", "0", "no", "none", "null"})
_PASSAGE = frozenset({"walkable", "passable", "traversable", "walk", "enter"})


@lru_cache(maxsize=4096)
def words_in(text: str) -> frozenset[str]:
    """The words of a name, also in the singular, and joined in pairs.

    >>> sorted(words_in("OneWay_tiles"))
    ['one', 'oneway', 'tile', 'tiles', 'way', 'waytile', 'waytiles']
    """
    words = [word.lower() for word in re.findall("[A-Z]?[a-z]+|[A-Z]+(?![a-z])", text.replace("'", ""))]
    words += ["".join(pair) for pair in pairwise(words)]
    return frozenset(words).union(word.removesuffix("s") for word in words)


def sense_of(name: str) -> str:
    """One of the keys of `_SENSES`, or "" for a name that says nothing."""
    words = words_in(name)
    return next((sense for sense, known in _KNOWN.items() if words & known), "")


def says(name: str, sense: str) -> bool:
    return bool(words_in(name) & _KNOWN[sense])


def senses_of_fields(properties: Mapping[str, str]) -> dict[str, str]:
    """For each `name=value` that says something, its sense. `collides=false` has the sense "open"."""
    found = {}
    for name, value in properties.items():
        is_off, is_on = value.lower() in _FALSE, value.lower() in ("true", "1", "yes")
        if name in ("class", "image", "tags"):
            sense = ""
        elif name == "collision-shape":
            sense = "shape"
        elif words_in(name) & _PASSAGE:
            sense = "collision" if is_off else "open" if is_on else ""
        elif is_off:
            # Tiled's oldest files mark a tile with a property that has no value.
            sense = sense_of(name) if not value else "open" * says(name, "collision")
        elif is_on:
            sense = sense_of(name)
        elif words_in(name) & {"tag", "type", "kind", "role", "terrain", "material"} or says(
            name, "collision"
        ):
            sense = sense_of(value) or "collision" * says(name, "collision")
            sense = "one-way" if says(name, "collision") and value.lower() in ("top", "platform") else sense
        else:
            sense = ""
        if sense:
            found[f"{name}={value}"] = sense
    return found
