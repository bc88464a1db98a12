"""The tutorial's recipe for contours: Extract Surface, at the subdivision level that the tutorial names."""
import re

import numpy as np
import support as s
from paraview import simple

RADIUS = 0.4
TUTORIAL = (s.ROOT / "docs/tutorial.md").read_text()
LEVEL = int(re.findall(r"\*Extract Surface\*\s+with\s+\*Nonlinear Subdivision Level\*\s+(\d)", TUTORIAL)[0])


class Contours(s.Case):
    def test_a_paraboloid_on_two_triangles_has_a_circle(self):
        for degree in range(2, 9):
            with self.subTest(degree=degree):
                solve = s.solve_on(
                    simple.Plane(), Degree=degree, SourceTerm="-4", BoundaryConditions="u = x^2 + y^2"
                )
                self.assertEqual(s.fetch(solve).GetNumberOfCells(), 2)
                surface = simple.ExtractSurface(Input=solve, NonlinearSubdivisionLevel=LEVEL)
                circle = s.fetch(simple.Contour(Input=surface, ContourBy="u", Isosurfaces=[RADIUS**2]))
                points = s.xyz(circle)
                self.assert_close(np.linalg.norm(points, axis=1) / RADIUS, 1, 0.01)
                ends = points[s.vtk_to_numpy(circle.GetLines().GetConnectivityArray())]
                length = np.linalg.norm(ends[::2] - ends[1::2], axis=1).sum()
                self.assert_close(length / (2 * np.pi * RADIUS), 1, 0.01)


s.main()
