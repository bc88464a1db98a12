#!/usr/bin/python3
"""Solves each problem of the gallery that has an exact solution at degrees 1 to 8, or under hp, and compares
the bound and the estimate with the true error. It fails if a bound is below it."""
from __future__ import annotations

import argparse
import csv
import math
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import median
from typing import NamedTuple

from matplotlib.figure import Figure

ROOT = Path(__file__).resolve().parents[2]
RESOLVED = 0.1  # of the energy norm
HP_STRATEGIES = ("prediction", "coefficient_decay", "efficiency")
ROUNDING = 1e-11  # the same; the true error cannot be measured below it


class Phase(NamedTuple):
    bound: float  # over the true error
    estimate: float
    resolved: bool


def solve(strata: Path, name: str, setting: str, unknowns: int) -> list[Phase]:
    flags = [*setting.split(), "--max-unknowns", unknowns, "--error-bound", "on", "--threads", 1]
    command = [str(word) for word in (strata, "solve", name, *flags, "--csv", "-", "--quiet")]
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"{name}, {setting}: {done.stderr}")
    phases: list[Phase] = []
    for row in csv.DictReader(done.stdout.splitlines()):
        error, norm = float(row["energy_error"]), float(row["energy_norm"])
        if error > ROUNDING * norm:
            resolved = error < RESOLVED * norm or bool(phases and phases[-1].resolved)
            phases.append(Phase(float(row["error_bound"]) / error, float(row["effectivity"]), resolved))
    return phases


def has_bound(strata: Path, name: str) -> bool:
    """Only the linear, symmetric and definite equation has one, and only that takes plain cycles."""
    command = [str(strata), "solve", name, "--cycles", "1", "--max-phases", "1", "--quiet"]
    return subprocess.run(command, capture_output=True).returncode == 0


def plot(results: dict[str, list[Phase]], picture: Path) -> None:
    figure = Figure(figsize=(11, 5), constrained_layout=True)
    axis = figure.subplots()
    for column, shift, colour in (("bound", 0.18, "C2"), ("estimate", -0.18, "C0")):
        for resolved in (False, True):
            points = [(k + shift, getattr(phase, column)) for k, phases in enumerate(results.values())
                      for phase in phases if phase.resolved == resolved]
            label = column if resolved else f"{column}, while the error is over {RESOLVED:.0%}"
            axis.semilogy(*zip(*points), "_", color=colour, alpha=0.8 if resolved else 0.2, label=label)
    axis.axhline(1, color="black", linewidth=0.8)
    for level in (0.5, 2):
        axis.axhline(level, color="grey", linestyle=":", linewidth=0.8)
    axis.set_xticks(range(len(results)), list(results), rotation=45, ha="right")
    axis.set_ylabel("over the true error")
    axis.legend(loc="upper right", ncol=2, fontsize="small")
    figure.savefig(picture, dpi=90)


def report(results: dict[str, list[Phase]]) -> None:
    print("| problem | least bound | median bound | least estimate | most estimate |\n" + "|---" * 5 + "|")
    everything = [phase for phases in results.values() for phase in phases]
    for name, phases in {**results, "all": everything}.items():
        bounds = [p.bound for p in phases if not math.isnan(p.bound)] or [math.nan]
        estimates = [p.estimate for p in phases if p.resolved] or [math.nan]
        figures = (min(bounds), median(bounds), min(estimates), max(estimates))
        print(f"| {name} | " + " | ".join(f"{figure:.3f}" for figure in figures) + " |")
    near = sum(0.5 <= estimate <= 2 for estimate in estimates)
    print(f"\n{len(bounds)} bounds; {near} of {len(estimates)} estimates are between 0.5 and 2")
    if min(bounds) < 1:
        sys.exit("a bound is below the true error")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, default=ROOT / "build")
    parser.add_argument("--unknowns", type=int, default=20000, help="of each run")
    parser.add_argument("--picture", type=Path, default=ROOT / "build/errors.png")
    parser.add_argument("--hp", action="store_true", help="its strategies, in place of the degrees")
    arguments = parser.parse_args()
    settings = [f"--degree {degree}" for degree in range(1, 9)]
    if arguments.hp:
        settings = [f"--adaptivity hp --hp-strategy {name}" for name in HP_STRATEGIES]
    strata = arguments.build / "strata"

    def all_settings(name: str) -> list[Phase]:
        if not solve(strata, name, "--degree 1", 1) or not has_bound(strata, name):
            return []
        return [phase for setting in settings for phase in solve(strata, name, setting, arguments.unknowns)]

    names = [line.split()[0] for line in subprocess.check_output([strata, "gallery"], text=True).splitlines()]
    with ThreadPoolExecutor(2) as pool:
        results = {name: phases for name, phases in zip(names, pool.map(all_settings, names)) if phases}
    plot(results, arguments.picture)
    report(results)


if __name__ == "__main__":
    main()
