#!/usr/bin/python3
"""Strata's benchmarks. Run them on an idle machine, and compare figures only within one run.

peers: the time to the same true error beside MFEM, ALBERTA, deal.II and FreeFem++, on one thread
equations: the same beside FreeFem++ for elasticity, a nonlinear problem, a layer, modes and heat in time
elasticity: time and memory for each unknown, up to a million
costs: threads, scaling, memory, variable coefficients, true errors and snapshots
meshes: phase 0 on start meshes of Gmsh, which it needs
errors: the cost of one guaranteed bound, and of quantities
instructions: the working tree beside a commit, counted by Valgrind; this one needs no idle machine
"""
from __future__ import annotations

import argparse
import contextlib
import csv
import math
import os
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any, NamedTuple

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
PEERS = {
    "mfem": "MFEM with our driver",
    "alberta": "ALBERTA's grid library with our driver",
    "freefem": "FreeFem++",
    "dealii": "deal.II",
}
MOST_DEGREE = {"strata": 8, "mfem": 8, "dealii": 8, "alberta": 3, "freefem": 3}
MOST_SECONDS = 60.0  # as in the peers' drivers
LONG_SECONDS = 10.0  # such a run averages out its own noise, and is not repeated
OVERSHOOT = 0.7  # Strata stops by its estimate, which may be this far below the true error
ENERGY_NORM = {"lshape": math.sqrt(1.8362266619), "wavefront": 39.6228122516}
MESH_SIZES = (0.0159, 0.00502)  # 28,000 and 277,000 triangles
COUNTED_UNKNOWNS = 100000
MOST_INSTRUCTIONS = 1.03  # times those of the commit
MEASURED_COLUMNS = {"seconds", "peak_bytes", "snapshot_seconds"}

History = list[dict[str, str]]
Options = dict[str, object]


class Case(NamedTuple):
    problem: str
    degree: int  # 0 if the peer's driver has its own
    error: float
    adaptivity: str = "h"


class Phase(NamedTuple):
    unknowns: float
    error: float
    seconds: float
    peak_bytes: float = math.nan
    snapshot_seconds: float = math.nan


class Run(NamedTuple):
    seconds: float  # to the case's error
    case: Case
    phases: list[Phase]


class Equation(NamedTuple):
    """A problem that FreeFem++ solves in peers/freefem_NAME.edp."""

    problem: str  # of the gallery
    changes: Options  # to that problem
    references: dict[str, float]  # of each quantity; or for energy_error, the solution's energy norm
    error: float  # the largest, relative to its reference


CASES = [Case("lshape", p, error) for p, error in [(1, 1e-3), (2, 1e-5), (3, 1e-7)]] + [
    Case("wavefront", p, 10.0 ** (-1 - p) * ENERGY_NORM["wavefront"]) for p in (1, 2, 3)
]


NONLINEAR: Options = dict(
    diffusion="1 + u^2",
    source_term=20,
    exact_solution="",
    boundary_conditions="u = 0",
    quantities="total = integral(u)",
)
LAYER: Options = dict(definitions="eps = 0.001")
EIGENVALUES = (9.6397238440219, 15.197251926454, 2 * math.pi**2, 29.521481114145, 31.912635957138,
               41.474509890215)
EQUATIONS = {
    "cook": Equation("cook", {}, {"deflection": 23.96774118}, 1e-6),
    "nonlinear": Equation("lshape", NONLINEAR, {"total": 2.865344354}, 1e-7),
    "layer": Equation("boundary_layer", LAYER, {"energy_error": math.sqrt(0.001 * 1037.919340612)}, 1e-3),
    "eigen": Equation("lshape_modes", {}, {f"eigenvalue_{k}": v for k, v in enumerate(EIGENVALUES, 1)}, 1e-8),
    "heat": Equation("moving_source", {}, {}, 1e-3),
}
# How Strata solves each. A run that max_unknowns ends early is extrapolated.
SETTINGS: dict[str, dict[str, Any]] = {
    "cook": dict(adaptivity="hp", degree=3, max_unknowns=2e4),
    "nonlinear": dict(adaptivity="hp", degree=3, max_unknowns=2e4),
    "layer": dict(adaptivity="hp", degree=2, max_unknowns=3e5),
    "eigen": dict(adaptivity="hp", degree=2, max_unknowns=2e4),
    "heat": dict(degree=4, frames=1, measure_errors="off"),
}
HEAT_TOLERANCES = [0.03 / 1.25**k for k in range(12)]
BEYOND = 0.2  # both codes go on to this share of the error, to show that it stays below
ELASTICITY_DEGREES = (1, 2, 4)


def parse(line: str) -> Phase:
    return Phase(*map(float, line.split(",")))


def history(program: list[str], problem: str, **options: object) -> History:
    command = [*program, problem, *(f"{k}={v}" for k, v in options.items())]
    return list(csv.DictReader(subprocess.check_output(command, text=True).splitlines()))


def strata(build: Path, problem: str, **options: object) -> list[Phase]:
    rows = history([str(build / "tests/bench/bench_solve")], problem, **options)
    columns = ("unknowns", "energy_error", "seconds", "peak_bytes", "snapshot_seconds")
    return [Phase(*(float(row[name]) for name in columns)) for row in rows]


def peer(name: str, case: Case, patience: float) -> list[Phase]:
    """Runs a peer until it has reached the error, or has taken longer than `patience` seconds."""
    command = [str(HERE / "peers/run"), name, case.problem, str(case.degree or "-"), "50000000"]
    phases: list[Phase] = []
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, start_new_session=True) as process:
        try:
            for line in process.stdout or []:
                if line[0].isdigit():
                    phases.append(parse(line))
                    if phases[-1].error <= case.error or (phases[-1].seconds > patience and len(phases) > 1):
                        return phases
            if process.wait():
                sys.exit(f"cannot run {PEERS[name]}")
        finally:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
    return phases


def seconds_to(phases: list[Phase], error: float) -> float:
    """Interpolated on log-log axes; extrapolated from the last two phases if the error was not reached."""
    k = next((k for k, phase in enumerate(phases) if phase.error <= error), len(phases) - 1)
    a, b = phases[k - 1], phases[k]
    if k == 0 or a.seconds == 0:  # FreeFem++'s clock ticks in hundredths
        return b.seconds if b.error <= error else math.inf
    if b.error >= a.error:
        return math.inf
    share = math.log(error / a.error) / math.log(b.error / a.error)
    try:
        return float(a.seconds * (b.seconds / a.seconds) ** share)
    except OverflowError:  # the error had all but stalled
        return math.inf


def attempt(build: Path, name: str, case: Case, patience: float) -> Run:
    if name == "strata":
        tolerance = OVERSHOOT * case.error / ENERGY_NORM[case.problem]
        options = dict(degree=case.degree, threads=1, max_unknowns=2e7, tolerance=tolerance)
        # The peers have no bound.
        phases = strata(build, case.problem, error_bound="off", adaptivity=case.adaptivity, **options)
    else:
        phases = peer(name, case, patience)
    return Run(seconds_to(phases, case.error), case, phases)


def fastest_peer(runs: dict[str, Run]) -> str:
    return min(PEERS, key=lambda name: runs[name].seconds)


def repeat_leaders(build: Path, runs: dict[str, Run], repeats: int) -> dict[str, Run]:
    """Strata and the fastest peer run again, and keep their better times."""
    for _ in range(repeats - 1):
        for name in ("strata", fastest_peer(runs)):
            if runs[name].seconds < LONG_SECONDS:
                runs[name] = min(runs[name], attempt(build, name, runs[name].case, runs[name].seconds))
    return runs


def at_equal_degree(build: Path, case: Case) -> dict[str, Run]:
    """A peer stops once it cannot be the fastest."""
    runs = {}
    patience = MOST_SECONDS
    for name in PEERS:
        runs[name] = attempt(build, name, case, patience)
        patience = min(patience, runs[name].seconds)
    return {"strata": attempt(build, "strata", case, math.inf), **runs}


def at_best_degree(build: Path, cubic: dict[str, Run]) -> dict[str, Run]:
    """Each code raises its degree until two in a row are slower. Strata also tries hp."""
    runs = dict(cubic)
    for name, first in cubic.items():
        for degree in range(4, MOST_DEGREE[name] + 1):
            if degree > runs[name].case.degree + 2:
                break
            patience = min(runs[name].seconds, MOST_SECONDS)
            runs[name] = min(runs[name], attempt(build, name, first.case._replace(degree=degree), patience))
    for degree in (2, 3, 4):
        hp = cubic["strata"].case._replace(degree=degree, adaptivity="hp")
        runs["strata"] = min(runs["strata"], attempt(build, "strata", hp, math.inf))
    return runs


def plot(results: list[dict[str, Run]], path: Path) -> None:
    import matplotlib

    matplotlib.use("Agg")
    from matplotlib import pyplot

    figure, axes = pyplot.subplots(2, 3, figsize=(11, 6.5))
    for axis, runs in zip(axes.flat, results):
        for name, run in runs.items():
            label = PEERS.get(name, "Strata")
            axis.loglog([p.seconds for p in run.phases], [p.error for p in run.phases], ".-", label=label)
        case = runs["strata"].case
        axis.axhline(case.error, color="grey", linestyle=":")
        axis.set(title=f"{case.problem}, degree {case.degree}", xlabel="seconds", ylabel="H1 error")
    figure.legend(*axes.flat[0].get_legend_handles_labels(), loc="lower center", ncol=5, frameon=False)
    figure.tight_layout(rect=(0, 0.05, 1, 1))
    figure.savefig(path, dpi=90)


def print_row(runs: dict[str, Run], best_degree: bool) -> None:
    def cell(run: Run) -> str:
        extrapolated = "≈" if run.phases[-1].error > run.case.error else ""
        setting = ("hp from " if run.case.adaptivity == "hp" else "") + str(run.case.degree)
        return f"{extrapolated}{run.seconds:.3g}" + (f" ({setting})" if best_degree else "")

    case = runs["strata"].case
    ratio = runs[fastest_peer(runs)].seconds / runs["strata"].seconds
    degree = "the best" if best_degree else str(case.degree)
    row = [case.problem, degree, f"{case.error:.3g}", *map(cell, runs.values()), f"{ratio:.1f}"]
    print("| " + " | ".join(row) + " |", flush=True)


def peers(build: Path, repeats: int, looser: float, picture: Path | None) -> None:
    print("| problem | degree | error | Strata | " + " | ".join(PEERS) + " | fastest peer / Strata |")
    print("|---" * (5 + len(PEERS)) + "|")
    results = []
    for case in CASES:
        case = case._replace(error=looser * case.error)
        runs = repeat_leaders(build, at_equal_degree(build, case), repeats)
        results.append(runs)
        print_row(runs, best_degree=False)
        if case.degree == 3:
            print_row(repeat_leaders(build, at_best_degree(build, runs), repeats), best_degree=True)
    if picture:
        plot(results, picture)


def strata_on_heat(build: Path) -> list[Phase]:
    """Each is a run of its own, like FreeFem++'s. The error is that of the last frame's u, in the L2 norm."""
    sys.path.insert(0, str(build / "python"))
    import numpy as np
    import strata as package

    x, y = np.meshgrid(*[(np.arange(400) + 0.5) / 200 - 1] * 2)
    exact, phases = np.exp(-200 * ((x - 0.5) ** 2 + y**2)), []
    for tolerance in HEAT_TOLERANCES:
        run = package.solve(EQUATIONS["heat"].problem, threads=1, tolerance=tolerance, **SETTINGS["heat"])
        error = np.linalg.norm(run.evaluate(np.stack([x, y], -1)) - exact) / np.linalg.norm(exact)
        phases.append(Phase(run.history["unknowns"][-1], float(error), run.history["seconds"][-1]))
    return phases


def strata_on_equation(build: Path, name: str, error: float) -> list[Phase]:
    problem, changes, references, _ = EQUATIONS[name]
    if name == "heat":
        return strata_on_heat(build)
    options = changes | dict(threads=1, goal="", tolerance=error) | SETTINGS[name]

    def error_of(row: dict[str, str]) -> float:
        return max(abs(float(row[key]) / size - (key != "energy_error")) for key, size in references.items())

    rows = history([str(build / "tests/bench/bench_solve")], problem, **options)
    return [Phase(float(row["unknowns"]), error_of(row), float(row["seconds"])) for row in rows]


def lasting(phases: list[Phase], error: float) -> Phase:
    """Where the error falls below `error` for good: that of a quantity may pass through zero by luck."""
    worst = [phase._replace(error=max(p.error for p in phases[k:])) for k, phase in enumerate(phases)]
    first = next((phase for phase in worst if phase.error <= error), worst[-1])
    return first._replace(seconds=seconds_to(worst, error))


def equations(build: Path, repeats: int, looser: float, names: list[str]) -> None:
    print("| problem | error | Strata | its unknowns | FreeFem++ | its unknowns | FreeFem++ / Strata |")
    print("|---" * 7 + "|")
    for name in names or EQUATIONS:
        error = looser * EQUATIONS[name].error
        ours, theirs = [], []
        for _ in range(repeats):
            ours.append(lasting(strata_on_equation(build, name, BEYOND * error), error))
            theirs.append(lasting(peer("freefem", Case(name, 0, BEYOND * error), MOST_SECONDS), error))
        best = [min(runs, key=lambda phase: phase.seconds) for runs in (ours, theirs)]
        cells = [f"{'≈' if p.error > error else ''}{p.seconds:.3g} | {p.unknowns:,.0f}" for p in best]
        row = [name, f"{error:.3g}", *cells, f"{best[1].seconds / best[0].seconds:.2g}"]
        print("| " + " | ".join(row) + " |", flush=True)


def best_runs(build: Path, repeats: int, *cases: tuple[str, Options]) -> list[Phase]:
    """The last phase of each case's fastest run. The cases take turns, so a slow spell meets them all."""
    usual: Options = {"threads": 1, "measure_errors": "off"}
    rounds = [[strata(build, name, **usual | more)[-1] for name, more in cases] for _ in range(repeats)]
    return [min((runs[k] for runs in rounds), key=lambda phase: phase.seconds) for k in range(len(cases))]


def print_table(header: list[str], table: dict[str, list[float]]) -> None:
    print("| | " + " | ".join(header) + " |\n" + "|---" * (1 + len(header)) + "|")
    for name, values in table.items():
        print(f"| {name} | " + " | ".join(f"{v:.0f}" if v > 20 else f"{v:.2f}" for v in values) + " |")


def costs(build: Path, repeats: int) -> None:
    def case(degree: int, unknowns: float, problem: str = "lshape", **more: object) -> tuple[str, Options]:
        return problem, dict(degree=degree, max_unknowns=unknowns, **more)

    def wall_seconds(degree: int, measure: str) -> float:
        began = time.perf_counter()
        best_runs(build, 1, case(degree, 3e5, measure_errors=measure))
        return time.perf_counter() - began

    row = float(subprocess.check_output([build / "tests/bench/bench_matvec"], text=True))
    table: dict[str, list[float]] = {}
    for degree in (1, 2, 3):
        small, million, third, rice, medium, threaded = best_runs(
            build, repeats, case(degree, 3e5), case(degree, 1e6),
            case(degree, 1e6, diffusion="1 + max(0, -y)^2"), case(degree, 1e6, "rice54"),
            case(degree, 3e6), case(degree, 3e6, threads=2))
        on, off = (min(wall_seconds(degree, measure) for _ in range(repeats)) for measure in ("on", "off"))
        large, = best_runs(build, 2, case(degree, 3e7))
        figures = {
            "nanoseconds for each unknown, at 3 million": 1e9 * medium.seconds / medium.unknowns,
            "the same in rows of a sparse product": medium.seconds / medium.unknowns / row,
            "one thread over two": medium.seconds / threaded.seconds,
            "time for each unknown, 3 over 0.3 million": medium.seconds / small.seconds / 10,
            "time for each unknown, 30 over 3 million": large.seconds / medium.seconds / 10,
            "peak bytes for each unknown": medium.peak_bytes / medium.unknowns,
            "rice54 over lshape, at 1 million": rice.seconds / million.seconds,
            "its peak bytes for each unknown": rice.peak_bytes / rice.unknowns,
            "a K that varies on a third of lshape, over lshape": third.seconds / million.seconds,
            "true errors over solve, at 0.3 million": (on - off) / small.seconds,
            "snapshot over solve": medium.snapshot_seconds / medium.seconds,
        }
        for name, value in figures.items():
            table.setdefault(name, []).append(value)
    print_table([f"degree {degree}" for degree in (1, 2, 3)], table)


def elasticity(build: Path, repeats: int, unknowns: int) -> None:
    print("| degree | unknowns | seconds | microseconds for each unknown | peak bytes for each unknown |")
    print("|---" * 5 + "|")
    for degree in ELASTICITY_DEGREES:
        sizes = (unknowns // 16, unknowns // 4, unknowns)
        cases = [("cook", dict(degree=degree, max_unknowns=size, quantities="")) for size in sizes]
        for last in best_runs(build, repeats, *cases):
            each = f"{1e6 * last.seconds / last.unknowns:.1f} | {last.peak_bytes / last.unknowns:,.0f}"
            print(f"| {degree} | {last.unknowns:,.0f} | {last.seconds:.3g} | {each} |", flush=True)


def meshes(build: Path, repeats: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        for size in MESH_SIZES:
            command = ["gmsh", "-2", "-v", "2", "-setnumber", "h", str(size), str(HERE / "lshape.geo")]
            subprocess.run([*command, "-o", f"{folder}/{size}.msh"], check=True)
        adapted, *firsts = best_runs(
            build, repeats, ("lshape", dict(max_unknowns=1e6)),
            *(("lshape", dict(mesh=f"{folder}/{size}.msh", max_phases=1)) for size in MESH_SIZES))
    unit = adapted.seconds / adapted.unknowns
    print_table([f"h = {size}" for size in MESH_SIZES], {
        "unknowns": [first.unknowns for first in firsts],
        "nanoseconds for each unknown": [1e9 * first.seconds / first.unknowns for first in firsts],
        "over lshape at 1 million": [first.seconds / first.unknowns / unit for first in firsts],
        "peak bytes for each unknown": [first.peak_bytes / first.unknowns for first in firsts],
    })


def errors(build: Path, repeats: int) -> None:
    def seconds(problem: str, degree: int, **more: object) -> tuple[float, float]:
        """Of the whole run, and of its last phase."""
        options = dict(degree=degree, max_unknowns=5e5, threads=1, measure_errors="off", **more)
        runs = [strata(build, problem, **options) for _ in range(repeats)]
        return min(run[-1].seconds for run in runs), min(run[-1].seconds - run[-2].seconds for run in runs)

    print("| problem | degree | one bound | a bound in each phase | a point value | an integral |")
    print("|---" * 6 + "|")
    for problem, degree, *_ in CASES:
        plain, bounded = seconds(problem, degree), seconds(problem, degree, error_bound="on")
        costs = [bounded[1] - plain[1], bounded[0] - plain[0]]
        for formula in ("u at (0.3, 0.4)", "integral(u^2)"):
            costs.append(seconds(problem, degree, quantities=f"q = {formula}")[0] - plain[0])
        row = [problem, str(degree), *(f"{cost / plain[0]:.1f}" for cost in costs)]
        print("| " + " | ".join(row) + " |", flush=True)


def build_solver(source: Path, folder: Path) -> Path:
    """Builds the library of `source` alone, and links this tree's solve.c with it."""
    program, lib = folder / "bench_solve", folder / "lib"
    commands: list[list[str | Path]] = [
        ["cmake", "-S", source, "-B", folder, "-G", "Ninja", "--log-level=WARNING", "-DSTRATA_PARAVIEW=OFF"],
        ["cmake", "--build", folder, "-j", str(os.cpu_count())],
        ["cc", "-O2", HERE / "solve.c", f"-I{source}/core/include", f"-L{lib}", f"-Wl,-rpath,{lib}",
         "-lstrata", "-o", program],
    ]
    for command in commands:
        done = subprocess.run(command, stdout=subprocess.PIPE, text=True)
        if done.returncode:
            sys.exit(f"{done.stdout}cannot build {source}")
    return program


def export(commit: str, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    archive = subprocess.check_output(["git", "-C", ROOT, "archive", commit])
    subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)


def count(program: Path, case: Case) -> tuple[int, History]:
    """The instructions of creating and solving the run."""
    with tempfile.NamedTemporaryFile("r") as profile:
        command = ["env", "OMP_NUM_THREADS=1", "OPENBLAS_NUM_THREADS=1", "LD_BIND_NOW=1", "valgrind", "-q",
                   "--tool=callgrind", f"--callgrind-out-file={profile.name}",
                   "--toggle-collect=strata_run_create", "--toggle-collect=strata_run_solve", str(program)]
        rows = history(command, case.problem, degree=case.degree, max_unknowns=COUNTED_UNKNOWNS, threads=1,
                       measure_errors="off")
        lines = Path(profile.name).read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith("totals:")), rows


def difference(old: History, new: History) -> str | None:
    """Where two histories first differ. Columns that the old one lacks do not count."""
    for phase, (a, b) in enumerate(zip(old, new)):
        for name in a:
            if name not in MEASURED_COLUMNS and a[name] != b.get(name):
                return f"{name} of phase {phase} is {b.get(name)}, was {a[name]}"
    return None if len(old) == len(new) else f"{len(new)} phases, were {len(old)}"


def instructions(build: Path, against: str) -> None:
    command = ["git", "-C", str(ROOT), "rev-parse", "--verify", "--short=12", against + "^{commit}"]
    commit = subprocess.check_output(command, text=True).strip()
    cache = build.resolve() / "instructions"
    export(commit, cache / commit)
    old_program = build_solver(cache / commit, cache / commit / "build")
    new_program = build_solver(ROOT, cache / "tree")
    print(f"| problem | degree | {against} | working tree | ratio | history |\n" + "|---" * 6 + "|")
    worst = 0.0
    for case in CASES:
        (old, old_rows), (new, new_rows) = count(old_program, case), count(new_program, case)
        worst = max(worst, new / old)
        verdict = difference(old_rows, new_rows) or "the same to the bit"
        row = [case.problem, str(case.degree), f"{old:,}", f"{new:,}", f"{new / old:.4f}", verdict]
        print("| " + " | ".join(row) + " |", flush=True)
    if worst > MOST_INSTRUCTIONS:
        sys.exit(f"{worst - 1:.1%} more instructions than {against}; {MOST_INSTRUCTIONS - 1:.0%} are allowed")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    benchmarks = ["peers", "equations", "elasticity", "costs", "meshes", "errors", "instructions"]
    parser.add_argument("benchmark", choices=benchmarks)
    parser.add_argument("--build", type=Path, default=ROOT / "build", help="made by scripts/test")
    parser.add_argument("--repeats", type=int, default=2, help="the best of so many runs counts")
    parser.add_argument("--looser", type=float, default=1, help="times the errors: 30 tries peers quickly")
    parser.add_argument("--only", nargs="+", choices=EQUATIONS, help="these of the equations")
    parser.add_argument("--unknowns", type=int, default=1000000, help="the most, for elasticity")
    parser.add_argument("--plot", type=Path, help="a picture of error against time, for peers")
    parser.add_argument("--against", default="HEAD", metavar="COMMIT", help="for instructions")
    arguments = parser.parse_args()
    if arguments.benchmark == "peers":
        peers(arguments.build, arguments.repeats, arguments.looser, arguments.plot)
    elif arguments.benchmark == "equations":
        equations(arguments.build, arguments.repeats, arguments.looser, arguments.only)
    elif arguments.benchmark == "elasticity":
        elasticity(arguments.build, arguments.repeats, arguments.unknowns)
    elif arguments.benchmark == "costs":
        costs(arguments.build, arguments.repeats)
    elif arguments.benchmark == "meshes":
        meshes(arguments.build, arguments.repeats)
    elif arguments.benchmark == "errors":
        errors(arguments.build, arguments.repeats)
    else:
        instructions(arguments.build, arguments.against)


if __name__ == "__main__":
    main()
