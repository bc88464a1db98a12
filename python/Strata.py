"""Strata's portable plugin: load this file in ParaView 5.13 or later. It needs the two folders beside it."""
import os
import sys

sys.path.insert(0, os.path.dirname(os.path.realpath(__file__)))
try:
    import strata
    from strata_plugin import algorithms, client, definitions
finally:
    del sys.path[0]

paraview_plugin_name = "Strata"
paraview_plugin_version = strata.__version__

# ParaView looks for the algorithms and their XML among this module's names.
AdaptiveFEMSolve = algorithms.Solve
AdaptiveFEMGallery = algorithms.Gallery
StrataMeshReader = algorithms.MeshReader
globals().update(definitions.load(__name__))

client.start()
