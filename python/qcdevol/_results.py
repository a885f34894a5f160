"""What the two solvers give: x·f and its error, by scale, parton and x."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Iterable
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arguments as arguments
from . import _core as native
from . import _notebook
from ._arguments import Floats
from ._errors import InputError
from ._frames import Table
from ._scenario import Scenario

# A scale may be typed with fewer digits than the scenario has.
_SAME_SCALE = 1e-6
_MOST_PANELS, _MOST_CURVES = 15, 6


class Estimate(NamedTuple):
    """A value, and the estimated bound on its absolute error."""

    value: float
    error: float


class _Distributions(Table):
    q: Floats
    """The scales, rising."""
    partons: tuple[str, ...]
    """The partons of the `columns`: g, singlet, valence, u, ubar and so on."""
    edges: Floats | None
    """The edges of the bins, or None if the values are at points."""
    x: Floats
    """The points, or else the bins' centres in ln x, at which to plot their averages."""

    def __init__(
        self, scenario: native.Scenario, points: Floats | None, errors: bool = True
    ) -> None:
        self._name, self._errors = scenario.name, errors
        self.q, self.partons = np.array(scenario.scales), tuple(scenario.observables)
        edges = np.array(scenario.edges)
        self.edges = edges if points is None else None
        self.x = np.sqrt(edges[:-1] * edges[1:]) if points is None else points.copy()

    @abstractmethod
    def _all(self) -> Floats:
        """By scale, parton and x: the value, then its error."""

    def _scales(self, q: ArrayLike | None) -> NDArray[np.intp]:
        """The index of each of the scales `q`."""
        known = ", ".join(f"{scale:.7g}" for scale in self.q)
        if q is None and len(self.q) > 1:
            raise InputError(f"q: give one or more of the output scales {known}")
        wanted = arguments.floats("q", self.q[0] if q is None else q)
        nearest = np.asarray(np.abs(wanted[..., None] - self.q).argmin(axis=-1))
        missed = ~(np.abs(wanted / self.q[nearest] - 1) <= _SAME_SCALE)
        if missed.any():
            scale = wanted[missed].flat[0]
            raise InputError(f"q = {scale:.7g}: the output scales are {known}")
        return nearest

    def columns(self) -> dict[str, NDArray[Any]]:
        """The command's CSV: `q, parton`, then `x` or `x_low, x_high`, then `xf, error`."""
        values = self._all()
        scale, parton, place = np.indices(values.shape[:3]).reshape(3, -1)
        places = {"x": self.x}
        if self.edges is not None:
            places = {"x_low": self.edges[:-1], "x_high": self.edges[1:]}
        return {
            "q": self.q[scale],
            "parton": np.array(self.partons)[parton],
            **{name: column[place] for name, column in places.items()},
            "xf": values[..., 0].flatten(),
            **({"error": values[..., 1].flatten()} if self._errors else {}),
        }

    def __repr__(self) -> str:
        places = f"{len(self.x)} {'points' if self.edges is None else 'bins'}"
        scales = np.array2string(self.q, separator=", ", threshold=6)
        return (
            f"<qcdevol.{type(self).__name__} of {self._name}: {places}, q = {scales}>"
        )


class Solution(_Distributions):
    """The Chebyshev solution, from `solve` or an `Operator`.

    A parton is a name such as "g" or "singlet", a PDG code, or a sum such as "u-ubar".

    A pickled solution holds its `columns`. Asked for more, it solves once again.
    """

    def __init__(
        self,
        core: native.Solution,
        solve_again: Callable[[], native.Solution],
        scenario: Scenario,
        points: Floats | None,
        errors: bool = True,
    ) -> None:
        super().__init__(scenario._core, points, errors)
        self._core, self._solve_again, self._scenario = core, solve_again, scenario
        self._pickled: Floats | None = None

    @cached_property
    def _core(self) -> native.Solution:
        return self._solve_again()

    def __getstate__(self) -> dict[str, object]:
        state = {**vars(self), "_pickled": self._all()}
        state.pop("_core", None)
        return state

    def xf(
        self, parton: str | int, q: ArrayLike | None = None, x: ArrayLike | None = None
    ) -> Floats:
        """x·f at the points of the solve, or else its averages over the bins.

        Args:
            parton: A parton or a sum of partons.
            q: An output scale, which is needless if there is only one. Several scales
                give a row each.
            x: Other points, within the range that was solved.
        """
        return self._values(parton, self._scales(q), x)[..., 0].copy()

    def error(
        self, parton: str | int, q: ArrayLike | None = None, x: ArrayLike | None = None
    ) -> Floats:
        """The estimated bound on the absolute error of each value of `xf`."""
        return self._values(parton, self._scales(q), x)[..., 1].copy()

    def moment(self, parton: str | int, n: float, q: float | None = None) -> Estimate:
        """∫ x^(n−1) f dx from 0 to 1: the number for n = 1, and the momentum for n = 2.

        What lies below the solved range is extrapolated, and counts as error in full.
        """
        scale = int(self._scales(arguments.number("q", q)))
        return Estimate(
            *self._core.moment(str(parton), scale, arguments.number("n", n))
        )

    def plot(
        self,
        partons: str | int | Iterable[str | int] = ("g", "singlet", "valence"),
        q: ArrayLike | None = None,
    ) -> bytes:
        """A PNG of x·f against x, which a notebook shows as a picture.

        Args:
            partons: A panel is drawn for each.
            q: A curve is drawn for each of these output scales, six at most. By default
                they are spread over all.
        """
        listed = [partons] if isinstance(partons, (str, int, np.integer)) else partons
        names = [str(parton) for parton in listed]
        count = min(len(self.q), _MOST_CURVES)
        spread = np.linspace(0, len(self.q) - 1, count).round().astype(np.intp)
        scales = spread if q is None else self._scales(q).ravel()
        if not 1 <= len(names) <= _MOST_PANELS:
            raise InputError(f"partons: give from 1 to {_MOST_PANELS} of them")
        if not 1 <= len(scales) <= _MOST_CURVES:
            raise InputError(f"q: give from 1 to {_MOST_CURVES} scales")
        x_min = min(self._scenario.edges[0], self.x.min())
        png = self._core.picture(self._scenario._core, names, scales.tolist(), x_min)
        return _notebook.Png(png)

    def _repr_html_(self) -> str:
        return _notebook.figure(repr(self), self.plot())

    def _values(
        self, parton: str | int, scales: NDArray[np.intp], x: ArrayLike | None
    ) -> Floats:
        if self._pickled is not None and x is None:
            name = native.observable_name(str(parton))
            if name in self.partons:
                return np.asarray(self._pickled[scales, self.partons.index(name)])
        low = high = self.x if x is None else arguments.floats("x", x)
        if x is None and self.edges is not None:
            low, high = self.edges[:-1], self.edges[1:]
        places = list(zip(low.ravel().tolist(), high.ravel().tolist()))
        rows = [self._core.values(str(parton), int(at), places) for at in scales.flat]
        return np.array(rows, dtype=np.float64).reshape(*scales.shape, *low.shape, 2)

    def _all(self) -> Floats:
        scales = np.arange(len(self.q))
        return np.stack([self._values(one, scales, None) for one in self.partons], 1)


class Simulation(_Distributions):
    """The Monte Carlo's bins, from `simulate`."""

    events: int
    """The number of events."""
    stopped: str | None
    """Why the run has stopped early, if it has."""
    summary: str
    """How good the gluon and singlet bins are, in a line."""

    def __init__(self, outcome: dict[str, Any], scenario: native.Scenario) -> None:
        super().__init__(scenario, None)
        self.events, self.stopped = outcome["events"], outcome["stopped"]
        self.summary = outcome["summary"]
        shape = len(self.q), len(self.partons), len(self.x), 3
        self._bins: Floats = np.array(outcome["bins"], dtype=np.float64).reshape(shape)

    def xf(self, parton: str | int, q: ArrayLike | None = None) -> Floats:
        """The average of x·f over each bin.

        Args:
            parton: One of `partons`, by any of its names or by its PDG code.
            q: An output scale, which is needless if there is only one. Several scales
                give a row each.
        """
        return self._of(parton, q, 0)

    def error(self, parton: str | int, q: ArrayLike | None = None) -> Floats:
        """The standard error of each value of `xf`."""
        return self._of(parton, q, 1)

    def trusted(
        self, parton: str | int, q: ArrayLike | None = None
    ) -> NDArray[np.bool_]:
        """False where an `error` comes from too few entries, or one dominates it."""
        return self._of(parton, q, 2).astype(np.bool_)

    def _of(self, parton: str | int, q: ArrayLike | None, field: int) -> Floats:
        name = native.observable_name(str(parton))
        if name not in self.partons:
            known = ", ".join(self.partons)
            raise InputError(f"parton = {parton!r}: the Monte Carlo tallies {known}")
        return self._bins[self._scales(q), self.partons.index(name), :, field].copy()

    def _all(self) -> Floats:
        return self._bins
