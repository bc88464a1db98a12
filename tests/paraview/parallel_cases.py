"""Solves a few problems on however many ranks there are, and saves the results for test_parallel.py.

usage: pvbatch parallel_cases.py RESULTS.npz, or pvpython parallel_cases.py RESULTS.npz PORT
"""
import sys

import numpy as np
from paraview import servermanager, simple

import support as s

if len(sys.argv) > 2:
    simple.Connect("127.0.0.1", int(sys.argv[2]))
    simple.LoadPlugin(str(s.PLUGIN), remote=True, ns=vars(simple))

UNIFORM = {"Marking": "uniform", "Solver": "direct", "MaxUnknowns": 2000}


def cases():
    yield "gallery", simple.AdaptiveFEMGallery(Problem="lshape", MaxUnknowns=2000)
    image = simple.Wavelet(WholeExtent=[0, 8, 0, 8, 0, 0])
    yield "image", s.solve_on(image, SourceTerm="1 + x", **UNIFORM)
    cut = simple.Slice(Input=simple.Wavelet(WholeExtent=[0, 6, 0, 6, 0, 1]), Triangulatetheslice=0)
    s.set_properties(cut.SliceType, Origin=[0, 0, 0.3], Normal=[0, 0, 1])
    yield "slice", s.solve_on(cut, **UNIFORM)
    halves = [simple.Wavelet(WholeExtent=[left, left + 4, 0, 8, 0, 0]) for left in (0, 4)]
    group = simple.GroupDatasets(Input=halves, BlockNames=["wood", "steel"])
    yield "blocks", s.solve_on(group, Diffusion="if(steel, 10, 1)", **UNIFORM)
    for name in ("across", "along_with_ids", "along_with_ghosts"):
        yield name, s.solve_on(simple.OpenDataFile(f"{name}.pvtu"), **UNIFORM)


def describe(piece):
    return [piece.GetNumberOfCells(), piece.GetNumberOfPoints(), *piece.GetBounds()]


def results():
    for name, solve in cases():
        for time in (1, s.times(solve)[-1]):
            solve.UpdatePipeline(time)
            pieces = [piece for piece in simple.FetchData(solve).values() if piece.GetNumberOfCells()]
            key = f"{name} {time:g}"
            yield f"{key} nodes", np.vstack(
                [np.column_stack([s.xyz(p), s.on_points(p, "u")]) for p in pieces]
            )
            yield f"{key} cells", np.vstack([s.corners(piece).mean(axis=1) for piece in pieces])
            yield f"{key} phase", np.unique([s.field(piece, "phase") for piece in pieces])
        yield f"{name} ranks", [describe(piece) for piece in pieces]
        yield f"{name} unknowns", s.vtk_to_numpy(
            servermanager.Fetch(solve, idx=1).GetColumnByName("unknowns")
        )
    solve.SourceTerm = "sinn(x)"
    solve.UpdatePipeline()
    yield "failed", solve.GetDataInformation().GetNumberOfCells()


np.savez(sys.argv[1], **dict(results()))
