"""ProblemFile and SaveProblemAs. Each is emptied once it is done, so a state depends on no other file."""
from __future__ import annotations

import os
from collections.abc import Iterator
from typing import Any

from paraview.modules.vtkRemotingServerManager import vtkSMCoreUtilities, vtkSMPropertyIterator

import strata

from .messages import complain


def _options(proxy: Any) -> Iterator[tuple[str, Any]]:
    walk = vtkSMPropertyIterator()
    walk.SetProxy(proxy)
    walk.Begin()
    while not walk.IsAtEnd():
        found = walk.GetProperty()
        if found.IsA("vtkSMVectorProperty") and found.GetInitialString():
            yield found.GetInitialString(), found
        walk.Next()


def _value_for(found: Any, text: str) -> str | float:
    if found.IsA("vtkSMStringVectorProperty"):
        return text
    number = float({"on": "1", "off": "0"}.get(text, text))
    return int(number) if found.IsA("vtkSMIntVectorProperty") else number


def _copy_from_file(proxy: Any, path: str, until_applied: bool) -> bool:
    """What a script has set after ProblemFile stands."""
    problem, chosen = strata.Problem(), proxy.GetProperty("ProblemFile").GetMTime()
    try:
        problem.load(path)
    except strata.Error:
        return False
    for name, found in _options(proxy):
        if until_applied:
            found.SetUncheckedElement(0, _value_for(found, problem[name]))
        elif found.GetMTime() < chosen:
            found.SetElement(0, _value_for(found, problem[name]))
    return True


def _mesh_file(proxy: Any) -> str:
    """The file that the input was read from, or ""."""
    source = proxy.GetProperty("Input").GetProxy(0)
    name = source and not source.GetProperty("Input") and vtkSMCoreUtilities.GetFileNameProperty(source)
    if not name or not source.GetProperty(name).GetNumberOfElements():
        return ""
    return os.path.abspath(str(source.GetProperty(name).GetElement(0)))


def _copy_to_file(proxy: Any, path: str) -> None:
    problem = strata.Problem(mesh=_mesh_file(proxy))
    for name, found in _options(proxy):
        value = found.GetUncheckedElement(0)  # Apply may not have reached it yet
        problem[name] = value if isinstance(value, str) else f"{value:.15g}"
    problem.save(path)


class ProblemFiles:
    def __init__(self, proxy: Any) -> None:
        self._previewed = ""  # the file whose options are in the panel, waiting for Apply
        proxy.GetProperty("ProblemFile").AddObserver("UncheckedPropertyModifiedEvent", self._preview)
        proxy.AddObserver("UpdateEvent", self._carry_out)
        self._carry_out(proxy)

    def _preview(self, file: Any, _: str) -> None:
        """Fills the panel as soon as a file is chosen in it. A script also sets the checked value."""
        path = file.GetUncheckedElement(0)
        if path != self._previewed and not (path and path == file.GetElement(0)):
            self._previewed = path if path and _copy_from_file(file.GetParent(), path, True) else ""

    def _carry_out(self, proxy: Any, _: str = "") -> None:
        source, target = proxy.GetProperty("ProblemFile"), proxy.GetProperty("SaveProblemAs")
        path = source.GetElement(0)
        if path and (path == self._previewed or _copy_from_file(proxy, path, False)):
            source.SetElement(0, "")
            proxy.UpdateVTKObjects()
        if path := target.GetElement(0):
            target.SetElement(0, "")
            try:
                _copy_to_file(proxy, path)
            except strata.Error as cause:
                complain(cause)
            except OSError as cause:
                complain(f"cannot write {path}: {cause.strerror}")
