"""The shape: points, cells and the arrays on them."""
from __future__ import annotations

import itertools
import os
from collections.abc import Iterable, Mapping, Sequence
from ctypes import byref
from typing import Any, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _library as c
from ._library import lib

Cells = Union[NDArray[Any], Iterable[Sequence[int]]]

# By strata_cell_kind.
KINDS = "polygon polyline strip vertices lagrange_curve lagrange_triangle lagrange_quadrilateral".split()


class Domain:
    """Cells, or an outline that is to be meshed.

    A cell of one point is a vertex, one of two a line, and a larger one a polygon; add_cells takes the
    other kinds. Formulas know each array by its name: a region or a line is named by a cell array that is 1
    on its cells and 0 on the others.
    """

    def __init__(
        self,
        points: ArrayLike,
        cells: Cells = (),
        point_data: Mapping[str, ArrayLike] | None = None,
        cell_data: Mapping[str, ArrayLike] | None = None,
    ) -> None:
        self._make(lib.strata_domain_create)
        xyz = c.coordinates(points)
        c.call(lib.strata_domain_add_points, self._handle, len(xyz), c.pointer(xyz))
        self.add_cells(cells)
        for name, values in (point_data or {}).items():
            self.add_point_array(name, values)
        for name, values in (cell_data or {}).items():
            self.add_cell_array(name, values)

    def _make(self, create: Any, *after: Any, before: tuple[Any, ...] = ()) -> Domain:
        self._handle = c.Handle(lib.strata_domain_destroy, lambda new: c.call(create, *before, new, *after))
        return self

    @classmethod
    def read(cls, path: str | os.PathLike[str]) -> Domain:
        """A mesh or a drawing in one of the library's own formats."""
        return cls.__new__(cls)._make(lib.strata_domain_read, c.encode(path))

    @staticmethod
    def can_read(path: str | os.PathLike[str]) -> bool:
        return bool(lib.strata_domain_can_read(c.encode(path)))

    @classmethod
    def from_vtk(cls, data: Any) -> Domain:
        """Any data set of VTK or PyVista that the filter accepts, or a tree of blocks."""
        from . import _vtk

        return cls._from_parts(_vtk.parts_of(data))

    @classmethod
    def _from_parts(cls, parts: Sequence[tuple[str, Any]]) -> Domain:
        from . import _vtk

        grids = [_vtk.c_grid(name, part) for name, part in parts]
        return cls.__new__(cls)._make(
            lib.strata_domain_from_grids, len(grids), (c.CGrid * len(grids))(*grids)
        )

    def add_cells(self, cells: Cells, kind: str | None = None) -> None:
        """Appends rows of point numbers, from 0. `kind` is one of KINDS."""
        if kind is not None and kind not in KINDS:
            raise c.InputError(f"the kind of a cell must be one of {', '.join(KINDS)}, not {kind!r}")
        if isinstance(cells, np.ndarray) and cells.dtype != object:
            blocks = [cells]
        else:
            blocks = [np.array(list(rows)) for _, rows in itertools.groupby(cells, np.shape)]
        for block in blocks:
            if block.ndim != 2 or not c.fits_int(block):
                raise c.InputError("cells must be rows of point numbers, which are integers of 32 bits")
            count, size = block.shape
            if size == 4 and kind is None:
                self._refuse_tetrahedra(block)
            usual = "vertices" if size == 1 else "polyline" if size == 2 else "polygon"
            number = KINDS.index(kind or usual)
            nodes = np.ascontiguousarray(block, np.int32)
            c.call(lib.strata_domain_add_cells, self._handle, number, count, size, c.pointer(nodes))

    def _refuse_tetrahedra(self, rows: NDArray[Any]) -> None:
        """The diagonals of a quadrilateral pass each other closely, even on a surface."""
        xyz = c.view(lib.strata_domain_points(self._handle), np.float64, (self.point_count, 3))
        if not rows.size or rows.min() < 0 or rows.max() >= len(xyz) or np.ptp(xyz, axis=0).min() == 0:
            return
        p, q, r, s = xyz[rows.T]
        normal = np.cross(r - p, s - q)
        if np.any(np.abs(np.sum(normal * (q - p), axis=1)) > 0.25 * np.linalg.norm(normal, axis=1) ** 1.5):
            raise c.InputError(
                "these rows of four look like tetrahedra, and Strata solves in two dimensions;"
                " for quadrilaterals that are so bent, give add_cells the kind 'polygon'"
            )

    def add_point_array(self, name: str, values: ArrayLike) -> None:
        self._add_array(name, c.ON_POINTS, c.numbers(values), self.point_count)

    def add_cell_array(self, name: str, values: ArrayLike) -> None:
        """No cells can be added after an array."""
        self._add_array(name, c.ON_CELLS, c.numbers(values), self.cell_count)

    def _add_array(self, name: str, place: int, values: NDArray[Any], count: int) -> None:
        if values.shape[:1] != (count,):
            items = "points" if place == c.ON_POINTS else "cells"
            raise c.InputError(f"the array '{name}' has the shape {values.shape}, for {count} {items}")
        c.call(lib.strata_domain_add_array, self._handle, byref(c.c_array(name, place, values)))

    @property
    def point_count(self) -> int:
        return int(lib.strata_domain_point_count(self._handle))

    @property
    def cell_count(self) -> int:
        return int(lib.strata_domain_cell_count(self._handle))

    @property
    def points(self) -> NDArray[np.float64]:
        """A copy, like the arrays."""
        return c.view(lib.strata_domain_points(self._handle), np.float64, (self.point_count, 3)).copy()

    def _arrays(self, place: int, count: int) -> dict[str, NDArray[Any]]:
        arrays = c.arrays_of(lib.strata_domain_array, self._handle, place, count)
        return {name: values.copy() for name, values in arrays.items()}

    @property
    def point_data(self) -> dict[str, NDArray[Any]]:
        return self._arrays(c.ON_POINTS, self.point_count)

    @property
    def cell_data(self) -> dict[str, NDArray[Any]]:
        return self._arrays(c.ON_CELLS, self.cell_count)

    @property
    def names(self) -> str:
        """The coordinates and arrays that formulas can use, as they are typed."""
        return c.written(lib.strata_domain_describe, self._handle)

    @property
    def warnings(self) -> list[str]:
        """What reading has left out or repaired. A run repeats these."""
        return c.texts(lib.strata_domain_warning, self._handle)

    def add_warning(self, text: str) -> None:
        c.call(lib.strata_domain_add_warning, self._handle, c.encode(text))

    def to_vtk(self) -> Any:
        """A new vtkUnstructuredGrid."""
        from . import _vtk

        types, offsets = np.empty(self.cell_count, np.uint8), np.empty(self.cell_count + 1, np.int32)
        address = lib.strata_domain_vtk_cells(self._handle, c.pointer(types), c.pointer(offsets))
        if np.diff(offsets)[types == 0].any():
            raise c.InputError("VTK has no cell above order 2 without its inner nodes")
        nodes = c.view(address, np.int32, (int(offsets[-1]),))
        return _vtk.grid_of(self.points, types, offsets, nodes, self.point_data, self.cell_data)

    def __repr__(self) -> str:
        return f"<strata.Domain of {self.point_count} points and {self.cell_count} cells: {self.names}>"
