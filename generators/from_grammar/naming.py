"""Names for the rules and productions of a grammar of levels."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import chain, count

from generators.from_grammar.phrases import GAP, Passage, Phraser, Thing, listed, plural
from generators.from_grammar.scenes import Scene, Scenes
from generators.from_grammar.terminals import ADJOINS, NEXT, REACHES, Piece, Top, parse_terminal
from grammar.model import Grammar
from levelgraph.model.game import Game

START = "level"
_LONGEST_RULE_NAME = 36
_MOSTLY = 2 / 3
_DEEPEST_CHOICE = 2


def named(grammar: Grammar, game: Game) -> Grammar:
    """The same grammar, with names that say what each rule and production makes.

    A rule's name is unique in the grammar, and a production's in its rule. Where rules are alike,
    the most used one gets the plainest name.
    """
    namer = _Namer(grammar, game)
    rules = namer.rule_names()
    names = namer.production_names(rules)
    productions = (replace(each, name=names[number]) for number, each in enumerate(grammar.productions))
    return Grammar(grammar.start, tuple(productions)).renamed(rules)


class _Namer:
    def __init__(self, grammar: Grammar, game: Game) -> None:
        self._grammar, self._game = grammar, game
        self._outline = Scenes(grammar, game)
        self._scenes = [self._outline[number] for number in range(len(grammar.productions))]
        self._variable = [rule for rule, numbers in grammar.rules.items() if len(numbers) > 1]
        self._phraser = Phraser(game, self._variable)
        self._nouns = cache(self._nouns_of)
        self._passages = list(map(self._phraser.passages, self._scenes))
        self._before: dict[str, list[tuple[str, float]]] = defaultdict(list)
        """For each rule, what it follows or hangs on wherever it is used, and how often."""
        for production, scene, passages in zip(
            grammar.productions, self._scenes, self._passages, strict=True
        ):
            if scene.sequel and passages:
                self._before[scene.sequel].append((_last_noun(scene, passages), production.weight))
            for part in scene.parts:
                parent = None if part.parent is None else scene.parts[part.parent]
                if part.via and parent and parent.via[:1] != part.via[:1]:
                    terminal = parent.laid.terminal
                    if isinstance(terminal, Piece):
                        self._before[part.via[0]].append((terminal.kind, production.weight))

    def rule_names(self) -> dict[str, str]:
        grammar = self._grammar
        taken = {label for each in grammar.productions for label in each.graph.labels} - set(grammar.rules)
        names = {grammar.start: _claim([START], taken)}
        for rule in sorted(grammar.rules, key=lambda rule: -self._weight(rule)):
            if rule not in names:
                plainest, *others = self._rule_candidates(rule)
                short = [name for name in others if len(name) <= _LONGEST_RULE_NAME]
                names[rule] = _claim([plainest, *short], taken)
        return names

    def production_names(self, rules: dict[str, str]) -> dict[int, str]:
        """Each gets the least detail that tells it from the likelier ones of its rule."""
        choices = {rule: gist for rule in self._variable if (gist := self._open_gist(rule))}
        phraser = Phraser(self._game, self._variable, choices)
        names = {}
        for numbers in self._grammar.rules.values():
            taken: set[str] = set()
            for number in sorted(numbers, key=lambda number: -self._grammar.productions[number].weight):
                ladder = self._production_candidates(number, phraser, rules)
                names[number] = _claim([name for name in ladder if name not in taken] or ladder[:1], taken)
                taken.update(ladder)
        return names

    def _production_candidates(self, number: int, phraser: Phraser, rules: dict[str, str]) -> list[str]:
        scene, labels = self._scenes[number], self._grammar.productions[number].graph.labels
        passages = phraser.passages(scene)
        plain, exact = (
            phraser.sentence(passages, exact=exact) or rules.get(labels[0], "nothing")
            for exact in (False, True)
        )
        tiles = " ".join(
            part.laid.terminal.tiles
            for part in scene.parts
            if isinstance(part.laid.terminal, Piece) and not part.via
        )
        is_mixed_row = " " not in tiles and len(set(tiles)) > 1
        ladder = [plain, f"{plain} ({tiles})", exact] if is_mixed_row else [plain, exact]
        if labels[-1] in rules:
            ladder.append(f"{plain} ({'then' if scene.sequel else 'with'} {rules[labels[-1]]})")
        return ladder

    def _rule_candidates(self, rule: str) -> list[str]:
        """Names for a rule, from the plainest to the most telling."""
        numbers = self._grammar.rules[rule]
        likeliest = self._passages[self._outline.likeliest.get(rule, numbers[0])]
        things, nouns = _things(likeliest), self._nouns(rule)
        before = _ranked(self._before[rule])[:1]
        if self._is_top(rule) and len(numbers) == 1 and things:
            return [f"{things[0].phrase} on top" if len(things) == 1 else "things on top"]
        if self._is_top(rule):
            named = (f"on top of {noun}" for noun in self._bearers(rule)[:1])
            return ["on top", *named, *(f"on top: {noun} or nothing" for noun in nouns[:1])]
        if self._is_opening(rule):
            return ["opening"]
        if rule in self._outline.onward:
            onward = f"onward from {self._origin(rule)}" if before else "onward"
            return [onward, *(f"{onward} to {noun}" for noun in (nouns + self._frames(rule))[:1])]
        if rule in self._outline.closing:
            ending = f"ending, {len(things)} to go" if things else "end of level"
            return [ending, *(f"{ending}: {noun}" for noun in nouns[:1] or self._frames(rule)[:1])]
        if not nouns:
            length = self._open_gist(rule) or f"{listed(self._frames(rule)[:2])} length"
            return [length, f"{length} before ending"] if self._is_in_ending(rule) else [length]
        if gist := self._open_gist(rule):
            shapes = _ranked(self._firsts(rule, "shape"))
            return [gist, listed(shapes[:2], "or")] if len(nouns) == 1 and not self._frames(rule) else [gist]
        if not things:
            return nouns[:1]
        if len(numbers) == 1 and len(things[0].phrase) <= _LONGEST_RULE_NAME:
            return [things[0].phrase]
        if len(nouns) > 1 and before:
            relation = "beside" if self._entries(rule) == {ADJOINS} else "on top of"
            return [f"{relation} {before[0]}", f"{things[0].shape} or the like"]
        shapes = _ranked(self._firsts(rule, "shape"))
        return [f"{shapes[0]} or the like" if len(shapes) > 1 else shapes[0]]

    def _is_top(self, rule: str) -> bool:
        label, seen = rule, set()
        while label in self._grammar.rules and label not in seen:
            seen.add(label)
            label = self._grammar.productions[self._grammar.rules[label][0]].graph.labels[0]
        return label == Top().label

    def _bearers(self, rule: str) -> list[str]:
        """The kinds of piece that a rule hangs on, the commonest first."""
        return _ranked(
            (terminal.kind, production.weight)
            for production in self._grammar.productions
            for source, target, *_ in production.graph.edges
            if production.graph.labels[target] == rule
            and production.graph.labels[source] not in self._grammar.rules
            and isinstance(terminal := parse_terminal(production.graph.labels[source]), Piece)
        )

    def _is_opening(self, rule: str) -> bool:
        """Whether a rule makes the first stretch of a level, and only that."""
        return bool(self._frames(rule)) and NEXT not in self._entries(rule)

    def _origin(self, rule: str) -> str:
        """What comes just before a rule, or mostly does."""
        uses = self._before[rule]
        usual = _ranked(uses)[0]
        is_typical = sum(weight for noun, weight in uses if noun == usual) >= _MOSTLY * sum(
            weight for _, weight in uses
        )
        return usual if is_typical else f"{usual} or other"

    def _open_gist(self, rule: str) -> str:
        """What a rule with alternatives makes, unless its likeliest one can speak for them all."""
        nouns = self._nouns(rule)
        if rule in self._outline.closing or len(self._grammar.rules[rule]) == 1:
            return ""
        if self._frames(rule):
            if not nouns:
                return f"run of {plural(GAP)}" if GAP in self._frames(rule) and self._repeats(rule) else ""
            if self._repeats(rule):
                return f"run of {plural(nouns[0])}"
            if self._only_floats(rule):
                return f"{self._frames(rule)[0]} under {listed(nouns[:2], 'or')}"
            return listed([*nouns[:2], *[GAP] * (GAP in self._frames(rule))], "or")
        if nouns and REACHES in self._entries(rule):
            return f"floating {listed(nouns[:2], 'or')}"
        is_free_standing = not (self._before[rule] or self._is_top(rule))
        return listed(nouns[:2], "or") if len(nouns) > 1 and is_free_standing else ""

    def _entries(self, rule: str) -> set[str]:
        """The labels of the edges that a rule can hang on."""
        productions = (self._grammar.productions[number] for number in self._grammar.rules[rule])
        return {link.edge for each in productions for link in each.connections if link.direction == "in"}

    def _nouns_of(self, rule: str) -> list[str]:
        """What a rule's productions start with, the commonest first."""
        return _ranked(self._firsts(rule, "noun"))

    def _firsts(self, rule: str, aspect: str, depth: int = _DEEPEST_CHOICE) -> list[tuple[str, float]]:
        """The share of each first thing. Where another rule chooses it, that rule's things count."""
        found: list[tuple[str, float]] = []
        for number in self._grammar.rules[rule]:
            pieces = [part for part in self._scenes[number].parts if isinstance(part.laid.terminal, Piece)]
            choosers = (own for own in pieces[0].via if own in self._variable) if pieces and depth else ()
            chooser = next((own for own in choosers if all(own in part.via for part in pieces)), None)
            things = [(getattr(thing, aspect), 1.0) for thing in _things(self._passages[number])[:1]]
            for word, share in self._firsts(chooser, aspect, depth - 1) if chooser else things:
                found.append((word, share * self._grammar.probabilities[number]))
        return found

    def _only_floats(self, rule: str) -> bool:
        things = (thing for number in self._grammar.rules[rule] for thing in _things(self._passages[number]))
        return all(thing.place for thing in things)

    def _frames(self, rule: str) -> list[str]:
        return _ranked(
            (passage.frame, self._grammar.productions[number].weight)
            for number in self._grammar.rules[rule]
            for passage in self._passages[number]
            if passage.frame
        )

    def _repeats(self, rule: str) -> bool:
        return not self._grammar.recursive.isdisjoint(self._grammar.rules[rule])

    def _is_in_ending(self, rule: str) -> bool:
        endings = self._outline.closing - self._outline.onward
        return all(each.symbol in endings for each in self._grammar.productions if rule in each.graph.labels)

    def _weight(self, rule: str) -> float:
        return sum(self._grammar.productions[number].weight for number in self._grammar.rules[rule])


def _things(passages: Iterable[Passage]) -> list[Thing]:
    return [thing for passage in passages for thing in passage.things]


def _last_noun(scene: Scene, passages: Sequence[Passage]) -> str:
    """The last thing of a scene, unless bare frame follows it."""
    things = passages[-1].things
    return (
        things[-1].noun if things and isinstance(scene.parts[-1].laid.terminal, Piece) else passages[-1].frame
    )


def _ranked(weighted: Iterable[tuple[str, float]]) -> list[str]:
    totals: dict[str, float] = defaultdict(float)
    for word, weight in weighted:
        totals[word] += weight
    return sorted(totals, key=lambda word: -totals[word])


def _claim(candidates: Sequence[str], taken: set[str]) -> str:
    """The first name that is free, or else the last with a number."""
    numbered: Iterator[str] = (f"{candidates[-1]} #{number}" for number in count(2))
    name = next(name for name in chain(candidates, numbered) if name not in taken)
    taken.add(name)
    return name
