"""strata compare, and the strategies in the filter."""
import csv
import io
import re
from pathlib import Path

import numpy as np
from paraview import simple

import support as s

SMALL = ("--max-unknowns", 2000)


def ranking(*words):
    """The table's rows in order, by strategy."""
    lines = s.strata("compare", *words).stdout.splitlines()
    header = lines[2].split()[1:]
    rows = [line.split() for line in lines[3:]]
    return {" ".join(row[: -len(header)]): dict(zip(header, map(float, row[-len(header):]))) for row in rows}


class Compare(s.Case):
    def test_it_ranks_every_combination(self):
        """The corner holds uniform refinement to the rate 1/3; adaptive refinement has degree/2."""
        table = ranking("lshape", "--marking", "uniform,bulk", "--division", "regular,hybrid")
        self.assertEqual(set(list(table)[:2]), {"hybrid bulk", "regular bulk"})
        self.assertEqual(set(list(table)[2:]), {"hybrid uniform", "regular uniform"})
        constants = [row["c"] for row in table.values()]
        self.assertEqual(constants, sorted(constants))
        for name, row in table.items():
            self.assertAlmostEqual(row["c/c_best"] * constants[0] / row["c"], 1, delta=0.01)
            self.assertAlmostEqual(row["rate"] / (1 / 3 if "uniform" in name else 1), 1, delta=0.05)
            self.assertGreater(row["work"], row["unknowns"])

    def test_hp_stands_beside_h(self):
        """The fit covers the last factor of 16 up to max_unknowns."""
        words = "compare lshape --adaptivity h,hp --hp-strategy all --max-unknowns 8000 --csv hp.csv"
        done = s.strata(*words.split())
        phases = list(csv.DictReader(io.StringIO(Path("hp.csv").read_text())))
        _, h, title, hp = (part.splitlines() for part in done.stdout.split("\n\n"))
        self.assertIn("exp(-rate N^(1/3))", title[0])
        self.assertEqual([row.split()[1] for row in hp[1:2]], ["prediction"])
        self.assertEqual((len(h), len(hp)), (2, 4))
        for row in hp[1:]:
            c, rate, _, _, error = map(float, row.split()[2:7])
            self.assertLess(error, float(h[1].split()[5]) / 10)
            curve = [(int(p["unknowns"]), float(p["energy_error"])) for p in phases
                     if row.startswith(p["strategy"] + " ")]
            misfits = [np.log(c / e) - rate * n ** (1 / 3) for n, e in curve if 500 <= n <= 8000]
            self.assertGreater(len(misfits), 3)
            self.assertLess(np.abs(misfits).max(), 1)

    def test_the_constant_is_that_of_the_curve(self):
        """Interpolating x^2 on squares of size h leaves h^2/4, and N is (1 + 1/h)^2."""
        words = "toms1a --interpolate x^2 --degree 1 --marking uniform --division regular,regular".split()
        row = ranking(*words, "--rank-by", "max_error", "--max-unknowns", 16000)["regular"]
        self.assertAlmostEqual(row["c"], 0.25, delta=0.012)
        self.assertAlmostEqual(row["rate"], 1, delta=0.03)

    def test_the_curves_are_the_histories_and_the_example_plots_them(self):
        s.strata("compare", "slit", *SMALL, "--marking", "growth,threshold", "--csv", "curves.csv")
        rows = list(csv.DictReader(io.StringIO(Path("curves.csv").read_text())))
        for marking in ("growth", "threshold"):
            alone = s.columns(s.strata("solve", "slit", *SMALL, "--marking", marking, "--csv", "-").stdout)
            ours = [float(row["energy_error"]) for row in rows if row["strategy"] == marking]
            self.assertEqual(ours, list(alone["energy_error"]))
        s.run(s.ROOT / "examples/plot_curves.py", "curves.csv", "curves.png")
        self.assertEqual(Path("curves.png").read_bytes()[1:4], b"PNG")

    def test_what_is_refused_is_skipped_and_what_has_no_effect_runs_once(self):
        words = ["heat_sink", *SMALL, "--marking", "uniform,bulk", "--indicator", "hierarchical,true_max"]
        done = s.strata("compare", *words, "--bulk-fraction", "0.5,0.8")
        self.assertIn("skipped true_max bulk bulk_fraction=0.5: indicator = true_max needs an", done.stderr)
        self.assertTrue(done.stdout.startswith("error_estimate = c N^-1 at degree 2"))
        names = {re.split(r"\s\s+", line)[0] for line in done.stdout.splitlines()[3:]}
        self.assertEqual(names, {"uniform", *(f"hierarchical bulk bulk_fraction={f}" for f in (0.5, 0.8))})

    def test_a_solid_skips_the_indicators_that_it_refuses(self):
        done = s.strata("compare", "cook", "--max-unknowns", 500, "--indicator", "hierarchical,bank_weiser")
        self.assertIn("skipped bank_weiser", done.stderr)
        self.assertEqual([line.split()[0] for line in done.stdout.splitlines()[3:]], ["hierarchical"])

    def test_the_fit_leaves_out_meshes_too_coarse_for_the_waves(self):
        words = ["toms1a", "--reaction", -900, "--max-unknowns", 4000, "--marking"]
        rows = s.columns(s.strata("solve", *words, "uniform", "--csv", "-").stdout)
        self.assertIn(np.inf, rows["error_estimate"][rows["unknowns"] > 4000 / 16])
        table = ranking(*words, "uniform,growth", "--rank-by", "error_estimate")
        self.assertGreater(table["uniform"]["rate"], 0.5)

    def test_faults(self):
        for status, pattern, *words in [
            (1, "marking must be one of .* not 'best'", "lshape", "--marking", "bulk,best"),
            (1, "nothing to compare", "lshape", "--marking", "bulk"),
            (1, "threshold has no effect without --marking threshold", "lshape", "--threshold", "0.1,0.2"),
            (1, "no strategy could run: source_term = q", "lshape", "--source-term", "q"),
            (1, "max_error needs an exact_solution", "dam", "--rank-by", "max_error"),
            (2, "--rank-by must be", "lshape", "--rank-by", "seconds"),
            (2, "--output is a flag of solve", "lshape", "--output", "a.vtu"),
            (2, "compare needs a gallery name"),
        ]:
            done = s.strata("compare", *words, status=status)
            self.assertRegex(done.stderr, pattern)
            self.assertEqual(done.stdout, "")


class Filter(s.Case):
    def test_the_phases_of_any_division_are_time_steps(self):
        gallery = simple.AdaptiveFEMGallery(Problem="toms4", Degree=1, MaxUnknowns=500, Marking="bulk")
        for division in ("longest_edge", "hybrid", "regular"):
            gallery.Division, gallery.Indicator = division, "bank_weiser"
            unknowns = s.history(gallery)["unknowns"]
            for time in (0, 3, len(unknowns) - 1):
                grid = s.fetch(gallery, time)
                self.assertEqual(grid.GetNumberOfPoints(), unknowns[time])
                self.assertEqual(grid.GetCellData().GetArray("birth_phase").GetRange()[1], time)

    def test_a_point_array_of_an_image_is_interpolated(self):
        image = simple.Wavelet(WholeExtent=[-40, 40, -40, 40, 0, 0], XMag=0, YMag=0)
        solve = simple.AdaptiveFEMSolve(Input=image, Interpolate="RTData", MaxUnknowns=600, PhasesAsTime=0)
        probed = s.fetch(simple.ResampleWithDataset(SourceDataArrays=solve, DestinationMesh=image))
        ours = np.array(probed.GetPointData().GetArray("u"))
        given = np.array(s.fetch(image).GetPointData().GetArray("RTData"))
        self.assertLess(s.history(solve)["unknowns"][0], 20)
        self.assertLess(np.abs(ours - given).max(), 0.005 * np.ptp(given))


s.main()
