"""`levelgraph check`."""

import click

import levelgraph
from levelgraph.commands.options import game_option, json_option, print_json


@click.command()
@click.argument("levels", metavar="LEVEL...", nargs=-1, required=True)
@click.option(
    "--segment",
    is_flag=True,
    help="Judge each level as a part of a longer one. It is padded as its game's [course] says. In a "
    "game with no [course], the player must cross it from one edge to the opposite one.",
)
@click.option("--path", "show_path", is_flag=True, help="Print each level with the player's path on it.")
@game_option
@json_option
def check(levels: tuple[str, ...], segment: bool, show_path: bool, game: str | None, as_json: bool) -> None:
    """Say whether levels can be won, or where the player is stuck.

    A LEVEL is a file, a folder or a corpus name. The exit status is 1 if any level cannot be completed.

    "Completable" means that a path leads from the start to the goal under simple rules of movement, which
    ignore enemies. It is no promise about your engine's physics.

    Lines and columns of text are counted from 1, and a map's x and y from 0, as their editors count them.
    In JSON, each [x, y] counts from 0 at the top left, and leaves a segment's padding out.

    \b
    The keys of --json:
      progress  How far the player gets, from 0 to 1. Only a win gives 1.
      path      Each cell on the way to the goal, or to stuck_at.
      stuck_at  The furthest cell where the player can stand, or null.
      certain   False if the search of a dungeon or of locks gave up.
      missed    The goals that the best run misses, where all are needed.
      moves     In a dungeon, each turn: up, down, left, right or wait.
      problem   Why the level cannot be played at all, if so.
    """
    corpus = levelgraph.load_corpus(*levels, game=game)
    results = [(level, levelgraph.check(level, corpus.game, segment=segment)) for level in corpus]
    if as_json:
        print_json([_as_json(level, verdict, corpus.game) for level, verdict in results])
    else:
        for level, verdict in results:
            click.echo(f"{level.source}: {in_words(level, verdict)}")
            if show_path:
                click.echo(_with_path(level, verdict))
    if not all(verdict.completable for _, verdict in results):
        raise SystemExit(1)


def _as_json(
    level: "levelgraph.Level", verdict: "levelgraph.Verdict", game: "levelgraph.Game"
) -> dict[str, object]:
    more: dict[str, object] = {"moves": verdict.moves, "certain": verdict.certain} if game.dungeon else {}
    if game.roles is not None:
        more = {"missed": verdict.missed, "certain": verdict.certain}
    if verdict.problem:
        more["problem"] = verdict.problem
    return {
        "file": level.source,
        "completable": verdict.completable,
        "progress": verdict.progress,
        "stuck_at": verdict.stuck_at,
        "path": verdict.path,
        **more,
    }


def in_words(level: "levelgraph.Level", verdict: "levelgraph.Verdict") -> str:
    if verdict.stuck_at is None:
        return "completable"
    if verdict.problem:
        return f"cannot be played: {verdict.problem}"
    where = _where(level, verdict.stuck_at)
    if not verdict.progress and (level.map is None or len(verdict.path) < 2):
        return f"stuck at the start, {where}"
    doubt = "" if verdict.certain else " (the solver gave up, so a win may exist)"
    missed = ""
    if count := len(verdict.missed):
        missed = "the goal" if count == 1 else f"{count} goals, the first"
        missed = f"; one run misses {missed} at {_where(level, verdict.missed[0])}"
    return f"stuck at {where}, {int(100 * verdict.progress)}% of the way{missed}{doubt}"


def _where(level: "levelgraph.Level", position: tuple[int, int]) -> str:
    """A map's cells are counted from 0, as its editor counts them."""
    return level.place(position) if level.map is None else "x {}, y {}".format(*position)


def _with_path(level: "levelgraph.Level", verdict: "levelgraph.Verdict") -> str:
    from levelgraph.model.places import SPOT_LETTERS

    rows = [list(row) for row in level.rows]
    marks = [SPOT_LETTERS[role] for role in ("start", "goal", "key", "lock")] if level.map else []
    for x, y in (cell for cell in verdict.path if level[cell] not in marks):
        rows[y][x] = click.style("\N{BULLET}", fg="green" if verdict.completable else "red", bold=True)
    return "\n".join(map("".join, rows))
