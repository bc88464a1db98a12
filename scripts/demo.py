"""The scene of scripts/demo. With a path as its argument it writes an animation, and otherwise it plays."""
import os
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

from paraview import simple

import strata_dashboard as dashboard

SIZE = [1280, 600]
FRAME_MILLISECONDS = 300


def lshape_scene(aspect: float = 0.6 * SIZE[0] / SIZE[1]) -> Any:
    if not hasattr(simple, "AdaptiveFEMGallery"):
        simple.LoadPlugin(os.environ["STRATA_PLUGIN"], ns=vars(simple))
    solve = simple.AdaptiveFEMGallery(Problem="lshape", MaxUnknowns=3000, Growth=1.3)
    layout = simple.CreateLayout("L-shape")
    layout.SplitHorizontal(0, 0.6)
    mesh = dashboard.mesh_view(solve, straight=True)
    layout.AssignView(1, mesh)
    layout.AssignView(2, dashboard.history_view(solve))
    dashboard.frame(mesh, solve, aspect)
    simple.GetAnimationScene().UpdateAnimationUsingDataTimeSteps()
    simple.SetActiveSource(solve)
    simple.SetActiveView(mesh)
    return layout


def write_gif(layout: Any, path: str) -> None:
    from PIL import Image

    layout.SetSize(*SIZE)
    with tempfile.TemporaryDirectory() as folder:
        simple.SaveAnimation(f"{folder}/frame.png", layout, ImageResolution=SIZE)
        frames = [Image.open(frame) for frame in sorted(Path(folder).iterdir())]
        milliseconds = [FRAME_MILLISECONDS] * (len(frames) - 1) + [3000]
        frames[0].save(path, save_all=True, append_images=frames[1:], duration=milliseconds, loop=0)


def play() -> None:
    """At the pace of the animation; ParaView's Play would be over in a blink."""
    scene = simple.GetAnimationScene()
    for _ in scene.TimeKeeper.TimestepValues:
        time.sleep(FRAME_MILLISECONDS / 1000)
        scene.GoToNext()


def main() -> None:
    if len(getattr(sys, "argv", [])) > 1:
        write_gif(lshape_scene(), sys.argv[1])
    else:
        lshape_scene(aspect=0.95)
        play()


if __name__ in ("__main__", "__vtkconsole__"):
    main()
