"""Every kind of planar data set, the arrays that come with it, and the mesh reader."""
from pathlib import Path

import numpy as np
from paraview import simple
from vtkmodules import vtkCommonDataModel as model

import support as s

MIDDLES = [(0.5, 0), (1, 0.5), (0.5, 1), (0, 0.5), (0.5, 0.5)]


def blocks(**named):
    tree = model.vtkMultiBlockDataSet()
    for index, (name, block) in enumerate(named.items()):
        tree.SetBlock(index, block)
        tree.GetMetaData(index).Set(tree.NAME(), name)
    return tree


class Kinds(s.Case):
    def assert_unit_square(self, data, tolerance=1e-7):
        solve = s.solve_on(data, Degree=4, MaxUnknowns=2000)
        self.assert_close(s.areas(s.fetch(solve)).sum(), 1, tolerance)
        self.assert_close(s.history(solve)["integral"][-1], s.SQUARE_INTEGRAL, tolerance)
        return s.fetch(solve)

    def test_each_type_of_cell(self):
        halves = [[0, 1, 2, 4, 5, 8], [0, 2, 3, 8, 6, 7]]
        for kind, cells in [
            (model.VTK_TRIANGLE, [[0, 1, 2], [0, 3, 2]]),
            (model.VTK_QUAD, [[0, 1, 2, 3]]),
            (model.VTK_PIXEL, [[0, 1, 3, 2]]),
            (model.VTK_POLYGON, [[0, 1, 5, 8, 6, 3], [8, 5, 2, 6]]),
            (model.VTK_TRIANGLE_STRIP, [[0, 3, 4, 6, 1, 2]]),
            (model.VTK_QUADRATIC_TRIANGLE, halves),
            (model.VTK_LAGRANGE_TRIANGLE, halves),
            (model.VTK_BEZIER_TRIANGLE, halves),
            (model.VTK_QUADRATIC_QUAD, [range(8)]),
            (model.VTK_QUADRATIC_POLYGON, [range(8)]),
            (model.VTK_QUADRATIC_LINEAR_QUAD, [[0, 1, 2, 3, 4, 6]]),
            (model.VTK_BIQUADRATIC_QUAD, [range(9)]),
            (model.VTK_LAGRANGE_QUADRILATERAL, [range(9)]),
            (model.VTK_POLY_LINE, [[0, 3, 2, 1, 0]]),
            (model.VTK_LINE, [[0, 1], [3, 2], [2, 1], [0, 3]]),
            (model.VTK_QUADRATIC_EDGE, [[0, 1, 4], [1, 2, 5], [2, 3, 6], [3, 0, 7]]),
        ]:
            with self.subTest(model.vtkCellTypes.GetClassNameFromTypeId(kind)):
                others = [(model.VTK_VERTEX, [9]), (model.VTK_EMPTY_CELL, [])]
                points = s.SQUARE + MIDDLES + [(5, 5, 5)]
                self.assert_unit_square(s.grid_of(points, others + [(kind, list(cell)) for cell in cells]))

    def test_an_image_in_any_plane(self):
        image = model.vtkImageData()
        image.SetExtent(3, 3, 2, 6, -1, 1)
        image.SetSpacing(1, 0.25, 0.5)
        self.assert_close(s.xyz(self.assert_unit_square(image))[:, 0], 3)

    def test_blanked_and_ghost_cells_are_left_out(self):
        for mark in (model.vtkDataSetAttributes.HIDDENCELL, model.vtkDataSetAttributes.DUPLICATECELL):
            image = model.vtkImageData()
            image.SetDimensions(3, 2, 1)
            s.add_array(image.GetCellData(), "vtkGhostType", np.uint8([0, mark]))
            self.assertFalse(self.assert_unit_square(image).GetCellData().HasArray("vtkGhostType"))

    def test_a_hidden_point_hides_its_cells(self):
        image = model.vtkImageData()
        image.SetDimensions(3, 2, 1)
        marks = np.uint8([0, 0, model.vtkDataSetAttributes.HIDDENPOINT, 0, 0, 0])
        s.add_array(image.GetPointData(), "vtkGhostType", marks)
        self.assert_unit_square(image)

    def test_pieces_in_one_grid_are_joined_where_ghost_cells_show_a_seam(self):
        piece = s.xyz(s.rectangle())
        cells = [(model.VTK_QUAD, [k, k + 1, k + 4, k + 3]) for k in (0, 1, 3, 4, 9, 10, 12, 13)]
        grid = s.grid_of([*piece, *piece], cells)
        s.add_array(grid.GetCellData(), "vtkGhostType", np.uint8([0, 0, 1, 1, 1, 1, 0, 0]))
        self.assert_unit_square(grid)
        self.assertEqual(self.messages(), "")

    def test_coarsely_rounded_coordinates_get_a_warning(self):
        for origin, size, kind, warns in [
            ((500000.1, 5400000.2), 3, np.float32, True),
            ((500000.1, 5400000.2), 3, np.float64, False),
            ((500000.1, 5400000.2), 30000, np.float32, False),
            ((500000, 5400000), 3, np.float32, False),
        ]:
            grid = s.rectangle(count=1)
            grid.GetPoints().SetData(s.numpy_to_vtk(kind(size * s.xyz(grid) + (*origin, 0)), deep=True))
            s.fetch(s.solve_on(grid))
            self.assertEqual("single precision" in self.messages(), warns)

    def test_a_warning_of_the_input_is_shown_even_if_the_run_is_refused(self):
        grid = s.rectangle(count=1)
        rounded = np.float32(3 * s.xyz(grid) + (500000.1, 5400000.2, 0))
        grid.GetPoints().SetData(s.numpy_to_vtk(rounded, deep=True))
        s.fetch(s.solve_on(grid, SourceTerm="absent"))
        self.assertRegex(self.messages(), "(?s)single precision.*ERROR.*absent")

    def test_a_tilted_slice_in_single_precision(self):
        box = simple.Transform(Input=simple.Wavelet())
        s.set_properties(box.Transform, Scale=[0.05] * 3, Rotate=[30, 0, 0], Translate=[2, 0, 0])
        normal = [0, -0.5, np.sqrt(0.75)]
        cut = simple.Slice(Input=box)
        s.set_properties(cut.SliceType, Origin=[2, 0, 0.01], Normal=normal)
        grid = self.assert_unit_square(cut, 1e-6)
        self.assert_close((s.xyz(grid) - [2, 0, 0.01]) @ normal, 0, 1e-6)

    def test_feature_edges_with_a_hole(self):
        disk = simple.Disk(InnerRadius=0.5, OuterRadius=1, CircumferentialResolution=24)
        grid = s.fetch(s.solve_on(simple.FeatureEdges(Input=disk)))
        self.assert_close(s.areas(grid).sum(), 0.75 * 12 * np.sin(np.pi / 12), 1e-6)

    def test_a_contour_line(self):
        plane = simple.Plane(XResolution=10, YResolution=10)
        norm = simple.Calculator(Input=plane, Function="abs(coordsX) + abs(coordsY)")
        line = simple.Contour(Input=norm, ContourBy="Result", Isosurfaces=[0.45])
        self.assert_close(s.areas(s.fetch(s.solve_on(line))).sum(), 2 * 0.45**2, 1e-6)

    def test_what_is_no_surface_is_refused(self):
        self.assert_refused(
            s.solve_on(simple.Wavelet()), "cell 0 has VTK's type 11, which is not a surface or a line"
        )
        self.assert_refused(s.solve_on(model.vtkPolyData()), "no cells")
        self.assert_refused(
            s.solve_on(s.grid_of(s.SQUARE, [(model.VTK_TRIANGLE, [0, 1, 9])])), "cell 0 uses point 9"
        )
        self.assert_refused(
            s.solve_on(s.grid_of(s.SQUARE, [(model.VTK_QUAD, [0, 1, 2])])), "cell 0 has 3 points"
        )

    def test_blocks_are_joined(self):
        self.assert_unit_square(
            blocks(a=s.rectangle(0, 0.5), empty=None, b=blocks(c=s.rectangle(0.5 + 1e-15, 1)))
        )

    def test_blocks_of_higher_order_are_joined(self):
        def strip(left, right, kind):
            points = [(left + x * (right - left), y + row) for row in (0, 1) for x, y in s.SQUARE + MIDDLES]
            points = [(x, y / 2) for x, y in points]
            return s.grid_of(points, [(kind, list(range(9))), (kind, [3, 2, 11, 12, 6, 14, 15, 16, 17])])

        left, right = strip(0, 0.5, model.VTK_BIQUADRATIC_QUAD), strip(0.5, 1, model.VTK_BEZIER_QUADRILATERAL)
        self.assert_unit_square(blocks(a=left, b=right))
        self.assertEqual(self.messages(), "")

    def test_blocks_that_are_soups(self):
        def soup(*triangles):
            points = [(s.SQUARE + MIDDLES)[k] for triangle in triangles for k in triangle]
            return s.grid_of(points, [(model.VTK_TRIANGLE, [0, 1, 2]), (model.VTK_TRIANGLE, [3, 4, 5])])

        self.assert_unit_square(blocks(a=soup((0, 1, 8), (1, 2, 8)), b=soup((2, 3, 8), (3, 0, 8))))

    def test_a_slit_that_crosses_a_seam_stays_open(self):
        """The slit runs along y = 0.5 from x = 0 to 0.75, and the blocks meet at x = 0.5."""
        left = s.grid_of(
            [(0, 0), (0.5, 0), (0.5, 0.5), (0, 0.5), (0, 0.5), (0.5, 0.5), (0.5, 1), (0, 1)],
            [(model.VTK_QUAD, [0, 1, 2, 3]), (model.VTK_QUAD, [4, 5, 6, 7])],
        )
        right = s.grid_of(
            [(0.5, 0), (1, 0), (1, 0.5), (0.75, 0.5), (0.5, 0.5), (0.5, 0.5), (1, 1), (0.5, 1)],
            [(model.VTK_POLYGON, [0, 1, 2, 3, 4]), (model.VTK_POLYGON, [5, 3, 2, 6, 7])],
        )
        points = s.xyz(s.fetch(s.solve_on(blocks(a=left, b=right), Degree=1), 0))
        self.assertEqual(len(points), 12)
        self.assertEqual((points == (0.5, 0.5, 0)).all(axis=1).sum(), 2)


class Arrays(s.Case):
    def test_blocks_are_named_regions_and_lines(self):
        inlet = s.grid_of([(0, 0), (0, 0.5), (0, 1)], [(model.VTK_POLY_LINE, [0, 1, 2])])
        tree = blocks(wood=s.rectangle(0, 0.5), steel=s.rectangle(0.5, 1), **{"cold side": inlet})
        solve = s.solve_on(
            tree,
            Diffusion="if(steel, 10, 1)",
            SourceTerm="0",
            BoundaryConditions='u = 0 on "cold side"\nu = 1 on x == 1',
        )
        self.assertEqual(solve.AvailableNames, 'x, y, z, r, theta, wood, steel, "cold side"')
        grid = s.fetch(solve)
        self.assert_close(s.on_points(grid, "u"), np.interp(s.xyz(grid)[:, 0], [0, 0.5, 1], [0, 10 / 11, 1]))

    def test_node_sets_and_side_sets_are_known_by_name(self):
        """As the reader of Exodus files gives them: each with points of its own."""
        sets = {
            "plate": s.rectangle(count=1),
            "fixed": s.grid_of([(0, 0), (0, 1)], [(model.VTK_VERTEX, [0]), (model.VTK_VERTEX, [1])]),
            "heated": s.grid_of([(1, 0), (1, 1)], [(model.VTK_LINE, [0, 1])]),
        }
        tree = model.vtkPartitionedDataSetCollection()
        for index, (name, grid) in enumerate(sets.items()):
            tree.SetPartition(index, 0, grid)
            tree.GetMetaData(index).Set(tree.NAME(), name)
        rules = "u = 0 on fixed\nflux = 1 on heated"
        grid = s.fetch(s.solve_on(tree, SourceTerm="0", BoundaryConditions=rules))
        self.assert_close(s.on_points(grid, "u"), s.xyz(grid)[:, 0])

    def test_names_of_blocks_that_are_lost_get_a_warning(self):
        tree = blocks(**{f"b{k}": s.rectangle(k, k + 1, 1) for k in range(258)})
        s.add_array(tree.GetBlock(0).GetCellData(), "b0", [2.0])
        s.fetch(s.solve_on(tree, Degree=1))
        self.assertRegex(self.messages(), "(?s)both called 'b0'.*none from 'b257' on")

    def test_arrays_work_in_formulas_and_come_out_again(self):
        mesh = s.rectangle()
        x, y, _ = s.xyz(mesh).T
        s.add_array(mesh.GetPointData(), "ramp", np.float32(x + 2 * y))
        s.add_array(mesh.GetPointData(), "wind", np.column_stack([y, x, x - y]))
        s.add_array(mesh.GetCellData(), "layer", np.int64([1, 2, 1, 2]))
        s.add_array(mesh.GetCellData(), "serial", np.int64([0, 1, 0, 1]) + 2**40)
        s.add_array(mesh.GetCellData(), "material", ["oak", "Kühlkörper"] * 2)
        s.add_array(mesh.GetFieldData(), "author", ["nobody"])
        solve = s.solve_on(mesh, SourceTerm="layer + wind_Z", BoundaryConditions="u = ramp")
        self.assertEqual(
            solve.AvailableNames, "x, y, z, r, theta, ramp, wind_X, wind_Y, wind_Z, layer, serial"
        )
        grid = s.fetch(solve)
        self.assertGreater(grid.GetNumberOfCells(), 100)
        x, y, _ = s.xyz(grid).T
        self.assert_close(s.on_points(grid, "ramp"), x + 2 * y)
        self.assert_close(s.on_points(grid, "wind"), np.column_stack([y, x, x - y]))
        self.assert_close(s.on_points(grid, "u")[x == 1], 1 + 2 * y[x == 1])
        right = (s.corners(grid)[:, :, 0].mean(axis=1) > 0.5).astype(int)
        self.assertEqual(s.on_cells(grid, "layer").dtype.kind, "i")
        self.assert_close(s.on_cells(grid, "layer"), 1 + right)
        self.assert_close(s.on_cells(grid, "serial"), 2**40 + right)
        material = grid.GetCellData().GetAbstractArray("material")
        self.assertEqual(
            [material.GetValue(i) for i in range(len(right))], [["oak", "Kühlkörper"][k] for k in right]
        )
        self.assertEqual(s.field(grid, "author"), "nobody")

    def test_an_array_that_a_block_lacks_is_not_taken_for_zero(self):
        left = s.rectangle(0, 0.5)
        s.add_array(left.GetCellData(), "heat", np.ones(4))
        solve = s.solve_on(blocks(a=left, b=s.rectangle(0.5, 1)), SourceTerm="heat")
        self.assert_refused(solve, r"source_term = heat is not a number at \(0\.[5-9]")

    def test_results_beside_those_of_an_earlier_solve(self):
        first = s.solve_on(s.rectangle(), SourceTerm="0", BoundaryConditions="u = 5", PhasesAsTime=0)
        grid = s.fetch(s.solve_on(first, Degree=3, SourceTerm="0", BoundaryConditions="u = x"))
        self.assert_close(s.on_points(grid, "u"), s.xyz(grid)[:, 0])
        self.assert_close(s.on_points(grid, "input_u"), 5)
        self.assertEqual(s.field(grid, "unknowns"), grid.GetNumberOfPoints())


class Reader(s.Case):
    def test_gmsh_groups_become_arrays(self):
        reader = simple.OpenDataFile(str(s.ROOT / "examples/wall.msh"))
        self.assertEqual(reader.GetXMLName(), "StrataMeshReader")
        mesh = s.fetch(reader)
        kinds = s.vtk_to_numpy(mesh.GetCellTypesArray())
        self.assertEqual(list(kinds[s.on_cells(mesh, "inside") == 1]), [model.VTK_LINE] * 7)
        self.assertEqual(list(kinds[s.on_cells(mesh, "steel") == 1]), [model.VTK_QUAD] * 5)
        solve = s.solve_on(reader, SourceTerm="0", BoundaryConditions="u = 0 on inside\nflux = 1 on outside")
        grid = s.fetch(solve)
        self.assert_close(s.on_points(grid, "u"), s.xyz(grid)[:, 1])
        self.assert_close(s.areas(grid) @ s.on_cells(grid, "steel"), 0.2 * 0.04 + 0.04 * 0.16)

    def test_triangle_files(self):
        nodes = "4 2 0 0\n1 0 0\n2 2 0\n3 2 1\n4 0 1\n"
        Path("a.poly").write_text(nodes + "4 0\n1 1 2\n2 2 3\n3 3 4\n4 4 1\n0\n")
        Path("b.node").write_text(nodes)
        Path("b.ele").write_text("2 3 0\n1 1 2 3\n2 1 3 4\n")
        for name in ("a.poly", "b.node", "b.ele"):
            self.assert_close(s.areas(s.fetch(s.solve_on(simple.OpenDataFile(name)))).sum(), 2)

    def test_a_warning_of_the_file_is_shown_once(self):
        Path("a.poly").write_text("3\n1 0 0\n2 1 0\n3 0 1\n3\n1 1 2\n2 2 3\n3 3 1\n0\n1\n1 .1 .1 5 0.01\n")
        s.fetch(s.solve_on(simple.OpenDataFile("a.poly")))
        self.assertEqual(self.messages().count("limits on the area"), 1)

    def test_a_truncated_file(self):
        Path("cut.msh").write_text((s.ROOT / "examples/wall.msh").read_text()[:300])
        self.assert_refused(s.solve_on(simple.StrataMeshReader(FileName="cut.msh")), "cut.msh: line ")


s.main()
