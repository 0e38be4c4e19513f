import itertools
import json
import re
from xml.etree import ElementTree

import networkx as nx
import pytest
from PIL import Image

from generators import GraphGenerator, draw_rules
from generators.report.cards import Dealer
from generators.report.diagrams import diagram_of
from generators.report.rulebook import open_rulebook
from grammar import write_grammar
from grammar.graph import Edge, Graph
from grammar.model import Connection, Grammar, Production

MARKUP = '<b>&lt;"\\N'


@pytest.fixture(scope="module")
def generator(grammar_of):
    return grammar_of("meadows")


@pytest.fixture(scope="module")
def meadows(generator, tmp_path_factory):
    path = tmp_path_factory.mktemp("rules") / "meadows.json"
    generator.save(path)
    return path


def plain_grammar(rule="chain", bead="bead", edge="tied", name="one more"):
    edges = (Edge(0, 1, edge), Edge(0, 1, "near", False), Edge(0, 0, "loop", True, (2, 3)))
    links = (Connection(None, edge, "in", 0), Connection(bead, "near", "undirected", 0))
    last = Production(rule, Graph((bead,), ()), links, 1)
    return Grammar(rule, (last, Production(rule, Graph((bead, rule), edges), links, 3, name)))


@pytest.fixture
def plain(tmp_path):
    write_grammar(plain_grammar(), tmp_path / "plain.json")
    return tmp_path / "plain.json"


def texts(svg):
    return [node.text for node in ElementTree.fromstring(svg).iter() if node.tag.endswith("text")]


def test_the_listing_gives_the_likeliest_production_first(run, plain):
    assert run("rules", plain).stdout.splitlines()[:6] == [
        "{chain}: start rule, 2 productions, used 4 times",
        "     75%  one more",
        "            0: bead  |  1: {chain}",
        "            0 -tied-> 1,  0 -near- 1,  0 -loop(2,3)-> 0,  * -tied-> 0,  *(bead) -near- 0",
        "     25%  0: bead",
        "            * -tied-> 0,  *(bead) -near- 0",
    ]


def test_json_has_every_production_with_its_probability(run, meadows, generator):
    entries = json.loads(run("rules", meadows, "--json").stdout)
    assert len(entries) == len(generator.grammar.productions)
    for _, rule in itertools.groupby(entries, lambda entry: entry["rule"]):
        assert sum(entry["probability"] for entry in rule) == pytest.approx(1)


def test_rules_can_be_chosen(run, meadows):
    entries = json.loads(run("rules", meadows, "--json", "--rule", "floor length", "--rule", "level").stdout)
    assert list(dict.fromkeys(entry["rule"] for entry in entries)) == ["floor length", "level"]


def test_a_picture_holds_every_name_and_the_tiles_it_refers_to(generator, tmp_path):
    draw_rules(generator, tmp_path / "rules.svg")
    svg = (tmp_path / "rules.svg").read_text("utf-8")
    words = "".join(texts(svg)).replace(" ", "")
    assert all(each.name.replace(" ", "") in words for each in generator.grammar.productions)
    used = set(re.findall(r'href="#([^"]+)"', svg))
    assert used
    assert used <= set(re.findall(r'<symbol id="([^"]+)"', svg))


def test_a_file_draws_as_its_generator_does(run, generator, meadows, tmp_path):
    draw_rules(generator, tmp_path / "a.png", ["level"])
    assert run("rules", meadows, "--rule", "level", "-o", tmp_path / "b.png").exit_code == 0
    assert (tmp_path / "a.png").read_bytes() == (tmp_path / "b.png").read_bytes()
    ground = (0xB0, 0x85, 0x60)
    assert ground in {colour for _, colour in Image.open(tmp_path / "a.png").getcolors(1 << 20)}


def test_only_filled_in_tiles_are_pale(generator):
    grammar, book = generator.grammar, open_rulebook(generator)
    dealer, seen = Dealer(book), set()
    for rule in grammar.rules.keys() & {"level", "floor length", "floor under blocks or coins"}:
        for number, card in zip(book.rules[rule], dealer.cards(rule), strict=True):
            fills = any(
                not label.startswith("onward")
                for label in grammar.nonterminals_of(grammar.productions[number])
            )
            assert bool(card.tiles[1].pale) == fills
            seen.add(fills)
    assert seen == {True, False}


def test_next_runs_to_the_right_and_what_is_held_goes_above():
    graph = Graph(("A", "B", "C"), (Edge(0, 1, "supports"), Edge(0, 2, "next")))
    areas = dict(diagram_of(Production("S", graph, (), 1), {"A", "B", "C"}, "next").rules)
    (x, y, width, height), above, after = areas["A"], areas["B"], areas["C"]
    assert above[1] + height < y == after[1]
    assert x + width < after[0]


@pytest.mark.parametrize("extension", [".svg", ".png", ".html", ".txt"])
def test_a_grammar_of_plain_graphs_needs_no_tiles(run, plain, extension):
    output = plain.with_suffix(extension)
    assert run("rules", plain, "-o", output).exit_code == 0
    if extension == ".png":
        assert len(Image.open(output).getcolors(1 << 20)) > 10
    else:
        assert all(word in output.read_text("utf-8") for word in ("75%", "one more", "tied", "loop(2,3)"))


def test_markup_stays_text(tmp_path):
    labels = {key: f"{key}{MARKUP}" for key in ("rule", "bead", "edge", "name")}
    draw_rules(plain_grammar(**labels), tmp_path / "rules.svg")
    draw_rules(plain_grammar(**labels), tmp_path / "rules.html")
    assert set(labels.values()) <= set(texts((tmp_path / "rules.svg").read_text("utf-8")))
    page = (tmp_path / "rules.html").read_text("utf-8")
    assert "<b>" not in page
    assert "name&lt;b&gt;&amp;lt;" in page


def test_control_characters_reach_neither_terminal_nor_picture(tmp_path):
    grammar = plain_grammar(bead="a\x1b[2J\nb")
    draw_rules(grammar, tmp_path / "rules.svg")
    shown = "a\N{REPLACEMENT CHARACTER}[2J b"
    assert shown in texts((tmp_path / "rules.svg").read_text("utf-8"))
    assert shown in open_rulebook(grammar).listing()


@pytest.mark.parametrize(
    ("words", "message"),
    [(["--rule", "chian", "-o", "x.svg"], "Did you mean 'chain'?"), (["-o", "x.pdf"], "one of: .svg, .png")],
)
def test_bad_requests_write_nothing(run, plain, monkeypatch, words, message):
    monkeypatch.chdir(plain.parent)
    result = run("rules", plain, *words)
    assert (result.exit_code, list(plain.parent.iterdir())) == (2, [plain])
    assert message in result.stderr


def test_the_grammar_is_never_overwritten(run, plain):
    path = plain.rename(plain.with_suffix(".txt"))
    assert "would overwrite the input" in run("rules", path, "-o", path).stderr
    assert json.loads(path.read_text())["start"] == "chain"


def test_a_generator_of_graphs_is_drawn_as_its_file_is(tmp_path):
    generator = GraphGenerator().fit(nx.path_graph(9))
    generator.save(tmp_path / "grammar.json")
    draw_rules(generator, tmp_path / "a.svg")
    draw_rules(tmp_path / "grammar.json", tmp_path / "b.svg")
    assert (tmp_path / "a.svg").read_bytes() == (tmp_path / "b.svg").read_bytes()
