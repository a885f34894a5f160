"""A shower's PDFs at any x and Q, with LHAPDF's interface."""

from __future__ import annotations

import math
import numbers
import os
from collections.abc import Mapping
from functools import cached_property
from typing import Any, TypeAlias, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arguments as arguments
from . import _core as native
from ._arguments import Floats
from ._call import Call, Watcher
from ._errors import InputError
from ._scenario import Scenario, ScenarioLike


class PDF:
    """A member of an LHAPDF set, or a scenario's solution, interpolated as LHAPDF does.

    Nothing is extrapolated: an x or a Q beyond the grid is an `InputError`. On a
    threshold the upper side holds. After pickling, it is read or solved again.

    Args:
        source: A set, by its name, path or number; or a scenario. That is solved for x
            from its `x_min`, and for Q across its start and its outputs.
        member: Of the set, or of the set that the scenario starts from; by default 0.

    The other arguments are those of `solve`.
    """

    def __init__(
        self,
        source: GuideLike,
        member: int | None = None,
        *,
        start: object = None,
        threads: int | None = None,
        progress: Watcher = True,
    ) -> None:
        guide = guide_of("source", source, start)
        if member is not None:
            guide = _member_of(guide, arguments.whole("member", member, 0, 2**32 - 1))
        with Call(progress, threads) as call:
            self._core = native.Pdf(native_guide(guide), call)
        self._guide = _anchored(guide)
        self._sample = _sample(self._core)

    @cached_property
    def _core(self) -> native.Pdf:
        with Call(notices=False) as call:
            core = native.Pdf(native_guide(self._guide), call)
        if not math.isclose(_sample(core), self._sample, rel_tol=1e-9):
            raise InputError(f"{self._name}: has changed since it was read")
        return core

    def __getstate__(self) -> dict[str, object]:
        return {"_guide": self._guide, "_sample": self._sample}

    @overload
    def xfxQ(self, pid: int, x: float, q: float, /) -> float: ...
    @overload
    def xfxQ(self, pid: ArrayLike, x: ArrayLike, q: ArrayLike, /) -> Floats: ...
    @overload
    def xfxQ(self, x: ArrayLike, q: ArrayLike, _: None = None, /) -> dict[int, Any]: ...
    def xfxQ(self, pid: Any, x: Any, q: Any = None, /) -> Any:
        """x·f of the particle with the PDG code `pid`, at the scale `q` in GeV.

        Arrays are broadcast against each other. A particle that the set lacks gives 0,
        and the code 0 is the gluon's too. `xfxQ(x, q)` gives a dict of all `flavors`.
        """
        if q is None:
            return {code: self.xfxQ(code, pid, x) for code in self._core.pdg_ids}
        is_point = isinstance(x, (float, int)) and isinstance(q, (float, int))
        if is_point and isinstance(pid, int):
            return self._core.xf(pid, x, q)
        given = _codes(pid), arguments.floats("x", x), arguments.floats("q", q)
        try:
            arrays = np.broadcast_arrays(*given)
        except ValueError:
            shapes = ", ".join(str(array.shape) for array in given)
            raise InputError(f"pid, x and q: the shapes {shapes} do not fit") from None
        values = self._core.xf_arrays(*(array.tobytes() for array in arrays))
        return np.frombuffer(bytearray(values)).reshape(arrays[0].shape)[()]

    @overload
    def xfxQ2(self, pid: int, x: float, q2: float, /) -> float: ...
    @overload
    def xfxQ2(self, pid: ArrayLike, x: ArrayLike, q2: ArrayLike, /) -> Floats: ...
    @overload
    def xfxQ2(
        self, x: ArrayLike, q2: ArrayLike, _: None = None, /
    ) -> dict[int, Any]: ...
    def xfxQ2(self, pid: Any, x: Any, q2: Any = None, /) -> Any:
        """The same as `xfxQ`, at the squared scale `q2` in GeV²."""
        if q2 is None:
            return self.xfxQ(pid, _root(x))
        return self.xfxQ(pid, x, _root(q2))

    def flavors(self) -> list[int]:
        """The PDG codes of all quarks and the gluon, and of what else the set holds."""
        return sorted(self._core.pdg_ids)

    @property
    def x_range(self) -> tuple[float, float]:
        """The lowest and the highest x."""
        return self._core.x_range

    @property
    def q_range(self) -> tuple[float, float]:
        """The lowest and the highest scale, in GeV."""
        return self._core.q_range

    @property
    def _name(self) -> str:
        return self._guide if isinstance(self._guide, str) else self._guide.name

    def __repr__(self) -> str:
        (x_min, x_max), (q_min, q_max) = self.x_range, self.q_range
        ranges = f"x = {x_min:g} to {x_max:g}, Q = {q_min:g} to {q_max:g} GeV"
        return f"<qcdevol.PDF of {self._name}: {ranges}>"


GuideLike: TypeAlias = PDF | ScenarioLike | int


def guide_of(key: str, source: object, start: object = None) -> Scenario | str:
    """A scenario in memory, or else the path or name of a set or a scenario."""
    if isinstance(source, PDF):
        source = source._guide
    if isinstance(source, numbers.Integral):
        source = str(source)
    if isinstance(source, Mapping):
        # A shower's law says how it uses the PDFs, and does not change them.
        keys = {k: value for k, value in source.items() if str(k).lower() != "shower"}
        return Scenario(
            keys, start=start, name="guide" if key == "guide" else "scenario"
        )
    if isinstance(source, Scenario):
        return Scenario(source, start=start)
    if not isinstance(source, (str, bytes, os.PathLike)):
        raise arguments.wrong_type(key, source, "a set's name or path, or a scenario")
    path = os.fsdecode(source)
    return path if start is None else Scenario(path, start=start)


def native_guide(guide: Scenario | str) -> native.Scenario | str:
    return guide if isinstance(guide, str) else guide._core


def _member_of(guide: Scenario | str, member: int) -> Scenario | str:
    if isinstance(guide, str) and not guide.lower().endswith(".toml"):
        return f"{guide}/{member}"
    return Scenario(guide).with_member(member)


def _anchored(guide: Scenario | str) -> Scenario | str:
    """A path, perhaps with a member behind it, that holds in any working directory."""
    if isinstance(guide, str) and any(
        map(os.path.exists, (guide, os.path.dirname(guide)))
    ):
        return os.path.join(os.getcwd(), guide)
    return guide


def _sample(core: native.Pdf) -> float:
    """A value that shows whether the files have changed."""
    x, q = (math.sqrt(low * high) for low, high in (core.x_range, core.q_range))
    return sum(abs(core.xf(code, x, q)) for code in core.pdg_ids)


def _codes(pid: Any) -> NDArray[np.int32]:
    codes = arguments.floats("pid", pid)
    if not ((codes == codes.round()) & (abs(codes) < 2**31)).all():
        raise InputError("pid: must be a PDG code, or an array of them")
    return codes.astype(np.int32)


def _root(q2: Any) -> Any:
    if isinstance(q2, (float, int)) and q2 >= 0:
        return math.sqrt(q2)
    squares = arguments.floats("q2", q2)
    if (squares < 0).any():
        raise InputError("q2: must not be negative")
    return np.sqrt(squares)
