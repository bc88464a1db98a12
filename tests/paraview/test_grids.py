"""The Python package's grids, to and from VTK, against the filter's."""
import numpy as np
from vtkmodules import vtkCommonDataModel as model
from vtkmodules.vtkFiltersCore import vtkProbeFilter

import strata
import support as s


def arrays(attributes):
    found = map(attributes.GetAbstractArray, range(attributes.GetNumberOfArrays()))
    return {
        array.GetName(): (array.GetDataType(), [array.GetValue(i) for i in range(array.GetNumberOfValues())])
        for array in found
    }


class Grids(s.Case):
    def test_a_snapshot_is_the_output_of_the_filter(self):
        mesh = s.rectangle()
        s.add_array(mesh.GetCellData(), "k", np.int64([1, 2, 3, 4]))
        for degree in (1, 3):
            solve = s.solve_on(mesh, Diffusion="k", Degree=degree, Quantities="a = mean(u)")
            run = strata.solve(
                mesh=mesh, diffusion="k", degree=degree, quantities="a = mean(u)", max_unknowns=500
            )
            found, wanted = run.snapshot(2).to_vtk(), s.fetch(solve, 2)
            self.assertEqual(found.GetCellType(0), wanted.GetCellType(0))
            self.assert_close(s.corners(found), s.corners(wanted), 0)
            for place in (model.vtkDataObject.POINT, model.vtkDataObject.CELL, model.vtkDataObject.FIELD):
                np.testing.assert_equal(*(arrays(g.GetAttributesAsFieldData(place)) for g in (found, wanted)))

    def test_vtk_evaluates_the_polynomials(self):
        run = strata.solve(mesh=s.rectangle(), source_term="-6*x", boundary_conditions="u = x^3", degree=3)
        probe = vtkProbeFilter()
        probe.SetInputData(s.grid_of([(0.3, 0.1), (0.71, 0.9)], []))
        probe.SetSourceData(run.snapshot(0).to_vtk())
        probe.Update()
        self.assert_close(s.on_points(probe.GetOutput(), "u"), [0.3**3, 0.71**3], 1e-6)


s.main()
