"""strata.h for ctypes, and its conventions in Python's terms: handles, statuses, lists, texts and arrays."""
from __future__ import annotations

import ctypes
import itertools
import os
from collections.abc import Callable, Iterator
from ctypes import CFUNCTYPE, POINTER, c_char_p, c_double, c_int, c_void_p
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray


class Error(Exception):
    """Whatever the library refuses or fails at, but for MemoryError."""


class InputError(Error, ValueError):
    """A formula, option, mesh or file that cannot be used."""


class SolveError(Error, ArithmeticError):
    """The equation has no solution, or none that could be computed."""


class StrataWarning(UserWarning):
    """What was repaired, or makes an answer doubtful."""


def _fields(*groups: tuple[str, Any]) -> list[tuple[str, Any]]:
    return [(name, kind) for names, kind in groups for name in names.split()]


class CArray(ctypes.Structure):
    _fields_ = _fields(("name", c_char_p), ("place type components", c_int), ("values", c_void_p))


class CGrid(ctypes.Structure):
    _fields_ = _fields(
        ("name", c_char_p),
        ("point_count cell_count array_count single_precision", c_int),
        ("xyz global_ids types offsets connectivity", c_void_p),
        ("arrays", POINTER(CArray)),
    )


class COption(ctypes.Structure):
    _fields_ = _fields(
        ("name", c_char_p),
        ("type", c_int),
        ("default_value", c_char_p),
        ("minimum maximum", c_double),
        ("choice", c_void_p),
        ("help", c_char_p),
    )


class CProgress(ctypes.Structure):
    _fields_ = _fields(("phases unknowns", c_int), ("error_estimate fraction", c_double))


CFunction = CFUNCTYPE(None, c_void_p, c_int, c_void_p, c_void_p, c_void_p)
CMonitor = CFUNCTYPE(c_int, c_void_p, POINTER(CProgress))


class CCallback(ctypes.Structure):
    _fields_ = _fields(("value dx dy", CFunction), ("context", c_void_p))


ON_POINTS, ON_CELLS = range(2)
TYPES = (np.dtype(np.float64), np.dtype(np.int32), np.dtype(np.uint8))  # by strata_type
FORMULA = 0  # of strata_option_type
CANCELLED = 4
_FAILURES: dict[int, type[Exception]] = {1: InputError, 2: MemoryError, 3: SolveError}

# The functions that return something other than an int. Arguments are ints, bytes and ctypes objects.
_RESULTS: dict[str, Any] = {
    "version domain_warning problem_get gallery_name gallery_description": c_char_p,
    "run_stop_reason run_warning run_column run_quantity run_field": c_char_p,
    "domain_points domain_vtk_cells snapshot_points snapshot_cells snapshot_source_cells": c_void_p,
    "domain_array snapshot_array snapshot_scalars snapshot_vectors": POINTER(CArray),
    "option_at": POINTER(COption),
    "run_history problem_time": c_double,
    "domain_destroy problem_destroy run_destroy run_release_phase snapshot_destroy": None,
}

lib = ctypes.CDLL(str(Path(__file__).with_name("lib") / "libstrata.so"))
for _names, _result in _RESULTS.items():
    for _name in _names.split():
        getattr(lib, f"strata_{_name}").restype = _result


def encode(text: str | os.PathLike[str]) -> bytes:
    result = os.fspath(text).encode("utf-8", "surrogateescape")
    if b"\0" in result:
        raise InputError(f"{text!r} has a null character")
    return result


def decode(text: bytes) -> str:
    return text.decode("utf-8", "replace")


def call(function: Any, *arguments: Any) -> None:
    """For the functions whose last argument is a strata_error."""
    error = ctypes.create_string_buffer(1024)
    status = function(*arguments, error)
    if status not in (0, CANCELLED):
        raise _FAILURES[status](decode(error.value))


class Handle:
    """Owns what `create` makes. ctypes passes it as the pointer."""

    def __init__(self, destroy: Any, create: Callable[[Any], None]) -> None:
        self._destroy, self._as_parameter_ = destroy, c_void_p()
        create(ctypes.byref(self._as_parameter_))

    def __del__(self) -> None:
        self._destroy(self._as_parameter_)


def each(function: Any, *arguments: Any) -> Iterator[Any]:
    """What a function gives "in turn"."""
    return itertools.takewhile(bool, (function(*arguments, index) for index in itertools.count()))


def texts(function: Any, *arguments: Any) -> list[str]:
    return [decode(text) for text in each(function, *arguments)]


def written(function: Any, *arguments: Any) -> str:
    """The text of a function that works like snprintf."""
    text = ctypes.create_string_buffer(function(*arguments, None, 0) + 1)
    function(*arguments, text, len(text))
    return decode(text.value)


def pointer(values: NDArray[Any]) -> Any:
    """It keeps the array alive."""
    return values.ctypes.data_as(c_void_p)


def view(address: int | None, kind: DTypeLike, shape: tuple[int, ...], owner: object = None) -> NDArray[Any]:
    """The library's memory as an array, which keeps `owner` alive."""
    size = int(np.prod(shape)) * np.dtype(kind).itemsize
    if not size or not address:
        return np.empty(shape, kind)
    memory: Any = (ctypes.c_char * size).from_address(address)
    memory.owner = owner
    return np.frombuffer(memory, kind).reshape(shape)


def arrays_of(function: Any, owner: Handle, place: int, count: int) -> dict[str, NDArray[Any]]:
    """Views of the arrays of a domain or a snapshot that lie on `count` points or cells."""
    found = (array.contents for array in each(function, owner))
    return {
        decode(a.name): view(a.values, TYPES[a.type], (count, a.components)[: 1 + (a.components > 1)], owner)
        for a in found
        if a.place == place
    }


def numbers(values: Any) -> NDArray[Any]:
    """What is masked becomes NaN."""
    if isinstance(values, np.ma.MaskedArray):
        return np.where(values.mask, np.nan, values.data)
    return np.asarray(values)


def fits_int(values: NDArray[Any]) -> bool:
    return values.dtype.kind in "iu" and bool(np.all((-(2**31) <= values) & (values < 2**31)))


def c_array(name: str, place: int, values: NDArray[Any]) -> CArray:
    """It keeps its copy of the values alive."""
    if values.dtype.kind not in "biuf":
        raise InputError(f"the array '{name}' must hold real numbers, not {values.dtype}")
    kind = 2 if values.dtype in (np.uint8, np.bool_) else 1 if fits_int(values) else 0
    values = np.ascontiguousarray(values, TYPES[kind])
    array = CArray(encode(name), place, kind, int(np.prod(values.shape[1:])), values.ctypes.data)
    array.owner = values
    return array


def coordinates(points: Any) -> NDArray[np.float64]:
    """Rows of two or three numbers, as rows of three."""
    given = np.asarray(points, dtype=np.float64)
    if given.ndim != 2 or given.shape[1] not in (2, 3):
        raise InputError(f"points must have the shape (n, 2) or (n, 3), not {given.shape}")
    xyz = np.zeros((len(given), 3))
    xyz[:, : given.shape[1]] = given
    return xyz
