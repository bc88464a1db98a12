"""Elasticity, systems, waves and nonlinear problems in the filter and the gallery."""
import sys

import numpy as np
from paraview import simple

import support as s

sys.path.append(str(s.ROOT / "scripts"))
import gui  # noqa: E402

# A sheet on rollers under a tension of 2 stretches evenly, by 2/E along x and -2 nu/E along y.
PULLED = dict(
    Physics="elasticity",
    YoungModulus="10",
    PoissonRatio="0.25",
    BoundaryConditions="ux = 0 on x == 0\nuy = 0 on y == 0\ntraction_x = 2 on x == 1",
)
STRAINS = [0.2, -0.05, 0]

# Its solution is a = x and b = 3 y.
COUPLED = dict(
    Fields="a, b",
    Equations="-div(grad(a)) = b - 3*y\n-div(grad(b)) = x - a",
    BoundaryConditions="a = x\nb = 3*y",
)

# Bratu's problem has no solution beyond 6.808124, but a coarse mesh still finds one.
PAST_THE_FOLD = dict(SourceTerm="6.8085*exp(u)", MaxUnknowns=20000)


def active(grid):
    return grid.GetPointData().GetScalars().GetName(), grid.GetPointData().GetVectors().GetName()


def is_shown(widget, shown):
    return gui.check(f"{gui.PANEL}/{widget}", "visible", str(shown).lower())


class Solids(s.Case):
    def test_warp_by_vector_needs_no_choice(self):
        solve = s.solve_on(s.rectangle(), **PULLED)
        grid = s.fetch(solve)
        self.assertEqual(active(grid), ("von_mises", "displacement"))
        self.assert_close(s.on_points(grid, "stress") - [2, 0, 0, 0, 0, 0], 0)
        self.assert_close(s.xyz(s.fetch(simple.WarpByVector(Input=solve))), s.xyz(grid) * np.add(1, STRAINS))

    def test_the_default_rule_clamps_and_bears_the_weight(self):
        solve = s.solve_on(s.rectangle(), Physics="elasticity", ForceY="-3")
        grid = s.fetch(solve)
        on_edge = np.abs(s.xyz(grid)[:, :2] - 0.5).max(axis=1) == 0.5
        self.assert_close(s.on_points(grid, "displacement")[on_edge], 0)
        self.assert_close([s.history(solve)[f"flux_1_{name}"][-1] for name in ("ux", "uy")], [0, 3], 1e-6)
        self.assertRegex(solve.Results, r"\nflux_1_uy = 3$")
        self.assertEqual(self.messages(), "")

    def test_a_temperature_from_another_solve_expands_the_solid(self):
        """A temperature that is linear in x bends a free sheet without any stress."""
        heat = s.solve_on(
            s.rectangle(), SourceTerm="0", BoundaryConditions="u = 100*x", Degree=1, MaxUnknowns=50
        )
        rules = "ux = 0 at (0, 0)\nuy = 0 on y == 0"
        solid = s.solve_on(heat, Physics="elasticity", ThermalStrain="1e-3*u", BoundaryConditions=rules)
        grid = s.fetch(solid)
        x, y, z = s.xyz(grid).T
        self.assert_close(s.on_points(grid, "displacement").T, [0.05 * (x * x - y * y), 0.1 * x * y, z], 1e-8)
        self.assert_close(s.on_points(grid, "von_mises"), 0, 1e-7)
        self.assertEqual(self.messages(), "")

    def test_a_solid_as_input_does_not_make_the_next_solve_one(self):
        solid = s.solve_on(s.rectangle(), **PULLED)
        self.assertEqual(active(s.fetch(s.solve_on(solid))), ("u", "flux"))
        self.assertEqual(active(s.fetch(s.solve_on(solid, **COUPLED))), ("a", "flux_a"))

    def test_the_panel_shows_what_the_physics_needs(self):
        def shows(solid):
            always = [is_shown(name, True) for name in ("Physics", "BoundaryConditions", "AvailableNames")]
            always += [is_shown(name, False) for name in ("Equations", "Interpolate")]
            return always + [is_shown("YoungModulus", solid), is_shown("Diffusion", not solid)]

        colours = f"{gui.WINDOW}/variableToolbar/displayColor/Variables"
        steps = [
            gui.create("Sources", "PlaneSource"),
            gui.apply(),
            gui.create("Filters", "AdaptiveFEMSolve"),
            gui.enter("MaxUnknowns/LineEdit0", 300),
            *shows(solid=False),
            gui.apply(),
            gui.pause(1),
            gui.check(colours, "currentText", "u"),
            gui.enter("Physics/ComboBox", "elasticity"),
            *shows(solid=True),
            gui.enter("ForceY/ForceY", -1),
            gui.apply(),
            gui.pause(1),
            gui.check(colours, "currentText", "von_mises"),
        ]
        done = s.run(*gui.command_line(self.folder / "steps.xml", s.PLUGIN, steps))
        self.assertNotRegex(done.stderr, r"ERR\||WARN\|")


def show(solve):
    return simple.Show(solve, simple.CreateView("RenderView"))


def colours_after(display, **options):
    s.set_properties(display.Input, **options)
    simple.Render()
    return display.ColorArrayName[1]


class Colours(s.Case):
    def test_they_follow_the_physics_with_their_range_and_their_bar(self):
        display, view = show(s.solve_on(s.rectangle(), **COUPLED)), simple.GetActiveView()
        display.SetScalarBarVisibility(view, True)
        self.assertEqual(colours_after(display), "a")
        self.assertEqual(colours_after(display, Fields="", Equations="", **PULLED), "von_mises")
        self.assert_close(display.LookupTable.RGBPoints[0], 2, 1e-6)
        bars = [one for one in view.Representations if one.GetXMLName().startswith("ScalarBar")]
        self.assertEqual([bar.Title for bar in bars if bar.Visibility], ["von_mises"])

    def test_they_leave_the_u_of_the_input(self):
        display = show(s.solve_on(s.solve_on(s.rectangle(), MaxUnknowns=50)))
        self.assertEqual(colours_after(display), "u")
        self.assertEqual(colours_after(display, **PULLED), "von_mises")

    def test_the_users_choice_stands_while_the_array_is_there(self):
        display = show(s.solve_on(s.rectangle()))
        simple.ColorBy(display, ("CELLS", "generation"))
        self.assertEqual(colours_after(display, Physics="elasticity", ForceY="1"), "generation")
        simple.ColorBy(display, ("POINTS", "uy"))
        self.assertEqual(colours_after(display, ForceY="2"), "uy")
        self.assertEqual(colours_after(display, Physics="scalar", ForceY="0"), "u")

    def test_they_come_after_a_mistake(self):
        display = show(s.solve_on(s.rectangle(), **{**PULLED, "YoungModulus": "steel"}))
        self.assertIn("steel", self.messages())
        self.assertEqual(colours_after(display, YoungModulus="1"), "von_mises")


class Endings(s.Case):
    def test_a_failure_of_newtons_method_keeps_the_phases(self):
        solve = s.solve_on(s.rectangle(), **PAST_THE_FOLD)
        grid = s.fetch(solve)
        self.assertRegex(self.messages(), "(?s)ERROR.*Newton")
        self.assertRegex(solve.Results, r"(?s)^phase \d+: .*\nerror: .*Newton")
        self.assertEqual(s.times(solve), list(s.history(solve)["phase"]))
        self.assertEqual(
            (s.field(grid, "phase"), s.field(grid, "stop_reason")), (s.times(solve)[-1], "error")
        )

    def test_a_mesh_too_coarse_for_the_waves(self):
        solve = simple.AdaptiveFEMGallery(Problem="oscillatory", MaxUnknowns=30, Quantities="m = mean(u)")
        self.assertEqual(s.field(s.fetch(solve), "error_estimate"), np.inf)
        self.assertRegex(solve.Results, r"energy error: unknown\nm = \S+ \+/- unknown")
        view = simple.CreateView("ConvergenceChartView")
        simple.Show(simple.OutputPort(solve, 1), view)
        simple.Render(view)
        solve.MaxUnknowns = 3000
        simple.Render(view)
        estimates = s.history(solve)["error_estimate"]
        known = estimates[np.isfinite(estimates)]
        self.assertTrue(0 < len(known) < len(estimates))
        axis = view.GetClientSideObject().GetChart().GetAxis(0)
        self.assertTrue(axis.GetLogScaleActive())
        self.assertTrue(
            axis.GetUnscaledMinimum() <= known.min() and known.max() <= axis.GetUnscaledMaximum() < np.inf
        )

    def test_the_gallery_overrides_only_what_is_not_at_its_default(self):
        gallery = simple.AdaptiveFEMGallery(Problem="least_squares", MaxUnknowns=500)
        for marking, flags in ("bulk", ["--marking", "bulk"]), ("growth", []):
            gallery.Marking = marking
            command = s.strata("solve", "least_squares", "--max-unknowns", 500, "--csv", "-", *flags)
            self.assertEqual(
                list(s.history(gallery)["unknowns"]), list(s.columns(command.stdout)["unknowns"])
            )


s.main()
