"""The strata command: its flags, the files that it reads and writes, and how it ends."""
import os
import pty
import resource
import signal
import subprocess
import time
from decimal import Decimal
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
from paraview import simple
from vtkmodules.vtkFiltersCore import vtkAppendFilter
from vtkmodules.vtkFiltersParallel import vtkExtractPolyDataPiece
from vtkmodules.vtkIOXML import vtkXMLPolyDataWriter, vtkXMLUnstructuredGridWriter

import support as s

SQUARE_OBJ = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nf 1 2 3\nf 1 3 4\n"
SMALL = ("--max-unknowns", 300)


def solve(*words):
    return s.columns(s.strata("solve", *words, "--csv", "-").stdout)


def read(path, time=None):
    return s.fetch(simple.OpenDataFile(str(path)), time)


def files_in(folder):
    return sorted(str(path.relative_to(folder)) for path in folder.rglob("*"))


class CommandCase(s.Case):
    def setUp(self):
        super().setUp()
        Path("square.obj").write_text(SQUARE_OBJ)

    def assert_fails(self, status, pattern, *words, **options):
        done = s.strata(*words, status=status, **options)
        self.assertRegex(done.stderr, pattern)
        self.assertEqual(done.stdout, "")


class Equations(CommandCase):
    def test_a_solid_is_written_ready_to_warp(self):
        """Cook's membrane bears a shear of 1, and its end rises by 23.96774."""
        done = s.strata("solve", "cook", "--max-unknowns", 3000, "--output", "cook.pvd")
        summary = dict(line.split(None, 1) for line in done.stdout.split("\n\n")[1].splitlines())
        self.assert_close(float(summary["flux_2"]), -1, 1e-6)
        self.assert_close(float(summary["deflection"].split()[0]), 23.96774, 0.01)
        arrays = read("cook.pvd", 1).GetPointData()
        active = arrays.GetScalars().GetName(), arrays.GetVectors().GetName()
        self.assertEqual(active, ("von_mises", "displacement"))

    def test_a_failure_of_newtons_method_still_writes_the_phases(self):
        """Bratu's problem has no solution beyond 6.808124, but a coarse mesh still finds one."""
        words = "solve", "bratu", "--definitions", "lambda = 6.8085", "--output", "b.pvd", "--csv", "b.csv"
        self.assertRegex(s.strata(*words, status=1).stderr, r"\(error\)\n.*Newton")
        phases = s.columns(Path("b.csv").read_text())["phase"]
        self.assertEqual(s.times(simple.OpenDataFile("b.pvd")) or [0], list(phases))


class Flags(CommandCase):
    def test_flags_alone(self):
        rows = solve("--mesh", "square.obj", "--degree=4", "--source-term", "-2", "--max-unknowns", 3000)
        self.assert_close(rows["integral"][-1], -2 * s.SQUARE_INTEGRAL, 1e-9)
        self.assertTrue(np.isnan(rows["energy_error"]).all())

    def test_flags_override_a_problem_file(self):
        Path("sub").mkdir()
        Path("sub/p.ini").write_text(
            "[problem]\nmesh = ../square.obj\nsource_term = 0\n"
            "[boundary_conditions]\nu = 7\n[solver]\ndegree = 1\n"
        )
        rows = solve("sub/p.ini", *SMALL)
        self.assertEqual(rows["unknowns"][0], 4)
        self.assert_close(rows["integral"], 7)
        rows = solve(
            "--degree",
            3,
            "sub/p.ini",
            "--definitions",
            "a = 2",
            "--definitions",
            "b = 3*a",
            *SMALL,
            "--boundary-conditions",
            "u = 0 on x == 0",
            "--boundary-conditions",
            "u = b on x == 1",
        )
        self.assertEqual(rows["unknowns"][0], 16)
        self.assert_close([rows["integral"][-1], rows["flux_1"][-1], rows["flux_2"][-1]], [3, -6, 6])

    def test_the_table_and_the_reason(self):
        done = s.strata("solve", "square.obj", "--degree", 4, "--tolerance", 1e-4)
        self.assertRegex(done.stdout, r"(?s)^phase +unknowns +error_estimate .*\nintegral +0\.035144")
        self.assertRegex(done.stderr, r"^strata: stopped after phase \d+ \(tolerance\)\n$")
        done = s.strata("solve", "square.obj", "--quiet", *SMALL)
        self.assertEqual(done.stdout + done.stderr, "")

    def test_the_summary_has_the_digits_that_mean_something(self):
        lines = ["flux_far = u at (-0.9, 0.9)", "tiny = 1e-20*flux_far", "huge = 1e20*flux_far"]
        lines += ["steep = maximum(dy(u))", "none = integral(sqrt(x))"]
        done = s.strata("solve", "lshape", *SMALL, "--goal", "flux_far", "--quantities", "\n".join(lines))
        summary = dict(line.split(None, 1) for line in done.stdout.split("\n\n")[1].splitlines())
        self.assertEqual((summary["steep"], summary["none"]), ("singular", "undefined"))
        self.assertNotIn("flux_far_error", summary)
        self.assertIn("steep is singular at (0, 0)", done.stderr)
        self.assertTrue(done.stdout.splitlines()[0].endswith("flux_far"))
        for name, scale in ("flux_far", 1), ("tiny", 1e-20), ("huge", 1e20):
            value, error = map(Decimal, summary[name].split("+/-"))
            self.assertLess(abs(float(value) - scale * 1.62 ** (1 / 3)), error)
            self.assertIn(error.adjusted() - value.as_tuple().exponent, (1, 2))

    def test_bad_usage(self):
        self.assert_fails(2, "expected 'solve'")
        self.assert_fails(2, "not slove", "slove", "lshape")
        self.assert_fails(2, "needs a gallery name", "solve")
        self.assert_fails(2, "did you mean --degree", "solve", "lshape", "--degre", 3)
        self.assert_fails(2, "--degree needs a value", "solve", "lshape", "--degree")
        self.assert_fails(2, "both lshape and slit", "solve", "lshape", "slit")
        self.assert_fails(2, r"\.vtu or \.pvd", "solve", "lshape", "--output", "result.txt")

    def test_bad_input(self):
        self.assert_fails(1, "no 'lshap': did you mean lshape", "solve", "lshap")
        self.assert_fails(1, "absent.ini: No such file", "solve", "absent.ini")
        self.assert_fails(1, "absent.vtu: No such file", "solve", "--mesh", "absent.vtu")
        self.assert_fails(1, "degree must be .* 1 to 8", "solve", "lshape", "--degree", 9)
        self.assert_fails(
            1, "source_term = 2x: column", "solve", "lshape", "--source-term", "2x", "--output", "result.vtu"
        )
        Path("mesh.xyz").touch()
        self.assert_fails(1, r"must end in .*\.msh.*\.vtu", "solve", "--mesh", "mesh.xyz")
        self.assertEqual(files_in(self.folder), ["mesh.xyz", "square.obj"])


class Reading(CommandCase):
    def formats(self):
        plane = simple.Triangulate(Input=simple.Plane(XResolution=3, YResolution=3))
        grid = s.source_of(s.rectangle())
        simple.SaveData("binary.vtu", grid)
        simple.SaveData("text.vtu", grid, DataMode="Ascii")
        simple.SaveData("binary.vtp", plane)
        for extension, source in (("vtk", grid), ("stl", plane), ("ply", plane)):
            simple.SaveData(f"text.{extension}", source, FileType="Ascii")
            simple.SaveData(f"binary.{extension}", source, FileType="Binary")
        return sorted(self.folder.iterdir())

    def assert_unit_square(self, path):
        self.assert_close(
            solve(path, "--degree", 4, "--max-unknowns", 2000)["integral"][-1], s.SQUARE_INTEGRAL, 1e-7
        )

    def test_every_format(self):
        for path in self.formats():
            with self.subTest(path.name):
                self.assert_unit_square(path.rename(path.name.upper()))

    def test_text_as_other_systems_save_it(self):
        for path in [path for path in self.formats() if path.stem != "binary"]:
            text = path.read_text()
            for encoding, end in (("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("utf-8", "\r")):
                with self.subTest(path=path.name, encoding=encoding):
                    path.write_bytes(text.replace("\n", end).encode(encoding))
                    self.assert_unit_square(path)

    def test_the_pieces_of_a_file_are_joined(self):
        plane = simple.Plane(XResolution=4, YResolution=4).GetClientSideObject()
        plane.Update()
        pieces = vtkExtractPolyDataPiece()
        pieces.SetInputData(plane.GetOutput())
        grid = vtkAppendFilter()
        grid.SetInputConnection(pieces.GetOutputPort())
        for name, writer, source in (
            ("a.vtp", vtkXMLPolyDataWriter(), pieces),
            ("a.vtu", vtkXMLUnstructuredGridWriter(), grid),
        ):
            for ghosts in (0, 1):
                writer.SetInputConnection(source.GetOutputPort())
                writer.SetFileName(name)
                writer.SetNumberOfPieces(2)
                writer.SetGhostLevel(ghosts)
                writer.Write()
                self.assertEqual(Path(name).read_bytes().count(b"<Piece"), 2)
                self.assert_unit_square(name)

    def test_doubles_of_a_ply_file_stay_doubles(self):
        points = np.array([(*corner, 0) for corner in s.SQUARE]) + (500000.1, 5400000.2, 0)
        head = (
            "ply\nformat {} 1.0\nelement vertex 4\nproperty {real} x\nproperty {real} y\nproperty {real} z\n"
            "element face 1\nproperty list uchar uchar vertex_indices\nend_header\n"
        )
        text = "".join(f"{x} {y} {z}\n" for x, y, z in points).encode() + b"4 0 1 2 3\n"
        for form, body in (
            ("ascii", text),
            ("binary_little_endian", points.astype("<f8").tobytes() + bytes([4, 0, 1, 2, 3])),
            ("binary_big_endian", points.astype(">f8").tobytes() + bytes([4, 0, 1, 2, 3])),
        ):
            Path("map.ply").write_bytes(head.format(form, real="double").encode() + body)
            self.assertEqual(s.strata("solve", "map.ply", "-q", *SMALL, "--output", "a.vtu").stderr, "")
            self.assert_close(s.xyz(read("a.vtu")).min(axis=0), points[0], 1e-8)
        Path("map.ply").write_bytes(head.format("ascii", real="float").encode() + text)
        self.assertIn("single precision", s.strata("solve", "map.ply", *SMALL).stderr)

    def test_a_warning_of_the_file_is_shown_once_even_if_the_run_is_refused(self):
        Path("a.poly").write_text("3\n1 0 0\n2 1 0\n3 0 1\n3\n1 1 2\n2 2 3\n3 3 1\n0\n1\n1 .1 .1 5 0.01\n")
        for source, status in (("1", 0), ("absent", 1)):
            done = s.strata("solve", "a.poly", *SMALL, "--source-term", source, status=status)
            self.assertEqual(done.stderr.count("warning: the regions' limits on the area"), 1)

    def test_truncated_files(self):
        for path in [path for path in self.formats() if path.suffix != ".obj"]:  # which holds no counts
            whole = path.read_bytes()
            for share in (0, 0.3, 0.6, 0.9):
                with self.subTest(path=path.name, share=share):
                    path.write_bytes(whole[: int(share * len(whole))])
                    self.assert_fails(1, "cannot read .*" + path.name, "solve", path)

    def test_cells_that_point_outside_the_file(self):
        Path("bad.obj").write_text(SQUARE_OBJ + "f 1 2 99\n")
        self.assert_fails(1, "bad.obj: cell 2 uses point 98", "solve", "bad.obj")
        simple.SaveData("good.vtu", s.source_of(s.rectangle()), DataMode="Ascii")
        for offsets in ("4 8000 12 16", "4 8 12 16000"):
            Path("bad.vtu").write_text(Path("good.vtu").read_text().replace("4 8 12 16", offsets))
            self.assert_fails(1, "cannot read bad.vtu", "solve", "bad.vtu")


class Writing(CommandCase):
    def test_the_final_phase(self):
        rows = solve("square.obj", "--degree", 4, "--max-unknowns", 3000, "--output", "result.vtu")
        grid = read("result.vtu")
        self.assertEqual(grid.GetNumberOfPoints(), rows["unknowns"][-1])
        self.assertEqual(s.field(grid, "error_estimate"), rows["error_estimate"][-1])
        self.assert_close(
            s.on_points(grid, "u")[(s.xyz(grid) == (0.5, 0.5, 0)).all(axis=1)], s.SQUARE_CENTRE, 1e-7
        )

    def test_a_large_phase(self):
        rows = solve("square.obj", "--max-unknowns", 110000, "--output", "result.vtu")
        grid = read("result.vtu")
        self.assertEqual(grid.GetNumberOfPoints(), rows["unknowns"][-1])
        self.assert_close(s.on_points(grid, "u").max(), s.SQUARE_CENTRE, 1e-7)
        self.assertTrue(b'<AppendedData encoding="raw">' in Path("result.vtu").read_bytes())

    def test_every_phase_in_a_folder_that_can_move(self):
        Path("here").mkdir()
        s.strata("solve", "lshape", *SMALL, "--output", 'here/a & "b" <c>.pvd', "--csv", "history.csv")
        collection = Path("here").rename("there") / 'a & "b" <c>.pvd'
        unknowns = s.columns(Path("history.csv").read_text())["unknowns"]
        self.assertEqual(len(ElementTree.parse(collection).findall(".//DataSet")), len(unknowns))
        self.assertEqual(
            [read(collection, time).GetNumberOfPoints() for time in range(len(unknowns))], list(unknowns)
        )

    def test_names_stay_text(self):
        name = 'a"/><b & Kühlung'
        mesh = s.rectangle()
        for attributes, count in (
            (mesh.GetCellData(), 4),
            (mesh.GetPointData(), 9),
            (mesh.GetFieldData(), 1),
        ):
            s.add_array(attributes, name, np.full(count, 3.0))
        simple.SaveData("named.vtk", s.source_of(mesh))
        s.strata("solve", "named.vtk", *SMALL, "--output", "result.pvd")
        arrays = ElementTree.parse("result/phase_2.vtu").iter("DataArray")
        self.assertEqual([array.get("Name") for array in arrays].count(name), 3)
        self.assert_close(s.on_cells(read("result/phase_2.vtu"), name), 3)

    def test_outputs_appear_whole_or_not_at_all(self):
        Path("old.vtu").write_text("old")
        Path("old.csv").write_text("old")
        for flag, name, size in (
            ("--output", "old.vtu", 50000),
            ("--output", "new.pvd", 50000),
            ("--csv", "old.csv", 200),
        ):
            self.assert_fails(
                1,
                "cannot write .*: File too large",
                "solve",
                "lshape",
                flag,
                name,
                preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size)),
            )
        self.assertEqual(files_in(self.folder), ["old.csv", "old.vtu", "square.obj"])
        self.assertEqual(Path("old.vtu").read_text() + Path("old.csv").read_text(), "oldold")

    def test_places_that_cannot_be_written(self):
        self.assert_fails(1, "cannot write absent/a.vtu", "solve", "lshape", "--output", "absent/a.vtu")
        self.assert_fails(1, "it is a folder", "solve", "lshape", "--csv", ".")
        self.assert_fails(1, "an input of this run", "solve", "square.obj", "--csv", "./square.obj")

    def test_a_link_stays_a_link(self):
        Path("real.csv").touch()
        Path("link.csv").symlink_to("real.csv")
        s.strata("solve", "lshape", *SMALL, "--csv", "link.csv")
        self.assertTrue(Path("link.csv").is_symlink())
        self.assertTrue(Path("real.csv").read_text().startswith("phase,unknowns,"))

    def test_ctrl_c_writes_the_finished_phases(self):
        terminal, its_end = pty.openpty()
        words = "solve lshape --max-unknowns 20000000 --growth 1.2 --output part.vtu --csv part.csv".split()
        with subprocess.Popen(
            [s.COMMAND, *words],
            stdout=subprocess.DEVNULL,
            stderr=its_end,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        ) as command:
            os.close(its_end)
            shown = b""
            while b"phase 5:" not in shown:
                shown += os.read(terminal, 100)
            command.send_signal(signal.SIGINT)
        os.close(terminal)
        self.assertEqual(command.returncode, -signal.SIGINT)
        grid = read("part.vtu")
        self.assertEqual(s.field(grid, "stop_reason"), "cancelled")
        self.assertGreaterEqual(s.field(grid, "phase"), 5)
        self.assertEqual(grid.GetNumberOfPoints(), s.columns(Path("part.csv").read_text())["unknowns"][-1])


class Frames(s.Case):
    HEATED = "--analysis transient --source-term 6*t --boundary-conditions flux=0".split()

    def start(self, *words):
        Path("square.obj").write_text(SQUARE_OBJ)
        return subprocess.Popen(
            [s.COMMAND, "solve", "square.obj", *self.HEATED, *words, "--quiet"],
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )

    def test_they_are_written_as_they_are_made_and_ctrl_c_keeps_them(self):
        with self.start(
            "--frames", "1000000", "--end-time", "1000", "--output", "a.pvd", "--csv", "a.csv"
        ) as command:
            while not Path("a/phase_5.vtu").exists() and command.poll() is None:
                time.sleep(0.01)
            command.send_signal(signal.SIGINT)
        self.assertEqual(command.returncode, -signal.SIGINT)
        times = s.times(simple.OpenDataFile("a.pvd"))
        self.assert_close(times, s.columns(Path("a.csv").read_text())["time"], 0)
        self.assert_close(s.on_points(read("a.pvd", times[5]), "u"), 3 * 0.005**2, 1e-12)
        self.assertEqual(s.field(read("a.pvd", times[-1]), "stop_reason"), "cancelled")

    def test_the_memory_does_not_grow_with_them(self):
        def kilobytes(frames):
            with self.start("--frames", str(frames), "--degree", "6", "--output", "b.pvd") as command:
                _, status, usage = os.wait4(command.pid, 0)
            self.assertEqual(status, 0)
            return usage.ru_maxrss

        self.assertLess(kilobytes(420) - kilobytes(20), 3 * 400)  # a frame that is kept takes 25

    def test_a_sweep_has_the_last_frame_and_compare_refuses(self):
        Path("square.obj").write_text(SQUARE_OBJ)
        rows = s.strata("sweep", "square.obj", *self.HEATED, "--vary", "end_time=1,2").stdout.splitlines()
        column = rows[0].split(",").index("integral")
        self.assert_close([float(row.split(",")[column]) for row in rows[1:]], [3, 12], 1e-6)
        self.assertIn(
            "analysis = transient", s.strata("compare", "square.obj", *self.HEATED, status=1).stderr
        )


s.main()
