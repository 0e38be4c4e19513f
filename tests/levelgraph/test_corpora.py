from dataclasses import replace
from pathlib import Path

import pytest

from levelgraph import Corpus, InputError, Level, load_corpus, load_game
from levelgraph.api.inputs import as_corpus

PIPE = "-<>-\n-[]-\nXXXX\n"


@pytest.fixture(autouse=True)
def empty_folder_and_cache(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("LEVELGRAPH_CACHE", str(tmp_path / "cache"))


def write(*paths, text=PIPE):
    for path in map(Path, paths):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)


def names(corpus):
    return [level.name for level in corpus]


def test_files_folders_levels_and_names_mix_in_the_order_given():
    write("z.txt", "set/a.txt", "set/b.txt")
    corpus = load_corpus("z.txt", Path("set"), Level(["--", "XX"]), "meadows")
    assert names(corpus)[:5] == ["z", "a", "b", "level", "01-clover-field"]
    assert len(corpus) == 14


def test_a_folder_is_read_in_natural_order():
    write("set/w-10.txt", "set/W-9.TXT", "set/w-1.txt")
    assert names(load_corpus("set")) == ["w-1", "W-9", "w-10"]


def test_what_is_not_a_level_is_skipped_with_one_notice(caplog):
    write("set/a.txt", "set/.hidden.txt", "set/README.txt", "set/map.png", "set/old/b.txt")
    write("set/notes.txt", text="These are the levels\nthat we drew last week.\n")
    assert names(load_corpus("set")) == ["a"]
    assert caplog.messages == [
        "set: skipped what is not a level: .hidden.txt, README.txt, map.png, notes.txt, old."
    ]


def test_a_long_list_of_skipped_files_is_cut_short(caplog):
    write("set/a.txt", *(f"set/{number}.png" for number in range(8)))
    load_corpus("set")
    assert caplog.messages[0].endswith("4.png and 3 more.")


def test_a_faulty_level_in_a_folder_is_reported_and_not_skipped():
    write("set/a.txt")
    write("set/b.txt", text="----\n---\nXXXX\n")
    with pytest.raises(InputError, match=r"b\.txt, line 2: this row has 3 tiles"):
        load_corpus("set")


def test_a_file_that_is_named_is_read_whatever_its_suffix():
    write("a.lvl")
    assert names(load_corpus("a.lvl")) == ["a"]


def test_an_empty_folder_is_refused():
    Path("set").mkdir()
    with pytest.raises(InputError, match="set: this folder holds no level"):
        load_corpus("set")


def test_no_source_is_refused():
    with pytest.raises(InputError, match="the corpus is empty"):
        load_corpus()


def test_as_corpus_loads_only_what_is_not_loaded():
    corpus = as_corpus("meadows")
    assert isinstance(corpus, Corpus)
    assert as_corpus(corpus) is corpus


def test_aligned_pads_above_and_keeps_the_places_in_the_file(caplog):
    low, high = Level(["-o", "XX"], source="low.txt"), Level(["--", "--", "E-", "XX"])
    aligned = load_corpus(low, high, game="mario").aligned()
    assert aligned.levels == (Level(["--", "--", "-o", "XX"]), high)
    assert aligned.levels[0].source == "low.txt"
    assert aligned.levels[0].place((1, 2)) == low.place((1, 0))
    assert "2 to 4 tiles across" in caplog.text


def test_aligned_pads_a_vertical_game_on_the_right():
    corpus = load_corpus(Level(["--", "##"]), Level(["---", "###"]), game="icarus")
    assert corpus.aligned().levels[0] == Level(["---", "##-"])


def test_aligned_leaves_an_even_corpus_alone(caplog):
    corpus = load_corpus("meadows")
    assert corpus.aligned() is corpus
    assert caplog.messages == []


@pytest.mark.parametrize(
    ("folder", "game", "count"),
    [
        ("mario", "mario", 15),
        ("mario-overworld", "mario", 8),
        ("mario-ai-framework", "mario-ai", 15),
        ("icarus", "icarus", 6),
        ("megaman", "megaman", 10),
        ("castlevania", "castlevania", 6),
        ("ninja-gaiden", "ninja-gaiden", 7),
        ("dungeongrams", "dungeongrams", 44),
    ],
)
def test_the_game_of_real_levels_is_recognised(folder, game, count, data):
    corpus = load_corpus(data / folder)
    assert (corpus.game.name, len(corpus)) == (game, count)


@pytest.mark.parametrize("folder", ["graphs", "legends", "zelda-graphs"])
def test_real_folders_of_other_things_hold_no_level(folder, data):
    with pytest.raises(InputError, match="holds no level"):
        load_corpus(data / folder)


def test_a_name_gives_its_game_to_the_other_sources():
    write("a.txt", text="--\n##\n")
    with pytest.raises(InputError, match=r"a\.txt, line 2, column 1: '#' is not a tile of the game mario\."):
        load_corpus("a.txt", "meadows")


def test_a_game_that_is_given_wins_over_the_names():
    mine = replace(load_game("mario"), name="mine")
    assert load_corpus("meadows", game=mine).game is mine


def test_names_of_different_games_are_refused():
    with pytest.raises(InputError, match=r"different games: meadows \(mario\), icarus \(icarus\)"):
        load_corpus("meadows", "icarus")


@pytest.mark.parametrize("path", ["meadows", "meadows/mine.txt"])
def test_a_path_that_exists_wins_over_a_name(path):
    write(path)
    assert load_corpus("meadows").levels == (Level(PIPE.split()),)


def test_a_corpus_of_graphs_is_refused():
    with pytest.raises(InputError, match="zelda-graphs holds graphs, not tile levels"):
        load_corpus("zelda-graphs")


@pytest.mark.parametrize(
    ("word", "message"),
    [
        ("medows", "no file, folder or corpus named 'medows'. Did you mean 'meadows'"),
        ("xyz", "Use one of: meadows, towers,"),
        ("", "no file, folder or corpus named ''"),
        ("meadows.txt", "there is no such file"),
        ("./meadows", "there is no such file"),
    ],
)
def test_what_is_neither_a_path_nor_a_name(word, message):
    with pytest.raises(InputError, match=message):
        load_corpus(word)
