"""Names for a learned grammar's non-terminals that say what they derive."""

from collections import Counter, defaultdict
from collections.abc import Callable

from generators.from_places.plans.model import LOOP, Way, parts_of_label
from grammar.model import Grammar, Production

START = "level"


def named(grammar: Grammar) -> Grammar:
    """A rule is called after its way in and its keys. Namesakes also say to or from where, or else count."""
    balances, firsts = _balances(grammar), _firsts(grammar)
    names = {
        rule: _way_in(grammar, rule, firsts[rule]) + _keys(balances.get(rule, 0)) for rule in grammar.rules
    }
    names[grammar.start] = START
    for details in (
        {rule: _shape(firsts[rule], "to") for rule in names},
        {rule: _contents(firsts[rule]) for rule in names},
        {rule: _shape(parents, "from") for rule, parents in _parents(grammar).items()},
    ):
        names = _told_apart(names, details)
    seen = Counter[str]()
    for rule, name in names.items():
        seen[name] += 1
        names[rule] += f" ({seen[name]})" * (seen[name] > 1)
    return grammar.renamed(names)


def _way_in(grammar: Grammar, rule: str, firsts: set[str]) -> str:
    links = {link for number in grammar.rules[rule] for link in grammar.productions[number].connections}
    ways = {Way.parse(link.edge) for link in links if link.direction == "in"}
    if len(ways) != 1:
        edges = (edge for number in grammar.rules[rule] for edge in grammar.productions[number].graph.edges)
        onward = {_words(Way.parse(edge.label)) for edge in edges if edge.source == 0}
        return f"motif{_shape(firsts, 'of')}" + (f" and {min(onward)}" if len(onward) == 1 else "")
    (way,) = ways
    words = _words(way)
    if any(link.direction == "out" for link in links):
        return f"areas reached by {words}"
    return f"{'loop' if firsts == {LOOP} else 'route on' if way.is_route else 'branch'} by {words}"


def _words(way: Way) -> str:
    return _a(" ".join(("locked",) * way.is_locked + ("far",) * way.is_far + (way.move, *way.heading)))


def _keys(balance: int) -> str:
    count = "a key" if abs(balance) == 1 else f"{abs(balance)} keys"
    return f", {'giving' if balance > 0 else 'needing'} {count}" * bool(balance)


def _shape(labels: set[str], word: str) -> str:
    kind = _shared(labels, lambda label: {parts_of_label(label)[0]})
    size = _shared(labels, lambda label: {parts_of_label(label)[1]})
    return f" {word} {_a(' '.join((*size, *kind)).strip())}" if kind else ""


def _contents(labels: set[str]) -> str:
    holds = _shared(labels, lambda label: set(parts_of_label(label)[2]))
    return f" with {' and '.join(map(_a, holds))}" * bool(holds)


def _shared(labels: set[str], words_of: Callable[[str], set[str]]) -> list[str]:
    return sorted(set.intersection(*map(words_of, labels))) if labels else []


def _a(words: str) -> str:
    return f"a{'n' * words.startswith(tuple('aeiou'))} {words}"


def _told_apart(names: dict[str, str], details: dict[str, str]) -> dict[str, str]:
    """A detail is added only where it tells namesakes apart."""
    alike = defaultdict(set)
    for rule, name in names.items():
        alike[name].add(details[rule])
    found = {}
    for rule, name in names.items():
        way, comma, keys = name.partition(",")
        found[rule] = way + details[rule] * (len(alike[name]) > 1) + comma + keys
    return found


def _firsts(grammar: Grammar) -> dict[str, set[str]]:
    """The terminals that each rule can begin with."""
    heads = {
        rule: {grammar.productions[number].graph.labels[0] for number in numbers}
        for rule, numbers in grammar.rules.items()
    }

    def firsts(label: str) -> set[str]:
        return set().union(*map(firsts, heads[label])) if label in heads else {label}

    return {rule: firsts(rule) for rule in heads}


def _parents(grammar: Grammar) -> dict[str, set[str]]:
    """The terminals that each rule hangs on in a right side."""
    found: dict[str, set[str]] = {rule: set() for rule in grammar.rules}
    for labels, edges in (production.graph for production in grammar.productions):
        for source, target in ((labels[edge.source], labels[edge.target]) for edge in edges):
            if target in found and source not in found:
                found[target].add(source)
    return found


def _balances(grammar: Grammar) -> dict[str, int]:
    """Each rule's keys less its locks. The contexts make that the same for all that a branch derives."""
    found: dict[str, int] = {}

    def balance(production: Production) -> int:
        labels, edges = production.graph
        keys = sum(found.get(label, parts_of_label(label)[2].count("key")) for label in labels)
        return keys - sum(Way.parse(edge.label).is_locked for edge in edges)

    while ready := {
        production.symbol: balance(production)
        for production in grammar.productions
        if production.symbol not in found and found.keys() >= set(grammar.nonterminals_of(production))
    }:
        found |= ready
    return found
