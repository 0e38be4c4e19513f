"""A generator's parameters, as scikit-learn reads and sets them."""

import inspect
from typing import Any, Self

from levelgraph.base.errors import InputError, suggest


class Tunable:
    """Each parameter of `__init__` is kept in an attribute of its name, with or without an underscore."""

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        """The parameters that it was made with. What it has learned is not among them.

        Parameters
        ----------
        deep : bool
            It has no effect. scikit-learn passes it.

        Returns
        -------
        dict

        Raises
        ------
        InputError
            If a subclass does not keep a parameter in an attribute of that name.
        """
        found, lost = self._kept_params()
        if lost:
            cause = f"{type(self).__name__} does not keep its parameter {lost[0]!r}"
            raise InputError(cause, fix=f"Set `self.{lost[0]} = {lost[0]}` in its `__init__`.")
        return found

    def set_params(self, **params: Any) -> Self:
        """Change some parameters. The generator forgets what it has learned.

        Parameters
        ----------
        **params
            Any parameters of the class.

        Returns
        -------
        This generator.

        Raises
        ------
        InputError
            If the class has no such parameter. Nothing is then changed. Values are checked by `fit`.
        """
        own = self.get_params()
        if not any(each.kind is each.VAR_KEYWORD for each in self._signature()):
            for name in sorted(params.keys() - own.keys()):
                raise InputError(f"{type(self).__name__} has no parameter {name!r}", fix=suggest(name, own))
        if params:
            self.__dict__ = vars(type(self)(**own | params))
        return self

    def clone(self) -> Self:
        """A generator with the same parameters, which has learned nothing."""
        return type(self)(**self.get_params())

    def __repr__(self) -> str:
        defaults = {each.name: repr(each.default) for each in self._signature()}
        shown = {name: repr(value) for name, value in self._kept_params()[0].items()}
        listed = ", ".join(f"{name}={text}" for name, text in shown.items() if text != defaults.get(name))
        return f"{type(self).__name__}({listed})"

    def __sklearn_clone__(self) -> Self:
        return self.clone()

    def __sklearn_tags__(self) -> Any:
        from sklearn.utils import Tags, TargetTags

        return Tags(estimator_type=None, target_tags=TargetTags(required=False))

    def _signature(self) -> list[inspect.Parameter]:
        init = type(self).__init__
        return [] if init is object.__init__ else list(inspect.signature(init).parameters.values())[1:]

    def _kept_params(self) -> tuple[dict[str, Any], list[str]]:
        """The parameters that it keeps, and the names of the others. A property may be a learned value."""
        state, found, lost = vars(self), dict[str, Any](), []
        for each in self._signature():
            key = each.name if each.name in state else f"_{each.name}"
            if key in state:
                found |= state[key] if each.kind is each.VAR_KEYWORD else {each.name: state[key]}
            else:
                lost.append(each.name)
        return found, lost
