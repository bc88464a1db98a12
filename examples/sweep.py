"""A parameter sweep: the heat that wall.msh loses, as the conductivity of its bracket varies.

usage: mpirun -np 2 pvbatch sweep.py
"""
from pathlib import Path

from paraview import servermanager, simple

folder = Path(__file__).resolve().parent
wall = simple.StrataMeshReader(FileName=str(folder / "wall.msh"))
solve = simple.AdaptiveFEMSolve(Input=wall, ProblemFile=str(folder / "wall.ini"), PhasesAsTime=0)

print("conductivity,heat_loss")
for conductivity in (0.04, 0.4, 4, 40, 400):
    solve.Diffusion = f"if(steel, {conductivity}, 0.04)"
    solve.UpdatePipeline()
    history = servermanager.Fetch(solve, idx=1)
    loss = history.GetColumnByName("flux_1").GetValue(history.GetNumberOfRows() - 1)
    print(f"{conductivity},{loss:.6f}")
