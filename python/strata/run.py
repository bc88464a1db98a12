"""One adaptive solve, and the meshes of its phases."""
from __future__ import annotations

import contextlib
import operator
import signal
import threading
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _library as c
from ._library import lib
from .domain import Domain
from .problem import Problem


class Progress(NamedTuple):
    phases: int  # finished so far; a transient run that must begin again goes back to 0
    unknowns: int  # of the last finished phase
    error_estimate: float  # of the same
    fraction: float  # of the whole run, a guess from 0 to 1


Monitor = Callable[[Progress], object]


@contextlib.contextmanager
def _raising(raised: list[BaseException]) -> Iterator[None]:
    """No exception can pass through C. Callbacks put theirs in the list, and so does Ctrl-C."""
    handler = signal.getsignal(signal.SIGINT)

    def interrupt(number: int, frame: Any) -> None:
        assert callable(handler)
        try:
            handler(number, frame)
        except BaseException as error:
            raised.append(error)

    has_signals = callable(handler) and threading.current_thread() is threading.main_thread()
    if has_signals:
        signal.signal(signal.SIGINT, interrupt)
    try:
        yield
    finally:
        if has_signals:
            signal.signal(signal.SIGINT, handler)
        if raised:
            first, raised[:] = raised[0], []
            raise first from None


class Run:
    """Checks the domain and the formulas; `solve` does the work. Phases count like the items of a list."""

    def __init__(self, problem: Problem, domain: Domain | None = None) -> None:
        given = problem._handle, (domain or problem.read_domain())._handle
        self._callbacks, self._raised = list(problem._callbacks), problem._raised
        with _raising(self._raised):
            self._handle = c.Handle(
                lib.strata_run_destroy, lambda new: c.call(lib.strata_run_create, new, *given)
            )

    @staticmethod
    def will_have_one_phase(problem: Problem, domain: Domain) -> bool:
        """Whether the domain alone is so large that a run is sure to end with its first phase."""
        return bool(lib.strata_run_will_have_one_phase(problem._handle, domain._handle))

    def solve(self, progress: Monitor | None = None) -> None:
        """`progress` is called after each phase and within it, and returns True to cancel the run.

        The phases that were finished can be read after any exception, KeyboardInterrupt too.
        """

        def monitor(_: None, state: Any) -> bool:
            try:
                now = Progress(*(getattr(state.contents, name) for name in Progress._fields))
                wish = progress(now) if progress and not self._raised else None
                return bool(self._raised or isinstance(wish, (bool, np.bool_)) and wish)
            except BaseException as error:
                self._raised.append(error)
                return True

        with _raising(self._raised):
            c.call(lib.strata_run_solve, self._handle, c.CMonitor(monitor), None)

    @property
    def phase_count(self) -> int:
        return int(lib.strata_run_phase_count(self._handle))

    @property
    def has_frames(self) -> bool:
        """Whether it is transient, so that its phases are frames in time."""
        return bool(lib.strata_run_has_frames(self._handle))

    @property
    def stop_reason(self) -> str:
        """tolerance, max_unknowns, max_phases, precision, end_time, cancelled, out_of_memory or error."""
        return c.decode(lib.strata_run_stop_reason(self._handle))

    @property
    def warnings(self) -> list[str]:
        return c.texts(lib.strata_run_warning, self._handle)

    @property
    def history(self) -> dict[str, NDArray[np.float64]]:
        """Each column, with an entry for each phase."""
        phases = range(self.phase_count)
        return {
            c.decode(name): np.array([lib.strata_run_history(self._handle, phase, name) for phase in phases])
            for name in c.each(lib.strata_run_column, self._handle)
        }

    @property
    def quantities(self) -> list[str]:
        """Their names. The history has the columns NAME and NAME_error."""
        return c.texts(lib.strata_run_quantity, self._handle)

    @property
    def fields(self) -> list[str]:
        """The names of the unknowns: u, or ux and uy, or those of a system."""
        return c.texts(lib.strata_run_field, self._handle)

    def _number_of(self, phase: int) -> int:
        if not -self.phase_count <= operator.index(phase) < self.phase_count:
            raise IndexError(f"there is no phase {phase} in a run of {self.phase_count} phases")
        return range(self.phase_count)[phase]

    def evaluate(self, points: ArrayLike, phase: int = -1, field: str | None = None) -> NDArray[np.float64]:
        """A field, by default the first, or a mode such as mode_2, at points.

        Their last axis has two or three coordinates. It is NaN outside the domain.
        """
        given = np.atleast_1d(np.asarray(points, dtype=np.float64))
        xyz = c.coordinates(given.reshape(-1, given.shape[-1]))
        values = np.empty(len(xyz))
        which = self._number_of(phase), c.encode(self.fields[0] if field is None else field)
        c.call(
            lib.strata_run_evaluate_field, self._handle, *which, len(xyz), c.pointer(xyz), c.pointer(values)
        )
        return values.reshape(given.shape[:-1])

    def snapshot(self, phase: int = -1) -> Snapshot:
        return Snapshot(self, self._number_of(phase))

    def release(self, phase: int) -> None:
        """Frees a phase's mesh and values, and keeps its history. `progress` may call it."""
        lib.strata_run_release_phase(self._handle, self._number_of(phase))

    def __str__(self) -> str:
        """The last phase: its size, its error, its quantities and its fluxes."""
        return c.written(lib.strata_run_describe, self._handle)

    def __repr__(self) -> str:
        return f"<strata.Run of {self.phase_count} phases: {self.stop_reason or 'not solved'}>"


class Snapshot:
    """The mesh and the arrays of one phase. The arrays are no copies, and may outlive it and the run."""

    degree: int
    points: NDArray[np.float64]  # three coordinates each
    cells: NDArray[np.int32]  # nodes in the order of VTK's Lagrange triangle: the corners come first
    source_cells: NDArray[np.int32]  # the domain's cell that each lies in; -1 in an outline
    point_data: dict[str, NDArray[Any]]
    cell_data: dict[str, NDArray[Any]]
    arrays: dict[str, NDArray[Any]]  # both of those
    field_data: dict[str, int | float | str]

    def __init__(self, run: Run, phase: int) -> None:
        with _raising(run._raised):
            handle = c.Handle(
                lib.strata_snapshot_destroy,
                lambda new: c.call(lib.strata_snapshot_create, new, run._handle, phase),
            )
        points, cells = lib.strata_snapshot_point_count(handle), lib.strata_snapshot_cell_count(handle)
        self.degree = lib.strata_snapshot_degree(handle)
        nodes = (self.degree + 1) * (self.degree + 2) // 2
        self.points = c.view(lib.strata_snapshot_points(handle), np.float64, (points, 3), handle)
        self.cells = c.view(lib.strata_snapshot_cells(handle), np.int32, (cells, nodes), handle)
        self.source_cells = c.view(lib.strata_snapshot_source_cells(handle), np.int32, (cells,), handle)
        self.point_data = c.arrays_of(lib.strata_snapshot_array, handle, c.ON_POINTS, points)
        self.cell_data = c.arrays_of(lib.strata_snapshot_array, handle, c.ON_CELLS, cells)
        self.arrays = {**self.cell_data, **self.point_data}
        active = lib.strata_snapshot_scalars(handle), lib.strata_snapshot_vectors(handle)
        self._scalars, self._vectors = (c.decode(array.contents.name) for array in active)

        def entry(column: str) -> float:
            return float(lib.strata_run_history(run._handle, phase, c.encode(column)))

        quantities = [column for name in run.quantities for column in (name, f"{name}_error")]
        self.field_data = {
            "phase": phase,
            "unknowns": int(entry("unknowns")),
            "error_estimate": entry("error_estimate"),
            "stop_reason": run.stop_reason,
            **{column: entry(column) for column in ["error_bound", *["time"] * run.has_frames, *quantities]},
        }

    def to_vtk(self) -> Any:
        """A new vtkUnstructuredGrid, like the filter's output. `pyvista.wrap` takes it as it is."""
        from . import _vtk

        count, size = self.cells.shape
        types = np.full(count, _vtk.TRIANGLE if self.degree == 1 else _vtk.LAGRANGE_TRIANGLE, np.uint8)
        offsets = np.arange(count + 1) * size
        grid = _vtk.grid_of(self.points, types, offsets, self.cells.ravel(), self.point_data, self.cell_data)
        for name, value in self.field_data.items():
            values = np.array([value], np.int32 if isinstance(value, int) else None)
            _vtk.add_array(grid.GetFieldData(), name, values)
        grid.GetPointData().SetActiveScalars(self._scalars)
        grid.GetPointData().SetActiveVectors(self._vectors)
        return grid
