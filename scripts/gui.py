"""Steps for the player that is built into ParaView's GUI, which operates the real widgets."""
from pathlib import Path
from xml.sax.saxutils import quoteattr

WINDOW = "pqClientMainWindow"
PROPERTIES = f"{WINDOW}/propertiesDock/propertiesPanel"
PANEL = f"{PROPERTIES}/scrollArea/qt_scrollarea_viewport/scrollAreaWidgetContents/PropertiesFrame/ProxyPanel"


def event(widget: str, command: str = "activate", value: object = "") -> str:
    return f'<pqevent object={quoteattr(widget)} command="{command}" arguments={quoteattr(str(value))}/>\n'


def check(widget: str, name: str, value: object) -> str:
    return f'<pqcheck object={quoteattr(widget)} property="{name}" arguments={quoteattr(str(value))}/>\n'


def pause(seconds: float) -> str:
    return event(WINDOW, "pause", round(1000 * seconds))


def open_file(path: Path, is_contested: bool = False) -> str:
    """Where a reader of ParaView's claims the file too, a dialog offers both, with Strata's selected."""
    return (
        event(f"{WINDOW}/menubar/menu_File", value="actionFileOpen")
        + event(f"{WINDOW}/FileOpenDialog", "filesSelected", path)
        + is_contested * event(f"{WINDOW}/pqSelectReaderDialog/okButton")
    )


def create(menu: str, proxy: str) -> str:
    return event(f"{WINDOW}/menubar/menu{menu}/Alphabetical", value=proxy)


def enter(widget: str, text: object) -> str:
    return event(f"{PANEL}/{widget}", "set_string", text)


def choose_problem_file(path: Path) -> str:
    return enter("ProblemFile/FileChooser/FileLineEdit", path)


def apply() -> str:
    return event(f"{PROPERTIES}/Accept")


def undo() -> str:
    return event(f"{WINDOW}/menubar/menu_Edit", value="actionEditUndo")


def go_to(frame: str) -> str:
    """First, Previous, Next or Last."""
    return event(f"{WINDOW}/VCRToolbar/actionVCR{frame}Frame")


def close(dock: str) -> str:
    return event(f"{WINDOW}/{dock}/qt_dockwidget_closebutton")


def run_script(path: Path) -> str:
    dock = f"{WINDOW}/pythonShellDock"
    return (
        event(f"{WINDOW}/menubar/menu_View", value="Python Shell")
        + event(f"{dock}/pythonShell/runScriptButton")
        + event(f"{dock}/pythonShell/PythonShellRunScriptDialog", "filesSelected", path)
        + close("pythonShellDock")
    )


def command_line(script: Path, plugin: Path, steps: list[str]) -> list[str]:
    script.write_text(f"<pqevents>\n{''.join(steps)}</pqevents>\n")
    return ["env", f"PV_PLUGIN_PATH={plugin.parent}", "paraview", "--dr", f"--test-script={script}", "--exit"]
