import os
import shutil
import struct
import subprocess
import zlib
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from ldtk_projects import project, saved, widened
from PIL import Image

from levelgraph.drawing.art import cell_size, has_art, render_map
from levelgraph.formats.map_files import read_maps
from levelgraph.model.maps import text_map

H, V, D = 1 << 31, 1 << 30, 1 << 29
TMX = """<map version="1.10" orientation="orthogonal" renderorder="{order}" width="4" height="3"
 tilewidth="8" tileheight="8">
 <tileset firstgid="1" name="small" tilewidth="8" tileheight="8" margin="1" spacing="2">
  <image source="art/set.png" trans="ff00ff"/>
  <tile id="2"><animation><frame tileid="3" duration="100"/></animation></tile>
 </tileset>
 <tileset firstgid="20" name="tall" tilewidth="12" tileheight="16"><tileoffset x="2" y="-1"/>
  <image source="art/set.png"/></tileset>
 <tileset firstgid="40" name="loose" tilewidth="11" tileheight="13">
  <tile id="0"><image source="art/one.png"/></tile></tileset>
 <tileset firstgid="50" name="fitted" tilewidth="4" tileheight="4" tilerendersize="grid">
  <image source="art/set.png"/></tileset>
 {layers}
</map>"""


def tiles(*gids, more=""):
    data = ",".join(map(str, [*gids, *[0] * 12][:12]))
    return f'<layer name="a" width="4" height="3" {more}><data encoding="csv">{data}</data></layer>'


def objects(*attributes):
    return "<objectgroup>" + "".join(f"<object {text}/>" for text in attributes) + "</objectgroup>"


LAYERS = {
    "flips": tiles(*(2 | h | v | d for h in (0, H) for v in (0, V) for d in (0, D)), 1, 3),
    "large tiles": tiles(0, 0, 0, 0, 20, 21 | H, 0, 0, 40, 21 | D, 40),
    "looks": tiles(1, 2, 4)
    + f'<group opacity="0.5" tintcolor="#80ffff">{tiles(4, 4, 4, 4, more="""tintcolor="#ff8040" """)}</group>'
    + tiles(0, 0, 0, 0, 2, more='visible="0"'),
    "offsets": f'<group offsetx="9">{tiles(1, 2, 0, 0, 4, more="""offsetx="2" offsety="3" """)}</group>',
    "images": '<imagelayer offsetx="3" offsety="2" repeatx="1"><image source="art/one.png"/></imagelayer>'
    '<imagelayer offsetx="5" offsety="9" opacity="0.5"><image source="art/one.png"/></imagelayer>',
    "objects": objects(
        'gid="2" x="1" y="20" width="16" height="16"',
        f'gid="{4 | H}" x="6" y="12" width="8" height="8"',
        'gid="4" x="20" y="4" width="8" height="8" rotation="90"',
        'gid="20" x="16" y="24" width="12" height="16"',
        'gid="1" x="0" y="24" width="8" height="8" visible="0"',
    ),
}


@pytest.fixture(autouse=True)
def sheet(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    pixels = np.random.default_rng(0).integers(0, 255, (32, 32, 3), np.uint8)
    pixels[2:5, 2:5] = (255, 0, 255)
    Path("art").mkdir()
    Image.fromarray(pixels).save("art/set.png")
    Image.fromarray(pixels[5:14, 5:16]).save("art/one.png")
    return pixels


def tiled(layers, order="right-down"):
    Path("a.tmx").write_text(TMX.format(layers=layers, order=order))
    return read_maps("a.tmx")[0]


@pytest.mark.skipif(not shutil.which("tmxrasterizer"), reason="Tiled is not installed")
@pytest.mark.parametrize(
    ("name", "order"), [*((name, "right-down") for name in LAYERS), ("large tiles", "left-up")]
)
def test_a_tiled_map_looks_as_in_tiled(name, order):
    ours = render_map(tiled(LAYERS[name], order))
    command = ["tmxrasterizer", "--no-smoothing", "a.tmx", "a.png"]
    subprocess.run(command, env=os.environ | {"QT_QPA_PLATFORM": "offscreen"}, check=True, timeout=60)
    with Image.open("a.png") as theirs:
        pixels = [np.asarray(image.crop((0, 0, 32, 24)).convert("RGBa"), int) for image in (ours, theirs)]
    assert pixels[1][..., 3].any()
    assert abs(pixels[0] - pixels[1]).max() <= 3


def cell(image, x, y):
    return np.asarray(image)[y * 8 : y * 8 + 8, x * 8 : x * 8 + 8, :3]


def test_a_tileset_may_have_its_tiles_drawn_at_the_grids_size(sheet):
    assert (cell(render_map(tiled(tiles(50))), 0, 0) == sheet[:4, :4].repeat(2, 0).repeat(2, 1)).all()


def test_an_ldtk_level_shows_its_tiles_rules_and_entities(sheet):
    document = project()
    sprite = {"tilesetUid": 20, "x": 8, "y": 16, "w": 8, "h": 8}
    document["levels"][0]["layerInstances"][0]["entityInstances"][1]["__tile"] = sprite
    level = widened(read_maps(saved("a.ldtk", document))[0])
    image = render_map(level)
    assert (image.size, image.mode, cell_size(level), has_art(level)) == ((64, 32), "RGBA", (8, 8), True)
    assert (cell(image, 0, 0) == sheet[:8, 7::-1]).all()
    assert (cell(image, 4, 2) == sheet[:8, 8:16]).all()
    assert (cell(image, 4, 3) == sheet[:8, 16:24]).all()
    assert (cell(image, 7, 2) == sheet[16:24, 8:16]).all()
    assert tuple(cell(image, 3, 2)[1, 1]) == (255, 0, 255)
    assert (np.asarray(render_map(level, objects=False, hidden=["Walls", "Props"])) == (0, 0, 64, 255)).all()


def test_a_missing_image_gives_flat_colours_and_one_notice(caplog):
    Path("art/set.png").unlink()
    level = read_maps(saved("a.ldtk", project()))[0]
    assert (cell(render_map(level), 0, 3) == (16, 32, 48)).all()
    image = render_map(tiled(tiles(1, 2, 1 | H)))
    assert (cell(image, 0, 0) == cell(image, 2, 0)).all()
    assert (cell(image, 0, 0) != cell(image, 1, 0)).any()
    assert (has_art(level), caplog.text.count("set.png")) == (False, 1)


def test_an_image_that_changes_is_read_again():
    level = tiled(tiles(2))
    render_map(level)
    Image.new("RGB", (32, 32), "red").save("art/set.png")
    assert (cell(render_map(level), 0, 0) == (255, 0, 0)).all()


def test_a_huge_map_is_drawn_smaller():
    level = tiled(tiles(2))
    huge = replace(level, native={**level.native, "tilewidth": 1 << 20, "tileheight": 1 << 20})
    assert (cell_size(huge), render_map(huge).size) == ((1024, 1024), (4096, 3072))


def test_a_text_level_has_a_colour_for_each_tile():
    level = text_map(["#.", ".#"])
    assert (has_art(level), len(render_map(level).getcolors())) == (False, 2)


def aseprite(depth, *cels):
    """A file of 8 by 8 pixels, with one layer for each cel. Only the last is hidden."""
    chunks = [(0x2019, struct.pack("<III8x", 2, 0, 1) + bytes([0, 0, 9, 9, 9, 255, 0, 0, 50, 50, 50, 255]))]
    for number, pixel in enumerate(cels):
        chunks.append((0x2004, struct.pack("<H10xB5x", number < len(cels) - 1, 255)))
        head = struct.pack("<HhhBH7xHH", number, 0, 4 * number, 255, 2, 8, 8)
        chunks.append((0x2005, head + zlib.compress(bytes(pixel) * 64)))
    frame = b"".join(struct.pack("<IH", len(body) + 6, kind) + body for kind, body in chunks)
    header = struct.pack("<4xHHHHHI", 0xA5E0, 1, 8, 8, depth, 1).ljust(128, b"\0")
    return header + struct.pack("<I12x", len(frame) + 16) + frame


@pytest.mark.parametrize(
    "content",
    [
        aseprite(32, [50, 50, 50, 255], [0] * 4, [255] * 4),
        aseprite(16, [50, 255], [255] * 2),
        aseprite(8, [1], [0], [1]),
    ],
    ids=["colour", "grey", "indexed"],
)
def test_a_tileset_may_be_an_aseprite_file(content):
    document = project()
    document["defs"]["tilesets"][0]["relPath"] = "set.aseprite"
    level = read_maps(saved("a.ldtk", document))[0]
    Path("set.aseprite").write_bytes(content)
    assert (cell(render_map(level), 0, 0) == 50).all()
    Path("set.aseprite").write_bytes(content[:200])
    assert (has_art(level), tuple(cell(render_map(level), 0, 3)[0, 0])) == (False, (16, 32, 48))
