"""Telling a title or comments above a level from its rows."""

import re
from collections import Counter
from collections.abc import Collection, Sequence

# Three different letters in a row, which rows of tiles seldom have in lower case.
_WORD = re.compile(r"([A-Za-z])(?!\1)([a-z])(?!\1|\2)[a-z]")
_LETTERS = re.compile(r"[^\W\d_]{2}")
# A line this near the level's width may be a row with a slip in it.
_SLIP = 2


def heading_length(lines: Sequence[str], legend: Collection[str]) -> int:
    """How many lines at the top are no rows. A line made only of tiles never starts a heading.

    Without a `legend`, the tiles are those of the lines that are surely rows.
    """
    filled = [line.rstrip() for line in lines if line.strip()]
    plain = [line for line in filled if not _WORD.search(line)] or filled
    if len(filled) < 2:
        return 0
    lower = plain[len(plain) // 2 :]
    width = Counter(map(len, reversed(lower))).most_common(1)[0][0]
    counts = Counter("".join([*lower, *(line for line in plain if len(line) == width)]))
    tiles, commonest = set(legend or counts), counts.most_common(1)[0][0]
    # A sky of spaces may lie wholly above the lines that were counted.
    if not legend and any(line.startswith(" ") or "   " in line for line in plain):
        tiles.add(" ")

    def may_be_row(line: str) -> bool:
        return abs(len(line) - width) <= min(_SLIP, width // 4)

    def is_text(line: str) -> bool:
        strange = set(line) - tiles
        share = sum(map(line.count, strange)) / len(line)
        if may_be_row(line):
            return len(strange) >= 3 and share >= 1 / 2 and (bool(legend) or " " in strange)
        if " " in tiles:
            # Rows may have any length here, so only words tell.
            return len(strange) >= (2 if legend else 3) and bool(_LETTERS.search(line))
        return len(strange) >= 3 or (bool(strange) and 2 * line.count(commonest) <= len(line))

    length = 0
    for number, line in enumerate(map(str.rstrip, lines[: -len(lower)]), start=1):
        if not line:
            continue
        closes_box = number == length + 1 and line in lines[:length]
        if closes_box or is_text(line):
            length = number
        elif may_be_row(line) or (len(set(line)) > 1 if " " not in tiles else set(line) <= tiles):
            # Only a rule, such as `=====`, may stand between the lines of a heading.
            break
    return length
