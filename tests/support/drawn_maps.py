"""Tiled maps from sketches, for the tests of the grammar of places."""

from PIL import Image

import levelgraph

HILLS = (
    """
    ........................
    ........................
    ..........##............
    .S..##....##......##..G.
    ########..####..########
    ########..####..########
    """,
    """
    ........................
    ........................
    .................###....
    .S.......####....###..G.
    ####..########..########
    ####..########..########
    """,
    """
    ........................
    ......##................
    .....###........#.......
    .S..####.......###....G.
    ###########..#######..##
    ###########..#######..##
    """,
)
ROLES = """
view = "side"
jump_height = 2
jump_distance = 3
start = [{ object = "Hero" }]
goal = [{ object = "Exit" }]
"""


def thing(number, kind, x, y, width=1, height=1, inside=""):
    box = f'x="{8 * x}" y="{8 * y}" width="{8 * width}" height="{8 * height}"'
    return f'<object id="{number}" type="{kind}" {box}>{inside}</object>'


def tiled_text(sketch, *, ground="Ground", things="Things", more="", layers="", image="t.png"):
    """`#` is tile 1, `S` a Hero and `G` an Exit. `more` are objects, and `layers` whole layers."""
    rows = sketch.split()
    size = f'width="{len(rows[0])}" height="{len(rows)}"'
    cells = ",".join(str(int(letter == "#")) for row in rows for letter in row)
    ends = "".join(
        thing(number, kind, row.index(letter), y)
        for number, (letter, kind) in enumerate({"S": "Hero", "G": "Exit"}.items(), start=1)
        for y, row in enumerate(rows)
        if letter in row
    )
    return (
        f'<map version="1.10" orientation="orthogonal" {size} tilewidth="8" tileheight="8">'
        '<tileset firstgid="1" name="t" tilewidth="8" tileheight="8" tilecount="2" columns="2">'
        f'<image source="{image}" width="16" height="8"/></tileset>'
        f'<layer name="{ground}" {size}><data encoding="csv">{cells}</data></layer>'
        f'<objectgroup name="{things}">{ends}{more}</objectgroup>{layers}</map>'
    )


def corpus_of(folder, texts, solid='{ tiles = ["t:0"] }', roles=ROLES):
    """Write maps and their roles into a folder, and load them."""
    Image.new("RGB", (16, 8), "brown").save(folder / "t.png")
    paths = [folder / f"map{number}.tmx" for number in range(len(texts))]
    for path, text in zip(paths, texts, strict=True):
        path.write_text(text)
    (folder / "roles.toml").write_text(f"{roles}solid = [{solid}]\n")
    return levelgraph.load_corpus(*paths, game=folder / "roles.toml")
