"""A first definition of a game, from nothing but its levels."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from levelgraph.base.errors import InputError
from levelgraph.base.files import PathLike, write_file
from levelgraph.base.reprs import short_repr
from levelgraph.drafting.oddities import report_odd_spots
from levelgraph.drafting.places import PlacePlan, plan_places, stated_roles
from levelgraph.drafting.roles import StatedRoles
from levelgraph.drafting.strips import draft_strips
from levelgraph.drafting.toml_text import Plan
from levelgraph.formats.extensions import output_extension
from levelgraph.model.game import Game
from levelgraph.model.level import Level
from levelgraph.play.verdicts import Verdict, verdict_of
from levelgraph.sources.finding import find_sources, with_maps, with_stacks


@dataclass(frozen=True)
class GameDraft:
    """What `draft_game` made, and how its player fares in the levels that it was drafted from.

    Examples
    --------
    >>> draft = draft_game(Level(["........", "........", "###..###"]), name="ledges")
    >>> draft
    <GameDraft game='ledges', levels=1, completed=1>
    """

    game: Game
    levels: tuple[Level, ...]
    verdicts: tuple[Verdict, ...]
    """One for each level, or none if no tile of a game of strips was taken for solid."""
    _plan: Plan | PlacePlan
    _doubts: tuple[str, ...] = ()

    @property
    def completed(self) -> int:
        return sum(verdict.completable for verdict in self.verdicts)

    @property
    def view(self) -> str:
        """Whether the game is seen from the "side" or from the "top"."""
        return self.game.roles.player.view if self.game.roles else "side"

    @property
    def summary(self) -> str:
        """What was concluded, in a few lines."""
        return self._plan.summary()

    @property
    def doubts(self) -> tuple[str, ...]:
        """Sentences on what is unsure, each with what to correct."""
        return (*self._doubts, *(self._plan.guessed.doubts if isinstance(self._plan, PlacePlan) else ()))

    def save(self, path: PathLike, *, overwrite: bool = False) -> None:
        """Write it as commented TOML.

        Parameters
        ----------
        path : path
            A .toml file.
        overwrite : bool
            A file that is there may hold corrections, so it is replaced only with this.

        Raises
        ------
        InputError
            If the file exists, or cannot be written.

        Examples
        --------
        >>> import pathlib, tempfile
        >>> scratch = tempfile.TemporaryDirectory()
        >>> folder = pathlib.Path(scratch.name)
        >>> draft_game(Level(["....", "####"])).save(folder / "game.toml")
        >>> scratch.cleanup()
        """
        for level in self.levels:
            output_extension(path, (".toml",), level.source)
        text = self._plan.text(Path(path).parent)
        if not overwrite and Path(path).is_file() and Path(path).read_bytes() != text.encode():
            raise InputError("this file exists", file=path, fix="Choose another name, or pass --force.")
        write_file(path, text)

    def __repr__(self) -> str:
        return short_repr(self, game=self.game.name, levels=len(self.levels), completed=self.completed)


def draft_game(
    *sources: PathLike | Level,
    name: str | None = None,
    direction: str | None = None,
    jump_height: int | None = None,
    jump_distance: int | None = None,
    legends: Iterable[PathLike] = (),
    roles: PathLike | None = None,
    view: str | None = None,
) -> GameDraft:
    """Guess a game's definition from text levels or an editor's maps.

    The draft is a game of places, played from a start to a goal. It is one of strips, played from edge to
    edge, for text and CSV levels that mark neither, and whenever a `direction` or `legends` are given.

    Parameters
    ----------
    *sources : file, folder, corpus name or Level
    name : str, optional
        The game's name.
    direction : {"right", "up"}, optional
        Which way strips run.
    jump_height, jump_distance : int, optional
        In tiles. They take the place of what `roles` or `legends` say.
    legends : list of paths
        VGLC legends and jump files.
    roles : path, optional
        A TOML file of what is known. The rest is guessed.
    view : {"side", "top"}, optional
        It takes the place of what `roles` says.

    Returns
    -------
    GameDraft

    Raises
    ------
    InputError
        If a source cannot be read, or the options do not go together.

    Examples
    --------
    >>> draft = draft_game(Level(["........", "........", "###..###"]), jump_height=1, jump_distance=2)
    >>> draft.game.platform_tiles, draft.completed
    (frozenset({'#'}), 1)
    """
    legends = list(legends)
    wants_strips = direction is not None or bool(legends)
    if wants_strips and (roles is not None or view == "top"):
        cause = "a direction or a legend drafts strips, which take no file of roles and have no top view"
        raise InputError(cause, fix="Leave out --direction and --legend, or else --roles and --view.")
    stated = stated_roles(roles, view, jump_height, jump_distance)
    found = find_sources(sources)
    plan = None if wants_strips else plan_places(with_maps(found), name, stated, roles)
    if plan and not plan.guessed.is_strip:
        return _played(plan)
    jump = jump_height, jump_distance
    strips = GameDraft(*draft_strips(with_stacks(_as_files(found)), name, direction, jump, legends))
    draft = _either_view(strips, plan)
    if draft.game.roles is None:
        report_odd_spots(draft.levels, draft.game)
    return draft


def _played(plan: PlacePlan) -> GameDraft:
    game = plan.game()
    return GameDraft(game, plan.levels, tuple(verdict_of(level, game) for level in plan.levels), plan)


def _either_view(strips: GameDraft, from_top: PlacePlan | None) -> GameDraft:
    """Strips that look like floor plans are taken so if a walker wins most of them, and a jumper does not."""
    if from_top is None:
        return strips
    if strips.completed <= len(strips.levels) / 2 < (walked := _played(from_top)).completed:
        return replace(walked, _doubts=("If the player falls and jumps, draft again with --view side.",))
    return replace(strips, _doubts=("If the levels are seen from the top, draft again with --view top.",))


def guess_game(found: Sequence[Level | Path]) -> tuple[Game, tuple[Level, ...]]:
    """A game for one run, and the levels under it."""
    plan = plan_places(with_maps(found), None, StatedRoles(), None)
    if plan and not plan.guessed.is_strip:
        return plan.game(), plan.levels
    draft = _either_view(GameDraft(*draft_strips(with_stacks(_as_files(found)))), plan)
    return draft.game, draft.levels


def _as_files(found: Sequence[Level | Path]) -> list[Level | Path]:
    """Strips are cut from a map's file, and not from its sketch."""
    return [
        Path(one.map.source) if isinstance(one, Level) and one.map and one.map.source else one
        for one in found
    ]
