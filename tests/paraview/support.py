"""What the tests share: the plugin, ParaView's messages, small meshes, and results as NumPy arrays."""
import csv
import importlib.util
import io
import os
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import numpy as np
from paraview import servermanager, simple
from vtkmodules import vtkCommonCore as core
from vtkmodules import vtkCommonDataModel as model
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("STRATA_BUILD", ROOT / "build"))
PLUGIN = Path(os.environ.get("STRATA_PLUGIN", BUILD / "Strata.so"))
IS_PORTABLE = PLUGIN.suffix == ".py"
COMMAND = BUILD / "strata"
MPIRUN = ["mpirun", "--allow-run-as-root", "--oversubscribe", "--bind-to", "none", "-np"]
VERSION = servermanager.vtkSMProxyManager.GetVersionMajor(), servermanager.vtkSMProxyManager.GetVersionMinor()
HAS_MPI = bool(importlib.util.find_spec("vtkmodules.vtkParallelMPI") and shutil.which("mpirun"))
needs_mpi = unittest.skipUnless(HAS_MPI, "this ParaView has no MPI")

# For -div grad u = 1 on the unit square with u = 0, from the Fourier series.
SQUARE_CENTRE = 0.0736713533
SQUARE_INTEGRAL = 0.0351442537
SQUARE = [(0, 0), (1, 0), (1, 1), (0, 1)]

simple.LoadPlugin(str(PLUGIN), ns=vars(simple))


class Case(unittest.TestCase):
    """Runs in an empty folder, and fails on any error of ParaView's that the test did not take."""

    def setUp(self):
        self.folder = Path(tempfile.mkdtemp())
        self.addCleanup(shutil.rmtree, self.folder)
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(self.folder)
        self.listen()

    def tearDown(self):
        self.assertNotIn("ERROR", self.messages())
        simple.ResetSession()

    def listen(self):
        self.window = core.vtkStringOutputWindow()
        core.vtkOutputWindow.SetInstance(self.window)

    def messages(self):
        text = self.window.GetOutput()
        self.listen()
        return text

    def assert_close(self, actual, expected, tolerance=1e-10):
        self.assertGreater(np.size(actual), 0)
        np.testing.assert_allclose(actual, expected, rtol=0, atol=tolerance, equal_nan=False)

    def assert_refused(self, solve, pattern):
        self.assertEqual(fetch(solve).GetNumberOfPoints(), 0)
        self.assertRegex(self.messages(), "(?s)ERROR.*" + pattern)
        self.assertEqual(history(solve), {})


def main():
    """pvpython sends Python's own streams through the window that the tests listen to."""
    core.vtkLogger.SetStderrVerbosity(core.vtkLogger.VERBOSITY_OFF)
    runner = unittest.TextTestRunner(stream=open(2, "w", closefd=False), verbosity=2)
    result = unittest.main(testRunner=runner, exit=False).result
    if not (result.testsRun and result.wasSuccessful()):
        sys.exit(1)  # only then, since pvpython may end with an error of GLX if it exits after rendering


def run(*words, status=0, **options):
    done = subprocess.run(
        [str(word) for word in words], capture_output=True, text=True, timeout=300, **options
    )
    assert done.returncode == status, f"{words} ended with {done.returncode}:\n{done.stdout}\n{done.stderr}"
    return done


def strata(*words, **options):
    return run(COMMAND, *words, **options)


def columns(text):
    rows = list(csv.DictReader(io.StringIO(text)))
    return {name: np.array([float(row[name]) for row in rows]) for name in rows[0]}


def add_array(attributes, name, values):
    values = np.asarray(values)
    if values.dtype.kind == "U":
        array = core.vtkStringArray()
        for value in values:
            array.InsertNextValue(str(value))
    else:
        array = numpy_to_vtk(values, deep=True)
    array.SetName(name)
    attributes.AddArray(array)
    return array


def grid_of(points, cells):
    """`cells` holds pairs of a VTK type and a list of points."""
    grid = model.vtkUnstructuredGrid()
    grid.SetPoints(core.vtkPoints())
    grid.GetPoints().SetData(numpy_to_vtk(np.array([(*p, 0)[:3] for p in points], dtype=float), deep=True))
    for kind, ids in cells:
        grid.InsertNextCell(kind, len(ids), ids)
    return grid


def rectangle(left=0, right=1, count=2):
    """[left, right] x [0, 1] as count x count quadrilaterals."""
    n = count + 1
    points = [(x, y) for y in np.linspace(0, 1, n) for x in np.linspace(left, right, n)]
    corners = [row * n + column for row in range(count) for column in range(count)]
    return grid_of(points, [(model.VTK_QUAD, [k, k + 1, k + n + 1, k + n]) for k in corners])


def source_of(data):
    source = simple.TrivialProducer()
    source.GetClientSideObject().SetOutput(data)
    return source


def solve_on(data, **options):
    source = data if isinstance(data, servermanager.Proxy) else source_of(data)
    return simple.AdaptiveFEMSolve(Input=source, **{"MaxUnknowns": 500, **options})


def set_properties(proxy, **values):
    for name, value in values.items():
        setattr(proxy, name, value)


def fetch(source, time=None, port=0):
    """A copy of the output of this process."""
    source.UpdatePipeline(time)
    output = source.GetClientSideObject().GetOutputDataObject(port)
    copy = output.NewInstance()
    copy.ShallowCopy(output)
    return copy


def history(solve):
    rows = fetch(solve, port=1).GetRowData()
    return {
        rows.GetArrayName(i): vtk_to_numpy(rows.GetArray(i)).copy() for i in range(rows.GetNumberOfArrays())
    }


def times(source):
    return list(np.atleast_1d(source.TimestepValues or []))


def xyz(grid):
    return vtk_to_numpy(grid.GetPoints().GetData())


def on_points(grid, name):
    return vtk_to_numpy(grid.GetPointData().GetArray(name))


def on_cells(grid, name):
    return vtk_to_numpy(grid.GetCellData().GetArray(name))


def field(grid, name):
    return grid.GetFieldData().GetAbstractArray(name).GetValue(0)


def corners(grid):
    """The coordinates of the three corners of each triangle."""
    nodes = vtk_to_numpy(grid.GetCells().GetConnectivityArray()).reshape(grid.GetNumberOfCells(), -1)
    return xyz(grid)[nodes[:, :3]]


def areas(grid):
    a, b, c = corners(grid).transpose(1, 0, 2)
    return np.linalg.norm(np.cross(b - a, c - a), axis=1) / 2
