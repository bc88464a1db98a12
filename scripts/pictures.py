"""The pictures of the manual: some rendered by pvpython, and screenshots of the GUI. Run scripts/pictures."""
import os
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any, NamedTuple

from paraview import simple

import demo
import gui
import strata_dashboard as dashboard

ROOT = Path(__file__).resolve().parents[1]
IMAGES = ROOT / "docs/images"
PANEL_WIDTH = 560


class Panel(NamedTuple):
    array: str  # on points; or nothing, for the mesh
    title: str = ""
    component: str = ""
    limits: tuple[float, float] | None = None
    contours: int = 0  # of u
    warp: float = 0


class Figure(NamedTuple):
    command: str  # what follows strata solve
    height: int
    panels: list[Panel]


MESH = Panel("")
FIGURES = {
    "convection": Figure("smith_hutton --max-unknowns 3000", 240, [Panel("u"), MESH]),
    "waves": Figure("examples/room.ini", 240, [Panel("u", limits=(-0.1, 0.1))]),
    "magnet": Figure(
        "examples/magnet.ini",
        380,
        [Panel("Gradient", "B (T)", limits=(0, 2.2), contours=14), MESH],
    ),
    "busbar": Figure("busbar --max-unknowns 3000", 170, [Panel("V"), Panel("T")]),
    "least_squares": Figure("least_squares --max-unknowns 8000", 400, [Panel("p"), MESH]),
    "bimetal": Figure(
        "examples/bimetal.ini --max-unknowns 3000", 200, [Panel("stress", "sxx", "XX", warp=30)]
    ),
    "modes": Figure(
        "nafems_fv32 --max-unknowns 3000", 260, [Panel("mode_1", warp=200), Panel("mode_4", warp=100)]
    ),
    "plate": Figure("plate_with_hole --max-unknowns 3000", 400, [Panel("von_mises"), MESH]),
}


def lshape() -> None:
    layout = demo.lshape_scene()
    layout.SetSize(*demo.SIZE)
    simple.GetAnimationScene().GoToLast()
    simple.SaveScreenshot(str(IMAGES / "lshape.png"), layout, ImageResolution=[2 * n for n in demo.SIZE])
    subprocess.run(["mogrify", "-strip", "-resize", "62.5%", IMAGES / "lshape.png"], check=True)


def moving_source() -> None:
    solve = simple.AdaptiveFEMGallery(Problem="moving_source", Frames=48, Degree=4)
    view = dashboard.plain_view()
    view.ViewSize = [460, 400]
    display = simple.Show(solve, view, NonlinearSubdivisionLevel=2, Representation="Surface")
    dashboard.colour(display, view, "POINTS", "u", "u")
    display.LookupTable.ApplyPreset("Inferno (matplotlib)", True)
    display.LookupTable.AutomaticRescaleRangeMode = "Never"
    display.LookupTable.RescaleTransferFunction(0, 1)
    grey = dict(AmbientColor=[0.6] * 3, DiffuseColor=[0.6] * 3, ColorArrayName=["POINTS", ""])
    edges = simple.Transform(solve)
    edges.Transform.Translate = [0, 0, 0.01]
    simple.Show(edges, view, Representation="Wireframe", NonlinearSubdivisionLevel=0, **grey)
    dashboard.caption(solve, view)
    dashboard.frame(view, solve, 460 / 400)
    with tempfile.TemporaryDirectory() as folder:
        for k, now in enumerate(solve.TimestepValues[1:]):
            view.ViewTime = simple.GetTimeKeeper().Time = now
            simple.SaveScreenshot(f"{folder}/{k:03}.png", view, ImageResolution=[460, 400])
        shrink = ["-delay", "8", "-loop", "0", "+dither", "-colors", "48", "-layers", "optimize"]
        subprocess.run(["convert", f"{folder}/*.png", *shrink, IMAGES / "moving_source.gif"], check=True)
    for proxy in *simple.GetSources().values(), view:
        simple.Delete(proxy)


def show(solution: Any, panel: Panel, view: Any) -> None:
    if not panel.array:
        black = dict(AmbientColor=dashboard.INK, DiffuseColor=dashboard.INK, ColorArrayName=["POINTS", ""])
        simple.Show(solution, view, Representation="Wireframe", NonlinearSubdivisionLevel=2, **black)
        return
    vectors = panel.array if panel.array.startswith("mode_") else "displacement"
    shown = simple.WarpByVector(solution, Vectors=vectors, ScaleFactor=panel.warp) if panel.warp else solution
    if panel.array == "Gradient":
        shown = simple.Gradient(shown, ScalarArray=["POINTS", "u"])
    display = simple.Show(shown, view, NonlinearSubdivisionLevel=3)
    dashboard.colour(display, view, "POINTS", panel.array, panel.title or panel.array)
    if panel.component:
        simple.ColorBy(display, ("POINTS", panel.array, panel.component))
        simple.GetScalarBar(display.LookupTable, view).ComponentTitle = ""
        display.RescaleTransferFunctionToDataRange(False, True)
    if panel.limits:
        display.LookupTable.RescaleTransferFunction(*panel.limits)
    bar = simple.GetScalarBar(display.LookupTable, view)
    dashboard.set_properties(bar, RangeLabelFormat="%.3g", DrawTickLabels=0, DrawTickMarks=0)
    if panel.contours:
        low, high = solution.PointData["u"].GetRange()
        levels = [low + (high - low) * (k + 0.5) / panel.contours for k in range(panel.contours)]
        lines = simple.Contour(solution, ContourBy="u", Isosurfaces=levels, ComputeScalars=0)
        simple.Show(lines, view, ColorArrayName=["POINTS", ""], DiffuseColor=dashboard.INK)


def figure(name: str) -> None:
    """Solves with the command, which is beside the plugin, and puts the panels side by side."""
    command, height, panels = FIGURES[name]
    with tempfile.TemporaryDirectory() as folder:
        strata, result = Path(os.environ["STRATA_PLUGIN"]).with_name("strata"), f"{folder}/result.vtu"
        subprocess.run(
            [str(strata), "solve", *command.split(), "--quiet", "--output", result], check=True, cwd=ROOT
        )
        solution = simple.OpenDataFile(result)
        solution.UpdatePipeline()
        parts = [f"{folder}/{k}.png" for k in range(len(panels))]
        for panel, part in zip(panels, parts):
            view = dashboard.plain_view()
            view.ViewSize = [PANEL_WIDTH, height]
            show(solution, panel, view)
            dashboard.frame(view, solution, PANEL_WIDTH / height)
            simple.SaveScreenshot(part, view, ImageResolution=[2 * PANEL_WIDTH, 2 * height])
            simple.Delete(view)
        shrink = ["+append", "-resize", "50%", "-trim", "+repage", "-strip", "+dither", "-colors", "255"]
        subprocess.run(["convert", *parts, *shrink, str(IMAGES / f"{name}.png")], check=True)


def screenshot(name: str, steps: list[str]) -> None:
    """The player removes a file to tell that it is done, and then waits."""
    with tempfile.TemporaryDirectory() as folder:
        busy = Path(folder, "busy")
        busy.touch()
        steps = [
            *steps,
            gui.pause(2),
            gui.event(gui.WINDOW, "remove_file", busy),
            gui.pause(60),
        ]
        words = gui.command_line(Path(folder, "steps.xml"), Path(os.environ["STRATA_PLUGIN"]), steps)
        with subprocess.Popen([*words, "-qwindowgeometry", "1500x1150+0+0"]) as paraview:
            while busy.exists():
                if paraview.poll() is not None:
                    raise RuntimeError(f"ParaView did not finish the steps for {name}")
                time.sleep(0.2)
            subprocess.run(["import", "-window", "root", "-strip", IMAGES / name], check=True)
            paraview.kill()


def main() -> None:
    lshape()
    moving_source()
    for name in FIGURES:
        figure(name)
    gallery = [
        gui.create("Sources", "AdaptiveFEMGallery"),
        gui.enter("MaxUnknowns/LineEdit0", 5000),
        gui.apply(),
    ]
    screenshot("tutorial-gallery.png", gallery)
    wall = [
        gui.open_file(ROOT / "examples/wall.msh"),
        gui.apply(),
        gui.create("Filters", "AdaptiveFEMSolve"),
        gui.choose_problem_file(ROOT / "examples/wall.ini"),
        gui.apply(),
    ]
    screenshot("tutorial-wall.png", [*wall, gui.close("pipelineBrowserDock")])
    macro = gui.run_script(Path(dashboard.__file__))
    screenshot("tutorial-dashboard.png", [*gallery, macro, gui.go_to("Last")])


if __name__ == "__main__":
    main()
