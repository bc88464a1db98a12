#!/usr/bin/python3
"""Reruns the comparisons of Mitchell (1989), Storti et al. and De Sterck et al., and prints their tables."""
from __future__ import annotations

import argparse
import csv
import math
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import median
from typing import NamedTuple

from matplotlib.figure import Figure

ROOT = Path(__file__).resolve().parents[2]
PROBLEMS = ["1a", "1b", "2", "3", "4", "5", "6a", "6b", "7", "8"]
INDICATORS = (
    "sewell_exact sewell_approximate bank_sherman bank_weiser dirichlet_1_max dirichlet_1_energy "
    "dirichlet_5_max dirichlet_5_energy true_max true_energy"
).split()

# Mitchell (1989), Table I: the constant and the rate on problem 7.
TABLE_1 = {
    "newest_vertex bank_sherman": (5.444, 0.942),
    "newest_vertex true_max": (6.062, 1.159),
    "newest_vertex dirichlet_1_energy": (6.135, 1.106),
    "newest_vertex dirichlet_5_max": (6.704, 1.156),
    "newest_vertex dirichlet_1_max": (6.900, 1.139),
    "regular bank_sherman": (6.919, 0.980),
    "regular true_energy": (6.998, 0.971),
    "regular sewell_exact": (7.001, 0.981),
    "regular true_max": (7.182, 1.117),
    "newest_vertex sewell_exact": (7.206, 1.095),
    "newest_vertex true_energy": (7.501, 1.018),
    "newest_vertex bank_weiser": (8.432, 1.146),
    "newest_vertex dirichlet_5_energy": (8.784, 0.960),
    "regular sewell_approximate": (9.115, 1.166),
    "regular bank_weiser": (9.642, 1.128),
    "newest_vertex sewell_approximate": (23.610, 1.449),
    "regular uniform": (90.481, 0.190),
    "newest_vertex uniform": (112.444, 0.116),
}

Ratios = dict[str, list[float]]
Curve = list[tuple[float, float]]  # unknowns and error


class Fit(NamedTuple):
    constant: float
    rate: float
    ratio: float


def compare(build: Path, problem: str, *flags: object) -> list[str]:
    command = [str(word) for word in (build / "strata", "compare", problem, *flags)]
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode:
        raise SystemExit(done.stderr)
    return done.stdout.splitlines()


def rank(build: Path, problem: str) -> dict[str, Fit]:
    """The paper's experiment: linear triangles, up to 3,000 vertices, judged in the maximum norm."""
    flags = ["--degree", 1, "--max-unknowns", 3000, "--rank-by", "max_error", "--division", "all"]
    flags += ["--indicator", ",".join(INDICATORS), "--marking", "extrapolation,uniform"]
    lines = compare(build, f"toms{problem}", *flags)[3:]
    rows = [line.replace("extrapolation", "").split() for line in lines]
    return {" ".join(row[:2]): Fit(*map(float, row[2:5])) for row in rows}


def table(title: str, header: list[str], rows: list[list[str]]) -> None:
    print(f"\n## {title}\n")
    for row in [header, ["---"] * len(header), *rows]:
        print("| " + " | ".join(row) + " |", flush=True)


def read_table_2() -> Ratios:
    rows = [line.split(",") for line in (Path(__file__).parent / "table_2.csv").read_text().splitlines()[1:]]
    return {row[0]: [float(ratio) for ratio in row[1:]] for row in rows}


def adaptive(ratios: Ratios, k: int) -> list[float]:
    return [row[k] for name, row in ratios.items() if "uniform" not in name]


def summary(ratios: Ratios, k: int) -> list[str]:
    near = sum(ratio <= 2 for ratio in adaptive(ratios, k))
    return [f"{median(adaptive(ratios, k)):.2f}", str(near), f"{ratios['newest_vertex uniform'][k]:.3g}"]


def plot_ratios(ours: Ratios, theirs: Ratios, picture: Path) -> None:
    figure = Figure(figsize=(10, 4), constrained_layout=True)
    axis = figure.subplots()
    sides = [(ours, -0.14, "C0", "Strata"), (theirs, 0.14, "C1", "Mitchell 1989")]
    for ratios, shift, colour, label in sides:
        for uniform in (False, True):
            rows = [row for name, row in ratios.items() if ("uniform" in name) == uniform]
            places = [k + shift for _ in rows for k in range(len(PROBLEMS))]
            values = [ratio for row in rows for ratio in row]
            kind = "uniform" if uniform else "adaptive"
            axis.semilogy(places, values, "x" if uniform else "_", color=colour, label=f"{label}, {kind}")
    axis.axhline(2, color="grey", linestyle=":")
    axis.set(xticks=range(len(PROBLEMS)), xticklabels=PROBLEMS, xlabel="problem", ylabel="c / c_best")
    axis.legend(loc="upper left", ncol=2, fontsize="small")
    figure.savefig(picture, dpi=90)


def mitchell(build: Path, pictures: Path) -> None:
    with ThreadPoolExecutor(2) as pool:
        fits = list(pool.map(lambda problem: rank(build, problem), PROBLEMS))
    seventh = fits[PROBLEMS.index("7")]
    rows = [
        [f"`{name}`", f"{seventh[name].constant:.3g} / {c:.3g}", f"{seventh[name].rate:.2f} / {rate:.2f}"]
        for name, (c, rate) in TABLE_1.items()
    ]
    table("Mitchell 1989, Table I: ours / the paper's", ["strategy", "c", "rate"], rows)
    theirs = read_table_2()
    ours = {name: [found[name].ratio for found in fits] for name in theirs}
    rows = [[f"`{name}`", *(f"{a:.2f} / {b:.2f}" for a, b in zip(ours[name], theirs[name]))] for name in ours]
    table("Mitchell 1989, Table II: ours / the paper's", ["strategy", *PROBLEMS], rows)
    rows = []
    for k, problem in enumerate(PROBLEMS):
        rates = [fit.rate for name, fit in fits[k].items() if "uniform" not in name]
        pairs = [f"{a} / {b}" for a, b in zip(summary(ours, k), summary(theirs, k))]
        rows.append([f"`toms{problem}`", f"{median(rates):.2f} ({min(rates):.2f}–{max(rates):.2f})", *pairs])
    table("Its summary", ["problem", "rate", "median c/c_best", "within 2, of 36", "uniform bisection"], rows)
    plot_ratios(ours, theirs, pictures / "ratios.png")


def print_rows(title: str, *command: object) -> None:
    """The tests print their figures as rows of tables, and then hold them to the paper."""
    done = subprocess.run([str(word) for word in command], capture_output=True, text=True)
    print(f"\n## {title}\n")
    for line in done.stdout.splitlines():
        if line.startswith("|"):
            print(line, flush=True)
    if done.returncode:
        raise SystemExit(done.stderr)


def circular_steps(build: Path, pictures: Path) -> None:
    flags = ["--degree", "1,2", "--marking", "ace,wee,uniform", "--max-phases", 1000]
    for problem in ("arc", "double_arc"):
        with tempfile.NamedTemporaryFile(suffix=".csv") as curves:
            print(f"\n## De Sterck et al., `{problem}`\n")
            for line in compare(build, problem, *flags, "--csv", curves.name):
                print(f"    {line}".rstrip(), flush=True)
            picture = pictures / f"{problem}.png"
            subprocess.run([str(ROOT / "examples/plot_curves.py"), curves.name, str(picture)], check=True)


def curves_of(build: Path, problem: str, *flags: object) -> dict[str, Curve]:
    found: dict[str, Curve] = {}
    with tempfile.TemporaryDirectory() as folder:
        compare(build, problem, *flags, "--csv", f"{folder}/curves.csv")
        for row in csv.DictReader(Path(folder, "curves.csv").read_text().splitlines()):
            found.setdefault(row["strategy"], []).append((float(row["unknowns"]), float(row["energy_error"])))
    return found


def unknowns_for(curve: Curve, error: float) -> str:
    """Interpolated on logarithmic axes."""
    for (before, larger), (after, less) in zip(curve, curve[1:]):
        if less <= error:
            return f"{before * (after / before) ** (math.log(error / larger) / math.log(less / larger)):,.0f}"
    return "more"


def hp_beside_h(build: Path, pictures: Path) -> None:
    figure = Figure(figsize=(10, 7), constrained_layout=True)
    rows = []
    for axis, problem in zip(figure.subplots(2, 2).flat, ["lshape", "slit", "sharp_peak", "coaxial_line"]):
        limits = ["--max-unknowns", 60000, "--tolerance", 1e-8, "--error-bound", "off"]
        fixed = curves_of(build, problem, "--degree", "4,6,8", *limits)
        hp = curves_of(build, problem, "--adaptivity", "hp", "--hp-strategy", "all", *limits)
        for name, curve in {**fixed, **hp}.items():
            roots, errors = [unknowns ** (1 / 3) for unknowns, _ in curve], [error for _, error in curve]
            axis.semilogy(roots, errors, ".-" if name in hp else ".:", label=name)
        axis.set(title=problem, xlabel="cube root of the unknowns", ylabel="energy error")
        rows.append([f"`{problem}`", *(unknowns_for(curve, 1e-6) for curve in {**fixed, **hp}.values())])
    table("hp beside h: the unknowns for an energy error of 1e-6", ["problem", *fixed, *hp], rows)
    figure.axes[0].legend(fontsize="small")
    figure.savefig(pictures / "hp.png", dpi=90)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, default=ROOT / "build", help="with the tests")
    parser.add_argument("--pictures", type=Path, default=ROOT / "build", help="a folder for the plots")
    arguments = parser.parse_args()
    build = arguments.build
    mitchell(build, arguments.pictures)
    print_rows("Table I's uniform meshes", build / "tests/papers/test_comparison")
    print_rows("Storti et al.: beta, and the norm", build / "tests/papers/test_storti", 10000)
    print_rows("De Sterck et al. in one dimension", build / "tests/papers/test_efficiency")
    circular_steps(build, arguments.pictures)
    hp_beside_h(build, arguments.pictures)


if __name__ == "__main__":
    main()
