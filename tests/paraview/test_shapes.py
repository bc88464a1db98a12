"""Curves, surfaces, axisymmetry and the rules beyond edges, through the filter."""
import numpy as np
import support as s
from paraview import simple
from vtkmodules import vtkCommonDataModel as model


def last(solve, column):
    return s.history(solve)[column][-1]


class Shapes(s.Case):
    def test_a_sphere(self):
        sphere = simple.Sphere(Radius=1, ThetaResolution=80, PhiResolution=40)
        grid = s.fetch(s.solve_on(sphere, SourceTerm="2*z", BoundaryConditions=""))
        at = s.xyz(grid)
        self.assert_close(s.on_points(grid, "u"), at[:, 2], 2e-3)
        self.assert_close(s.on_points(grid, "flux"), at * at[:, 2:] - [0, 0, 1], 0.03)
        self.assertNotIn("Warning", self.messages())

    def test_the_caps_of_a_cylinder_are_joined_to_its_wall(self):
        cylinder = simple.Cylinder(Resolution=6, Radius=1, Height=2)
        rules = "u = 1 in y > 0.999\nu = 0 in y < -0.999"
        solve = s.solve_on(cylinder, SourceTerm="0", BoundaryConditions=rules)
        self.assert_close(last(solve, "flux_1"), 6 / 2, 1e-6)

    def test_an_array_that_jumps_at_a_fold_or_between_blocks_gets_a_warning(self):
        s.fetch(s.solve_on(simple.Box(), Reaction="1", SourceTerm="max(Normals_Z, 0)"))
        self.assertIn("'Normals' has different values at points that were merged", self.messages())
        blocks = [s.rectangle(k, k + 1) for k in range(2)]
        for block, value in zip(blocks, (1.0, 100.0)):
            s.add_array(block.GetPointData(), "k", np.full(block.GetNumberOfPoints(), value))
        group = simple.GroupDatasets(Input=[s.source_of(block) for block in blocks])
        s.fetch(s.solve_on(group, Diffusion="k"))
        self.assertIn("'k' has different values where blocks were joined", self.messages())

    def test_pieces_that_touch_without_sharing_an_edge_get_a_warning(self):
        for height, warns in ((0.7, True), (2, False)):
            small = simple.Box(XLength=0.4, YLength=0.4, ZLength=0.4, Center=[0, 0, height])
            s.fetch(s.solve_on(simple.AppendDatasets(Input=[simple.Box(), small]), Reaction="1"))
            self.assertEqual("2 pieces that share no edge" in self.messages(), warns)

    def test_a_disk_without_a_hole_has_no_slits(self):
        disk = simple.Disk(InnerRadius=0, OuterRadius=1, CircumferentialResolution=16)
        self.assert_close(last(s.solve_on(disk, CurvedEdges="fit", Degree=3), "integral"), np.pi / 8, 1e-5)
        self.assertNotIn("Warning", self.messages())

    def test_a_slice_of_a_sphere_samples_a_curve(self):
        cut = simple.Slice(Input=simple.Sphere(ThetaResolution=16, PhiResolution=16))
        cut.SliceType.Normal = [1, 2, 3]
        s.fetch(s.solve_on(cut, MaxUnknowns=20000))
        self.assertIn("curved_edges = fit", self.messages())

    def test_the_skin_of_a_solid(self):
        skin = simple.ExtractSurface(Input=simple.Wavelet(WholeExtent=[0, 2, 0, 2, 0, 2]))
        self.assert_close(last(s.solve_on(skin, Reaction="1", BoundaryConditions=""), "integral"), 24)

    def test_a_disk_is_round_on_request(self):
        disk = simple.Disk(InnerRadius=1, OuterRadius=2, CircumferentialResolution=16)
        rules = "u = 1 on r < 1.5\nu = 0"
        solve = s.solve_on(disk, SourceTerm="0", BoundaryConditions=rules, Degree=4, MaxUnknowns=5000)
        s.fetch(solve)
        self.assertIn("curved_edges = fit", self.messages())
        solve.CurvedEdges = "fit"
        self.assert_close(last(solve, "flux_1"), 2 * np.pi / np.log(2), 1e-5)
        solve.CurvedEdges = "auto"
        solve.Curves = "r = 1\nr = 2"
        self.assert_close(last(solve, "flux_1"), 2 * np.pi / np.log(2), 1e-5)
        self.assertNotIn("Warning", self.messages())
        drawn = s.xyz(s.fetch(simple.ExtractSurface(Input=solve, NonlinearSubdivisionLevel=2)))
        self.assert_close(np.hypot(drawn[:, 0], drawn[:, 1]).min(), 1, 1e-5)

    def test_a_curved_result_can_be_solved_on_again(self):
        disk = simple.Disk(InnerRadius=1, OuterRadius=2, CircumferentialResolution=16, RadialResolution=2)
        first = s.solve_on(disk, CurvedEdges="fit", Diffusion="if(r < 1.5, 9, 1)")
        again = s.solve_on(first, SourceTerm="0", BoundaryConditions="u = 1")
        self.assert_close(last(again, "integral"), 3 * np.pi, 1e-4)

    def test_axisymmetry(self):
        solve = s.solve_on(s.rectangle(), Coordinates="axisymmetric", BoundaryConditions="u = 0 on x == 1")
        self.assert_close(last(solve, "integral"), np.pi / 8)

    def test_probes_beside_an_interface(self):
        grid = s.rectangle(0, 2, 4)
        s.add_array(grid.GetCellData(), "k", np.tile([1.0, 1, 100, 100], 4))
        rules = "u = 1 on y == 0\nu = 0 on y == 1"
        solve = s.solve_on(grid, Diffusion="k", SourceTerm="0", BoundaryConditions=rules)
        for x, flux in [(0.9, 1), (0.99, 1), (1.01, 100), (1.1, 100)]:
            probe = simple.ProbeLocation(Input=solve, ProbeType="Fixed Radius Point Source")
            probe.ProbeType.Center = [x, 0.4, 0]
            self.assert_close(s.on_points(s.fetch(probe), "flux"), [[0, flux, 0]], 1e-6)
        again = s.solve_on(solve, SourceTerm="0", BoundaryConditions="u = 2 on x == 0\nu = 0 on x == 2")
        self.assert_close(last(again, "flux_1"), 1)
        self.assertNotIn("Warning", self.messages())

    def test_vertex_cells_name_points(self):
        cells = [(model.VTK_QUAD, [0, 1, 2, 3]), (model.VTK_POLY_VERTEX, [0, 3]), (model.VTK_VERTEX, [4])]
        grid = s.grid_of([*s.SQUARE, (0.3, 0.6)], cells)
        s.add_array(grid.GetCellData(), "fixed", [0, 1, 0])
        s.add_array(grid.GetCellData(), "well", [0, 0, 1])
        rules = "u = 0 on fixed\nu = 0 on x == 1\nflux = 1 at well"
        solve = s.solve_on(grid, SourceTerm="0", BoundaryConditions=rules)
        self.assert_close(last(solve, "flux_1"), -0.7, 1e-3)


s.main()
