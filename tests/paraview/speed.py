"""Times the filter against the command, and the handing of a phase to ParaView. This is no test.

usage: pvpython tests/paraview/speed.py [UNKNOWNS]
"""
import statistics
import sys
import time

from paraview import simple

import support as s

UNKNOWNS = int(sys.argv[1]) if len(sys.argv) > 1 else 2000000


def seconds(work):
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def measure():
    problem = s.ROOT / "examples/wall.ini"
    command = seconds(lambda: s.strata("solve", problem, "--tolerance", 0, "--max-unknowns", UNKNOWNS))
    solve = simple.AdaptiveFEMSolve(Input=simple.OpenDataFile(str(problem.with_suffix(".msh"))))
    s.set_properties(solve, ProblemFile=str(problem), Tolerance=0, MaxUnknowns=UNKNOWNS)
    solving = seconds(solve.UpdatePipelineInformation)
    handing = seconds(solve.UpdatePipeline)
    simple.Delete(solve)
    return command, solving, handing


command, solving, handing = map(statistics.median, zip(*(measure() for _ in range(7))))
print(f"the command, without output {command:7.3f} s")
print(f"the filter's solve          {solving:7.3f} s, {solving / command:.2f} of the command")
print(f"the final phase as a grid   {handing:7.3f} s, {handing / solving:.2f} of the solve")
