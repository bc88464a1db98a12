"""The equation and how to solve it, as named options."""
from __future__ import annotations

import os
import tempfile
from collections.abc import Callable, Mapping
from ctypes import byref
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _library as c
from ._library import lib
from .domain import Domain

_FOR_VTK = ".vtk .vtu .vtp .vti .vtr .vts .vtm .stl .obj .ply .e .exo".split()

Function = Callable[[NDArray[np.float64], NDArray[np.float64]], ArrayLike]


class Option(NamedTuple):
    default: str
    help: str


def options() -> dict[str, Option]:
    found = (option.contents for option in c.each(lib.strata_option_at))
    return {c.decode(o.name): Option(c.decode(o.default_value), c.decode(o.help)) for o in found}


def gallery() -> dict[str, str]:
    """The built-in problems, with a line about each."""
    return dict(zip(c.texts(lib.strata_gallery_name), c.texts(lib.strata_gallery_description)))


def _is_formula(name: str) -> bool:
    found = (option.contents for option in c.each(lib.strata_option_at))
    return any(option.type == c.FORMULA and c.decode(option.name) == name for option in found)


def _formula_of(value: Any) -> str:
    """A list is a vector, unless it has only one item."""
    items = value.tolist() if isinstance(value, np.ndarray) else value
    if not isinstance(items, (list, tuple)):
        return str(items)
    text = ", ".join(map(str, items))
    return f"[{text}]" if len(items) > 1 else text


def _text_of(name: str, value: Any) -> str:
    if isinstance(value, (bool, np.bool_)):
        return "on" if value else "off"
    if isinstance(value, Mapping):
        return "\n".join(f"{left} = {_formula_of(formula)}" for left, formula in value.items())
    if name == "fields" and isinstance(value, (list, tuple)):
        return ", ".join(map(str, value))
    if _is_formula(name):
        return _formula_of(value)
    if isinstance(value, (list, tuple)):
        if not all(isinstance(line, str) for line in value):
            raise c.InputError(
                f"{name} takes no list but one of lines of text; strata.options() has its help"
            )
        return "\n".join(value)
    return str(value)


def _sample(name: str, function: Function, x: NDArray[np.float64], y: NDArray[np.float64]) -> NDArray[Any]:
    values = c.numbers(function(x.copy(), y.copy()))
    if values.shape != x.shape or values.dtype.kind not in "biuf":
        raise c.InputError(
            f"{name} gets arrays of x and y, and must return a real number for each of their points"
        )
    return values


class Problem:
    """`source` is a problem file, a mesh file or a name of the gallery, and `settings` override it.

    `problem[name]` is the text of an option. It can be set to text, a number, a bool, a list of lines, of
    fields or of a vector's components, a dict of the lines `name = formula`, a function of x and y, or None
    for the default.
    """

    def __init__(self, source: str | os.PathLike[str] | None = None, /, **settings: Any) -> None:
        self._handle = c.Handle(
            lib.strata_problem_destroy, lambda new: c.call(lib.strata_problem_create, new)
        )
        self._callbacks: list[c.CCallback] = []
        self._raised: list[BaseException] = []  # by those callbacks
        if source is None:
            pass
        elif source in gallery() or not (set(os.fspath(source)) & set("./") or os.path.exists(source)):
            self.load_gallery(os.fspath(source))
        elif Domain.can_read(source) or Path(source).suffix.lower() in _FOR_VTK:
            self["mesh"] = source
        else:
            self.load(source)
        for name, value in settings.items():
            self[name] = value

    def load(self, path: str | os.PathLike[str]) -> None:
        """Sets the options that a problem file names, and leaves the others."""
        c.call(lib.strata_problem_load, self._handle, c.encode(path))

    def load_gallery(self, name: str) -> None:
        c.call(lib.strata_problem_load_gallery, self._handle, c.encode(name))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes a problem file, whole or not at all. It names the mesh relative to itself."""
        if self._callbacks:
            raise c.InputError("a problem file cannot hold a Python function")
        target, mesh = Path(path).resolve(), self["mesh"]
        try:
            if os.path.exists(mesh):
                self["mesh"] = os.path.relpath(os.path.realpath(mesh), target.parent)
            with tempfile.TemporaryDirectory(dir=target.parent) as folder:
                draft = Path(folder, target.name)
                draft.write_text(str(self), encoding="utf-8")
                draft.replace(target)
        finally:
            self["mesh"] = mesh

    def __getitem__(self, name: str) -> str:
        text = lib.strata_problem_get(self._handle, c.encode(name))
        if text is None:
            raise KeyError(name)
        return c.decode(text)

    def __setitem__(self, name: str, value: Any) -> None:
        if callable(value):
            self.define(f"{name}_function", value)
            value = f"{name}_function"
        elif name == "definitions" and isinstance(value, Mapping):
            for left in [left for left in value if callable(value[left])]:
                self.define(left, value[left])
            value = {left: formula for left, formula in value.items() if not callable(formula)}
        text = None if value is None else c.encode(_text_of(name, value))
        c.call(lib.strata_problem_set, self._handle, c.encode(name), text)

    def set_definition(self, name: str, formula: str | float) -> None:
        """Replaces one line of the option `definitions`, or adds one before all others."""
        c.call(lib.strata_problem_set_definition, self._handle, c.encode(name), c.encode(str(formula)))

    def define(
        self, name: str, value: Function, dx: Function | None = None, dy: Function | None = None
    ) -> None:
        """Makes `name` stand in every formula for a function of the arrays x and y.

        It is taken to be continuous on each cell. An exact solution needs its derivatives too.
        """
        raised = self._raised

        def for_c(function: Function | None) -> Any:
            def fill(_: None, count: int, x: int, y: int, address: int) -> None:
                assert function
                values = c.view(address, np.float64, (count,))
                values[:] = np.nan
                try:
                    if not raised:
                        values[:] = _sample(
                            name, function, *(c.view(at, np.float64, (count,)) for at in (x, y))
                        )
                except BaseException as error:
                    raised.append(error)

            return c.CFunction(fill) if function else c.CFunction(0)

        self._callbacks.append(c.CCallback(for_c(value), for_c(dx), for_c(dy)))
        c.call(lib.strata_problem_define, self._handle, c.encode(name), byref(self._callbacks[-1]))

    def time_of(self, phase: int) -> float:
        """Where a phase belongs on a time axis: at its number, or with analysis = transient at its time."""
        return float(lib.strata_problem_time(self._handle, phase))

    def check_memory(self) -> None:
        """Raises MemoryError if a transient run's frames, with max_unknowns each, would not fit."""
        c.call(lib.strata_problem_check_memory, self._handle)

    def read_domain(self) -> Domain:
        """The one that the option `mesh` names."""
        if Path(self["mesh"]).suffix.lower() in _FOR_VTK:
            raise c.InputError(f"only VTK reads this file: give mesh=pyvista.read({self['mesh']!r})")
        return Domain.__new__(Domain)._make(lib.strata_problem_read_domain, before=(self._handle,))

    @property
    def formulas(self) -> str:
        """Those that are not at their defaults, a line each."""
        return c.written(lib.strata_problem_describe, self._handle)

    def __str__(self) -> str:
        """As a problem file."""
        return c.written(lib.strata_problem_text, self._handle)
