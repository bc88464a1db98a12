"""The filter among ParaView's other tools: displays, filters downstream, states, traces and problem files."""
import shutil
import sys
from pathlib import Path

import numpy as np
from paraview import servermanager, simple, smtrace

import support as s

sys.path.append(str(s.ROOT / "data/paraview"))


def paraboloid():
    """u = x^2 + y^2 on the square (-0.5, 0.5)^2, which degree 2 reproduces."""
    plane = simple.Plane(XResolution=8, YResolution=8)
    solve = s.solve_on(plane, SourceTerm="-4", BoundaryConditions="u = r^2")
    solve.UpdatePipeline()
    return solve


def in_new_process(code):
    Path("script.py").write_text(
        f"from paraview.simple import *\nLoadPlugin({str(s.PLUGIN)!r}, ns=globals())\n{code}"
    )
    return s.run("pvpython", "--dr", "script.py")


def wall():
    for name in ("wall.msh", "wall.ini"):
        shutil.copy(s.ROOT / "examples" / name, name)
    reader = simple.StrataMeshReader(FileName=str(Path("wall.msh").resolve()))
    return simple.AdaptiveFEMSolve(registrationName="solve", Input=reader, ProblemFile="wall.ini")


class Downstream(s.Case):
    def test_warp(self):
        x, y, z = s.xyz(s.fetch(simple.WarpByScalar(Input=paraboloid()))).T
        self.assert_close(z, x**2 + y**2, 1e-7)

    def test_contour(self):
        x, y, _ = s.xyz(s.fetch(simple.Contour(Input=paraboloid(), Isosurfaces=[0.16]))).T
        self.assert_close(np.hypot(x, y), 0.4, 3e-3)  # VTK joins the nodes, which are 1/16 apart, by lines

    def test_plot_over_line(self):
        line = s.fetch(simple.PlotOverLine(Input=paraboloid(), Point1=[-0.4, -0.3, 0], Point2=[0.45, 0.2, 0]))
        x, y, _ = s.xyz(line).T
        self.assert_close(s.on_points(line, "u"), x**2 + y**2, 1e-6)

    def test_integrate_variables(self):
        sums = s.fetch(simple.IntegrateVariables(Input=paraboloid()))
        self.assert_close(s.on_cells(sums, "Area"), 1)
        self.assert_close(
            s.on_points(sums, "u"), 1 / 6 + 1 / (3 * 16**2)
        )  # with the trapezoidal rule's error

    def test_save_data(self):
        solve = s.solve_on(s.rectangle())
        simple.SaveData("all.pvd", solve, WriteTimeSteps=1)
        simple.SaveData("history.csv", simple.OutputPort(solve, 1))
        saved = simple.PVDReader(FileName="all.pvd")
        self.assertEqual(s.times(saved), s.times(solve))
        unknowns = s.columns(Path("history.csv").read_text())["unknowns"]
        self.assertEqual(
            [s.fetch(saved, time).GetNumberOfPoints() for time in s.times(saved)], list(unknowns)
        )


class Pictures(s.Case):
    def test_the_first_picture(self):
        solve = simple.AdaptiveFEMGallery(MaxUnknowns=2000)
        display = simple.Show(solve, simple.CreateView("RenderView"))
        self.assertEqual(
            (display.Representation, list(display.ColorArrayName)), ("Surface With Edges", ["POINTS", "u"])
        )
        controller = servermanager.ParaViewPipelineController()
        chart = servermanager._getPyProxy(controller.SMController.ShowInPreferredView(solve.SMProxy, 1, None))
        simple.Render(chart)
        axes = [chart.GetClientSideObject().GetChart().GetAxis(k) for k in (0, 1)]
        self.assertEqual([axis.GetLogScaleActive() for axis in axes], [True, True])
        self.assertGreaterEqual(axes[1].GetUnscaledMaximum(), 2000)

    def test_the_colours_follow_a_changed_problem(self):
        solve = s.solve_on(s.rectangle(), SourceTerm="0", BoundaryConditions="u = x")
        view = simple.CreateView("RenderView")
        colours = simple.Show(solve, view).LookupTable
        solve.BoundaryConditions = "u = 5 + 2*x"
        simple.Render(view)
        self.assert_close([colours.RGBPoints[0], colours.RGBPoints[-4]], [5, 7])
        colours.AutomaticRescaleRangeMode = "Never"
        solve.BoundaryConditions = "u = x"
        simple.Render(view)
        self.assert_close(colours.RGBPoints[0], 5)

    def test_only_small_runs_are_subdivided_beyond_their_nodes(self):
        solve = simple.AdaptiveFEMGallery()
        display = simple.Show(solve, simple.CreateView("RenderView"))
        self.assertEqual(display.NonlinearSubdivisionLevel, 2)
        solve.MaxUnknowns = 30000
        self.assertEqual(display.NonlinearSubdivisionLevel, 1)
        self.assertEqual(simple.Show(solve, simple.CreateView("RenderView")).NonlinearSubdivisionLevel, 1)

    def test_the_chart_shows_the_errors_that_are_known(self):
        solve = s.solve_on(s.rectangle())
        view = simple.CreateView("ConvergenceChartView")
        simple.Show(simple.OutputPort(solve, 1), view)

        def series(**options):
            s.set_properties(solve, **options)
            simple.Render(view)
            self.assertEqual(self.messages(), "")
            chart = view.GetClientSideObject().GetChart()
            plots = map(chart.GetPlot, range(chart.GetNumberOfPlots()))
            return {plot.GetLabel() for plot in plots if plot.GetVisible() and plot.GetInput()}

        self.assertEqual(series(), {"error_estimate"})
        both = {"error_estimate", "energy_error"}
        self.assertEqual(series(ExactSolution="x^3"), both)
        self.assertEqual(series(MaxUnknowns=1), set() if s.IS_PORTABLE else both)
        self.assertEqual(len(s.history(solve)["phase"]), 1)
        self.assertEqual(
            series(ExactSolution="", BoundaryConditions="u = 0 on x == 0\nflux = 1"),
            set() if s.IS_PORTABLE else {"error_estimate"},
        )
        self.assertEqual(series(MaxUnknowns=5000, Tolerance=0.01), {"error_estimate", "error_bound"})
        self.assertEqual(series(Quantities="a = mean(u)"), {"error_estimate", "error_bound", "a_error"})
        view = simple.CreateView("ConvergenceChartView")
        simple.Show(simple.OutputPort(solve, 1), view)
        self.assertEqual(series(), {"error_estimate", "error_bound", "a_error"})

    def test_the_colours_of_indicators_follow_the_phase_on_a_log_scale(self):
        solve = simple.AdaptiveFEMGallery(MaxUnknowns=2000)
        display = simple.Show(solve, simple.CreateView("RenderView"))
        simple.ColorBy(display, ("CELLS", "error_indicator"))
        scene = simple.GetAnimationScene()
        scene.UpdateAnimationUsingDataTimeSteps()
        scene.AnimationTime = s.times(solve)[-1]
        self.assertEqual(display.LookupTable.UseLogScale, 1)
        self.assert_close(
            display.LookupTable.RGBPoints[-4], s.on_cells(s.fetch(solve), "error_indicator").max()
        )

    def test_the_dashboard_as_an_animation(self):
        import strata_dashboard

        solve = simple.AdaptiveFEMGallery(MaxUnknowns=200)
        layout = strata_dashboard.dashboard(solve)
        layout.SetSize(600, 400)
        simple.SaveAnimation("frame.png", layout, ImageResolution=[600, 400])
        frames = {path.read_bytes() for path in self.folder.glob("frame*.png")}
        self.assertEqual(len(frames), len(s.times(solve)))
        caption = s.fetch(simple.FindSource("Caption"), 2).GetValue(0, 0).ToString()
        self.assertRegex(caption, f"^phase 2: {s.history(solve)['unknowns'][2]:.0f} unknowns, error estimate")

    def test_the_dashboard_of_a_solid_and_of_systems(self):
        import strata_dashboard

        for problem, array in (("cook", "von_mises"), ("busbar", "V"), ("least_squares", "p")):
            solve = simple.AdaptiveFEMGallery(Problem=problem, MaxUnknowns=200)
            view = strata_dashboard.solution_view(solve)
            self.assertEqual(simple.GetDisplayProperties(solve, view).ColorArrayName[1], array)
            strata_dashboard.coefficient_view(solve)
            largest = abs(s.on_points(s.fetch(solve), "hierarchical_coefficient")).max()
            self.assertAlmostEqual(
                10 ** s.on_points(s.fetch(simple.GetActiveSource()), "log_coefficient").max(),
                largest,
                delta=1e-6 * largest,
            )


class Sessions(s.Case):
    REPORT = (
        "solve = FindSource('solve')\nsolve.UpdatePipeline(2)\n"
        "print(list(solve.TimestepValues or []), solve.PointData['u'] and solve.PointData['u'].GetRange())\n"
    )

    def report(self, solve):
        solve.UpdatePipeline(2)
        return f"{list(solve.TimestepValues)} {solve.PointData['u'].GetRange()}\n"

    def test_a_state_in_a_new_process(self):
        solve = wall()
        solve.Degree = 3
        simple.Show(solve, simple.CreateView("RenderView")).Representation = "Wireframe"
        simple.SaveState("saved.pvsm")
        Path("wall.ini").unlink()
        done = in_new_process(
            "LoadState('saved.pvsm')\n"
            + self.REPORT
            + "print(GetRepresentation(solve, GetRenderViews()[0]).Representation)"
        )
        self.assertEqual(done.stdout, self.report(solve) + "'Wireframe'\n")
        Path("wall.msh").unlink()
        done = in_new_process("LoadState('saved.pvsm')\n" + self.REPORT)
        self.assertEqual(done.stdout, "[] None\n")
        self.assertIn("wall.msh", done.stderr)

    def test_a_trace_can_be_replayed(self):
        smtrace.start_trace()
        solve = wall()
        simple.Show(solve, simple.CreateView("RenderView"))
        trace = smtrace.stop_trace()
        self.assertIn("AdaptiveFEMSolve(", trace)
        self.assertEqual(in_new_process(trace + "\n" + self.REPORT).stdout, self.report(solve))


class ProblemFiles(s.Case):
    def assert_like_command(self, solve, path):
        command = s.columns(s.strata("solve", path, "--csv", "-").stdout)
        self.assertEqual(list(s.history(solve)["energy_norm"]), list(command["energy_norm"]))

    def test_loading_replaces_the_properties(self):
        solve = wall()
        s.set_properties(solve, Reaction="3", Degree=1, Remesh=1)
        solve.ProblemFile = "wall.ini"
        self.assertEqual(
            (solve.Diffusion, solve.Tolerance, solve.ProblemFile), ("if(steel, 50, 0.04)", 1e-3, "")
        )
        self.assert_like_command(solve, "wall.ini")

    def test_saving_gives_the_command_the_same_problem(self):
        solve = wall()
        s.set_properties(
            solve, Definitions="k = 0.25\nq = k*x", SourceTerm="q", Degree=3, Growth=1.75, Remesh=1
        )
        Path("elsewhere").mkdir()
        solve.SaveProblemAs = "elsewhere/saved.ini"
        self.assertIn("mesh = ../wall.msh\n", Path("elsewhere/saved.ini").read_text())
        self.assert_like_command(solve, "elsewhere/saved.ini")
        solve.SaveProblemAs = "nowhere/saved.ini"
        self.assertIn("cannot write nowhere/saved.ini", self.messages())

    def test_a_bad_file_is_an_error(self):
        Path("bad.ini").write_text("[solver]\ndegre = 3\n")
        self.assert_refused(s.solve_on(s.rectangle(), ProblemFile="bad.ini"), "bad.ini.*degre")
        self.assert_refused(s.solve_on(s.rectangle(), ProblemFile="absent.ini"), "absent.ini")


s.main()
