"""One sitting at the workbench. Actions take turns, and one that fails changes nothing."""

import contextlib
import threading
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from generators.workbench.desk import Desk, Done
from generators.workbench.learner import rehearse
from generators.workbench.notices import hearing
from generators.workbench.steps import checking, editing, generating, keeping
from generators.workbench.views import View
from generators.workbench.work import Work
from generators.workbench.workers import stopped
from levelgraph.base.documents import Field
from levelgraph.base.errors import LevelgraphError
from levelgraph.base.files import PathLike


def look(desk: Desk, work: Work, asked: Field) -> Done:
    return Done(work)


_ALL: tuple[Callable[[Desk, Work, Field], Done], ...] = (
    look,
    *(checking.pick, checking.find, checking.set_role, checking.set_player, checking.undo_correction),
    *(generating.generate, generating.vary, generating.explain, generating.weigh),
    *(editing.take, editing.choose, editing.discard, editing.undo, editing.redo),
    *(editing.lock, editing.unlock, editing.reroll, editing.paint, editing.move, editing.mend),
    *(keeping.save_game, keeping.save, keeping.replace_original),
)
_ACTIONS = {action.__name__: action for action in _ALL}


class Bench:
    def __init__(
        self, sources: Sequence[PathLike], game: PathLike | None, output: Path, seed: int | None
    ) -> None:
        self.is_warm, self._turn = False, threading.Lock()
        self._is_closed, self._saving = False, threading.Lock()
        with hearing() as self._remarks:
            self._desk = Desk(sources, game, output, seed)
            self._work = self._desk.store.load()
            self._view = View(self._desk, self._desk.corpus(self._work))

    def warm_up(self) -> None:
        """Learn, and compile. Whatever fails here fails again, in view, when it is asked for."""
        with self._turn:
            using, corpus = self._desk.generator(self._work), self._desk.corpus(self._work)
        try:
            with contextlib.suppress(LevelgraphError), using as generator:
                rehearse(generator, corpus)
        finally:
            self.is_warm = True

    def close(self) -> None:
        """Let a save finish, and allow no other. An action can then be cut off anywhere without harm."""
        with self._saving:
            self._is_closed = True

    def perform(self, name: str, asked: Field) -> dict[str, Any]:
        action, desk = _ACTIONS[Field(name, "").one_of(_ACTIONS)], self._desk
        known = {key.of(str) for key in asked.get("known", []).elements()}
        with self._turn, hearing() as notices:
            desk.store.drop_unwritten()
            work, answer, files = action(desk, self._work, asked)
            corpus = desk.corpus(work)
            view = self._view if corpus is self._view.corpus else View(desk, corpus)
            shown = view.of(work, known)
            if files or work != self._work:
                with self._saving:
                    if self._is_closed:
                        raise stopped()
                    desk.store.save(work, self._work, dict(files))
            self._work, self._view = work, view
        fresh = [notice for notice in notices if notice not in self._remarks]
        return shown | {"answer": answer, "notices": fresh, "remarks": self._remarks}
