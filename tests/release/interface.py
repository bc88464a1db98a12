"""The names that a build offers, with what programs may assume of each. Run it to freeze a release's."""
import ctypes
import itertools
import json
import os
import re
import subprocess
import sys
from pathlib import Path
from typing import Any, Callable

from paraview import servermanager, simple

BUILD = Path(os.environ.get("STRATA_BUILD", Path(__file__).resolve().parents[2] / "build")).resolve()
PLUGIN = Path(os.environ.get("STRATA_PLUGIN", BUILD / "Strata.so"))
Facts = dict[str, Any]


class Option(ctypes.Structure):
    """The fields that every release has."""

    _fields_ = [
        ("name", ctypes.c_char_p),
        ("type", ctypes.c_int),
        ("default", ctypes.c_char_p),
        ("minimum", ctypes.c_double),
        ("maximum", ctypes.c_double),
        ("choice", ctypes.CFUNCTYPE(ctypes.c_char_p, ctypes.c_int)),
        ("help", ctypes.c_char_p),
    ]


def in_turn(function: Callable[[int], Any]) -> list[Any]:
    return list(itertools.takewhile(bool, map(function, itertools.count())))


def output_of(*words: object) -> str:
    return subprocess.run([str(word) for word in words], capture_output=True, text=True, check=True).stdout


def options() -> Facts:
    library = ctypes.CDLL(str(BUILD / "lib/libstrata.so"))
    library.strata_option_at.restype = ctypes.POINTER(Option)
    found: Facts = {}
    for index, row in enumerate(in_turn(library.strata_option_at)):
        option = row.contents
        facts = {"index": index, "type": option.type, "default": option.default.decode()}
        if option.minimum < option.maximum:
            facts |= {"minimum": option.minimum, "maximum": option.maximum}
        if option.choice:
            facts["choices"] = [word.decode() for word in in_turn(option.choice)]
        found[option.name.decode()] = facts
    return found


def properties(group: str, name: str) -> Facts:
    proxy = servermanager.ProxyManager().GetPrototypeProxy(group, name)
    found: Facts = {}
    walk = proxy.NewPropertyIterator()
    walk.Begin()
    while not walk.IsAtEnd():
        one = walk.GetProperty()
        facts = {"python": one.GetXMLLabel().replace(" ", ""), "type": one.GetClassName()}
        if one.IsA("vtkSMVectorProperty") and not one.GetInformationOnly():
            facts["default"] = str(one.GetElement(0))
        found[walk.GetKey()] = facts
        walk.Next()
    return found


def proxies() -> list[tuple[str, str]]:
    """Loads the plugin, and returns the groups and names of the proxies that it brings."""

    def defined() -> set[tuple[str, str]]:
        return {(one["group"], one["key"]) for one in servermanager.ProxyManager().NewDefinitionIterator()}

    before = defined()
    simple.LoadPlugin(str(PLUGIN), ns=vars(simple))
    return sorted(defined() - before)


def arrays(attributes: Any) -> Facts:
    found = map(attributes.GetAbstractArray, range(attributes.GetNumberOfArrays()))
    return {
        one.GetName(): {"type": one.GetDataTypeAsString(), "components": one.GetNumberOfComponents()}
        for one in found
    }


def results() -> Facts:
    """Of a problem with an exact solution and two boundary rules."""
    square = simple.PassArrays(Input=simple.Plane(), PointDataArrays=[])
    solve = simple.AdaptiveFEMSolve(Input=square, ExactSolution="x", SourceTerm="0")
    solve.BoundaryConditions = "flux = 1 on x == 0.5\nu = x"
    solve.UpdatePipeline()
    grid, history = map(solve.GetClientSideObject().GetOutputDataObject, (0, 1))
    return {
        "outputs": [solve.GetOutputPortName(i) for i in range(solve.GetNumberOfOutputPorts())],
        "point arrays": arrays(grid.GetPointData()),
        "cell arrays": arrays(grid.GetCellData()),
        "field arrays": arrays(grid.GetFieldData()),
        "columns": list(arrays(history.GetRowData())),
    }


def names(pattern: str, text: str) -> Facts:
    return {name: {} for name in re.findall(pattern, text, re.MULTILINE)}


def describe() -> Facts:
    """Call it once, in a process that has not loaded the plugin."""
    usage = output_of(BUILD / "strata", "--help")
    return {
        "soname": names(r"SONAME +(\S+)", output_of("objdump", "-p", BUILD / "lib/libstrata.so")),
        "options": options(),
        "gallery": names(r"^\S+", output_of(BUILD / "strata", "gallery")),
        "subcommands": names(r"^(?:usage:| {6}) strata (\S+)", usage),
        "flags": names(r"^  (--[a-z-]+)", usage),
        # The displays and the chart have ParaView's own properties.
        **{f"{g}/{n}": properties(g, n) if g in ("sources", "filters") else {} for g, n in proxies()},
        **results(),
    }


def broken(old: Any, new: Any, place: str = "") -> list[str]:
    """What `new` does not keep of `old`. Names may come, lists may grow at the end, and ranges may widen."""
    if new is None:
        return [f"{place} is gone"]
    if isinstance(old, dict):
        return [line for key in old for line in broken(old[key], new.get(key), f"{place}/{key}")]
    if isinstance(old, list):
        kept = new[: len(old)] == old
    elif place.endswith("/minimum"):
        kept = new <= old
    elif place.endswith("/maximum"):
        kept = new >= old
    else:
        kept = new == old
    return [] if kept else [f"{place} was {old!r} and is {new!r}"]


def as_text(facts: Facts) -> str:
    """JSON with a line for each name."""

    def section(value: Any) -> str:
        if not value or isinstance(value, list):
            return json.dumps(value)
        return "{\n" + ",\n".join(f"  {json.dumps(k)}: {json.dumps(v)}" for k, v in value.items()) + "\n }"

    return "{\n" + ",\n".join(f" {json.dumps(k)}: {section(v)}" for k, v in facts.items()) + "\n}\n"


if __name__ == "__main__":
    Path(sys.argv[1]).write_text(as_text(describe()))
