"""Solves the QCD evolution equations twice, and shows whether the answers agree.

>>> import qcdevol
>>> qcdevol.solve("a", x=[0.01]).xf("g", q=10).round(3)
array([9.785])

`solve` and `Operator` evolve by Chebyshev collocation, `simulate` by the Monte Carlo,
and `export` writes an LHAPDF set. `validate`, `check`, `closure` and `emissions` give a
`Report` with a verdict. `PDF` gives a shower its distributions at any x and Q. All take
a scenario as `Scenario` does, and the options of the `qcdevol` command as keywords.
Scales are in GeV, and values are x·f(x).
"""

from importlib import import_module
from typing import TYPE_CHECKING

from ._core import VERSION as __version__

__all__ = [
    "PDF",
    "Error",
    "Estimate",
    "Exported",
    "FileError",
    "InputError",
    "Notice",
    "Operator",
    "OutOfTimeError",
    "Progress",
    "Report",
    "Scenario",
    "Simulation",
    "Solution",
    "UnsavedError",
    "__version__",
    "built_in",
    "check",
    "closure",
    "emissions",
    "export",
    "simulate",
    "solve",
    "validate",
]

if TYPE_CHECKING:
    from ._errors import Error, FileError, InputError, Notice, OutOfTimeError
    from ._evolving import Exported, Operator, export, simulate, solve
    from ._judging import check, validate
    from ._pdf import PDF
    from ._progress import Progress
    from ._report import Report, UnsavedError
    from ._results import Estimate, Simulation, Solution
    from ._scenario import Scenario, built_in
    from ._showers import closure, emissions
else:
    # The command starts through this file too, and importing NumPy would take it
    # longer than most solves.
    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'qcdevol' has no attribute {name!r}")
        parts = "errors progress scenario results report evolving judging pdf showers"
        modules = (import_module(f"qcdevol._{part}") for part in parts.split())
        return next(getattr(one, name) for one in modules if hasattr(one, name))

    def __dir__() -> list[str]:
        return __all__
