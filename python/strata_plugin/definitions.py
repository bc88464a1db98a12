"""The C++ plugin's XML, with classes that need no compiler."""
from __future__ import annotations

import re
from pathlib import Path
from types import SimpleNamespace


def _portable(xml: str, module: str) -> str:
    for pattern, replacement in (
        (r'(<SourceProxy \S+) class="vtk(\w+)"', rf'\1 class="{module}.\2"'),
        (f'class="{module}', f'si_class="vtkSIPythonSourceProxy" class="{module}'),
        (r"<InitializationHelper .*?/>", ""),
        ("vtkConvergenceRepresentation", "vtkXYChartRepresentation"),
        ("ErrorSeriesDomain", "ChartSeriesSelectionDomain"),
    ):
        xml = re.sub(pattern, replacement, xml)
    return xml


def load(module: str) -> dict[str, SimpleNamespace]:
    """Objects in which ParaView's loader finds the XML, as it would in decorated classes of `module`."""
    return {
        f"{path.stem}_xml": SimpleNamespace(_pvsm_proxy_xml=_portable(path.read_text("utf-8"), module))
        for path in sorted(Path(__file__).parent.glob("*.xml"))
    }
