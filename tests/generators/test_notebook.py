import copy
import io
import pickle
from xml.etree import ElementTree

import networkx as nx
from PIL import Image

from generators import GrammarGenerator, GraphGenerator
from levelgraph import Level, level_graph, load_corpus, prior_graph

LEVEL = Level(["--------", "-o--<>--", "--E-[]--", "XXXXXX-X"], source="<b>.txt")


def words_in(thing):
    return " ".join(ElementTree.fromstring(thing._repr_svg_()).itertext())


def test_a_level_is_a_picture_if_its_game_can_be_told():
    level = load_corpus("meadows").levels[0]
    assert Image.open(io.BytesIO(level._repr_png_())).size == (16 * level.width, 16 * level.height)
    assert Level(["§¶"])._repr_png_() is None
    assert "&lt;b&gt;<br><img" in load_corpus(LEVEL, game="mario")._repr_html_()


def test_graphs_are_pictures_and_stay_plain():
    graph = level_graph(LEVEL, "mario")
    assert "Level graph of <b>" in words_in(graph)
    assert "Prior graph for n = 2" in words_in(prior_graph(load_corpus(LEVEL, game="mario"), 2))
    assert type(graph) is nx.DiGraph
    for twin in (graph.copy(), copy.deepcopy(graph), pickle.loads(pickle.dumps(graph))):
        assert nx.utils.graphs_equal(graph, twin)


def test_grammars_and_their_graphs_are_pictures():
    assert GrammarGenerator()._repr_svg_() is None
    assert "start rule" in words_in(GrammarGenerator().fit(load_corpus(LEVEL, game="mario")))
    chain = nx.path_graph(4)
    nx.set_node_attributes(chain, "<bead>", "label")
    nx.set_edge_attributes(chain, "tie", "label")
    generator = GraphGenerator().fit([chain, chain])
    assert "<bead>" in words_in(generator)
    assert "<bead>" in words_in(generator.sample(seed=1)[0])
