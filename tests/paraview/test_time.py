"""Frames and modes in the filter and the gallery."""

import numpy as np
from paraview import simple

import support as s

# An insulated sheet that is heated evenly has u = 3 t^2.
HEATED = dict(Analysis="transient", SourceTerm="6*t", BoundaryConditions="flux = 0", EndTime=0.3, Frames=3)


class Frames(s.Case):
    def test_they_are_time_steps_at_their_times(self):
        solve = s.solve_on(s.rectangle(), **HEATED)
        solve.UpdatePipelineInformation()
        self.assert_close(s.times(solve), [0, 0.1, 0.2, 0.3], 1e-15)
        seconds = s.history(solve)["seconds"]
        for asked, shown in (0.2, 0.2), (0.1, 0.1), (0.29, 0.2), (0.2999999, 0.3), (-1, 0), (7, 0.3):
            grid = s.fetch(solve, asked)
            self.assert_close(s.field(grid, "time"), shown)
            self.assert_close(s.on_points(grid, "u"), 3 * shown**2, 1e-8)
        self.assert_close(s.history(solve)["seconds"], seconds, 0)
        self.assertIn("frame 3 at t = 0.3", solve.Results)
        self.assertEqual(solve.StopReason, "end_time")

    def test_each_has_its_own_mesh(self):
        solve = simple.AdaptiveFEMGallery(
            Problem="moving_source", EndTime=0.5, Frames=1, Degree=4, Tolerance=0.03
        )
        for now, side in (0, 1), (0.5, -1):
            self.assertGreater(side * np.median(s.xyz(s.fetch(solve, now))[:, 0]), 0.3)

    def test_too_many_are_refused_at_once(self):
        solve = s.solve_on(s.rectangle(), **HEATED | dict(Frames=10**7, MaxUnknowns=10**5))
        self.assert_refused(solve, "10000000 frames .* GB of memory")

    def test_those_before_a_fault_stay(self):
        solve = s.solve_on(s.rectangle(), **HEATED | dict(SourceTerm="sqrt(0.25 - t)"))
        self.assert_close(s.field(s.fetch(solve, 1), "time"), 0.2)
        self.assertRegex(self.messages(), "(?s)ERROR.*at t = 0.25")

    def test_a_second_solve_follows_them(self):
        heat = s.solve_on(s.rectangle(), Degree=1, **HEATED)
        rules = "ux = 0 on x == 0\nuy = 0 on y == 0"
        solid = s.solve_on(
            heat, Physics="elasticity", ThermalStrain="u", BoundaryConditions=rules, PhasesAsTime=0
        )
        for now in 0.1, 0.3:
            grid = s.fetch(solid, now)
            self.assert_close(s.on_points(grid, "displacement"), 3 * now**2 * s.xyz(grid), 1e-7)
        self.assertEqual(self.messages(), "")
        solid.PhasesAsTime = 1
        s.fetch(solid)
        self.assertIn("taken at its last frame", self.messages())

    def test_the_chart_turns_to_time_and_back(self):
        solve = s.solve_on(s.rectangle(), **HEATED)
        solve.UpdatePipeline()
        view = simple.CreateView("ConvergenceChartView")
        simple.Show(simple.OutputPort(solve, 1), view)

        def chart(**options):
            s.set_properties(solve, **options)
            simple.Render(view)
            drawn = view.GetClientSideObject().GetChart()
            plots = [drawn.GetPlot(i) for i in range(drawn.GetNumberOfPlots())]
            shown = [plot for plot in plots if plot.GetVisible() and plot.GetInput()]
            along = {plot.GetData().GetInputArrayToProcess(0, plot.GetInput()).GetName() for plot in shown}
            self.assertEqual(along, {view.BottomAxisTitle})
            return view.BottomAxisTitle, view.LeftAxisLogScale, {plot.GetLabel() for plot in shown}

        self.assertEqual(chart(), ("time", 0, {"integral"}))
        steady = dict(Analysis="steady", SourceTerm="1", BoundaryConditions="u = 0", Quantities="a = mean(u)")
        self.assertEqual(chart(**steady), ("unknowns", 1, {"error_estimate", "error_bound", "a_error"}))
        self.assertEqual(chart(Analysis="transient"), ("time", 0, {"a"}))


class Modes(s.Case):
    def test_phases_are_the_time_steps_and_a_mode_warps(self):
        solve = simple.AdaptiveFEMGallery(Problem="nafems_fv32", MaxUnknowns=1000, Modes=3)
        grid, rows = s.fetch(solve), s.history(solve)
        self.assertEqual(s.times(solve), list(rows["phase"]))
        self.assert_close([rows[f"frequency_{k}"][-1] for k in (1, 2, 3)], [44.617, 130.009, 162.689], 0.02)
        self.assertEqual(s.field(grid, "eigenvalue_3"), rows["eigenvalue_3"][-1])
        self.assertIn("frequency_1 = 44.61", solve.Results)
        warped = s.fetch(simple.WarpByVector(Input=solve, Vectors="mode_3"))
        along, across, _ = np.abs(s.xyz(warped) - s.xyz(grid)).max(axis=0)
        self.assertGreater(along, 5 * across)

    def test_near_a_shift(self):
        solve = s.solve_on(s.rectangle(), Analysis="modes", Shift="8*pi^2", Modes=1, Degree=5)
        self.assert_close(s.history(solve)["eigenvalue_1"][-1] / np.pi**2, 8, 1e-6)


s.main()
