"""What to solve and how to judge it: from a name, a path or a dict."""

from __future__ import annotations

import math
import os
import sys
from collections.abc import Mapping
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from . import _arguments as arguments
from . import _core as native
from . import _starts, _toml
from ._arguments import Floats
from ._errors import InputError
from ._recipe import Change, Recipe

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib


class Scenario:
    """A scenario that has been read and checked, to be used many times.

    Args:
        source: A built-in name such as "c", the path of a TOML file, or a dict with
            the file's keys, whose paths start from the working directory.
        start: Replaces the starting distributions, as in `with_start`.
        name: What messages and reports call a dict.

    Beside `q`, a dict's `start` may hold any form that `with_start` takes: a function
    under the key `function`, and a data frame under `table`.

    It can be pickled, whatever its start. A start's PDF set or table file is then read
    again where it lay, and is refused if it has changed.
    """

    def __init__(
        self, source: ScenarioLike, *, start: object = None, name: str = "scenario"
    ) -> None:
        self._recipe: Recipe
        if isinstance(source, Mapping):
            start = self._read_dict(name, source, start)
        elif isinstance(source, Scenario):
            self._recipe, self._core = source._recipe, source._core
        elif arguments.is_path(source):
            self._recipe, self._core = Recipe.open(os.fsdecode(source))
        else:
            raise arguments.wrong_type("scenario", source, "a name, a path or a dict")
        if start is not None:
            self._apply(_restart(self._core, start))

    @classmethod
    def _built_in(cls, core: native.Scenario) -> Scenario:
        scenario = cls.__new__(cls)
        scenario._recipe, scenario._core = Recipe(core.name, core.text, core.name), core
        return scenario

    def _read_dict(self, name: str, keys: Mapping[str, Any], start: object) -> object:
        """Gives `start` back, unless it has filled in for a start that is missing."""
        key = next((key for key in keys if str(key).lower() == "start"), "start")
        own = keys.get(key)
        settings, given = _starts.split({} if own is None else own)
        if start is not None and not given:
            more, given = _starts.split(start)
            settings, start = {**settings, **more}, None
        in_memory = _starts.is_in_memory(given)
        # An empty list of terms stands in for what TOML cannot hold.
        own = {**settings, **({"g": []} if in_memory else given)}
        text = _toml.document({**keys, key: own or None})
        self._recipe, self._core = Recipe.parse(name, text)
        if in_memory:
            self._apply(_starts.change(self._core, given))
        return start

    def _apply(self, change: Change) -> None:
        self._core = change.apply(self._core)
        self._recipe = self._recipe.followed_by(change)

    @cached_property
    def _core(self) -> native.Scenario:
        # An exception while unpickling would hang a `Pool`, so this waits for a use.
        return self._recipe.rebuild()

    def __getstate__(self) -> dict[str, object]:
        if "_core" in vars(self):
            return {"_recipe": self._recipe.expecting(self._core)}
        return vars(self)

    def with_start(self, start: object) -> Scenario:
        """The same scenario with other distributions at its starting scale.

        Args:
            start: x·f as terms, `{"g": [[norm, a, b]]}`; as arrays, `{"x": x, "g": xg}`
                or a data frame; as functions of x, `{"g": f, "sea": h}`; or as one
                function, which is `f(parton, x)` or gives a dict by parton, `f(x)`.
                Partons may be names or PDG codes.

        A function is called here and never later, with one float at a time.
        """
        changed = Scenario(self)
        changed._apply(_restart(self._core, start))
        return changed

    def with_member(self, member: int) -> Scenario:
        """The same scenario from another member of its PDF set."""
        index = arguments.whole("member", member, 0, 2**32 - 1)
        changed = Scenario(self)
        changed._apply(Change("with_member", index))
        return changed

    @property
    def name(self) -> str:
        """What messages and reports call it."""
        return self._core.name

    @property
    def model(self) -> str:
        """The evolution equation in full, as a line of text."""
        return self._core.model

    @property
    def start_q(self) -> float:
        """The starting scale."""
        return self._core.start_q

    @property
    def q(self) -> Floats:
        """The output scales, rising."""
        return np.array(self._core.scales)

    @property
    def edges(self) -> Floats:
        """The edges of the bins in x."""
        return np.array(self._core.edges)

    @property
    def members(self) -> int | None:
        """The number of members of the start's PDF set, if it comes from one."""
        return self._core.members

    def __repr__(self) -> str:
        return f"<qcdevol.Scenario {self.name}: {self.model}>"


ScenarioLike: TypeAlias = Scenario | str | os.PathLike[str] | Mapping[str, Any]


def built_in() -> dict[str, dict[str, Any]]:
    """Each built-in scenario by its name, as a fresh dict that can be edited."""
    return {name: tomllib.loads(text) for name, text in native.built_in()}


def _restart(scenario: native.Scenario, start: object) -> Change:
    settings, given = _starts.split(start)
    q = arguments.number("start.q", settings.pop("q", scenario.start_q))
    if not math.isclose(q, scenario.start_q, rel_tol=1e-9):
        raise InputError(
            f"start.q = {q:g}: {scenario.name} starts at {scenario.start_q:g} GeV; "
            "another scale belongs in the scenario's own start"
        )
    if settings:
        raise InputError(f"start.{min(settings)}: belongs in the scenario's own start")
    return _starts.change(scenario, given)
