"""Tiled maps of rooms in a row, with keys and locks that are given as text."""

from PIL import Image

ROLES = (
    'view = "top"\nsolid = [{ tiles = ["t:0"] }]\nstart = { object = "Hero" }\ngoal = { object = "Exit" }\n'
)
OBJECTS = 'key = [{ object = "*Key" }, { object = "*Lever" }]\nlock = { object = "*Door" }\n'
TILES = 'key = { tiles = ["t:1", "t:2"] }\nlock = { tiles = ["t:3", "t:4"] }\n'
_GIDS = {"#": 1, "r": 2, "b": 3, "R": 4, "B": 5}
_COLOURS = ("grey", "red", "blue", "red", "blue")


def write_map(file, rows, **things):
    """`r`, `b`, `R` and `B` are tiles. Other letters are objects: `Class:name field=value field=@letter`."""
    file.parent.mkdir(exist_ok=True)
    sheet = Image.new("RGB", (40, 8))
    for at, colour in enumerate(_COLOURS):
        sheet.paste(colour, (8 * at, 0, 8 * at + 8, 8))
    sheet.save(file.parent / "t.png")
    things = {"S": "Hero", "G": "Exit"} | things
    placed = [(own, x, y) for y, row in enumerate(rows) for x, own in enumerate(row) if own in things]
    ids = {own: number for number, (own, *_) in enumerate(placed, 1)}
    objects = ""
    for number, (own, x, y) in enumerate(placed, 1):
        head, *fields = things[own].split()
        kind, _, name = head.partition(":")
        properties = "".join(
            f'<property name="{key}" type="object" value="{ids[value[1]]}"/>'
            if value[0] == "@"
            else f'<property name="{key}" value="{value}"/>'
            for key, value in (field.split("=") for field in fields)
        )
        objects += f'<object id="{number}" type="{kind}" name="{name}" x="{8 * x}" y="{8 * y}" '
        objects += f'width="8" height="8"><properties>{properties}</properties></object>'
    size = f'width="{len(rows[0])}" height="{len(rows)}"'
    cells = ",".join(str(_GIDS.get(own, 0)) for row in rows for own in row)
    file.write_text(
        f'<map version="1.10" orientation="orthogonal" {size} tilewidth="8" tileheight="8">'
        '<tileset firstgid="1" name="t" tilewidth="8" tileheight="8" tilecount="5" columns="5">'
        f'<image source="t.png" width="40" height="8"/></tileset><layer name="Walls" {size}>'
        f'<data encoding="csv">{cells}</data></layer><objectgroup name="Things">{objects}</objectgroup></map>'
    )
    return file


def write_game(folder, text=""):
    """A file of roles. Its keys and locks are objects unless `text` selects them."""
    file = folder / "game.toml"
    file.write_text(ROLES + (text if text.startswith("key =") else OBJECTS + text))
    return file


def rooms(keys, locks, turn=0):
    """Each room but the last has its key, and a lock to the next. `turn` moves them, and widens the rooms."""
    wide = 6 + turn % 3
    cells = [["#"] * (wide * (len(locks) + 1) + 1) for _ in range(9)]
    for y in range(1, 8):
        for x in range(len(cells[0])):
            cells[y][x] = "." if x % wide else "#"
    for at, (key, lock) in enumerate(zip(keys, locks, strict=True)):
        cells[1 + (2 * turn + 3 * at + 5) % 7][wide * at + 3] = key
        cells[2 + (turn + 2 * at) % 5][wide * (at + 1)] = lock
    cells[1 + turn % 7][1], cells[7 - turn % 7][-2] = "S", "G"
    return list(map("".join, cells))
