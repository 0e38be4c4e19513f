"""Documents that scripts wrote, or that were pasted from a web page."""

import json

import pytest
from ldtk_projects import project

from levelgraph import InputError
from levelgraph.base.documents import read_json, read_toml
from levelgraph.formats.map_files import map_files, read_maps


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
def test_a_no_break_space_is_a_space_except_in_a_string(tmp_path, encoding):
    text = 'a_=_"x\\"_y"_# it\'s_so\n_b = [_\'_#\',_\'\'\'\n_\'\'\'_]\nc =_""""_"""_\n'.replace("_", "\xa0")
    (path := tmp_path / "game.toml").write_text(text, encoding)
    assert read_toml(path).value == {"a": 'x"\xa0y', "b": ["\xa0#", "\xa0"], "c": '"\xa0'}


@pytest.mark.parametrize(
    ("reader", "text", "name"),
    [
        (read_toml, "a = 1\nb = \u201cx\u201d", "left double quotation mark"),
        (read_json, '{\n"a":\xa01}', "no-break space"),
    ],
)
def test_a_character_that_only_looks_right_is_named(tmp_path, reader, text, name):
    (path := tmp_path / "file").write_text(text, "utf-8")
    with pytest.raises(InputError, match=f"line 2, column 5.*{name}"):
        reader(path)


def test_whole_numbers_of_an_ldtk_project_may_have_a_point(tmp_path, run):
    plain, pointed, output = (tmp_path / f"{name}.ldtk" for name in "abc")
    plain.write_text(json.dumps(project()))
    pointed.write_text(json.dumps(json.loads(plain.read_text(), parse_int=float)))
    one, other = (json.loads(map_files(read_maps(path), output)[output]) for path in (plain, pointed))
    assert one == other
    assert run("convert", pointed, tmp_path / "b.png").exit_code == 0
    assert run("game", "init", pointed, "--direction", "right", "-o", tmp_path / "game.toml").exit_code == 0
