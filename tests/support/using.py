"""One small file for each parser, and what a user would go on to do with it."""

import json
import shutil
from functools import partial
from pathlib import Path

import generators
import levelgraph
from generators.base.requirements import Requirements
from generators.experiments.plan import plan
from generators.experiments.store import Store
from generators.experiments.study import read_study
from generators.from_graphs.mission import load_mission
from generators.from_graphs.solving import first_fault
from grammar import mine
from grammar.graph import from_networkx

FIXTURES = Path(__file__).parents[1] / "fixtures"

_TMX = """<?xml version="1.0" encoding="UTF-8"?>
<map version="1.10" orientation="orthogonal" width="3" height="2" tilewidth="8" tileheight="8">
 <tileset firstgid="1" name="set" tilecount="3" columns="3"><image source="set.png"/>
  <tile id="0" type="rock"><properties><property name="solid" type="bool" value="true"/></properties></tile>
 </tileset>
 <layer name="Ground" width="3" height="2"><data encoding="csv">0,2,0,1,1,1</data></layer>
 <objectgroup name="Things"><object id="1" type="Slime" x="0" y="0" width="8" height="8"/></objectgroup>
</map>"""
_GRID = {"__cWid": 3, "__cHei": 2, "__gridSize": 8, "seed": 1, "optionalRules": []}
_GRID |= {"__pxTotalOffsetX": 0, "__pxTotalOffsetY": 0}
_MOB = {"__identifier": "Mob", "defUid": 7, "px": [4, 8], "__grid": [0, 0], "__pivot": [0.5, 1]}
_MOB |= {"width": 8, "height": 8, "fieldInstances": []}
_LAYERS = [
    _GRID | {"__identifier": "Cast", "__type": "Entities", "layerDefUid": 1, "entityInstances": [_MOB]},
    _GRID | {"__identifier": "Rock", "__type": "IntGrid", "layerDefUid": 2, "intGridCsv": [0, 0, 0, 1, 1, 1]},
]
_LDTK = {
    "defs": {
        "layers": [{"uid": 1}, {"uid": 2, "intGridValues": [{"value": 1, "identifier": "wall"}]}],
        "entities": [{"uid": 7, "width": 8, "height": 8}],
        "tilesets": [{"uid": 3, "relPath": "set.png"}],
    },
    "levels": [{"identifier": "Cave", "layerInstances": _LAYERS, "fieldInstances": []}],
}
_SUBDUE = [
    {"vertex": {"id": "1", "attributes": {"label": "a"}}},
    {"vertex": {"id": "2", "attributes": {"label": "b"}}},
    {"edge": {"id": "1", "source": "1", "target": "2", "directed": "true", "attributes": {"label": "on"}}},
]


def lay_out(folder):
    """Copy the fixtures, and add the kinds that are not the project's own."""
    shutil.copytree(FIXTURES, folder, dirs_exist_ok=True)
    texts = {"map.tmx": _TMX, "map.ldtk": json.dumps(_LDTK), "map.csv": "-1,2,-1\n0,0,0\n"}
    texts |= {"subdue.json": json.dumps(_SUBDUE), "clauses": "pipe>=1, 0.1<leniency<0.9, enemy=0"}
    for name, text in texts.items():
        (folder / name).write_text(text)
    draft = levelgraph.draft_game(folder / "map.tmx")
    draft.save(folder / "game-of-maps.toml")
    levelgraph.write_level(draft.levels[0], folder / "map.tmj", draft.game)
    for extension in ("g", "dot", "graphml"):
        levelgraph.write_graph(levelgraph.read_graph(folder / "graph.json"), folder / f"graph.{extension}")


def _level(path, out):
    level = levelgraph.read_level(path, "mario")
    levelgraph.check(level, "mario")
    levelgraph.measure([level], "mario")
    levelgraph.write_graph(levelgraph.level_graph(level, "mario"), out / "graph.json")


def _game_of_places(path, out):
    levelgraph.check(levelgraph.read_level(path.with_name("place.txt"), path), path)


def _game(path, out):
    game, level = levelgraph.load_game(path), levelgraph.read_level(path.with_name("level.txt"))
    levelgraph.draw_level(level, out / "level.svg", game)
    levelgraph.check(level, game)
    levelgraph.level_graph(level, game)
    generators.NgramGenerator(2).fit(levelgraph.load_corpus(level, game=game)).save(out / "model.json")


def _game_of_maps(path, out):
    corpus = levelgraph.load_corpus(path.with_name("map.tmx"), game=path)
    levelgraph.write_levels(corpus.levels, out, corpus.game)


def _model(path, out, length):
    model = generators.load_model(path)
    made = model.sample(length=length, seed=1, checked=False)
    model.save(out / "model")
    if isinstance(model, generators.GraphGenerator):
        generators.write_graphs(made, out, pictures="svg", mission=model.mission)
    else:
        levelgraph.write_levels(made, out, model.game)
        levelgraph.draw_level(made[0], out / "level.svg", model.game)


def _derivation(path, out, grammar):
    derived = generators.rederive(path.with_name(grammar), path)
    if isinstance(derived, levelgraph.Level):
        levelgraph.write_level(derived, out / "level.txt")
    else:
        levelgraph.write_graph(derived, out / "graph.json")


def _archive(path, out):
    found = generators.Elites.load(path)
    found.summary()
    generators.write_page(found, out / "page.html")


def _experiment(path, out):
    plan(read_study(path), (), None)


def read_run(path, out=None):
    store = Store(path.parent)
    store._path = lambda *_: path
    return store.load(None, 0)


def _mission(path, out):
    graph, mission = levelgraph.read_graph(path.with_name("graph.json")), load_mission(path)
    if not mission.lacking(from_networkx(graph)):
        first_fault(from_networkx(graph), mission)
    generators.draw_labelled_graph(graph, out / "graph.svg", mission)


def _graph(path, out):
    graph = levelgraph.read_graph(path)
    mine(graph)
    for extension in ("json", "g", "dot", "graphml"):
        levelgraph.write_graph(graph, out / f"graph.{extension}")


def _level_graph(path, out):
    graph = levelgraph.read_graph(path)
    levelgraph.write_level(levelgraph.graph_to_level(graph), out / "level.txt")
    levelgraph.draw_graph(graph, out / "graph.svg")


def _map(path, out):
    draft = levelgraph.draft_game(path)
    draft.save(out / "game.toml")
    levelgraph.write_levels(draft.levels, out, out / "game.toml")


def _clauses(path, out):
    wanted = Requirements(path.read_bytes().decode(errors="surrogateescape"), levelgraph.load_game("mario"))
    wanted.shortfall(levelgraph.read_level(path.with_name("level.txt")))


USES = {
    "level.txt": _level,
    "game.toml": _game,
    "game-of-maps.toml": _game_of_maps,
    "grammar-of-levels.json": partial(_model, length=64),
    "grammar-of-graphs.json": partial(_model, length=9),
    **dict.fromkeys(("grammar-of-priors.json", "ngram.json"), partial(_model, length=20)),
    **dict.fromkeys(("lstm.model", "lstm-of-characters.model", "vae.model"), partial(_model, length=16)),
    "derivation.json": partial(_derivation, grammar="grammar-of-levels.json"),
    "derivation-of-graph.json": partial(_derivation, grammar="grammar-of-graphs.json"),
    **dict.fromkeys(("game-of-places.toml", "game-with-pairing.toml"), _game_of_places),
    "grammar-of-places.json": partial(_model, length=16),
    "derivation-of-place.json": partial(_derivation, grammar="grammar-of-places.json"),
    "grammar-of-plans.json": partial(_model, length=16),
    "derivation-of-plan.json": partial(_derivation, grammar="grammar-of-plans.json"),
    "archive.json": _archive,
    "experiment.toml": _experiment,
    "run.json": read_run,
    "mission.toml": _mission,
    "level-graph.json": _level_graph,
    **dict.fromkeys(("graph.json", "graph.g", "graph.dot", "graph.graphml", "subdue.json"), _graph),
    **dict.fromkeys(("map.tmx", "map.tmj", "map.ldtk", "map.csv"), _map),
    "clauses": _clauses,
}
