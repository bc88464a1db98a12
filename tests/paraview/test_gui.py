"""Drives ParaView's real window as the tutorial's reader does."""
import sys

import support as s

sys.path.append(str(s.ROOT / "scripts"))
import gui  # noqa: E402

TIME = f"{gui.WINDOW}/currentTimeToolbar/AnimationTimeWidget/timestepValue"


def shows(widget, text):
    return gui.check(f"{gui.PANEL}/{widget}", "text", text)


def shows_points(count):
    information = "informationDock/informationWidgetFrame/informationScrollArea/qt_scrollarea_viewport"
    return gui.check(f"{gui.WINDOW}/{information}/informationWidget/pointCount", "text", f"{count} (double)")


class Window(s.Case):
    def play(self, *steps, status=0):
        words = gui.command_line(self.folder / "steps.xml", [gui.load_plugin(s.PLUGIN), *steps])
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
            shows("StopReason/StopReason", "max_unknowns"),
            gui.enter("MaxUnknowns/LineEdit0", 25),
            gui.apply(),
            gui.check(TIME, "maximum", 4),
            gui.go_to("Next"),
            gui.go_to("Next"),
            gui.check(TIME, "value", 2),
            shows_points(9),
            gui.go_to("Last"),
            shows_points(25),
        )

    def test_a_problem_file_fills_the_panel_and_later_edits_stand(self):
        self.play(
            gui.open_file(s.ROOT / "examples/wall.msh"),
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
