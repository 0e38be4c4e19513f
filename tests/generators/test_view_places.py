"""Maps and grammars of places in `view`, `rules`, `demo` and notebooks."""

import io
import json
import re
from pathlib import Path
from xml.etree import ElementTree

import pytest
from browser import with_bot
from PIL import Image
from small_places import GEM, GRASS, PINK, text_game, tiled_game

from generators import GrammarGenerator, draw_rules, explain, load_model, rederive, write_page
from generators.report.derivations import derive_batch
from generators.report.rulebook import open_rulebook
from levelgraph import InputError, Level, check, load_corpus

FIXTURES = Path(__file__).parents[1] / "fixtures"
COLOURS = """(canvas) => {
    const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    const pixels = [...new Set(new Uint32Array(data.buffer))];
    return pixels.map((pixel) => [0, 8, 16].map((at) => (pixel >> at) & 255));
}"""


def colours_on(page, canvas=".stage canvas"):
    return set(map(tuple, page.locator(canvas).evaluate(COLOURS)))


def colours_in(png):
    return {colour for _, colour in Image.open(io.BytesIO(png)).convert("RGB").getcolors(1 << 20)}


@pytest.fixture(scope="module")
def hills(tmp_path_factory):
    return tiled_game(tmp_path_factory.mktemp("places") / "hills", name="<i>hill")


@pytest.fixture(scope="module")
def generator(hills):
    return GrammarGenerator().fit(load_corpus(hills[0], game=hills[1]))


@pytest.fixture
def view(open_page, tmp_path):
    def write_and_open(source, width=1280, **options):
        write_page(source, tmp_path / "page.html", **options)
        return with_bot(open_page(tmp_path / "page.html", width))

    return write_and_open


def test_a_map_shows_its_art_and_its_layer_of_data_only_on_request(view, hills, tmp_path):
    page = view(hills[0], game=hills[1], width=360)
    assert colours_on(page) & {GRASS, GEM, PINK} == {GRASS, GEM}
    assert page.inner_text(".viewer h2") == "<i>hill0"
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    assert page.locator(".toggles input:checked").count() == 1
    pictures = {page.locator(".stage canvas").evaluate("canvas => canvas.toDataURL()")}
    for name in ("Helper layers", "way", "Level graph", "reach", "Roles"):
        page.locator(".toggles label:visible").get_by_text(name).click()
        pictures.add(page.locator(".stage canvas").evaluate("canvas => canvas.toDataURL()"))
        assert name != "Helper layers" or PINK in colours_on(page)
    assert len(pictures) == 6
    assert str(hills[0].parent) not in (tmp_path / "page.html").read_text("utf-8")


def test_flat_tiles_stay_if_nothing_else_draws_the_ground(view, tmp_path):
    maps, game = tiled_game(tmp_path / "flat", 1, with_art=False)
    assert PINK in colours_on(view(maps, game=game))


def test_a_tileset_takes_the_place_of_the_maps_art(view, hills, tmp_path):
    Image.new("RGB", (8, 8), (1, 2, 3)).save(tmp_path / "ground.png")
    assert colours_on(view(hills[0], game=hills[1], tileset=tmp_path)) & {GRASS, (1, 2, 3)} == {(1, 2, 3)}


def test_a_taken_item_leaves_the_picture(view, hills):
    page = view(hills[0], game=hills[1])
    page.click(".viewer .start")
    frames = "new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))"
    page.evaluate(frames)
    assert GEM in colours_on(page, ".play-canvas")
    page.evaluate("bot.follow(session, [[1, 9], [2, 9], [1, 9], [0, 9]]); bot.hold(session, [], 30)")
    page.evaluate(frames)
    assert colours_on(page, ".play-canvas") & {GRASS, GEM, PINK} == {GRASS}
    assert "Items 1/1" in page.inner_text(".play-status")


def test_verdicts_say_where_the_player_sticks_or_what_is_wrong(view, tmp_path):
    page = view([Level(["..G", "###"]), Level(["S.#G", "####"])], game=text_game(tmp_path))
    assert "no start" in page.inner_text(".problem")
    assert page.locator(".viewer .start").is_disabled()
    assert page.locator("figure .stuck").last.inner_text().startswith("stuck at 1, 0")


def test_a_blind_test_of_places_is_played(open_page, generator, hills, tmp_path):
    write_page(generator, tmp_path / "page.html", blind=hills[0], game=hills[1], count=2, seed=1)
    page = open_page(tmp_path / "page.html")
    page.locator(".trial .start").first.click()
    page.get_by_text("Items 0/").wait_for()


def test_rules_are_folded_by_use_and_found_by_their_cards(view, generator):
    page, book = view(generator, count=1, seed=1), open_rulebook(generator)
    assert "% with <i>hill" in page.inner_text(".nearest")
    page.get_by_role("link", name="Grammar").click()
    titles = page.locator(".rule h3").evaluate_all("all => all.map((h) => h.firstChild.textContent.trim())")
    assert sorted(titles) == sorted(book.rules)
    assert titles[0] == generator.grammar.start
    assert list(map(book.uses, titles[1:])) == sorted(map(book.uses, titles[1:]), reverse=True)
    assert page.locator(".rule[open]").count() == 1
    page.get_by_label("Find a rule").fill("goal")
    productions = generator.grammar.productions
    wanted = sum("goal" in " ".join(each.graph.labels) for each in productions)
    assert 0 < page.locator(".cards > div:not([hidden])").count() == wanted < len(productions)


def test_the_command_lists_and_draws_the_graph_grammar(run, generator, tmp_path):
    generator.save(file := tmp_path / "grammar.json")
    entries, grammar = json.loads(run("rules", file, "--json").stdout), generator.grammar
    assert len(entries) == len(grammar.productions)
    assert entries[0].keys() == {
        *("rule", "name", "probability", "weight", "nodes", "edges", "connections", "kind", "details")
    }
    assert all(bool(entry["connections"]) == (entry["rule"] != "level") for entry in entries)
    assert run("rules", file).stdout.startswith("{level}: start rule")
    for extension in (".svg", ".png", ".txt"):
        assert run("rules", file, "-o", tmp_path / f"rules{extension}").exit_code == 0
    assert colours_in((tmp_path / "rules.png").read_bytes()) & {GRASS, PINK} == {GRASS}
    svg = (tmp_path / "rules.svg").read_text("utf-8")
    labels = [label for each in grammar.productions for label in each.graph.labels]
    assert svg.count("<image") == sum(label not in grammar.rules for label in labels)
    words = "".join("".join(ElementTree.fromstring(svg).itertext()).split())
    assert all(label.replace(" ", "") in words for label in (*labels, *grammar.edge_labels))


def test_the_painters_frames_and_props_are_listed_under_its_name(run, generator, tmp_path):
    generator.save(file := tmp_path / "grammar.json")
    entries = json.loads(run("rules", file, "--rule", "painter", "--json").stdout)
    assert {entry["kind"] for entry in entries} == {"frame", "prop"}
    assert run("rules", file, "--rule", "map").stdout.startswith("{map}: start rule, 3 productions")
    draw_rules(file, tmp_path / "rules.png", ["painter"])
    assert colours_in((tmp_path / "rules.png").read_bytes()) & {GEM, PINK} == {GEM}
    with pytest.raises(InputError, match="painter"):
        open_rulebook(file, ["level", "prop"])


def test_a_file_with_only_a_painter_shows_and_counts_its_crops(run, view, tmp_path):
    file, level = FIXTURES / "grammar-of-places.json", FIXTURES / "place.txt"
    entries = json.loads(run("rules", file, "--json").stdout)
    assert {entry["kind"] for entry in entries} == {"frame", "leg", "region", "prop"}
    assert view(file, count=1, seed=1).locator(".derivation").count() == 0
    explanation = explain(file, level)
    explanation.save(tmp_path / "derivation.json", tmp_path / "derivation.svg")
    assert json.loads((tmp_path / "derivation.json").read_text())["version"] == 1
    assert explanation.bits > 0


def test_the_page_steps_from_the_start_symbol_to_the_painted_map(view, generator):
    page, ([level], [derivation]) = view(generator, count=1, seed=1), derive_batch(generator, 1, 1)
    steps, canvas = level.plan.graph["derivation"], page.locator(".stage canvas")
    rules = [generator.grammar.productions[number].symbol for number in steps]
    assert page.locator(".steps b").all_inner_texts() == rules
    areas = [cells for _, cells in sorted(level.plan.nodes(data="cells"))]
    assert sorted(part["cells"] for part in derivation["parts"]) == sorted(areas)
    page.get_by_text("The start symbol").click()
    pictures = set()
    for _ in range(len(steps) + 1):
        assert GRASS not in colours_on(page)
        pictures.add(canvas.evaluate("canvas => canvas.toDataURL()"))
        page.get_by_label("Next step").click()
    assert len(pictures) == len(steps) + 1
    assert GRASS in colours_on(page)
    page.get_by_text("Replay").click()
    page.wait_for_selector(".derivation .cards image")
    page.get_by_text("Pause").click()


def test_parse_explains_a_map_by_its_areas(generator, hills, tmp_path):
    level = load_corpus(hills[0], game=hills[1]).levels[0]
    explanation = explain(generator, level)
    figures, steps = explanation.summary(), generator.induction.derivations[0].steps
    assert (figures["explained"], figures["literals"], figures["corrections"]) == (1, 0, 0)
    assert figures["productions"] == len(steps)
    explanation.save(file := tmp_path / "derivation.json", tmp_path / "derivation.svg")
    assert rederive(generator, file) == level
    stored = json.loads(file.read_text())
    assert (stored["version"], len(stored["graph"]["fragments"][0])) == (2, len(steps))
    words = " ".join(ElementTree.parse(tmp_path / "derivation.svg").getroot().itertext())
    assert all(generator.grammar.productions[step.production].symbol in words for step in steps)
    assert Image.open(io.BytesIO(explanation.draw().png())).width >= 16 * level.width


def test_strange_areas_are_literals_and_a_map_without_any_still_comes_back(tmp_path):
    game = text_game(tmp_path)
    known, strange, shut = (
        load_corpus(Level(rows), game=game).levels[0]
        for rows in (
            ["........", "........", "S......G", "###..###"],
            ["........", ".......G", "S..#..##", "##.#..##"],
            ["########"] * 4,
        )
    )
    generator = GrammarGenerator().fit(load_corpus(known, game=game))
    assert explain(generator, strange).summary()["literals"] > 0
    assert explain(generator, strange).explained < explain(generator, known).explained == 1
    assert generator.score([strange]) < generator.score([known]) < 0
    for level in (strange, shut):
        explain(generator, level).save(tmp_path / "derivation.json", tmp_path / "derivation.png")
        assert rederive(generator, tmp_path / "derivation.json") == level


def test_a_picture_says_what_it_leaves_out(generator, tmp_path, monkeypatch):
    most = len(generator.grammar.rules)
    monkeypatch.setattr("generators.report.posters._PLACE_CARDS", most)
    draw_rules(generator, tmp_path / "rules.svg")
    svg = (tmp_path / "rules.svg").read_text("utf-8")
    assert f"Of {len(generator.grammar.productions)} productions, {most} are drawn" in svg


def test_demo_shows_the_written_maps_with_their_nearest_inputs(run, open_page, hills, tmp_path):
    printed = json.loads(
        run("demo", hills[0], "--game", hills[1], "-o", tmp_path, "--seed", 1, "--json").stdout
    )
    made = load_corpus(*sorted((tmp_path / "levels").glob("*.tmx")), game=hills[1])
    assert len(made) == printed["levels"] == len(printed["nearest"])
    assert all(check(level, made.game).completable for level in made)
    page = with_bot(open_page(tmp_path / "report.html"))
    shown = page.locator("figure .nearest").all_inner_texts()
    assert [words.split()[-1] for words in shown] == [each["input"] for each in printed["nearest"]]
    assert page.locator("figure .original").count() == 3


@pytest.mark.parametrize("kind", ["strips", "places"])
def test_a_demo_without_levels_still_writes_its_page_and_its_advice_works(
    run, open_page, hills, tmp_path, kind
):
    (tmp_path / "walls.txt").write_text("---X-----X--X-------X----X------X---\n" * 8 + "X" * 36)
    maps, game = (tmp_path / "walls.txt", "mario") if kind == "strips" else hills
    words = "demo", maps, "--game", game, "-o", tmp_path / "out", "--seed", 1
    result = run(*words, *["--size", "4x4"] * (kind == "places"))
    assert result.exit_code == 1
    assert load_model(tmp_path / "out" / "grammar.json").grammar.rules
    advice = re.search(r"To get levels, (?:leave out --size|pass ([^.]*))", result.stderr)
    assert advice[0] in open_page(tmp_path / "out" / "report.html").inner_text(".failure")
    assert run(*words, *(advice[1] or "").split()).exit_code == 0
    assert list((tmp_path / "out" / "levels").iterdir())


def test_notebooks_show_places_in_their_art(generator, hills):
    corpus = load_corpus(hills[0], game=hills[1])
    assert GEM in colours_in(corpus.levels[0]._repr_png_())
    assert corpus._repr_html_().count("<img") == 3
    assert "route on by" in " ".join(ElementTree.fromstring(generator._repr_svg_()).itertext())
