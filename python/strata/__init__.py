"""Adaptive finite elements for elliptic equations and elasticity, on a plane domain or a surface.

    run = strata.solve("wall.ini", degree=3)
    run.history["flux_1"][-1], run.evaluate(points), run.snapshot().arrays["u"]
"""
from __future__ import annotations

import os
import warnings
from collections.abc import Mapping
from typing import Any

from numpy.typing import ArrayLike

from . import _library
from ._library import Error, InputError, SolveError, StrataWarning
from .domain import Cells, Domain
from .problem import Option, Problem, gallery, options
from .run import Monitor, Progress, Run, Snapshot

__all__ = [
    "Domain",
    "Error",
    "InputError",
    "Monitor",
    "Option",
    "Problem",
    "Progress",
    "Run",
    "Snapshot",
    "SolveError",
    "StrataWarning",
    "gallery",
    "options",
    "solve",
]
__version__ = _library.decode(_library.lib.strata_version())


def solve(
    problem: str | os.PathLike[str] | None = None,
    *,
    mesh: Any = None,
    points: ArrayLike | None = None,
    cells: Cells | None = None,
    point_data: Mapping[str, ArrayLike] | None = None,
    cell_data: Mapping[str, ArrayLike] | None = None,
    progress: Monitor | None = None,
    **settings: Any,
) -> Run:
    """Solves a problem file or a problem of the gallery, with `settings` for any of the options().

    The shape is the problem's own; or `mesh`, which is a file, a Domain or a data set of VTK or PyVista; or a
    Domain of `points`, `cells` and their data. Each of the run's warnings is issued as a StrataWarning.
    """
    if not isinstance(problem, (str, os.PathLike, type(None))):
        raise TypeError(
            f"the problem is a file or a name, not {type(problem).__name__}; give a shape as mesh="
        )
    posed, domain = Problem(problem, **settings), None
    if any(part is not None for part in (points, cells, point_data, cell_data)):
        if points is None or cells is None or mesh is not None:
            raise TypeError("give either mesh, or both points and cells with their data")
        domain = Domain(points, cells, point_data, cell_data)
    elif isinstance(mesh, (str, os.PathLike)):
        posed["mesh"] = os.fspath(mesh)
    elif hasattr(mesh, "IsA"):
        domain = Domain.from_vtk(mesh)
    elif mesh is None or isinstance(mesh, Domain):
        domain = mesh
    else:
        raise TypeError(f"mesh must be a path, a Domain or a data set of VTK, not {type(mesh).__name__}")
    domain = domain or posed.read_domain()
    source: Domain | Run = domain
    try:
        source = run = Run(posed, domain)
        run.solve(progress)
    finally:
        for text in source.warnings:
            warnings.warn(text, StrataWarning, stacklevel=2)
    if (
        float(posed["tolerance"]) > 0
        and not run.has_frames
        and run.stop_reason in ("max_unknowns", "max_phases")
    ):
        warnings.warn(f"{run.stop_reason} was reached before the tolerance", StrataWarning, stacklevel=2)
    return run
