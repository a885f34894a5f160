"""How a scenario was made. The native one cannot be pickled, so this is."""

from __future__ import annotations

import os
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np

from . import _core
from ._arguments import Floats
from ._errors import Error, InputError


class Change(NamedTuple):
    """A method of the native scenario that gives another one, and its argument."""

    method: Literal["with_columns", "with_member", "with_sampled", "with_terms"]
    argument: object

    def apply(self, scenario: _core.Scenario) -> _core.Scenario:
        changed: _core.Scenario = getattr(scenario, self.method)(self.argument)
        return changed


@dataclass(frozen=True, eq=False)
class Recipe:
    name: str
    text: str
    # The file or the built-in name that the text came from, unless it is a dict's.
    path: str | None = None
    # Where the paths in the text start.
    folder: str = ""
    changes: tuple[Change, ...] = ()
    # What the original had, since a set or a table is read again.
    model: str | None = None
    start_values: Floats | None = None

    @staticmethod
    def open(path: str) -> tuple[Recipe, _core.Scenario]:
        scenario = _core.Scenario.open(path)
        if os.path.isfile(path):
            path = os.path.join(os.getcwd(), path)
        recipe = Recipe(scenario.name, scenario.text, path, os.path.dirname(path))
        return recipe, scenario

    @staticmethod
    def parse(name: str, text: str) -> tuple[Recipe, _core.Scenario]:
        recipe = Recipe(name, text, folder=os.getcwd())
        return recipe, _core.Scenario.parse(name, text, "")

    def followed_by(self, change: Change) -> Recipe:
        return replace(
            self, changes=(*self.changes, change), model=None, start_values=None
        )

    def expecting(self, scenario: _core.Scenario) -> Recipe:
        """The same, but it refuses to give another model or start than this one's."""
        values = np.array(scenario.start_values)
        return replace(self, model=scenario.model, start_values=values)

    def rebuild(self) -> _core.Scenario:
        scenario = self._read()
        for change in self.changes:
            scenario = change.apply(scenario)
        if not self._is_as_expected(scenario):
            raise InputError(
                f"{self.name}: the set or table of its start has changed since the "
                "scenario was read"
            )
        return scenario

    def _is_as_expected(self, scenario: _core.Scenario) -> bool:
        if self.start_values is None:
            return True
        # Another machine may round differently.
        close = np.allclose(scenario.start_values, self.start_values, 1e-9, 1e-14)
        return close and scenario.model == self.model

    def _read(self) -> _core.Scenario:
        # A report gives the command that repeats it only for a file or a built-in name.
        if self.path is not None:
            with suppress(Error):
                scenario = _core.Scenario.open(self.path)
                if scenario.text == self.text:
                    return scenario
        return _core.Scenario.parse(self.name, self.text, self.folder)
