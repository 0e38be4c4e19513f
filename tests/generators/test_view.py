"""The offline page, driven in Chromium."""

import csv
import json
import re
from dataclasses import replace

import pytest
from PIL import Image

from generators import GrammarGenerator, NgramGenerator, search_elites, write_page
from generators.from_grammar.terminals import parse_terminal
from generators.report.derivations import derive_batch
from grammar.storage import grammar_json
from levelgraph import (
    InputError,
    Level,
    analyse_priors,
    level_graph,
    load_corpus,
    load_game,
    write_graph,
    write_level,
)
from levelgraph.base import limits

MARKUP = "=<!--<script>\"'&lt;<img src=x onerror=alert(1)>"
# A shelf with a coin that no jump gets to, and a pit that none gets out of.
TRAP = Level(["-" * 12, "--------o---", "-------XXX--", *["-" * 12] * 6, *["XXXX-XXXXXXX"] * 5, "X" * 12])
PIXELS = "canvas => canvas.toDataURL()"


def stored(path):
    return json.loads(re.search(r'id="data">(.*?)</script>', path.read_text("utf-8"))[1])


def flat(number, source=""):
    return Level(["-" * 16] * 3 + [("-" * number + "o").ljust(16, "-"), "X" * 16], source=source)


@pytest.fixture
def view(open_page, tmp_path):
    def write_and_open(source, width=1280, **options):
        write_page(source, tmp_path / "page.html", **options)
        page = open_page(tmp_path / "page.html", width)
        page.wait_for_selector(".tab:not([hidden])")
        return page

    return write_and_open


@pytest.fixture(scope="module")
def grammar():
    corpus = load_corpus("meadows")
    return GrammarGenerator().fit(load_corpus(*corpus.levels[:2], game=corpus.game))


def point_at(page, level, x, y):
    """Where a tile is, once the whole level is in view."""
    page.get_by_role("button", name="Fit").click()
    box = page.locator(".stage").bounding_box()
    size = min(box["width"] / level.width, box["height"] / level.height)
    return {
        "x": box["width"] / 2 + (x + 0.5 - level.width / 2) * size,
        "y": box["height"] / 2 + (y + 0.5 - level.height / 2) * size,
    }


def test_unreachable_parts_and_dead_ends_are_found(tmp_path):
    write_page(TRAP, tmp_path / "page.html", game="mario")
    [level] = stored(tmp_path / "page.html")["tabs"]["levels"]
    assert level["unreachable"] == [[7, 1], [8, 1], [9, 1]]
    assert level["deadEnds"] == [[4, 13]]


def test_one_overlay_is_on_and_each_toggle_changes_the_picture(view):
    page = view(TRAP, game="mario")
    canvas = page.locator(".stage canvas")
    pictures = [canvas.evaluate(PIXELS)]
    assert page.locator(".toggles input:checked").count() == 1
    for name in ("way", "Unreachable", "Dead ends", "Reach edges", "Platforms", "Clusters"):
        page.locator(".toggles").get_by_label(name).click()
        pictures.append(canvas.evaluate(PIXELS))
    assert len(set(pictures)) == 7


def test_a_level_is_zoomed_and_dragged(view):
    page = view(load_corpus("meadows").levels[0])
    box = page.locator(".stage").bounding_box()

    def column_at(x):
        page.mouse.move(box["x"] + x, box["y"] + 100)
        return int(re.search(r"at (\d+)", page.inner_text(".readout"))[1])

    assert column_at(492) == 20
    page.mouse.down()
    page.mouse.move(box["x"] + 252, box["y"] + 100)
    page.mouse.up()
    assert column_at(492) == 30
    span = column_at(1000) - column_at(100)
    page.get_by_label("Zoom in").click()
    assert column_at(1000) - column_at(100) == pytest.approx(span / 1.4, abs=1)


@pytest.mark.parametrize("corpus", ["towers", "crypts"])
def test_every_level_can_be_chosen_and_played_on_a_phone(view, corpus):
    page, levels = view(corpus, width=360), load_corpus(corpus).levels
    assert page.locator("figure .start").count() == len(levels)
    page.locator("figure .thumbnail").last.click()
    assert page.inner_text(".viewer h2") == levels[-1].name
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    page.click(".viewer .start")
    assert page.locator("dialog canvas").is_visible()
    page.keyboard.press("Escape")
    page.wait_for_selector("dialog", state="detached")


def test_the_derivations_are_those_of_the_sampled_levels(grammar):
    levels, derivations = derive_batch(grammar, 3, 5)
    assert levels == grammar.sample(3, seed=5)
    productions = grammar.grammar.productions
    for level, derivation in zip(levels, derivations, strict=True):
        steps = derivation["steps"]
        for step in steps[1:]:
            assert step["rule"] in productions[steps[step["parent"]]["production"]].graph.labels
        for part in derivation["parts"]:
            assert part["label"] in productions[steps[part["step"]]["production"]].graph.labels
            x, y, width, height = part["box"]
            if not part["frame"]:
                shown = {row[x : x + width] for row in level.rows[y : y + height]}
                assert shown == {parse_terminal(part["label"]).tiles}


def test_a_grammars_page_keeps_to_the_limit_on_levels(grammar, tmp_path):
    with pytest.raises(InputError, match="limit"):
        write_page(grammar, tmp_path / "page.html", count=limits.COUNT.most + 1)


def test_a_click_on_a_level_shows_its_derivation_and_leads_to_the_rules(view, grammar):
    page = view(grammar, count=1, seed=5)
    [level], [derivation] = derive_batch(grammar, 1, 5)
    part = [part for part in derivation["parts"] if not part["frame"]][-1]
    page.click(".stage", position=point_at(page, level, *part["box"][:2]))
    assert page.inner_text(".derivation code") == part["words"]
    rules = page.locator(".steps b").all_inner_texts()
    assert (rules[0], rules[-1]) == (grammar.grammar.start, derivation["steps"][part["step"]]["rule"])

    page.locator(".steps button").first.click()
    link = page.locator(".derivation .cards a").first
    rule = link.get_attribute("aria-label")
    link.click()
    page.wait_for_selector(".rule[open]:target")
    assert page.inner_text(".rule:target h3").startswith(rule)
    page.get_by_label("Find a rule").fill("no such rule")
    assert page.locator(".rule:visible").count() == 0


def test_the_prior_graph_shows_its_components(view):
    corpus = load_corpus(Level(["o--?-", "XXXXX"]), game="mario")
    page = view(corpus, n=2)
    page.get_by_role("link", name="Prior graph").click()
    page.wait_for_selector(".chart .stage svg")
    assert page.locator("#priors .keys span").all_inner_texts() == ["component of 2", "1 on no cycle"]
    assert page.locator("#priors dd").first.inner_text() == str(len(analyse_priors(corpus, 2).priors))


@pytest.mark.parametrize("count", [1, 2, 3, 4])
def test_a_cell_of_the_heat_map_shows_its_level(view, tmp_path, count):
    behaviours = [lambda level, tile=tile: str(level).count(tile) for tile in "oEXS"[:count]]
    ranges = {f"behaviour_{number + 1}": (0, 40) for number in range(count)}
    found = search_elites("meadows", behaviours=behaviours, ranges=ranges, bins=5, iterations=10, seed=1)
    replace(found, axes=tuple(replace(axis, name=MARKUP) for axis in found.axes)).save(
        tmp_path / "archive.json"
    )
    page = view(tmp_path)
    places = page.locator(".cells rect").evaluate_all(
        "all => all.map(r => [r.x, r.y].map(v => v.baseVal.value))"
    )
    assert len(set(map(tuple, places))) == found.filled > 1
    elite = found.elites[-1]
    page.click(f'[data-bin="{",".join(map(str, elite.bin))}"]')
    assert page.inner_text(".viewer h2") == f"elite-{'-'.join(map(str, elite.bin))}"
    assert page.locator(".facts dd").all_inner_texts()[:-1] == [f"{value:g}" for value in elite.behaviours]
    assert page.locator(".facts dt").first.inner_text() == MARKUP


def test_the_blind_test_gives_nothing_away_and_saves_text_as_text(view):
    real = load_corpus(*(flat(number, f"{MARKUP}{number}.txt") for number in range(3)), game="mario")
    page = view([flat(number, f"made-{number}.txt") for number in range(5, 8)], blind=real, seed=1)
    for index in range(4):
        for name in ("enjoyment", "difficulty", "aesthetics"):
            page.select_option(f"[name={name}-{index}]", "1")
        page.select_option(f"[name=guess-{index}]", "real")
    page.fill("[name=participant]", MARKUP)
    page.fill("[name=comment]", "one, é\ntwo")
    save = page.get_by_role("button", name="Save")
    save.click()
    assert page.inner_text("[role=status]") == "Play level 1 first."
    for play in page.locator(".trial .start").all():
        play.click()
        page.keyboard.press("Escape")
        page.wait_for_selector("dialog", state="detached")
    cards = {re.sub(r"\d", "", card.inner_html()) for card in page.locator(".trial").all()}
    assert len(cards) == 1
    assert not re.search("made-|onerror", page.inner_html("main"))
    save.click()
    assert "different place" in page.inner_text("[role=status]")

    for index in range(4):
        for name in ("enjoyment", "difficulty", "aesthetics"):
            page.select_option(f"[name={name}-{index}]", str(4 - index))
    with page.expect_download() as download:
        save.click()
    with download.value.path().open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert [row["difficulty_rank"] for row in rows] == list("4321")
    assert sorted((row["source"], row["level"][:-1]) for row in rows) == [
        *[("generated", "made-")] * 2,
        *[("real", f"'{MARKUP}")] * 2,
    ]
    assert {(row["participant"], row["comment"]) for row in rows} == {(f"'{MARKUP}", "one, é\ntwo")}


def test_a_game_of_many_tiles_and_no_moves_keeps_its_names_as_text(view, tmp_path):
    chars = [chr(0x1F300 + number) for number in range(300)]
    name = json.dumps(f"</script>{MARKUP}")
    tiles = "".join(f'"{char}" = {{ name = {name}, colour = "#{n:06x}" }}\n' for n, char in enumerate(chars))
    game = tmp_path / "game.toml"
    head = 'format = "levelgraph-game"\nversion = 1\n'
    game.write_text(f'{head}name = {name}\nbackground = "{chars[0]}"\n[tiles]\n{tiles}', "utf-8")
    level = Level(("".join(chars[at : at + 30]) for at in range(0, 300, 30)), source=f"{MARKUP}.txt")
    page = view(level, game=game)
    page.hover(".stage", position=point_at(page, level, 29, 9))
    assert page.inner_text(".readout") == f"</script>{MARKUP} at 29, 9"
    assert page.inner_text(".viewer h2") == MARKUP
    assert page.locator(".start").is_disabled()


def test_a_tileset_is_drawn_in_the_page(view, tmp_path):
    Image.new("RGB", (8, 8), (1, 2, 3)).save(tmp_path / f"{load_game('mario').tiles['X'].name}.png")
    page = view(Level(["XXX"] * 3), game="mario", tileset=tmp_path)
    page.get_by_label("way").uncheck()
    centre = "c => [...c.getContext('2d').getImageData(c.width / 2, c.height / 2, 1, 1).data]"
    assert page.locator(".stage canvas").evaluate(centre) == [1, 2, 3, 255]


def test_the_command_tells_what_each_path_holds(run, grammar, tmp_path):
    grammar.save(tmp_path / "grammar.json")
    NgramGenerator(2).fit(load_corpus(flat(3), game="mario")).save(tmp_path / "ngram.json")
    search_elites("meadows", iterations=0, bins=3, seed=1).save(tmp_path / "elites.json")
    (tmp_path / "bare.json").write_text(grammar_json(grammar.grammar, {}), "utf-8")
    write_graph(level_graph(TRAP, "mario"), tmp_path / "graph.json")
    for name, tabs in {
        "grammar.json": ["levels", "grammar"],
        "ngram.json": ["levels", "priors"],
        "elites.json": ["archive"],
        "bare.json": ["grammar"],
        "graph.json": ["levels"],
    }.items():
        assert run("view", tmp_path / name, "-o", tmp_path / "page.html", "--seed", 1).exit_code == 0
        assert list(stored(tmp_path / "page.html")["tabs"]) == tabs
        assert str(tmp_path) not in (tmp_path / "page.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("words", "code", "message"),
    [
        ("level.txt -o page.png", 2, "one of: .html"),
        ("level.html -o level.html", 2, "would overwrite the input"),
        ("level.txt -o page.html --count 3", 2, "Leave out --count"),
        ("level.txt -o page.html --tileset level.txt", 2, "not a tileset"),
        ("level.txt -o page.html --blind meadows", 1, "needs 2 generated"),
    ],
)
def test_bad_requests_write_nothing(run, tmp_path, monkeypatch, words, code, message):
    monkeypatch.chdir(tmp_path)
    write_level(TRAP, "level.txt")
    (tmp_path / "level.html").write_text(str(TRAP))
    result = run("view", *words.split(), "--game", "mario")
    assert (result.exit_code, len(list(tmp_path.iterdir()))) == (code, 2)
    assert message in result.stderr
