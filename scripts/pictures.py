"""The pictures of the manual: one rendered by pvpython, and screenshots of the GUI. Run scripts/pictures."""
import os
import subprocess
import tempfile
import time
from pathlib import Path

from paraview import simple

import demo
import gui
import strata_dashboard as dashboard

ROOT = Path(__file__).resolve().parents[1]
IMAGES = ROOT / "docs/images"


def lshape() -> None:
    layout = demo.lshape_scene()
    layout.SetSize(*demo.SIZE)
    simple.GetAnimationScene().GoToLast()
    simple.SaveScreenshot(str(IMAGES / "lshape.png"), layout, ImageResolution=[2 * n for n in demo.SIZE])
    subprocess.run(["mogrify", "-strip", "-resize", "62.5%", IMAGES / "lshape.png"], check=True)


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
