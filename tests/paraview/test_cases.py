"""The small inputs of tests/cases, which are easy to get wrong in silence, in the filter and the command."""
from pathlib import Path
from typing import NamedTuple

import numpy as np
import support as s
from paraview import simple

CASES = s.ROOT / "tests/cases"
FINE = {"degree": 3, "tolerance": 1e-4, "max_unknowns": 200000}


class Result(NamedTuple):
    solve: object
    history: dict
    warnings: str

    def last(self, column):
        return self.history[column][-1]

    def at(self, x, y, array="u"):
        probe = simple.ProbeLocation(Input=self.solve, ProbeType="Fixed Radius Point Source")
        probe.ProbeType.Center = [x, y, 0]
        return s.on_points(s.fetch(probe), array)[0]


def green(x, y, x0, y0, side):
    """u for a unit source at (x0, y0) in (0, side)^2 with u = 0 around it, as a sine series in x."""
    k = np.pi / side * np.arange(1, 150)
    low, high = sorted((y, y0))
    across = np.sinh(k * low) * np.sinh(k * (side - high)) / (k * np.sinh(k * side))
    return 2 / side * np.sum(np.sin(k * x) * np.sin(k * x0) * across)


class FileCase(s.Case):
    def both(self, name, rules, status, options):
        options = {"source_term": "0", "max_unknowns": 3000, **options}
        options["boundary_conditions"] = "\n".join(rules)
        flags = [word for key, value in options.items() for word in ("--" + key.replace("_", "-"), value)]
        done = s.strata("solve", CASES / name, *flags, "--csv", "-", status=status)
        properties = {key.title().replace("_", ""): value for key, value in options.items()}
        return s.solve_on(simple.OpenDataFile(str(CASES / name)), **properties), done

    def solved(self, name, *rules, warning=None, **options):
        """Expects a warning that matches the pattern, or none at all."""
        solve, done = self.both(name, rules, 0, options)
        result = Result(solve, s.history(solve), self.messages())
        for column, values in s.columns(done.stdout).items():
            if column in ("unknowns", "integral") or column.startswith("flux_"):
                np.testing.assert_allclose(values[-1], result.last(column), rtol=1e-9, atol=1e-12)
        for text in (result.warnings, done.stderr):
            if warning:
                self.assertRegex(text, warning)
            else:
                self.assertNotIn("arning", text)
        return result

    def refused(self, name, *rules, error, **options):
        solve, done = self.both(name, rules, 1, options)
        self.assertRegex(done.stderr, error)
        self.assert_refused(solve, error)


class Model(FileCase):
    def test_a_coaxial_line_of_second_order(self):
        r = self.solved("coax.msh", "u = 1 on core", "u = 0 on shield", **FINE)
        self.assert_close(r.last("flux_1"), 2 * np.pi / np.log(3.5), 1e-5)
        field = np.linalg.norm(s.on_points(s.fetch(r.solve), "flux"), axis=1)
        self.assert_close(field.max(), 1 / np.log(3.5), 1e-3)

    def test_its_polygon_is_solved_with_a_warning(self):
        Path("sample.poly").write_text(
            "24\n"
            + "".join(f"{k} {np.cos(k * np.pi / 12)} {np.sin(k * np.pi / 12)}\n" for k in range(24))
            + "24\n"
            + "".join(f"{k} {k} {(k + 1) % 24}\n" for k in range(24))
            + "0\n"
        )
        options = {"source_term": "4", **FINE}
        polygon = self.solved(self.folder / "sample.poly", "u = 0", warning="curved_edges", **options)
        self.assertLess(polygon.last("integral"), 0.98 * np.pi / 2)
        circle = self.solved(self.folder / "sample.poly", "u = 0", curved_edges="fit", **options)
        self.assert_close(circle.last("integral"), np.pi / 2, 1e-7)

    def test_a_wall_in_kelvin(self):
        def wall(zero):
            rules = f"u = {zero} + 20 on inside", f"flux = 25*({zero} - 5 - u) on outside"
            options = {"diffusion": "if(steel, 50, 0.04)", "tolerance": 1e-3, "max_unknowns": 100000}
            return self.solved(s.ROOT / "examples/wall.msh", *rules, **options)

        celsius, kelvin = wall(0), wall(273.15)
        self.assertEqual(list(kelvin.history["unknowns"]), list(celsius.history["unknowns"]))
        self.assert_close(kelvin.last("flux_1"), celsius.last("flux_1"), 1e-6)

    def test_iso_10211_in_kelvin(self):
        r = self.solved(
            "iso.msh",
            "flux = (273.15 - u)/0.06 on y == 0.0475",
            "flux = (293.15 - u)/0.11 on y == 0",
            diffusion="if(y > 0.0415, 1.15, if(x < 0.015 and y > 0.0365, 0.12, "
            "if(y < 0.0015 or (x < 0.0015 and y < 0.0365) or (x < 0.015 and y > 0.035), 230, 0.029)))",
            tolerance=1e-3,
            max_unknowns=100000,
            warning="slivers",
        )
        self.assert_close(r.last("flux_2"), 9.4915, 1e-4)
        self.assert_close(r.at(0, 0) - 273.15, 16.767, 1e-3)

    def test_a_conductor_is_held_on_its_edges_or_throughout(self):
        ground = "u = 0 on x == 2 or y == 2"
        edges = self.solved("conductor_quarter.msh", "u = 1 on metal", ground, warning="in for on", **FINE)
        self.assert_close(edges.last("flux_1"), np.sqrt(2), 1e-4)
        whole = self.solved("conductor_quarter.msh", "u = 1 in metal", ground, **FINE)
        self.assert_close(whole.last("flux_1"), 2.5585, 1e-4)

    def test_a_line_source(self):
        r = self.solved("layers.msh", "u = 0 on left", "flux = 1 on sheet or right")
        self.assert_close(r.last("integral"), 3.5)

    def test_a_line_is_no_source_term(self):
        self.refused("layers.msh", "u = 0", source_term="sheet", error="sheet.*line")

    def test_a_magnet(self):
        ends = "u = 0 on left or right"
        self.refused("layers.msh", ends, source_term="dx(if(a, 1, 0))", error="flux = ")
        self.assert_close(self.solved("layers.msh", ends, "flux = -a*nx around a").last("integral"), -0.5)

    def test_a_well(self):
        r = self.solved("well.msh", "flux = 1 at well", "u = 0", warning="infinite", **FINE)
        self.assert_close(r.last("flux_2"), -1)
        self.assert_close(r.at(-100, 200), green(400, 700, 570, 530, 1000), 1e-6)

    def test_a_well_far_smaller_than_a_triangle(self):
        disc = "if(hypot(x - 70, y - 30) < 1, 1/pi, 0)"
        r = self.solved("well.msh", "u = 0", source_term=disc, tolerance=1e-2, max_unknowns=100000)
        self.assert_close(r.last("flux_1"), -1, 1e-2)

    def test_periodic_sides_of_a_file(self):
        wave = "sin(2*pi*x)*sin(pi*y)"
        options = {"source_term": "5*pi^2*" + wave, "exact_solution": wave, **FINE}
        r = self.solved("periodic.msh", "u = 0 on walls", **options)
        self.assertLess(r.last("energy_error"), 2e-4 * np.pi * np.sqrt(5) / 2)

    def test_a_hollow_bar_in_torsion(self):
        rules = "u = 0 on marker == 1", "u = floating(2*6400) on marker == 2"
        r = self.solved("box.poly", *rules, source_term="2", **FINE)
        self.assert_close(2 * (r.last("integral") + 6400 * r.at(10, 50)), 7.709e6, 1e3)

    def test_a_sheet_pile(self):
        rules = "u = 5 on marker == 3", "u = 0 on marker == 2", "contact = 0 on marker == 4"
        r = self.solved("pile.poly", *rules, warning="a line ends", **FINE)
        self.assert_close(r.last("flux_1"), 2.5, 1e-5)

    def test_the_flux_beside_an_interface(self):
        r = self.solved("layers.msh", "u = 1 on y == 0", "u = 0 on y == 1", diffusion="if(b, 100, 1)")
        for x, flux in [(0.9, 1), (0.99, 1), (1.01, 100), (1.1, 100)]:
            self.assert_close(r.at(x, 0.4, "flux"), [0, flux, 0], 1e-6)


class Files(FileCase):
    ACROSS = "u = 0 on x == 0", "u = 1 on x == 2"

    def area(self, name, warning=None):
        """With c = f = 1 and no flux, u = 1."""
        return self.solved(name, "flux = 0", reaction="1", source_term="1", warning=warning).last("integral")

    def test_a_partition_has_the_tag_of_its_parent(self):
        r = self.solved("part41_nogroups.msh", *self.ACROSS, diffusion="if(region == 1, 4, 1)")
        self.assert_close(r.last("flux_2"), 0.8)

    def test_after_on_a_shared_name_is_the_curve(self):
        r = self.solved("same_name.msh", "u = 0 on heater", "u = 1 on x == 2")
        self.assert_close(r.last("integral"), 1)

    def test_after_on_a_shared_tag_is_the_curve(self):
        r = self.solved("plate.vtk", "flux = 1 on CellEntityIds == 1", "u = 0 on CellEntityIds == 2")
        self.assert_close(r.last("flux_1"), 1)

    def test_a_name_without_cells(self):
        self.solved("layers_saveall22.msh", *self.ACROSS, diffusion="if(b, 10, 1)", warning="SaveAll")

    def test_a_node_set(self):
        self.assert_close(self.solved("nodeset.vtk", "u = 1 on fixed", "u = 0 on x == 1").last("flux_1"), 1)

    def test_hidden_points(self):
        self.assert_close(self.area("blanked_points.vti"), 1)

    def test_map_coordinates(self):
        flags = "--reaction", 1, "--source-term", 1, "--boundary-conditions", "flux = 0", "--csv", "-"
        done = s.strata("solve", CASES / "utm.ply", *flags)
        self.assert_close(s.columns(done.stdout)["integral"], 4.8, 1e-8)
        s.fetch(s.solve_on(simple.OpenDataFile(str(CASES / "utm.ply"))))
        self.assertIn("single precision", self.messages())

    def test_two_pieces(self):
        flags = "--source-term", 1, "--tolerance", 1e-3, "--csv", "-"
        done = s.strata("solve", CASES / "two_pieces.vtu", *flags)
        self.assert_close(s.columns(done.stdout)["integral"][-1], 4**4 * s.SQUARE_INTEGRAL, 1e-4)

    def test_the_last_step_stands_alone(self):
        values = s.on_points(s.fetch(simple.OpenDataFile(str(CASES / "steps.msh"))), "T")
        self.assertEqual(list(values), [1] + 55 * [0])
        self.assertRegex(self.messages(), "(?s)only the last time step.*no value in the data T")

    def test_a_stale_edge_file(self):
        rules = "u = 0 on marker == 2", "u = 1 on marker == 3"
        r = self.solved("stale_edge/box.1.ele", *rules, warning=".edge file is ignored")
        self.assert_close(r.last("flux_2"), 0.5)

    def test_regions_with_only_an_area(self):
        self.assert_close(self.area("area_only.poly", warning="area"), 2)

    def test_curves_without_a_surface(self):
        self.assertIn("Physical Surface", s.strata("solve", CASES / "curves_only.msh", status=1).stderr)
        s.fetch(simple.OpenDataFile(str(CASES / "curves_only.msh")))
        self.assertIn("Physical Surface", self.messages())

    def test_format_4_0(self):
        r = self.solved("layers_v40.msh", "u = 0 on left", "u = 1 on right", diffusion="if(b, 4, 1)")
        self.assert_close(r.last("flux_2"), 0.8)


s.main()
