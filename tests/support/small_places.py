"""Small games of places, and maps for them, for the tests of pages."""

import random

from PIL import Image

_HEAD = 'format = "levelgraph-game"\nversion = 2\nname = "small"\n'
_LETTERS = {"solid": "#", "one-way": "=", "climbable": "H", "breakable": "%", "deadly": "^"}
_LETTERS |= {"key": "K", "lock": "L", "start": "S", "goal": "G"}
GRASS, PINK, GEM = (40, 160, 60), (255, 0, 255), (250, 220, 0)


def text_game(folder, view="side", jump=(2, 3), tall=1, need="any", without=()):
    """A game file whose tiles are the letters of a sketch."""
    roles = "".join(
        f'{role} = [{{ tiles = ["{c}"] }}]\n' for role, c in _LETTERS.items() if role not in without
    )
    moves = f"jump_height = {jump[0]}\njump_distance = {jump[1]}\nplayer_height = {tall}\n" * (view == "side")
    file = folder / "game.toml"
    file.write_text(f'{_HEAD}characters = ".#=H%^KLSG"\nview = "{view}"\nneed = "{need}"\n{moves}{roles}')
    return file


def tiled_game(folder, count=3, *, with_art=True, name="hill"):
    """Hills with a pink layer of data over their grass, boxes for the start and the goal, and one gem."""
    folder.mkdir()
    sheet = Image.new("RGB", (24, 8), GRASS)
    sheet.paste(PINK, (8, 0, 16, 8))
    sheet.paste(GEM, (16, 0, 24, 8))
    for x in range(8):
        sheet.putpixel((x, 7), (90, 10 * x, 0))
    sheet.save(folder / "tiles.png")
    for number in range(count):
        rng, heights = random.Random(number), [2] * 4
        while len(heights) < 32:
            heights += [min(max(heights[-1] + rng.choice((-2, -1, 1, 2)), 1), 6)] * rng.choice((2, 3, 4))
        heights = heights[:32]
        layers = "".join(
            f'<layer name="{layer}" width="32" height="12"><data encoding="csv">'
            + ",".join(str(tile * (12 - y <= height)) for y in range(12) for height in heights)
            + "</data></layer>"
            for layer, tile in (("picture", 1), ("walls", 2))[not with_art :]
        )
        (folder / f"{name}{number}.tmx").write_text(
            '<map version="1.10" orientation="orthogonal" '
            'width="32" height="12" tilewidth="8" tileheight="8">'
            '<tileset firstgid="1" name="t" tilewidth="8" tileheight="8" tilecount="3" columns="3">'
            f'<image source="tiles.png" width="24" height="8"/></tileset>{layers}<objectgroup name="things">'
            '<object id="1" type="hero" x="0" y="72" width="8" height="8"/>'
            f'<object id="2" type="exit" x="248" y="{8 * (11 - heights[-1])}" width="8" height="8"/>'
            '<object id="3" type="gem" gid="3" x="16" y="80" width="8" height="8"/></objectgroup></map>'
        )
    file = folder.with_suffix(".toml")
    file.write_text(
        f'{_HEAD}view = "side"\njump_height = 2\njump_distance = 3\nsolid = [{{ layer = "walls" }}]\n'
        'start = [{ object = "hero" }]\ngoal = [{ object = "exit" }]\ncollectible = [{ object = "gem" }]\n'
    )
    return folder, file
