"""pvbatch on 1, 2 and 3 ranks and a client of pvserver, against one process with an undivided input."""
import os
import socket
import subprocess
from pathlib import Path

import numpy as np
from vtkmodules import vtkCommonDataModel as model
from vtkmodules.vtkFiltersCore import vtkExtractCells
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridWriter

import support as s

CASES = Path(__file__).with_name("parallel_cases.py")
N = 6


def slit_square():
    """N x N squares. The upper ones have their own points along y = 0.5 for x < 5/6."""
    mesh = s.rectangle(count=N)
    lip = {(N + 1) * N // 2 + k: (N + 1) ** 2 + k for k in range(N - 1)}
    cells = s.vtk_to_numpy(mesh.GetCells().GetConnectivityArray()).reshape(-1, 4)
    cells = [[lip.get(p, p) if index >= N * N // 2 else p for p in cell] for index, cell in enumerate(cells)]
    points = s.xyz(mesh)
    return s.grid_of([*points, *points[list(lip)]], [(model.VTK_QUAD, cell) for cell in cells]), np.array(
        cells
    )


def write_pieces(name, owners, ids=False, ghosts=False):
    """A .pvtu file of the slit square, whose cells go to the pieces `owners`."""
    mesh, cells = slit_square()
    if ids:
        mesh.GetPointData().SetGlobalIds(
            s.add_array(mesh.GetPointData(), "ids", np.arange(mesh.GetNumberOfPoints()))
        )
    for piece in set(owners):
        own = owners == piece
        taken = np.flatnonzero(np.isin(cells, cells[own]).any(axis=1) if ghosts else own)
        s.add_array(mesh.GetCellData(), "vtkGhostType", np.uint8(~own))
        extract = vtkExtractCells()
        extract.SetInputData(mesh)
        extract.SetCellIds(list(taken), len(taken))
        writer = vtkXMLUnstructuredGridWriter()
        writer.SetInputConnection(extract.GetOutputPort())
        writer.SetFileName(f"{name}_{piece}.vtu")
        writer.Write()
    Path(f"{name}.pvtu").write_text(
        '<VTKFile type="PUnstructuredGrid"><PUnstructuredGrid GhostLevel="1">'
        + ids * '<PPointData GlobalIds="ids"><PDataArray type="Int64" Name="ids"/></PPointData>'
        + '<PCellData><PDataArray type="UInt8" Name="vtkGhostType"/></PCellData>'
        + '<PPoints><PDataArray type="Float64" NumberOfComponents="3"/></PPoints>'
        + "".join(f'<Piece Source="{name}_{piece}.vtu"/>' for piece in sorted(set(owners)))
        + "</PUnstructuredGrid></VTKFile>"
    )


def write_inputs(pieces):
    """A seam along the slit can be told from it only with global ids or ghost cells."""
    rows, columns = np.divmod(np.arange(N * N), N)
    write_pieces("across", columns * pieces // N)
    write_pieces("along_with_ids", rows * min(pieces, 2) // N, ids=True)
    write_pieces("along_with_ghosts", rows * min(pieces, 2) // N, ghosts=True)


def in_order(rows):
    """Rounding is at a place where no coordinate of these meshes is near a tie."""
    return rows[np.lexsort(np.round(rows * np.pi, 5).T[::-1])]


class Parallel(s.Case):
    serial = None

    def setUp(self):
        super().setUp()
        if Parallel.serial is None:
            write_inputs(1)
            s.run("pvpython", "--dr", CASES, "serial.npz")
            Parallel.serial = dict(np.load("serial.npz"))

    def assert_like_serial(self, ranks):
        results = np.load("results.npz")
        self.assertEqual(set(results), set(self.serial))
        self.assertEqual(results["failed"], 0)
        self.assertEqual(results["across unknowns"][0], (2 * N + 1) ** 2 + 2 * (N - 1))
        for key, serial in self.serial.items():
            with self.subTest(key):
                if key.endswith("nodes"):  # those on a seam are in both pieces
                    found, wanted = (
                        np.unique(np.round(nodes * np.pi, 8), axis=0) for nodes in (results[key], serial)
                    )
                    self.assert_close(found, wanted, 1e-7)
                elif key.endswith("cells"):
                    self.assert_close(in_order(results[key]), in_order(serial), 1e-6)
                elif key.endswith("ranks"):
                    self.assert_compact(results[key], serial[0], 1 if s.IS_PORTABLE else ranks)
                else:
                    self.assert_close(results[key], serial, 0)

    def assert_compact(self, pieces, whole, ranks):
        cells, points, left, right, bottom, top = pieces.T[:6]
        self.assertEqual((len(pieces), cells.sum()), (ranks, whole[0]))
        self.assertLessEqual(np.ptp(cells), 1)
        self.assertLess(points.sum(), 1.15 * whole[1])
        self.assertLess((right - left) @ (top - bottom), 1.5 * (whole[3] - whole[2]) * (whole[5] - whole[4]))

    @s.needs_mpi
    def test_pvbatch(self):
        for ranks in (1, 2, 3):
            with self.subTest(ranks=ranks):
                write_inputs(ranks)
                done = s.run(*s.MPIRUN, ranks, "pvbatch", "--dr", CASES, "results.npz")
                self.assertEqual(done.stderr.count("ERROR: " if s.IS_PORTABLE else "ERR|"), 1, done.stderr)
                self.assertIn("sinn", done.stderr)
                self.assert_like_serial(ranks)

    def test_a_client_of_pvserver(self):
        ranks = 2 if s.HAS_MPI else 1
        write_inputs(ranks)
        with socket.create_server(("127.0.0.1", 0)) as unused:
            port = unused.getsockname()[1]
        words = [*s.MPIRUN, "2"] * s.HAS_MPI
        words += ["pvserver", "--dr", "--hostname=127.0.0.1", f"--server-port={port}"]
        with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True) as server:
            try:
                self.assertTrue(any("Accepting connection" in line for line in server.stdout))
                s.run("pvpython", "--dr", CASES, "results.npz", port)
            finally:
                server.terminate()
        self.assert_like_serial(ranks)

    @s.needs_mpi
    def test_the_sweep(self):
        done = s.run(
            *s.MPIRUN,
            2,
            "pvbatch",
            "--dr",
            s.ROOT / "examples/sweep.py",
            env={**os.environ, "PV_PLUGIN_PATH": str(s.PLUGIN.parent)},
        )
        loss = s.columns(done.stdout)["heat_loss"]
        self.assert_close(
            loss[0], 0.6 * 25 / (0.28 / 0.04 + 1 / 25), 1e-6
        )  # a plain wall: resistances in series
        self.assertEqual(list(np.sign(np.diff(loss))), [1] * 4)  # a better conductor never loses less


s.main()
