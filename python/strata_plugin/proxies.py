"""Finding ParaView's proxies."""
from __future__ import annotations

from typing import Any

from paraview.modules.vtkRemotingServerManager import vtkSMProxyManager
from vtkmodules.vtkCommonCore import vtkCollection

SOLVES = ("AdaptiveFEMSolve", "AdaptiveFEMGallery")
MESH_DISPLAY, HISTORY_DISPLAY = "AdaptiveFEMRepresentation", "ConvergenceRepresentation"


def session_manager() -> Any:
    """None on a server."""
    return vtkSMProxyManager.GetProxyManager().GetActiveSessionProxyManager()


def registered(group: str, *names: str) -> list[Any]:
    found = vtkCollection()
    if session_manager():
        session_manager().GetProxies(group, found)
    return [proxy for proxy in found if proxy.GetXMLName() in names]


def consumers(proxy: Any, name: str) -> list[Any]:
    found = map(proxy.GetConsumerProxy, range(proxy.GetNumberOfConsumers()))
    return [consumer for consumer in found if consumer and consumer.GetXMLName() == name]


def is_new(proxy: Any) -> bool:
    """True the first time that it is asked."""
    was_seen, proxy.seen_by_strata = hasattr(proxy, "seen_by_strata"), True
    return not was_seen
