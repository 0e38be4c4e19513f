"""Step 2: the gallery, and the weights that steer it."""

from collections.abc import Iterable
from dataclasses import replace

from generators.from_places.generator import PlaceGenerator
from generators.from_places.model import Prop
from generators.report.pages import data_url
from generators.report.painter_rulebook import PainterRulebook
from generators.report.place_pictures import pictures_of
from generators.report.wording import one_line, percent
from generators.workbench.desk import Desk, Done
from generators.workbench.learner import key_of
from generators.workbench.steps.editing import cell_in, design_in, unlocked
from generators.workbench.work import Card, Weight, Work
from generators.workbench.work_file import parse_settings
from levelgraph.base.documents import Field
from levelgraph.drawing.tiles import png_bytes
from levelgraph.model.level import Level
from levelgraph.play.places.of_levels import place_of_level


def generate(desk: Desk, work: Work, asked: Field) -> Done:
    settings = parse_settings(asked.get("settings"))
    work, size = replace(work, settings=settings), None
    with desk.generator(work) as generator:
        if settings.width or settings.height:
            usual = (generator.usual_length, generator.breadth)[:: -1 if generator.game.vertical else 1]
            size = settings.width or usual[0], settings.height or usual[1]
        require = settings.require.strip(" ,") or ()
        batch = generator.sample(settings.count, size=size, seed=desk.rng, require=require)
        return _dealt(desk, work, generator, batch)


def vary(desk: Desk, work: Work, asked: Field) -> Done:
    """Variations of a design. With locks, they keep those boxes and nothing else."""
    step, count = design_in(work, asked).now, work.settings.count
    level = desk.level(work, step.map)
    with desk.generator(work) as generator:
        if not step.locks:
            amount = asked.get("amount").number(0, 1)
            return _dealt(desk, work, generator, generator.remix(level, amount, count, seed=desk.rng))
        levels = [generator.reroll(level, unlocked(level, step), seed=desk.rng) for _ in range(count)]
        return _dealt(desk, work, generator, levels)


def explain(desk: Desk, work: Work, asked: Field) -> Done:
    """The production that best explains a cell of a design."""
    level = desk.level(work, design_in(work, asked).now.map)
    with desk.generator(work) as generator:
        number, grammar = generator.part_at(level, cell_in(level, asked.get("cell"))), generator.painter
    if number is None:
        return Done(work)
    part, game = grammar.productions[number], generator.game
    details = PainterRulebook(grammar, game, {}).details(number)
    answer = {
        "key": key_of(part, grammar),
        "words": one_line(part.name if isinstance(part, Prop) else details),
        "rule": one_line(f"A prop of {details}" if isinstance(part, Prop) else f"A region: {part.symbol}"),
        "chance": f"{percent(grammar.probabilities[number])} of its rule's choices",
        "picture": data_url("image/png", png_bytes(pictures_of(grammar, game, [number])[number])),
    }
    return Done(work, answer)


def weigh(desk: Desk, work: Work, asked: Field) -> Done:
    key, factor = asked.get("key").of(str), asked.get("factor").number(0, 1000)
    weights = {**work.weights, key: Weight(factor, asked.get("words").of(str))}
    return Done(replace(work, weights={key: each for key, each in weights.items() if each.factor != 1}))


def _dealt(desk: Desk, work: Work, generator: PlaceGenerator, levels: Iterable[Level]) -> Done:
    cards = []
    for number, level in enumerate(levels, work.made + 1):
        nearest, share = generator.inputs.nearest(place_of_level(level, generator.game).terrain)
        cards.append(Card(f"map-{number}", desk.put(level), nearest, round(float(share), 3)))
    return Done(replace(work, gallery=tuple(cards), made=work.made + len(cards)))
