"""A map that is written again keeps the layout of its file."""

import difflib
import json
import re
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st
from ldtk_projects import project, saved, widened

from levelgraph.base.files import write_files
from levelgraph.formats import tiled
from levelgraph.formats.layout.in_json import json_like, json_text
from levelgraph.formats.map_files import map_files, read_maps

TMX = """<?xml version="1.0" encoding="UTF-8"?>
<!-- Mind the gap. -->
<map version="1.10" tiledversion="1.10.2" orientation="orthogonal" renderorder="right-down" width="3" \
height="2" tilewidth="8" tileheight="8" infinite="0" nextlayerid="3" nextobjectid="3">
\t<tileset firstgid="1" name="rock" tilewidth="8" tileheight="8" tilecount="4" columns="2">
\t\t<image source="rock.png" width="16" height="16"/>
\t</tileset>
\t<layer id="1" name="Ground" width="3" height="2">
\t\t<data encoding="csv">
\t\t\t1, 0, 2,
\t\t\t1, 1, 1
\t\t</data>
\t</layer>
\t<objectgroup id="2" name="Cast">
\t\t<!-- The crab comes first. -->
\t\t<object id="1" name='crab' x="8.00" y="0"/>
\t\t<object id="2" name="sign" x="16" y="0">
\t\t\t<properties>
\t\t\t\t<property name="words">Keep
out</property>
\t\t\t</properties>
\t\t</object>
\t</objectgroup>
</map>
"""

JSON = st.recursive(
    st.none() | st.booleans() | st.integers(0, 2) | st.sampled_from([0.5, "", 'a,"\n', "é\ud800]"]),
    lambda inner: st.lists(inner, max_size=4) | st.dictionaries(st.sampled_from('ab:,"'), inner),
)


@pytest.fixture(autouse=True)
def _in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def rewritten(path, change=lambda found: found):
    first, *rest = read_maps(path)
    write_files(map_files([change(first), *rest], path))
    return Path(path).read_bytes().decode()


def dug(found):
    """The map without the tile at its bottom left."""
    found.tile_layers[0].cells[-1, 0] = 0
    return found


def changed_lines(old, new):
    lines = difflib.ndiff(old.splitlines(keepends=True), new.splitlines(keepends=True))
    return [line[0] + line[1:].strip() for line in lines if line[0] in "+-"]


@given(JSON, JSON, st.sampled_from([None, 0, 2, "\t"]))
def test_json_means_the_same_in_any_layout(new, old, indent):
    expected = json.dumps(new, sort_keys=True)
    text = json_like(expected, json.dumps(old, indent=indent))
    assert json.dumps(json.loads(text.encode()), sort_keys=True) == expected
    assert json.loads(json_text([new] * 50, minified=False).encode()) == [new] * 50


@pytest.mark.parametrize(
    ("indent", "ending", "mark"), [("\t", "\n", ""), (2, "\r\n", ""), (4, "\n", "\ufeff")]
)
def test_one_cell_of_a_project_is_one_line(indent, ending, mark):
    old = mark + json.dumps(project(rules=[]) | {"minifyJson": False}, indent=indent).replace("\n", ending)
    Path("a.ldtk").write_bytes(old.encode())
    assert rewritten("a.ldtk") == old
    assert changed_lines(old, rewritten("a.ldtk", dug)) == ["-1,", "+0,"]


@pytest.mark.parametrize("minified", [True, False])
def test_a_project_is_one_line_only_if_it_says_so(minified):
    (level,) = read_maps(saved("a.ldtk", project() | {"minifyJson": minified}))
    for text in (map_files([widened(level)], "b.ldtk")[Path("b.ldtk")], rewritten("a.ldtk", dug)):
        assert (text.count("\n") <= 1, text.startswith('{\n\t"iid": ')) == (minified, not minified)


def test_a_level_in_a_file_of_its_own_keeps_its_layout():
    rewritten(saved("a.ldtk", project(rules=[]) | {"externalLevels": True}))
    file = Path("a/Cave.ldtkl")
    file.write_text(old := json.dumps(json.loads(file.read_text()), indent=3))
    rewritten("a.ldtk", dug)
    assert changed_lines(old, file.read_text()) == ["-1,", "+0,"]


@pytest.mark.parametrize("old", [TMX, TMX.replace("\n", "\r\n"), re.sub(r' id="."', "", TMX)])
def test_one_cell_of_a_tmx_is_one_line_and_comments_stay(old, caplog):
    Path("a.tmx").write_bytes(old.encode())
    assert rewritten("a.tmx") == old
    assert changed_lines(old, rewritten("a.tmx", dug)) == ["-1, 1, 1", "+0, 1, 1"]
    assert not caplog.text


def test_objects_come_go_and_move_on_their_own_lines():
    def change(found):
        crab, sign = found.objects
        return replace(found, objects=(sign.moved(0, 1), replace(crab, id="new", name="gull")))

    Path("a.tmx").write_text(TMX)
    new = rewritten("a.tmx", change)
    assert [(one.name, one.box.y) for one in read_maps("a.tmx")[0].objects] == [("sign", 1), ("gull", 0)]
    assert '\t\t<object id="2" name="sign" x="16" y="8">\n\t\t\t<properties>' in new
    assert "The crab comes first" in new


def test_a_tmx_in_a_code_page_says_that_it_is_now_unicode():
    Path("a.tmx").write_bytes(TMX.replace("UTF-8", "ISO-8859-1").replace("sign", "pâté").encode("latin-1"))
    rewritten("a.tmx", dug)
    assert ElementTree.parse("a.tmx").find(".//object[@id='2']").get("name") == "pâté"


def test_one_cell_of_a_tmj_is_one_line_and_a_world_keeps_its_layout():
    Path("a.tmx").write_text(TMX)
    for name in ("a.tmj", "a.world"):
        write_files(map_files(read_maps("a.tmx"), name))
        Path(name).write_text(old := json.dumps(json.loads(Path(name).read_text()), indent=1, sort_keys=True))
        assert changed_lines(old, rewritten(name, dug)) == (["-1,", "+0,"] if name == "a.tmj" else [])


def test_a_real_project_comes_back_byte_for_byte(data):
    for path in data.rglob("*.ldtk"):
        for file, text in map_files(read_maps(path), path).items():
            assert text.encode() == file.read_bytes(), file


def test_the_layout_of_a_real_map_does_not_change_its_meaning(data):
    def meaning(text):
        Path("copy.tmx").write_text(text)
        (found,) = read_maps("copy.tmx")
        return [one.rows() for one in found.tile_layers], [
            (o.kind, o.box, o.properties) for o in found.objects
        ]

    for path in sorted((data / "games").rglob("*.tmx"))[::10]:
        (found,) = read_maps(path)
        found, copy = dug(replace(found, objects=found.objects[:0:-1])), Path("copy.tmx")
        assert meaning(map_files([found], copy)[copy]) == meaning(tiled.files([found], copy)[copy]), path
