#!/usr/bin/python3
"""Plots the curves of `strata compare`: the error against the unknowns, and against the work.

    strata compare arc --degree 1 --csv curves.csv
    examples/plot_curves.py curves.csv curves.png
"""
from __future__ import annotations

import argparse
import csv
import math
from pathlib import Path

from matplotlib.figure import Figure

Curves = dict[str, list[dict[str, float]]]


def read_curves(path: Path) -> Curves:
    curves: Curves = {}
    with path.open(newline="") as file:
        for row in csv.DictReader(file):
            curves.setdefault(row.pop("strategy"), []).append({name: float(row[name]) for name in row})
    return curves


def plot_curves(curves: Curves, column: str, picture: Path) -> None:
    figure = Figure(figsize=(11, 4.2), constrained_layout=True)
    for axis, against in zip(figure.subplots(1, 2, sharey=True), ["unknowns", "work"]):
        for k, (name, rows) in enumerate(curves.items()):
            style = ["-", "--", ":", "-."][k // 10 % 4]
            axis.loglog([row[against] for row in rows], [row[column] for row in rows], style, label=name)
        axis.set_xlabel(against)
        axis.grid(alpha=0.3)
    figure.axes[0].set_ylabel(column)
    columns = 1 + len(curves) // 23
    figure.axes[1].legend(loc="upper left", bbox_to_anchor=(1, 1), fontsize="small", ncol=columns)
    figure.savefig(picture, dpi=90)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("curves", type=Path, help="the CSV file")
    parser.add_argument("picture", type=Path, help="to write: .png, .svg or .pdf")
    parser.add_argument("--error", help="a column; by default energy_error, or else error_estimate")
    arguments = parser.parse_args()
    curves = read_curves(arguments.curves)
    known = not math.isnan(next(iter(curves.values()))[0]["energy_error"])
    plot_curves(curves, arguments.error or ("energy_error" if known else "error_estimate"), arguments.picture)


if __name__ == "__main__":
    main()
