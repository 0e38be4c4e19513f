"""The keys and locks of new maps pair as the corpus's do."""

import pytest
from locked_maps import TILES, rooms, write_game, write_map

from generators.from_places.generator import PlaceGenerator
from generators.from_places.pairing import paired
from levelgraph import check, load_corpus
from levelgraph.base.errors import RequestError
from levelgraph.formats.map_files import read_maps
from levelgraph.model.places import place_of
from levelgraph.play.places.locks import key_pairs
from levelgraph.play.places.outcomes import is_safe

BY_TILES = TILES + (
    'key_opens = "all"\npairing = [{ name = "red", key = { tiles = "t:1" }, lock = { tiles = "t:3" } },'
    ' { name = "blue", key = { tiles = "t:2" }, lock = { tiles = "t:4" } }]\n'
)
GAMES = {
    "reference": (
        "Key opens=@J colour=red",
        "Key opens=@K colour=blue",
        "Door colour=red",
        "Door colour=blue",
    ),
    "reference back": ("Key", "Key", "Door needs=@j", "Door needs=@k"),
    "colour": ("Key colour=red", "Key colour=blue", "Door colour=red", "Door colour=blue"),
    "class": ("RedKey", "BlueKey", "RedDoor", "BlueDoor"),
    "tiles": (),
    "plain": ("Key", "Key", "Door", "Door"),
}
PAIRED = [name for name in GAMES if name != "plain"]


class Game:
    def __init__(self, folder, name):
        self.folder, self._things = folder, dict(zip("jkJK", GAMES[name], strict=False))
        self._letters = str.maketrans("jkJK", "jkJK" if self._things else "rbRB")
        self.file = write_game(folder, "" if self._things else BY_TILES)
        for turn in range(4):
            self.write(f"maps/{turn}.tmx", rooms(*(("jk", "JK"), ("kj", "KJ"))[turn % 2], turn))
        self.corpus = load_corpus(folder / "maps", game=self.file)

    def write(self, name, rows):
        return write_map(self.folder / name, [row.translate(self._letters) for row in rows], **self._things)

    def paired(self, row, wanted=()):
        """The map before and after, and each pair's columns and name."""
        painter = PlaceGenerator().fit(self.corpus).painter
        [found] = read_maps(self.write("maps/new.tmx", ["#" * len(row), row, "#" * len(row)]))
        new = paired(found, painter, [((key, 1), (lock, 1), name) for key, lock, name in wanted])
        place = place_of(new, painter.roles)
        keys, locks = ([spot.box.foot[0] for spot in place.having(role)] for role in ("key", "lock"))
        return found, new, [(keys[key], locks[lock], name) for key, lock, name in key_pairs(place)]


@pytest.mark.parametrize("name", PAIRED)
def test_keys_that_lay_behind_their_locks_come_before_them(tmp_path, name):
    *_, pairs = Game(tmp_path, name).paired("SkJjKG")
    assert [pair[:2] for pair in pairs] == [(1, 2), (3, 4)]
    assert pairs[0][2] != pairs[1][2]


@pytest.mark.parametrize("name", ["reference", "colour", "class", "tiles"])
def test_wanted_pairs_get_their_colours(tmp_path, name):
    wanted = [(1, 3, "blue"), (2, 5, "red")]
    _, new, pairs = Game(tmp_path, name).paired("SjkJ.KG", wanted)
    assert pairs == wanted
    if name == "reference":
        assert [one.properties.get("colour") for one in new.objects[1:-1]] == ["blue", "red"] * 2


def test_a_name_that_is_no_colour_leaves_the_colours_to_those_that_ask(tmp_path):
    *_, pairs = Game(tmp_path, "class").paired("SjkJ.KG", [(1, 3, "cellar"), (2, 5, "red")])
    assert pairs == [(1, 3, "blue"), (2, 5, "red")]


@pytest.mark.parametrize("name", ["reference back", "tiles"])
def test_one_key_may_serve_several_locks(tmp_path, name):
    *_, pairs = Game(tmp_path, name).paired("SjkJ.KG", [(2, 3, ""), (2, 5, "")])
    assert [pair[:2] for pair in pairs] == [(2, 3), (2, 5)]


def test_one_button_is_enough_for_two_doors(tmp_path):
    *_, pairs = Game(tmp_path, "tiles").paired("SjJ.KG")
    assert pairs == [(1, 2, "red"), (1, 4, "red")]


@pytest.mark.parametrize(
    ("wanted", "words"),
    [([(1, 3, ""), (1, 5, "")], "cannot name 2 locks"), ([(1, 4, "")], "no lock to pair at x 4")],
)
def test_a_pair_that_cannot_be_had_is_named(tmp_path, wanted, words):
    with pytest.raises(RequestError, match=words):
        Game(tmp_path, "reference").paired("SjkJ.KG", wanted)


def test_plain_keys_stay_as_they_are(tmp_path):
    found, new, _ = Game(tmp_path, "plain").paired("SkJjKG")
    assert new is found


@pytest.mark.parametrize("name", PAIRED)
def test_each_lock_of_a_written_map_has_one_key_before_it(run, tmp_path, name):
    game, grammar = Game(tmp_path, name), tmp_path / "grammar.json"
    assert run("induce", tmp_path / "maps", "--game", game.file, "-o", grammar).exit_code == 0
    assert run("generate", grammar, "--count", 4, "--seed", 1, "-o", tmp_path / "new").exit_code == 0
    corpus, counts = load_corpus(*sorted((tmp_path / "new").glob("*.tmx")), game=game.file), []
    for level in corpus:
        place = place_of(level.map, corpus.game.roles)
        counts.append(len(place.having("lock")))
        assert check(level, corpus.game).completable
        assert is_safe(place, corpus.game.roles)
        if counts[-1] <= 2:
            assert sorted(pair.lock for pair in key_pairs(place)) == list(range(counts[-1]))
    assert 2 in counts
