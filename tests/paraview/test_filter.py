"""The outputs of the filter and the gallery, their time steps, and their errors."""
import ctypes
import locale
import os

import numpy as np
from paraview import simple
from vtkmodules import vtkCommonCore as core
from vtkmodules import vtkCommonDataModel as model

import support as s


def names(attributes):
    return {attributes.GetArrayName(i) for i in range(attributes.GetNumberOfArrays())}


class Outputs(s.Case):
    def test_the_grid_has_every_array(self):
        grid = s.fetch(simple.AdaptiveFEMGallery(Problem="lshape", MaxUnknowns=500))
        self.assertEqual(grid.GetClassName(), "vtkUnstructuredGrid")
        self.assertEqual(grid.GetPoints().GetDataType(), core.VTK_DOUBLE)
        self.assertLessEqual(
            {"u", "hierarchical_coefficient", "level", "flux", "error"}, names(grid.GetPointData())
        )
        self.assertLessEqual({"error_indicator", "generation", "birth_phase"}, names(grid.GetCellData()))
        self.assertEqual(
            names(grid.GetFieldData()), {"phase", "unknowns", "error_estimate", "error_bound", "stop_reason"}
        )
        self.assertEqual(s.field(grid, "stop_reason"), "max_unknowns")
        self.assertEqual(grid.GetPointData().GetScalars().GetName(), "u")
        self.assert_close(
            np.linalg.norm(s.on_cells(grid, "error_indicator")), s.field(grid, "error_estimate")
        )
        x, y, _ = s.xyz(grid).T
        exact = np.hypot(x, y) ** (2 / 3) * np.sin(2 / 3 * (np.arctan2(y, x) % (2 * np.pi)))
        self.assert_close(s.on_points(grid, "u") - s.on_points(grid, "error"), exact)
        self.assert_close(s.areas(grid).sum(), 3)

    def test_the_history_has_a_row_for_each_time_step(self):
        solve = s.solve_on(s.rectangle(), Degree=4, MaxUnknowns=3000)
        rows = s.history(solve)
        self.assertEqual(
            list(rows),
            "phase unknowns triangles error_estimate energy_norm energy_error max_error "
            "effectivity cycles seconds integral flux_1 indicator_estimate refined_fraction "
            "predicted_reduction achieved_reduction work relative_estimate error_bound".split(),
        )
        self.assertEqual(s.times(solve), list(range(len(rows["phase"]))))
        for phase in s.times(solve):
            grid = s.fetch(solve, phase)
            self.assertEqual(s.field(grid, "phase"), phase)
            self.assertEqual(grid.GetNumberOfPoints(), rows["unknowns"][int(phase)])
            self.assertEqual(grid.GetNumberOfCells(), rows["triangles"][int(phase)])
        self.assert_close(rows["integral"][-1], s.SQUARE_INTEGRAL, 1e-9)
        self.assert_close(rows["flux_1"][-1], -1, 1e-6)
        self.assertTrue(np.isnan(rows["energy_error"]).all())

    def test_quantities_are_columns_and_field_data(self):
        lines = "total = integral(u)\nside = integral(flux) on x == 0"
        solve = s.solve_on(s.rectangle(), Quantities=lines, Goal="total", Tolerance=1e-5, MaxUnknowns=5000)
        rows = s.history(solve)
        self.assertEqual(list(rows)[-4:], ["total", "total_error", "side", "side_error"])
        for phase in s.times(solve):
            grid = s.fetch(solve, phase)
            for name in list(rows)[-5:]:
                self.assertEqual(s.field(grid, name), rows[name][int(phase)])
        self.assertEqual(s.field(grid, "stop_reason"), "tolerance")
        self.assertLess(abs(rows["total"][-1] - s.SQUARE_INTEGRAL), rows["total_error"][-1])
        self.assertLess(abs(rows["side"][-1] + 0.25), rows["side_error"][-1])
        # The dual problem of the integral is the problem itself.
        self.assert_close(s.on_points(grid, "dual"), s.on_points(grid, "u"), 1e-7)
        self.assert_close(s.on_cells(grid, "goal_indicator").sum(), rows["total_error"][-1])
        self.assertEqual(len(s.on_cells(grid, "dual_indicator")), grid.GetNumberOfCells())

    def test_vtk_interpolates_polynomials_of_each_degree(self):
        inside = np.random.default_rng(1).dirichlet([1, 1, 1], 5)
        mesh = s.source_of(
            s.grid_of([(0, 0), (1, 0.1), (0.9, 1), (-0.1, 0.8)], [(model.VTK_QUAD, [0, 1, 2, 3])])
        )
        for degree in range(1, 9):
            solve = s.solve_on(
                mesh,
                Degree=degree,
                SourceTerm="0",
                Marking="uniform",
                Solver="direct",
                BoundaryConditions=f"u = r^{degree} * cos({degree}*theta)",
            )
            grid = s.fetch(solve)
            self.assertEqual(
                grid.GetCellType(0), model.VTK_LAGRANGE_TRIANGLE if degree > 1 else model.VTK_TRIANGLE
            )
            u, vertices = s.on_points(grid, "u"), s.corners(grid)
            for index in range(min(grid.GetNumberOfCells(), 20)):
                cell = grid.GetCell(index)
                nodes = [cell.GetPointId(k) for k in range(cell.GetNumberOfPoints())]
                for shares in inside:
                    place, weights = [0.0] * 3, [0.0] * len(nodes)
                    cell.EvaluateLocation(core.reference(0), [*shares[1:], 0], place, weights)
                    self.assert_close(place, shares @ vertices[index])
                    self.assert_close(u[nodes] @ weights, (complex(*place[:2]) ** degree).real, 1e-9)

    def test_vtk_interpolates_the_solution_under_hp(self):
        inside = np.random.default_rng(1).dirichlet([1, 1, 1], 3)
        mesh = s.source_of(s.grid_of([(0, 0), (1, 0), (1, 1), (0, 1)], [(model.VTK_QUAD, [0, 1, 2, 3])]))
        rule = "u = log(hypot(x + 0.05, y + 0.05))"
        options = dict(Adaptivity="hp", SourceTerm="0", MaxUnknowns=20000, Tolerance=1e-8)
        grid = s.fetch(s.solve_on(mesh, BoundaryConditions=rule, **options))
        u, degree = s.on_points(grid, "u"), s.on_cells(grid, "degree")
        self.assertEqual(degree.max(), 10)
        self.assertLess(degree.min(), 10)
        for index in range(grid.GetNumberOfCells()):
            cell = grid.GetCell(index)
            nodes = [cell.GetPointId(k) for k in range(cell.GetNumberOfPoints())]
            for shares in inside:
                place, weights = [0.0] * 3, [0.0] * len(nodes)
                cell.EvaluateLocation(core.reference(0), [*shares[1:], 0], place, weights)
                exact = np.log(np.hypot(place[0] + 0.05, place[1] + 0.05))
                self.assert_close(u[nodes] @ weights, exact, 1e-8)

    def test_every_gallery_problem_solves(self):
        gallery = simple.AdaptiveFEMGallery(MaxUnknowns=300)
        listed = [line.split()[0] for line in s.strata("gallery").stdout.splitlines()]
        self.assertEqual(list(gallery.GetProperty("Problem").Available), listed)
        self.assertLessEqual({"lshape", "slit", "rice54"}, set(listed))
        for name in listed:
            gallery.Problem = name
            command = s.columns(s.strata("solve", name, "--max-unknowns", 300, "--csv", "-").stdout)
            rows = s.history(gallery)
            # ParaView may bring a BLAS of its own, which moves the sphere's estimate in the eighth digit.
            columns = [] if name == "sphere_modes" else ["error_estimate"]
            if "eigenvalue_2" in command:
                columns.append("eigenvalue_2")
            for column in columns:
                np.testing.assert_allclose(rows[column], command[column], 1e-10, 0, err_msg=name)

    def test_arrays_outlive_the_filter(self):
        mallopt, perturb = ctypes.CDLL(None).mallopt, -6  # M_PERTURB: freed memory would keep its values
        self.assertEqual(mallopt(perturb, 0x55), 1)
        self.addCleanup(mallopt, perturb, 0)
        solve = s.solve_on(s.rectangle(count=100), SourceTerm="0", BoundaryConditions="u = x")
        grid = s.fetch(solve)
        x, u = s.xyz(grid)[:, 0].copy(), core.vtkDoubleArray()
        u.ShallowCopy(grid.GetPointData().GetArray("u"))
        solve.BoundaryConditions = "u = 7"
        solve.UpdatePipeline()
        simple.Delete(solve)
        del solve, grid
        self.assert_close(s.vtk_to_numpy(u), x)


class Time(s.Case):
    def test_any_time_gives_the_last_phase_at_or_before_it(self):
        solve = s.solve_on(s.rectangle(), MaxUnknowns=5000)
        last = s.times(solve)[-1]
        self.assertGreater(last, 5)
        self.assertEqual(s.field(s.fetch(solve), "phase"), last)
        grids = [s.fetch(solve, time) for time in (3, 0, 5, 3, -1, 2.5, 899, 1e300)]
        self.assertEqual([s.field(grid, "phase") for grid in grids], [3, 0, 5, 3, 0, 2, last, last])
        self.assertEqual(grids[1].GetNumberOfPoints(), 25)
        self.assertEqual(list(s.on_points(grids[0], "u")), list(s.on_points(grids[3], "u")))

    def test_scrubbing_never_solves_again(self):
        solve = s.solve_on(s.rectangle(), MaxUnknowns=5000)
        clock = list(s.history(solve)["seconds"])  # no two solves take the same time to the nanosecond
        downstream = simple.Calculator(Input=solve, Function="2*u")
        for time in (3, 0, 5, 3):
            self.assertEqual(s.field(s.fetch(downstream, time), "phase"), time)
            solve.UpdatePipelineInformation()
            self.assertEqual(list(s.history(solve)["seconds"]), clock)
        solve.Threads = 1
        self.assertNotEqual(list(s.history(solve)["seconds"]), clock)

    def test_time_steps_follow_a_property_and_the_input(self):
        plane = simple.Plane()
        solve = s.solve_on(plane, Degree=1, Marking="uniform", MaxUnknowns=289)
        downstream = simple.Calculator(Input=solve, Function="2*u")

        def steps():
            scene = simple.GetAnimationScene()
            scene.UpdateAnimationUsingDataTimeSteps()
            downstream.UpdatePipelineInformation()
            info = downstream.GetClientSideObject().GetOutputInformation(0)
            seen = info.Get(downstream.GetClientSideObject().GetExecutive().TIME_STEPS())
            self.assertEqual(list(seen), list(scene.TimeKeeper.TimestepValues))
            return len(seen)

        self.assertEqual(steps(), 9)  # 4, 5, 9, 13, 25, 41, 81, 145, 289 vertices
        solve.MaxUnknowns = 81
        self.assertEqual(steps(), 7)
        plane.XResolution = plane.YResolution = 4
        self.assertEqual(steps(), 3)
        self.assertEqual(s.fetch(downstream, 8).GetNumberOfPoints(), 81)

    def test_a_large_input_is_not_solved_until_data_is_asked_for(self):
        solve = simple.AdaptiveFEMSolve(Input=simple.Plane(XResolution=170, YResolution=170))
        self.assertEqual((solve.StopReason, s.times(solve)), ("not solved yet", [0]))
        self.assertEqual(s.fetch(solve).GetNumberOfPoints(), 341**2)
        self.assertEqual(list(s.history(solve)["phase"]), [0])

    def test_an_input_that_changes_with_time(self):
        files = []
        for step in range(3):
            mesh = s.rectangle(right=step + 1)
            s.add_array(mesh.GetPointData(), "wall", np.full(9, 10.0 * step))
            files.append(f"step_{step}.vtu")
            writer = s.source_of(mesh)
            simple.SaveData(files[-1], writer)
        solve = s.solve_on(
            simple.OpenDataFile(files), SourceTerm="0", BoundaryConditions="u = wall", PhasesAsTime=0
        )
        self.assertEqual(s.times(solve), [0, 1, 2])
        for time in (2, 0, 1):
            grid = s.fetch(solve, time)
            self.assert_close(s.on_points(grid, "u"), 10 * time)
            self.assert_close(s.areas(grid).sum(), time + 1)
        solve.SourceTerm = "1"
        self.assertGreaterEqual(s.fetch(solve, 0).GetNumberOfPoints(), 500)
        solve.PhasesAsTime = 1
        self.assert_close(s.areas(s.fetch(solve, 2)).sum(), 1)
        self.assertIn("taken at its first time step", self.messages())

    def test_a_second_solve_gets_the_final_phase_of_the_first(self):
        first = s.solve_on(s.rectangle(), Degree=1, MaxUnknowns=3000)
        second = s.solve_on(simple.Calculator(Input=first, Function="2*u"), SourceTerm="Result")
        self.assert_close(s.history(second)["flux_1"][-1], -2 * s.SQUARE_INTEGRAL, 1e-4)
        self.assertEqual(self.messages(), "")

    def test_a_second_solve_warns_of_an_early_phase_and_of_a_failure(self):
        first = s.solve_on(s.rectangle(), Degree=1, MaxUnknowns=300)
        second = s.solve_on(first, SourceTerm="u", PhasesAsTime=0, MaxPhases=1)
        second.UpdatePipeline(s.times(first)[-1])
        self.assertEqual(self.messages(), "")
        second.UpdatePipeline(0)
        self.assertIn("early phase", self.messages())
        failed = s.solve_on(s.rectangle(), SourceTerm="6.9*exp(u)", Degree=1)
        s.history(s.solve_on(failed, SourceTerm="u", MaxPhases=1))
        self.assertIn("a solve that failed", self.messages())

    def test_the_gallery_without_time_steps(self):
        gallery = simple.AdaptiveFEMGallery(PhasesAsTime=0, MaxUnknowns=500)
        self.assertEqual(s.times(gallery), [])
        self.assertGreaterEqual(s.fetch(gallery, 0).GetNumberOfPoints(), 500)

    def test_progress_reaches_the_session(self):
        solve = s.solve_on(s.rectangle())
        handler = solve.GetSession().GetProgressHandler()
        handler.SetProgressInterval(0)
        shown = []
        watch = handler.AddObserver("ProgressEvent", lambda *_: shown.append(handler.GetLastProgress()))
        solve.MaxUnknowns = 600000
        solve.UpdatePipelineInformation()
        handler.RemoveObserver(watch)
        self.assertTrue(any(0 < percent < 100 for percent in shown), shown)


class Errors(s.Case):
    def test_a_bad_formula_then_a_good_one(self):
        solve = s.solve_on(s.rectangle(), SourceTerm="sinn(x)")
        self.assertEqual(self.messages(), "")  # not before data is asked for
        self.assert_refused(solve, "source_term.*sinn")
        self.assertEqual(s.times(solve), [])
        self.assertRegex(solve.Results, "^error: .*source_term.*sinn")
        s.set_properties(solve, SourceTerm="0", BoundaryConditions="u = x", Quantities="middle = mean(u)")
        grid = s.fetch(solve)
        self.assertRegex(solve.Results, r"^phase (?s:.*)\nmiddle = 0\.(5|4999)")
        self.assert_close(s.on_points(grid, "u"), s.xyz(grid)[:, 0])

    def test_a_failure_empties_the_filters_downstream(self):
        solve = s.solve_on(s.rectangle())
        downstream = simple.Calculator(Input=solve, Function="2*u")
        self.assertGreater(s.fetch(downstream).GetNumberOfPoints(), 0)
        solve.Diffusion = "x - 0.5"
        self.assertEqual(s.fetch(downstream).GetNumberOfPoints(), 0)
        self.assertRegex(self.messages(), "(?s)ERROR.*diffusion")

    def test_bad_options(self):
        self.assert_refused(s.solve_on(s.rectangle(), Degree=9), "degree must be .* not '9'")
        self.assert_refused(s.solve_on(s.rectangle(), Solver="magic"), "solver must be .* not 'magic'")
        self.assert_refused(simple.AdaptiveFEMGallery(Problem="nothing"), "the gallery has no 'nothing'")

    def test_a_warning_is_given_once(self):
        solve = s.solve_on(s.rectangle(), BoundaryConditions="u = 1 on x == 7\nu = 0")
        for time in range(3):
            s.fetch(solve, time)
        self.assertEqual(self.messages().count("x == 7"), 1)
        self.assertRegex(solve.Results, "\nwarning: .*x == 7")

    def test_a_decimal_comma_locale(self):
        s.run("localedef", "-i", "de_DE", "-f", "UTF-8", self.folder / "de_DE.UTF-8")
        os.environ["LOCPATH"] = str(self.folder)
        self.addCleanup(os.environ.pop, "LOCPATH")
        self.addCleanup(locale.setlocale, locale.LC_NUMERIC, "C")
        locale.setlocale(locale.LC_NUMERIC, "de_DE.UTF-8")
        solve = s.solve_on(s.rectangle(), SourceTerm="0.5", Tolerance=0.0025, MaxUnknowns=10**5)
        rows = s.history(solve)
        relative = np.fmax(rows["error_estimate"], rows["error_bound"]) / rows["energy_norm"]
        self.assertTrue(relative[-1] <= 0.0025 < relative[-2])
        self.assert_close(rows["flux_1"][-1], -0.5, 1e-4)
        self.assertEqual(locale.localeconv()["decimal_point"], ",")


s.main()
