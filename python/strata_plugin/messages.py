"""ParaView's Output Messages."""
from vtkmodules.vtkCommonCore import vtkOutputWindow

import strata

# What the user is told of, as opposed to a fault of the plugin's.
FAILURES = (strata.Error, MemoryError)


def warn(text: str) -> None:
    vtkOutputWindow.GetInstance().DisplayWarningText(f"Warning: Strata: {text}\n")


def complain(cause: object) -> None:
    vtkOutputWindow.GetInstance().DisplayErrorText(f"ERROR: Strata: {cause}\n")
