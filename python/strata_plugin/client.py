"""The client's side of the filter and the gallery: observers, in place of the C++ plugin's proxy class."""
from __future__ import annotations

import contextlib
from collections.abc import Iterator
from typing import Any

from paraview.modules.vtkRemotingServerManager import vtkSMProxyManager
from vtkmodules.vtkCommonCore import vtkCollection

from . import look, picture, ranks
from .problem_files import ProblemFiles
from .proxies import HISTORY_DISPLAY, MESH_DISPLAY, SOLVES, is_new, registered, session_manager


def start() -> None:
    vtkSMProxyManager.GetProxyManager().GetReaderFactory().AddGroup("first_readers")  # of the reader's XML
    if is_new(vtkSMProxyManager.GetProxyManager()):
        vtkSMProxyManager.GetProxyManager().AddObserver("RegisterEvent", _after_registration)


def _after_registration(*_: object) -> None:
    for solve in filter(is_new, registered("sources", *SOLVES)):
        _adopt(solve)
    charts = list(filter(is_new, registered("views", "ConvergenceChartView")))
    for chart in charts:
        chart.AddObserver("UpdateDataEvent", look.follow_history)
    for proxy in *charts, *filter(is_new, registered("representations", MESH_DISPLAY, HISTORY_DISPLAY)):
        if session_manager().GetInLoadXMLState():
            look.keep_as_loaded(proxy)
        else:
            look.set_up(proxy)


def adopt_new_proxies() -> None:
    """A script sets properties before their proxy is registered, but after a local algorithm is made."""
    found = vtkCollection()
    if session_manager():
        session_manager().GetSession().GetAllRemoteObjects(found)
    for proxy in found:
        if proxy.IsA("vtkSMSourceProxy") and proxy.GetXMLName() in SOLVES and is_new(proxy):
            _adopt(proxy)


def _adopt(solve: Any) -> None:
    picture.start()
    solve.AddObserver("UpdateDataEvent", _after_data)
    solve.GetProperty("MaxUnknowns").AddObserver(
        "ModifiedEvent", lambda p, _: look.lighten_displays(p.GetParent())
    )
    if solve.GetProperty("ProblemFile"):
        ProblemFiles(solve)


def _after_data(solve: Any, _: str) -> None:
    """A script that changes a property and then asks only for data must see the new time steps too."""
    solve.UpdatePropertyInformation()
    look.follow_scalars(solve)
    look.rescale_displays(solve)


@contextlib.contextmanager
def progress_bar() -> Iterator[None]:
    """ParaView shows none while it asks for time steps. Only an algorithm in the client's process can ask."""
    session = session_manager().GetSession() if session_manager() and ranks.count() == 1 else None
    if session:
        session.PrepareProgress()
    try:
        yield
    finally:
        if session:
            session.CleanupPendingProgress()
