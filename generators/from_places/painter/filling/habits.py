"""What a grammar's input maps are like, in the terms that steer a derivation."""

from collections import Counter
from dataclasses import replace
from functools import cached_property

import numpy as np

from generators.from_places.model import CHALLENGES, PainterModel
from generators.from_places.painter.filling.backdrops import Wallpaper, is_wallpaper
from generators.from_places.painter.filling.traits import region_traits, traits_of
from generators.from_places.painter.joining.atlas import atlas_of
from levelgraph.metrics.likeness import Scenes
from levelgraph.model.arrays import Bools, Bytes, Floats
from levelgraph.model.maps import Layer, Map
from levelgraph.model.places import SOLID

_USUALLY = 0.9
_LEAST_KINSHIP = 0.45


class Habits:
    def __init__(self, grammar: PainterModel) -> None:
        self.grammar, self.atlas = grammar, atlas_of(grammar)
        self.player = replace(grammar.roles.player, jump_distance=grammar.manners.jump_distance)
        atlas, regions = self.atlas, grammar.regions
        self.has_goals = any(tally["role:goal"] for tally in grammar.tallies)
        self.frame_of = np.maximum(atlas.regions[:, 2], 0)
        self.weights = np.array([0, *(region.weight for region in regions)], float)
        self.challenges = np.array([-1, *(CHALLENGES.index(r.challenge) if r.way else -1 for r in regions)])
        self.region_traits = region_traits(
            atlas.terrain, atlas.regions, atlas.pitch, self.player.view == "side"
        )
        """For each square of the atlas, by the cell."""
        self.frame_traits = np.array(
            [traits_of(f.terrain, self.player) / f.terrain.size for f in grammar.frames]
        )
        self.casts: list[Counter[str]] = [Counter() for _ in grammar.frames]
        """Each input's counts, as in `PainterModel.tallies`."""
        for frame, cast in zip(grammar.frames, self.casts, strict=True):
            for prop, count in frame.cast.items():
                cast.update({key: count * each for key, each in grammar.tallies[prop].items()})

    @cached_property
    def kinship(self) -> Floats:
        """For two inputs, from 0 to 1, how much of the ground of each is drawn with the other's tiles."""
        atlas, frames = self.atlas, len(self.grammar.frames)
        sources = np.flatnonzero(atlas.pattern >= 0)
        codes = self.frame_of[sources // atlas.pitch**2] * len(atlas.parts) + atlas.stack[sources]
        by_stack = np.bincount(codes, minlength=frames * len(atlas.parts)).reshape(frames, -1)
        uses = np.zeros((len(atlas.channel), frames))
        for parts in atlas.parts.T:
            np.add.at(uses, parts, by_stack.T)
        is_tile = [bool(part.tile) for part in self.grammar.parts]
        # Roots keep a plain fill from outweighing the edges.
        uses = np.sqrt(uses[is_tile])
        shared = (uses.T @ (uses > 0) + 1e-9) / (uses.sum(0)[:, None] + 1e-9)
        kinship: Floats = np.maximum(shared, shared.T)
        return kinship

    def kin_of(self, frame: int) -> Bools:
        """The inputs whose art may be mixed with this one's."""
        found: Bools = self.kinship[frame] >= _LEAST_KINSHIP
        return found

    @cached_property
    def scenes(self) -> Scenes:
        return Scenes([frame.terrain for frame in self.grammar.frames], self.grammar.side)

    @cached_property
    def needed(self) -> list[str]:
        """The counts that nearly every input has."""
        having = Counter(key for cast in self.casts for key in cast)
        allowed = {
            key
            for prop, own in zip(self.grammar.props, self.grammar.tallies, strict=True)
            if prop.weight
            for key in own
        }
        return [key for key, maps in having.items() if maps >= _USUALLY * len(self.casts) and key in allowed]

    @cached_property
    def single(self) -> frozenset[str]:
        """The counts that are once in nearly every input, or never more than once."""
        keys = {key for cast in self.casts for key in cast} - {"objects", "scenery"}
        counts = {key: [cast[key] for cast in self.casts] for key in keys}
        return frozenset(
            key for key, own in counts.items() if max(own) == 1 or own.count(1) >= _USUALLY * len(own)
        )

    @cached_property
    def _allowed_shapes(self) -> list[str]:
        grammar, stacks = self.grammar, self.atlas.stack.reshape(len(self.weights), -1)[self.weights > 0]
        shapes = (
            grammar.parts[part].shape
            for stack in np.unique(stacks).tolist()
            for part in grammar.stacks[stack]
        )
        return sorted({grammar.shapes[shape].member.thing.kind for shape in shapes if shape is not None})

    @cached_property
    def _walled(self) -> list[int]:
        """The edges, as quarter turns, at which no input has a gap."""
        terrains = [frame.terrain for frame in self.grammar.frames]
        return [turn for turn in range(4) if all(np.rot90(each, turn)[0].min() >= SOLID for each in terrains)]

    def leaks(self, terrain: Bytes) -> bool:
        return any(np.rot90(terrain, turn)[0].min() < SOLID for turn in self._walled)

    def lacking(self, found: Map) -> str:
        """A kind of shape that nearly every input has, or has just once, and the map does not."""
        counts, frames = Counter(thing.kind for thing in found.objects), self.grammar.frames
        for kind in self._allowed_shapes:
            own = [frame.shapes.get(kind, 0) for frame in frames]
            is_fixed = any(
                each.member.thing.kind == kind and not each.stretches for each in self.grammar.shapes
            )
            if own.count(0) <= (1 - _USUALLY) * len(own) + 1e-9 and not counts[kind]:
                return kind
            if is_fixed and len(own) > 2 and own.count(1) >= _USUALLY * len(own) and counts[kind] > 1:
                return f"one {kind}"
        return ""

    @cached_property
    def densest(self) -> dict[str, float]:
        """The most that an input has of each count, by the cell."""
        most: dict[str, float] = {}
        for frame, cast in zip(self.grammar.frames, self.casts, strict=True):
            for key, count in cast.items():
                most[key] = max(most.get(key, 0), count / frame.terrain.size)
        return most

    @cached_property
    def props_at(self) -> dict[int, list[int]]:
        """The props whose foot is at a source."""
        found: dict[int, list[int]] = {}
        pitch = self.atlas.pitch
        for square, region in enumerate(self.grammar.regions, start=1):
            for x, y, prop in region.props:
                found.setdefault((square * pitch + y) * pitch + x, []).append(prop)
        return found

    @cached_property
    def wallpapers(self) -> dict[int, Wallpaper]:
        """By layer."""
        layers: dict[int, list[Layer]] = {}
        found = set()
        for frame in self.grammar.frames:
            for number, layer in frame.backdrops.items():
                layers.setdefault(number, []).append(layer)
                found |= {number} if is_wallpaper(layer, frame.terrain) else set()
        return {number: Wallpaper(layers[number]) for number in found}

    @cached_property
    def afloat(self) -> frozenset[int]:
        """The scenery that rests on nothing, and all else on the layers where most of it does."""
        grammar, balance = self.grammar, Counter[int]()
        scenery = {
            n: prop for n, prop in enumerate(grammar.props) if grammar.tallies[n]["scenery"] and prop.tiles
        }
        floating = {number for number, prop in scenery.items() if not prop.footing[prop.needs].any()}
        layers = {number: grammar.parts[prop.tiles[0][2]].layer for number, prop in scenery.items()}
        for number, layer in layers.items():
            balance[layer] += 1 if number in floating else -1
        return frozenset(floating | {number for number, layer in layers.items() if balance[layer] > 0})
