"""The package as a script uses it, without ParaView."""
import gc
import os
import signal
import subprocess
import sys
import tempfile
import unittest
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
from numpy.testing import assert_allclose

import strata

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
SQUARE = dict(points=[(0, 0), (1, 0), (1, 1), (0, 1)], cells=[(0, 1, 2, 3)])

# For -div grad u = 1 on the unit square with u = 0, from the Fourier series.
SQUARE_CENTRE = 0.0736713533
SQUARE_INTEGRAL = 0.0351442537

# The wall without its bracket: resistances in series.
PLAIN_WALL = 0.6 * 25 / (0.28 / 0.04 + 1 / 25)


class Case(unittest.TestCase):
    def setUp(self):
        self.enterContext(warnings.catch_warnings())
        warnings.simplefilter("error")
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))


class Solving(Case):
    def test_a_problem_file_with_settings(self):
        run = strata.solve(EXAMPLES / "wall.ini", diffusion=0.04, degree=3)
        assert_allclose(run.history["flux_1"][-1], PLAIN_WALL)
        self.assertEqual((run.stop_reason, run.snapshot().degree), ("tolerance", 3))

    def test_a_mesh_file_with_lines_and_quantities(self):
        rules = ["u = 20 on inside", "flux = 25*(-5 - u) on outside"]
        settings = dict(definitions={"k": 0.04}, diffusion="k", source_term=0, boundary_conditions=rules)
        settings.update(quantities={"loss": "integral(flux) on inside"}, max_unknowns=1e3)
        path = EXAMPLES / "wall.msh"
        for shape in dict(mesh=path), dict(mesh=strata.Domain.read(path)), dict(problem=str(path)):
            run = strata.solve(**shape, **settings)
            self.assertEqual(run.quantities, ["loss"])
            assert_allclose(run.snapshot().field_data["loss"], PLAIN_WALL)
            self.assertIn("loss = 2.13068", str(run))

    def test_the_gallery(self):
        self.assertIn("lshape", strata.gallery())
        shot = strata.solve("lshape", max_unknowns=5000).snapshot()
        x, y, _ = shot.points.T
        exact = np.hypot(x, y) ** (2 / 3) * np.sin(2 / 3 * (np.arctan2(y, x) % (2 * np.pi)))
        assert_allclose(shot.arrays["u"], exact, atol=1e-3)

    def test_points_and_cells(self):
        run = strata.solve(**SQUARE, degree=4, max_unknowns=3000)
        assert_allclose(run.history["integral"][-1], SQUARE_INTEGRAL, atol=1e-9)
        assert_allclose(run.evaluate([(0.5, 0.5), (2, 2)]), [SQUARE_CENTRE, np.nan], atol=1e-8)
        self.assertEqual(run.evaluate(np.zeros((4, 5, 3))).shape, (4, 5))
        self.assertEqual(run.evaluate((0.5, 0.5), phase=0).shape, ())

    def test_frames_can_be_read_and_released_as_they_come(self):
        posed = strata.Problem(
            "nafems_t3", boundary_conditions="", source_term="7200*440.5*rate", quantities=""
        )
        posed.set_definition("rate", 0.5)
        run, seen = strata.Run(posed), {}

        def take(now):
            if now.phases and now.phases - 1 not in seen:
                seen[now.phases - 1] = run.snapshot(-1)
                run.release(-1)

        run.solve(take)
        self.assertTrue(run.has_frames)
        assert_allclose([shot.field_data["time"] for shot in seen.values()], np.arange(17) * 2)
        assert_allclose(seen[16].arrays["u"], 16)
        self.assertRaisesRegex(strata.InputError, "released", run.snapshot, 3)

    def test_modes(self):
        run = strata.solve(**SQUARE, analysis="modes", modes=2, degree=6, tolerance=1e-9)
        assert_allclose(
            [run.history[name][-1] for name in run.quantities], np.pi**2 * np.array([2, 5]), 1e-9
        )
        assert_allclose(run.evaluate((0.5, 0.5), field="mode_1"), 2, 1e-5)

    def test_cells_of_several_sizes_with_their_arrays(self):
        run = strata.solve(
            points=np.float32([(0, 0), (1, 0), (2, 0), (2, 1), (1, 1), (0, 1)]),
            cells=[(0, 1, 4), (0, 4, 5), (1, 2, 3, 4), (0, 5)],
            cell_data={"k": [1.0, 1, 3, 0], "cold": [False, False, False, True]},
            point_data={"warmth": np.full(6, 4)},
            diffusion="k",
            source_term=0,
            boundary_conditions="u = 0 on cold\nu = warmth on x == 2",
            max_unknowns=200,
        )
        shot = run.snapshot()
        assert_allclose(shot.point_data["u"], np.interp(shot.points[:, 0], [0, 1, 2], [0, 3, 4]), atol=1e-9)
        assert_allclose(shot.cell_data["k"], np.array([1, 1, 3])[shot.source_cells])

    def test_a_curved_outline(self):
        turns = np.arange(32) * np.pi / 16
        disk = strata.Domain(np.column_stack([np.cos(turns), np.sin(turns)]))
        disk.add_cells([(k, (k + 2) % 32, k + 1) for k in range(0, 32, 2)], "lagrange_curve")
        run = strata.solve(mesh=disk, degree=4, max_unknowns=3000)
        assert_allclose(run.history["integral"][-1], np.pi / 8, rtol=1e-6)

    def test_snapshots_are_the_phases_and_outlive_the_run(self):
        run = strata.solve(**SQUARE, source_term=0, boundary_conditions="u = x*y", max_unknowns=50000)
        shots = [run.snapshot(phase) for phase in range(-run.phase_count, 0)]
        self.assertEqual([len(shot.points) for shot in shots], list(run.history["unknowns"]))
        self.assertEqual([len(shot.cells) for shot in shots], list(run.history["triangles"]))
        self.assertRaises(IndexError, run.snapshot, run.phase_count)
        points, u = shots[-1].points, shots[-1].arrays["u"]
        del run, shots
        gc.collect()
        strata.solve(**SQUARE, max_unknowns=50000).snapshot()
        assert_allclose(u, points[:, 0] * points[:, 1], atol=1e-9)

    def test_functions_as_coefficients(self):
        def wave(x, y):
            return np.sin(np.pi * x) * np.sin(np.pi * y)

        run = strata.solve(**SQUARE, source_term=lambda x, y: 2 * np.pi**2 * wave(x, y), degree=4)
        assert_allclose(run.evaluate([(0.3, 0.6)]), wave(0.3, 0.6), atol=1e-7)
        run = strata.solve(
            **SQUARE, definitions={"g": np.multiply}, source_term=0, boundary_conditions="u = g"
        )
        assert_allclose(run.evaluate([(0.3, 0.6)]), 0.18)

    def test_runs_on_several_threads(self):
        def centre(load):
            return strata.solve(**SQUARE, source_term=load, degree=4, threads=1).evaluate((0.5, 0.5))

        with ThreadPoolExecutor(2) as pool:
            assert_allclose(list(pool.map(centre, [1, 2, 3])), SQUARE_CENTRE * np.arange(1, 4), atol=1e-7)

    def test_a_saved_problem_finds_its_mesh(self):
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(EXAMPLES)
        strata.Problem("wall.ini", diffusion=0.04).save(self.folder / "plain.ini")
        os.chdir("/")
        assert_allclose(strata.solve(self.folder / "plain.ini").history["flux_1"][-1], PLAIN_WALL)


class Equations(Case):
    def test_a_solid_under_tension(self):
        """It stretches evenly, by 2/E along x and -2 nu/E along y."""
        rules = {"ux": "0 on x == 0", "uy": "0 on y == 0", "traction": "[2, 0] on x == 1"}
        material = dict(physics="elasticity", young_modulus=10, poisson_ratio=0.25)
        run = strata.solve(**SQUARE, **material, boundary_conditions=rules, max_unknowns=200)
        self.assertEqual(run.fields, ["ux", "uy"])
        assert_allclose([run.evaluate((0.5, 1)), run.evaluate((0.5, 1), field="uy")], [0.1, -0.05])
        shot = run.snapshot()
        assert_allclose(shot.arrays["displacement"], shot.points * [0.2, -0.05, 0], atol=1e-10)
        assert_allclose(shot.arrays["stress"], [[2, 0, 0, 0, 0, 0]] * len(shot.points), atol=1e-9)
        self.assertRaisesRegex(strata.InputError, "ux", run.evaluate, (0.5, 1), field="u")

    def test_a_system_from_lists(self):
        run = strata.solve(
            **SQUARE,
            fields=["a", "b"],
            equations=["-div(grad(a)) = b^2 - 9*y^2", "-div(grad(b)) = x - a"],
            exact_solution=["x", "3*y"],
            initial_value=np.array([0.5, 1]),
            boundary_conditions={"a": "x", "b": "3*y"},
            max_unknowns=200,
        )
        self.assertEqual(run.fields, ["a", "b"])
        assert_allclose(run.evaluate([(0.3, 0.6)], 0, "b"), 1.8)
        shot = run.snapshot()
        assert_allclose(shot.arrays["error"], np.zeros((len(shot.points), 2)), atol=1e-8)

    def test_a_vector_in_a_rule(self):
        moved = dict(physics="elasticity", boundary_conditions={"displacement": ("y", "-x")})
        assert_allclose(
            strata.solve(**SQUARE, **moved, max_unknowns=100).evaluate((0.3, 0.6), field="uy"), -0.3
        )

    def test_a_failure_of_newtons_method_keeps_the_phases(self):
        """Bratu's problem has no solution beyond 6.808124, but a coarse mesh still finds one."""
        run = strata.Run(strata.Problem("bratu", definitions={"lambda": 6.8085}))
        self.assertRaisesRegex(strata.SolveError, "Newton", run.solve)
        self.assertEqual(len(run.snapshot().points), run.history["unknowns"][-1])


class Failing(Case):
    def test_bad_input_names_its_cause(self):
        for pattern, arguments in [
            ("source_term.*sinn", dict(SQUARE, source_term="sinn(x)")),
            ("degre.*degree", dict(SQUARE, degre=3)),
            ("null character", dict(SQUARE, source_term="1\0 + x")),
            ("did you mean lshape", dict(problem="lshap")),
            ("absent.ini", dict(problem="absent.ini")),
            ("names no mesh", {}),
            ("shape", dict(SQUARE, points=[0, 1, 2, 3])),
            ("for each of their points", dict(SQUARE, source_term=lambda x, y: np.linalg.norm([x, y]))),
            ("tetrahedra", dict(SQUARE, points=[(0, 0, 0), *np.eye(3)])),
            ("not a number", dict(SQUARE, cell_data={"k": np.ma.array([1], mask=[True])}, source_term="k")),
            ("pyvista.read", dict(problem="a.vtu")),
            ("point 9", dict(SQUARE, cells=[(0, 1, 9)])),
            ("integers", dict(SQUARE, cells=[(0, 1, 2.5)])),
            ("integers", dict(SQUARE, cells=np.array([(0, 1, 2**32 + 2)]))),
            ("'k'.*for 1 cells", dict(SQUARE, cell_data={"k": []})),
            ("'k' must hold real numbers", dict(SQUARE, cell_data={"k": [1j]})),
        ]:
            with self.subTest(pattern), self.assertRaisesRegex(strata.InputError, pattern):
                strata.solve(**arguments)
        self.assertRaises(TypeError, strata.solve, **SQUARE, mesh="wall.msh")

    def test_an_equation_without_a_solution(self):
        self.assertRaises(strata.Error, strata.solve, **SQUARE, boundary_conditions="flux = 0")

    def test_warnings_are_issued(self):
        with self.assertWarnsRegex(strata.StrataWarning, "x == 7") as caught:
            strata.solve(**SQUARE, boundary_conditions=["u = 1 on x == 7", "u = 0"])
        self.assertEqual(caught.filename, __file__)
        with self.assertWarnsRegex(strata.StrataWarning, "max_unknowns.*tolerance"):
            strata.solve(**SQUARE, tolerance=1e-9, max_unknowns=100, progress=lambda _: 7)

    def test_the_exception_of_a_function_comes_out(self):
        self.assertRaises(ZeroDivisionError, strata.solve, **SQUARE, source_term=lambda x, y: 1 // 0)
        self.assertRaises(ZeroDivisionError, strata.solve, **SQUARE, progress=lambda _: 1 // 0)

    def test_progress_can_cancel(self):
        seen = []
        run = strata.solve("lshape", progress=lambda now: seen.append(now) or now.phases == 3)
        self.assertEqual((run.stop_reason, run.phase_count), ("cancelled", 3))
        self.assertEqual(seen[-1].unknowns, run.history["unknowns"][-1])

    def test_ctrl_c_keeps_the_finished_phases(self):
        """The run is far too long to end by itself before the signal."""
        script = """if True:
            import signal, strata
            signal.signal(signal.SIGINT, signal.default_int_handler)
            run = strata.Run(strata.Problem("lshape", max_unknowns=3e7, growth=1.05, max_phases=1000))
            try:
                run.solve(lambda now: now.phases == 5 and print(flush=True))
            except KeyboardInterrupt:
                print(run.stop_reason, len(run.snapshot(4).points) == run.history["unknowns"][4])
                print(signal.getsignal(signal.SIGINT) is signal.default_int_handler)
        """
        with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE, text=True) as child:
            child.stdout.readline()
            child.send_signal(signal.SIGINT)
            self.assertEqual(child.stdout.read().split(), ["cancelled", "True", "True"])


if __name__ == "__main__":
    unittest.main()
