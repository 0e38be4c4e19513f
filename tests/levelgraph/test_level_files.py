"""Files as people save them give what the clean file gives, or a message that names the cause."""

import unicodedata
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from generators import NgramGenerator
from levelgraph import (
    InputError,
    Level,
    draft_game,
    load_corpus,
    load_game,
    measure,
    read_graph,
    read_level,
    reading_files,
)
from levelgraph.formats.editors.files import read_map
from levelgraph.formats.headings import heading_length

ROWS = ("------------", "-----o------", "--<>-?----E-", "--[]--------", "XXXXXXX-XXXX")
TEXT = "\n".join(ROWS) + "\n"
WALKED = TEXT.replace("--[]--------", "xx[]xxxxxxxx").replace("--<>-?", "-x<>x?")
SKY = ("        ", "        ", "   *    ", "        ", "##      ", "####  ##")
STRIPPED = "".join(f"{row.rstrip()}\n" for row in SKY)


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def save(text, encoding="utf-8", name="a.txt"):
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).write_bytes(text.encode(encoding))
    return name


def game(tiles, more="", encoding="utf-8"):
    """A game file whose first tile is the background."""
    head = (
        f'format = "levelgraph-game"\nversion = 1\nname = "own"\nbackground = "{tiles[0]}"\n{more}\n[tiles]\n'
    )
    return save(head + "".join(f'"{tile}" = {{ name = "t" }}\n' for tile in tiles), encoding, "own.toml")


@pytest.mark.parametrize("named", [None, "mario"])
@pytest.mark.parametrize(
    "heading",
    [
        "World 1-1\n",
        "1-1\n\n",
        "A long title\n",  # As wide as the level.
        "\n# drawn on Monday\n#\n# still too easy\n\n",
        "====================\nTHE MEADOW\n====================\n",
        "// one more line of notes\n" * 9,
        "洞窟\n",
    ],
)
def test_a_heading_is_skipped_with_a_notice(heading, named, caplog):
    (level,) = load_corpus(Path(save(heading + TEXT, name="set/a.txt")).parent, game=named)
    assert (level.rows, level.first_line) == (ROWS, heading.count("\n") + 1)
    assert "title or comment" in caplog.text


@pytest.mark.parametrize("named", [None, "icarus"])
@pytest.mark.parametrize("top", ["#######", "###", "#########", "#--Z---"])
def test_a_faulty_top_row_is_no_comment(top, named):
    with pytest.raises(InputError, match=r"line 1: this row has \d tiles.*--fit-rows"):
        read_level(save(f"{top}\n#------#\n#--TT--#\n########\n"), named)


@given(st.integers(1, 9).flatmap(lambda n: st.lists(st.text("#/;-abc", min_size=n, max_size=n), min_size=1)))
def test_no_row_of_a_rectangle_is_a_heading(rows):
    assert heading_length(rows, "") == heading_length(rows, "#/;-abc") == 0


@pytest.mark.parametrize("named", [None, "mario"])
@pytest.mark.parametrize(
    ("title", "page"), [("Höhle", "cp1252"), ("Пещера", "cp1251"), ("洞窟の面", "cp932")]
)
def test_the_code_page_of_a_title_does_not_matter(title, page, named):
    assert read_level(save(f"{title}\n{TEXT}", page), named).rows == ROWS


@pytest.mark.parametrize(("tiles", "page"), [("·é", "cp1252"), ("░█", "cp437"), ("・木", "cp932")])
def test_the_legend_tells_the_code_page(tiles, page):
    rows = (tiles[0] * 3, tiles[1] * 3)
    assert read_level(save("\n".join(rows), page), game(tiles)).rows == rows


@pytest.mark.parametrize("tiles", [None, "-éй"])
def test_a_code_page_in_doubt_must_be_named(tiles):
    path, named = save("---\néé-\n", "cp1252"), tiles and game(tiles)
    with pytest.raises(InputError, match=r"line 2: byte 0xE9 .*--encoding"):
        read_level(path, named)
    assert read_level(path, named, encoding="cp1251").rows == ("---", "йй-")
    with pytest.raises(InputError, match="not in ascii"):
        read_level(path, named, encoding="ascii")


def test_a_game_file_may_have_comments_in_a_code_page_but_not_tiles():
    assert load_game(game("-X", "# Höhle", "cp1252")).name == "own"
    with pytest.raises(InputError, match="--encoding"):
        load_game(game("-é", encoding="cp1252"))
    with reading_files(encoding="cp1252"):
        assert set(load_game("own.toml").tiles) == set("-é")


@pytest.mark.parametrize("level_form", ["NFC", "NFD"])
@pytest.mark.parametrize("game_form", ["NFC", "NFD"])
def test_an_accent_is_part_of_its_tile(level_form, game_form):
    named = game([unicodedata.normalize(game_form, tile) for tile in "äé"])
    (level,) = load_corpus(save(unicodedata.normalize(level_form, "ää\néä\n")), game=named)
    assert level.rows == ("ää", "éä")


@pytest.mark.parametrize("tiles", [None, " #*"])
@pytest.mark.parametrize("title", ["", "The first cave\n"])
@pytest.mark.parametrize("text", [STRIPPED, STRIPPED + "\n\n", "\n" + "\n".join(SKY) + "\n\n"])
def test_a_sky_of_spaces_is_restored(text, title, tiles):
    assert read_level(save(title + text), tiles and game(tiles)).rows == SKY


def test_the_breadth_of_a_game_tells_sky_from_empty_lines():
    assert read_level(save("\n\n" + STRIPPED), game(" #*", "breadth = 6")).rows == SKY


def test_uneven_rows_are_fitted_on_request(caplog):
    path = save(TEXT.replace("-----o------", "-----o-------").replace("XXXX\n", "XXX\n"))
    assert load_corpus(path, fit_rows=True).levels[0].rows == ROWS
    assert "line 2, 5 to 12 tiles" in caplog.text
    with pytest.raises(InputError, match="line 2: this row has 13"):
        load_corpus(path)


def test_a_drawn_path_is_background_unless_it_is_a_tile(caplog):
    assert load_corpus(save(WALKED)).levels[0].rows == ROWS
    assert "drawn path" in caplog.text
    assert read_level(save("--\nxx\n"), game("-x")).rows == ("--", "xx")


def test_a_draft_tells_a_path_from_ground():
    assert "x" not in draft_game(Level(["-----o----", "-xxxxxxxxx", "-X--------", "XXXXXXXXXX"])).game.tiles
    assert "x" in draft_game(Level(["----------", "-----o----"] * 3 + ["xxxxxxxxxx"])).game.platform_tiles


def test_notes_and_legends_in_a_folder_are_skipped():
    save(TEXT, name="set/level [9].TXT")
    save(TEXT, "utf-16", name="set/level [10].txt")
    save("Diese Höhlen sind neu,\nund noch nicht fertig.\n", "cp1252", name="set/notizen.txt")
    save("X=Ground\n-=Sky\nE=Enemy\n", name="set/key.txt")
    save("Hello\n", name="set/READ ME.txt")
    assert [level.name for level in load_corpus("set")] == ["level [9]", "level [10]"]


def test_levels_are_measured_against_a_corpus_of_another_height():
    low, high = Level(ROWS[1:]), Level(ROWS)
    pairs = (high, high), (low, high), (high, low)
    found = [measure([level], corpus=load_corpus(other))[0]["likelihood"] for level, other in pairs]
    assert found == [found[0]] * 3
    assert found[0] > 0


@pytest.mark.parametrize(
    ("name", "text"), [("a.g", "% Höhle\nv 1 {}\n"), ("a.dot", '// Höhle\ngraph {{ 1 [label="{}"] }}')]
)
def test_a_graph_may_have_comments_in_a_code_page_but_not_labels(name, text):
    assert [label for _, label in read_graph(save(text.format("door"), "cp1252", name)).nodes("label")] == [
        "door"
    ]
    with pytest.raises(InputError, match="--encoding"):
        read_graph(save(text.format("Tür"), "cp1252", name))


@pytest.mark.parametrize(("word", "page"), [("Höhle", "windows-1252"), ("洞窟", "Shift_JIS")])
def test_xml_is_read_in_the_encoding_that_it_declares(word, page):
    head = f'<?xml version="1.0" encoding="{page}"?>\n'
    graph = f'{head}<graphml><graph><node id="{word}"/></graph></graphml>'
    tiled = (
        f'{head}<map orientation="orthogonal" width="1" height="1" tilewidth="8" tileheight="8">'
        f'<tileset firstgid="1" name="t"/><layer name="{word}" width="1" height="1">'
        '<data encoding="csv">1</data></layer></map>'
    )
    with reading_files(encoding="cp437"):
        assert list(read_graph(save(graph, page, "a.graphml"))) == [word]
    assert read_map(save(tiled, page, "a.tmx")).levels[""] == [[((word, "t:0"),)]]
    for untrue in ("UTF-8", "UTF-16", "klingon"):
        with pytest.raises(InputError, match=r"line 2: .*--encoding"):
            read_graph(save(graph.replace(page, untrue), page, "a.graphml"))


def test_a_low_level_is_padded_for_a_model(caplog):
    model = NgramGenerator(n=2).fit(load_corpus(Level(ROWS)))
    assert model.infill(Level(ROWS[1:]), (0, 1), seed=0, checked=False).height == len(ROWS)
    assert "padded to the model's 5" in caplog.text


@pytest.mark.parametrize(
    "words",
    [
        "check a.txt --json",
        "graph a.txt -o out.json",
        "convert a.txt out.txt",
        "ngram a.txt -n 2 --json",
        "game init a.txt -o out.toml",
    ],
)
def test_commands_read_an_untidy_file_as_the_clean_one(run, words):
    def outcome(*flags):
        result = run(*words.split(), *flags)
        return result.exit_code, result.stdout, [path.read_text() for path in Path().glob("out.*")]

    save(TEXT)
    clean = outcome()
    assert clean[0] == 0
    untidy = TEXT if words.startswith("game") else WALKED
    save(f"Höhle 1\n\n{untidy[1:]}".replace("\n", " \r\n"), "cp1252")
    assert outcome("--fit-rows", "--encoding", "cp1252") == clean
    assert outcome()[0] == 2


def test_an_unknown_encoding_is_refused(run):
    result = run("check", "meadows", "--encoding", "klingon")
    assert (result.exit_code, "no encoding named 'klingon'" in result.stderr) == (2, True)
