"""Drives ParaView's real window as the tutorial's reader does."""
import json
import sys
from pathlib import Path

import support as s

sys.path.append(str(s.ROOT / "scripts"))
import gui  # noqa: E402

TIME = f"{gui.WINDOW}/currentTimeToolbar/AnimationTimeWidget/timestepValue"
MOMENT = gui.pause(1)  # the plugin goes to the last phase once Qt is idle
COLOURS = f"{gui.WINDOW}/variableToolbar/displayColor/Variables"
RESULTS = f"{gui.PANEL}/Results/ExpressionWidget/OneLiner"
MISTAKE = "error: source_term = sinn(x): column 1: unknown function 'sinn': did you mean sin?"

# Notes what the view shows once it is coloured by the indicator. The reach is how far the mesh goes from the
# view's middle, where 1 is its edge.
LOOK = """
import json, os
from paraview.simple import *

def look(view, _):
    solve = FindSource("AdaptiveFEMSolve1")
    arrays = [getattr(display, "ColorArrayName", 0) for display in GetRepresentations().values()]
    if "error_indicator" in str(arrays) and not os.path.exists("seen.json"):
        renderer, bounds, reach = view.GetRenderer(), solve.GetDataInformation().GetBounds(), 0
        for corner in (bounds[::2], bounds[1::2]):
            renderer.SetWorldPoint(*corner, 1)
            renderer.WorldToView()
            reach = max(reach, *map(abs, renderer.GetViewPoint()[:2]))
        with open("seen.json", "w") as file:
            json.dump([reach, GetAnimationScene().AnimationTime, solve.TimestepValues[-1]], file)

GetActiveView().AddObserver("EndEvent", look)
"""

SCRIPT = """
from paraview.simple import *
GetAnimationScene().AnimationTime = 2
GetActiveSource().Degree = 3
Render()
"""


def shows(widget, text):
    return gui.check(f"{gui.PANEL}/{widget}", "text", text)


def shows_points(count):
    information = "informationDock/informationWidgetFrame/informationScrollArea/qt_scrollarea_viewport"
    return gui.check(f"{gui.WINDOW}/{information}/informationWidget/pointCount", "text", f"{count} (double)")


class Window(s.Case):
    def play(self, *steps, status=0):
        words = gui.command_line(self.folder / "steps.xml", s.PLUGIN, steps)
        done = s.run(*words, status=status)
        self.assertNotRegex(done.stderr, r"ERR\||WARN\|")

    def test_apply_change_apply_and_step_through_time(self):
        """Uniform bisection of a square gives 4, 5, 9, 13, 25, 41, 81, 145, 289 vertices."""
        self.play(
            gui.create("Sources", "PlaneSource"),
            gui.apply(),
            gui.create("Filters", "AdaptiveFEMSolve"),
            gui.enter("Degree/IntRangeWidget/LineEdit", 1),
            gui.enter("MaxUnknowns/LineEdit0", 289),
            gui.enter("Marking/ComboBox", "uniform"),
            gui.apply(),
            gui.check(TIME, "maximum", 8),
            MOMENT,
            shows_points(289),
            shows("StopReason/StopReason", "max_unknowns"),
            gui.enter("MaxUnknowns/LineEdit0", 25),
            gui.apply(),
            gui.check(TIME, "maximum", 4),
            MOMENT,
            gui.go_to("First"),
            gui.go_to("Next"),
            gui.go_to("Next"),
            gui.check(TIME, "value", 2),
            shows_points(9),
            gui.enter("MaxUnknowns/LineEdit0", 81),
            gui.apply(),
            MOMENT,
            shows_points(81),
            # ParaView 5.13 makes a step of the colours that follow the time.
            (gui.undo() + MOMENT) * (2 if s.VERSION == (5, 13) else 1),
            shows_points(25),
        )

    def test_the_first_picture_after_a_mistake(self):
        """Afterwards a script in the window solves anew, at a time of its own."""
        Path("look.py").write_text(LOOK)
        Path("script.py").write_text(SCRIPT)
        steps = [
            gui.run_script(self.folder / "look.py"),
            gui.create("Sources", "PlaneSource"),
            gui.enter("Point1/DoubleLineEdit0", 3),
            gui.apply(),
            gui.create("Filters", "AdaptiveFEMSolve"),
            gui.enter("SourceTerm/SourceTerm", "sinn(x)"),
            gui.apply(),
            gui.check(RESULTS, "plainText", MISTAKE),
            gui.enter("SourceTerm/SourceTerm", "1"),
            gui.apply(),
            MOMENT,
            gui.check(COLOURS, "enabled", "true"),
            gui.event(COLOURS, "set_string", "error_indicator"),
            MOMENT,
            gui.run_script(self.folder / "script.py"),
            gui.check(TIME, "value", 2),
        ]
        s.run(*gui.command_line(self.folder / "steps.xml", s.PLUGIN, steps))
        reach, time, last = json.loads(Path("seen.json").read_text())
        self.assertTrue(0.7 < reach < 1, reach)
        self.assertEqual(time, last)
        self.assertGreater(last, 5)

    def test_a_problem_file_fills_the_panel_and_later_edits_stand(self):
        self.play(
            gui.open_file(s.ROOT / "examples/wall.msh", is_contested=s.VERSION >= (5, 13)),
            gui.apply(),
            gui.create("Filters", "AdaptiveFEMSolve"),
            gui.choose_problem_file(s.ROOT / "examples/wall.ini"),
            shows("Diffusion/Diffusion", "if(steel, 50, 0.04)"),
            gui.enter("SourceTerm/SourceTerm", 7),
            gui.apply(),
            shows("Diffusion/Diffusion", "if(steel, 50, 0.04)"),
            shows("SourceTerm/SourceTerm", 7),
            gui.check(f"{gui.PANEL}/ProblemFile/FileChooser", "singleFilename", ""),
        )

    def test_a_check_that_does_not_hold_is_noticed(self):
        self.play(gui.check(TIME, "maximum", 77), status=1)


s.main()
