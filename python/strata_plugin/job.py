"""One solve behind the filter or the gallery, from its options to its outputs."""
from __future__ import annotations

import contextlib
from collections.abc import Iterator
from typing import Any

import numpy as np

import strata
from strata import _vtk

from . import ranks
from .messages import FAILURES


class Job:
    """A failure is kept, so that it can be reported when data is asked for."""

    def __init__(self) -> None:
        self.problem = strata.Problem()
        self.parts: list[tuple[str, Any]] = []
        self.field_data: Any = None  # the input's
        self.domain: strata.Domain | None = None
        self.run: strata.Run | None = None
        self.failure = ""
        self.is_refused = False  # the failure is the input's, so only frames are worth showing
        self.is_solved = False
        self.phases = 0  # that can be shown

    @contextlib.contextmanager
    def attempt(self) -> Iterator[None]:
        try:
            yield
        except FAILURES as cause:
            self.failure = self.failure or str(cause) or "out of memory"
            self.is_refused |= isinstance(cause, strata.InputError)

    def take_input(self, data: Any) -> None:
        self.parts, self.field_data = ranks.gather(data), data and data.GetFieldData()
        if ranks.own() == 0:
            self.domain = strata.Domain._from_parts(self.parts)

    def has_one_phase(self) -> bool:
        sure = not self.failure and self.domain and strata.Run.will_have_one_phase(self.problem, self.domain)
        return bool(ranks.broadcast(bool(sure)))

    def solve(self, progress: strata.Monitor) -> None:
        self.is_solved = True
        if ranks.own() == 0 and not self.failure:
            with self.attempt():
                self.problem.check_memory()
                self.run, self.domain = strata.Run(self.problem, self.domain), None
                self.run.solve(progress)
        is_valid = self.run is not None and (self.run.has_frames or not self.is_refused)
        self.phases = ranks.broadcast(self.run.phase_count if self.run and is_valid else 0)

    def phase_at(self, time: float) -> int:
        """The last at or before a time, which may have been rounded."""
        return int(min(self.phases - 1, max(time / self.problem.time_of(1) + 1e-4, 0)))

    def warnings(self) -> list[str]:
        source = self.run or self.domain
        return source.warnings if source else []

    def fill_table(self, table: Any) -> None:
        if self.run and self.phases:
            for name, column in self.run.history.items():
                _vtk.add_array(table.GetRowData(), name, column)

    def fill_grid(self, phase: int, grid: Any) -> None:
        if not (self.run and self.phases):
            return
        snapshot = self.run.snapshot(phase)
        grid.ShallowCopy(snapshot.to_vtk())
        for array in _arrays(self.field_data) if self.field_data else ():
            if not grid.GetFieldData().HasArray(array.GetName()):
                grid.GetFieldData().AddArray(array)
        for _, part in self.parts:
            for array in _arrays(part.GetCellData()):
                if array.IsA("vtkStringArray") and not grid.GetCellData().HasArray(array.GetName()):
                    texts = self._texts(array)[snapshot.source_cells]
                    _vtk.add_array(grid.GetCellData(), array.GetName(), texts)

    def _texts(self, model: Any) -> Any:
        """The array of text through all parts, and an empty row at its end for the source cell -1."""
        texts, width = [], model.GetNumberOfComponents()
        for _, part in self.parts:
            array = part.GetCellData().GetAbstractArray(model.GetName())
            is_alike = (
                array is not None and array.IsA("vtkStringArray") and array.GetNumberOfComponents() == width
            )
            known = array.GetNumberOfValues() if is_alike else 0
            texts += [array.GetValue(i) if i < known else "" for i in range(part.GetNumberOfCells() * width)]
        return np.array(texts + [""] * width, dtype=object).reshape(-1, width)


def _arrays(attributes: Any) -> list[Any]:
    return [a for a in map(attributes.GetAbstractArray, range(attributes.GetNumberOfArrays())) if a.GetName()]
