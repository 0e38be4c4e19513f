import pytest
from hypothesis import given
from hypothesis import strategies as st

from levelgraph import InputError, Level, load_game, read_level, write_level, write_levels

levels = st.integers(1, 6).flatmap(
    lambda width: st.lists(st.text("-Xo█", min_size=width, max_size=width), min_size=1, max_size=6).map(Level)
)


@pytest.fixture
def read(tmp_path):
    def read(text):
        (tmp_path / "cave.txt").write_bytes(text.encode())
        return read_level(tmp_path / "cave.txt")

    return read


def test_a_level_is_its_tiles():
    level = Level(["--o", "XXX"], source="levels/cave.txt")
    assert (level.width, level.height, level[2, 0], level.name, str(level)) == (3, 2, "o", "cave", "--o\nXXX")
    assert {level} == {Level(iter(["--o", "XXX"]))}


@pytest.mark.parametrize(("rows", "words"), [([], "empty"), ([""], "empty"), ("--\nXX", "splitlines")])
def test_what_is_no_grid_is_refused(rows, words):
    with pytest.raises(InputError, match=words):
        Level(rows)


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ("-o\nXX", 1),
        ("-o\r\nXX\r\n\r\n", 1),
        ("-o  \nXX\t\n  \n", 1),
        ("\n\n-o\nXX\n", 3),
        (" \n\t\n-o\nXX\n", 3),
    ],
)
def test_blanks_round_a_level_are_left_out(read, text, line):
    level = read(text)
    assert level.rows == ("-o", "XX")
    assert level.place((1, 0)) == f"line {line}, column 2"


@pytest.mark.parametrize(
    "rows", [("   ", " o ", "XXX"), ("   ", "   ", "XXX"), ("X  ", "XXX"), ("XXX", "   ")]
)
def test_the_blank_can_be_a_tile(read, rows):
    assert read("\n".join(rows) + "\n").rows == rows


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("\n--\n---\nXXX\n", "line 2: this row has 2 tiles, where other rows have 3"),
        ("--- \n---\n--\n", "line 3: this row has 2 tiles"),
        ("---\n\nXXX\n", "line 2: this row has 0 tiles"),
        ("\n \n", "the level is empty"),
    ],
)
def test_a_faulty_file_is_reported(read, text, message):
    with pytest.raises(InputError, match=f"cave.txt.*{message}"):
        read(text)


@given(levels)
def test_a_level_survives_its_file(tmp_path_factory, level):
    path = tmp_path_factory.getbasetemp() / "round-trip.txt"
    write_level(level, path)
    assert read_level(path) == level


def test_levels_are_numbered_and_other_files_stay(tmp_path, caplog):
    (tmp_path / "mine.txt").write_text("kept")
    paths = write_levels([Level(["-"]), Level(["X"])], tmp_path)
    assert {path.name: path.read_text() for path in paths} == {"level-001.txt": "-\n", "level-002.txt": "X\n"}
    assert (tmp_path / "mine.txt").read_text() == "kept"
    assert "1 other .txt file" in caplog.text


def test_slices_run_the_way_that_the_player_goes():
    level = Level(["abc", "def"])
    assert load_game("mario").slices(level) == ["da", "eb", "fc"]
    assert load_game("icarus").slices(level) == ["def", "abc"]


@given(levels, st.sampled_from(["mario", "icarus"]).map(load_game))
def test_slices_join_again_and_know_their_positions(level, game):
    slices = game.slices(level)
    assert game.join(iter(slices)) == level
    assert (len(slices), len(slices[0])) == (game.length_of(level), game.breadth_of(level))
    for index, tiles in enumerate(slices):
        assert tiles == "".join(level[game.position(level, index, lane)] for lane in range(len(tiles)))
