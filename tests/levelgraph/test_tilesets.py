import base64
import io
import re

import pytest
from PIL import Image

from levelgraph import InputError, Level, draw_level, with_tileset, write_level

RED, BLUE = (200, 0, 0), (0, 0, 200)
LEVEL = Level(["-o", "XE"])
SHEET = 'image = "sheet.png"\nsize = 4\nmargin = 1\nspacing = 2\n[tiles]\n'


@pytest.fixture
def sheet(tmp_path):
    image = Image.new("RGB", (12, 12))
    image.paste(RED, (7, 1, 11, 5))
    image.paste(BLUE, (1, 7, 5, 11))
    image.save(tmp_path / "sheet.png")
    (tmp_path / "tiles.toml").write_text(f"{SHEET}X = 1\ncoin = 2\n")
    return tmp_path / "tiles.toml"


def test_named_tiles_come_from_the_sheet_and_others_stay(run, sheet, tmp_path):
    write_level(LEVEL, tmp_path / "level.txt")
    run("convert", tmp_path / "level.txt", tmp_path / "own.png", "--game", "mario", "--tileset", sheet)
    draw_level(LEVEL, tmp_path / "plain.png", "mario")
    wanted = Image.open(tmp_path / "plain.png")
    wanted.paste(RED, (0, 16, 16, 32))
    wanted.paste(BLUE, (16, 0, 32, 16))
    assert Image.open(tmp_path / "own.png").tobytes() == wanted.tobytes()


def test_an_svg_carries_the_pictures(sheet, tmp_path):
    draw_level(LEVEL, tmp_path / "level.svg", with_tileset("mario", sheet))
    found = re.findall(r'base64,([^"]*)"', (tmp_path / "level.svg").read_text())
    assert {Image.open(io.BytesIO(base64.b64decode(text))).getpixel((0, 0))[:3] for text in found} == {
        RED,
        BLUE,
    }


def test_the_sheet_is_never_overwritten(run, sheet, tmp_path):
    write_level(LEVEL, tmp_path / "level.txt")
    result = run(
        "convert", tmp_path / "level.txt", tmp_path / "sheet.png", "--game", "mario", "--tileset", sheet
    )
    assert "would overwrite the input" in result.stderr


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"{SHEET}coyn = 1", "Did you mean 'coin'"),
        (f"{SHEET}X = 4", "tiles.X"),
        (SHEET.replace("size = 4", "size = 40"), "no such tile fits"),
        (SHEET.replace("sheet.png", "gone.png"), "no such file"),
        (SHEET.replace("sheet.png", "tiles.toml"), "cannot be read as a picture"),
    ],
)
def test_a_bad_tileset_names_its_fault(sheet, text, message):
    sheet.write_text(text)
    with pytest.raises(InputError, match=message):
        with_tileset("mario", sheet)
