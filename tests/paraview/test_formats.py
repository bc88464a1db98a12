"""Abaqus, Medit and Exodus files in the command and in ParaView, and the files of other formats."""
import struct
from pathlib import Path

import numpy as np
import support as s
from paraview import servermanager, simple

POINTS = [(0, 0), (1, 0), (2, 0), (0, 1), (1, 1), (2, 1)]
ABAQUS = (
    "*Node\n"
    + "".join(f"{i + 1}, {x}, {y}\n" for i, (x, y) in enumerate(POINTS))
    + "*Element, type=CPS4, elset=steel\n1, 1, 2, 5, 4\n*Element, type=CPS4\n2, 2, 3, 6, 5\n"
    + "*Element, type=MASS\n3, 1\n*Nset, nset=cold\n1, 4\n*Surface, name=hot\n2, S2\n"
)
MEDIT = (
    "MeshVersionFormatted 2\nDimension 2\nVertices 6\n"
    + "".join(f"{x} {y} 0\n" for x, y in POINTS)
    + "Quadrilaterals 2\n1 2 5 4 7\n2 3 6 5 8\nEdges 2\n1 4 1\n3 6 2\nEnd\n"
)
NAMES = ("steel", "cold", "hot")
NUMBERS = ("(region == 7)", "marker == 1", "marker == 2")


def padded(data):
    return data + bytes(-len(data) % 4)


def netcdf(sizes, attributes, variables):
    """The classic format. A variable is its dimensions, its values and its attributes."""

    def integers(*values):
        return struct.pack(f">{len(values)}i", *values)

    def name(text):
        return integers(len(text)) + padded(text.encode())

    def typed(values):
        values = np.frombuffer(values, "S1") if isinstance(values, bytes) else np.ravel(values)
        kind, layout = {"S": (2, "S1"), "i": (4, ">i4"), "f": (6, ">f8")}[values.dtype.kind]
        return kind, values.size, padded(values.astype(layout).tobytes())

    def listed(tag, items):
        return integers(tag if items else 0, len(items)) + b"".join(items)

    def described(pairs):
        return listed(12, [name(k) + integers(*typed(v)[:2]) + typed(v)[2] for k, v in pairs.items()])

    def header(offset):
        entries = []
        for key, (dimensions, values, own) in variables.items():
            kind, _, data = typed(values)
            shape = integers(len(dimensions), *map(list(sizes).index, dimensions))
            entries.append(name(key) + shape + described(own) + integers(kind, len(data), offset))
            offset += len(data)
        dimensions = listed(10, [name(key) + integers(size) for key, size in sizes.items()])
        return b"CDF\1" + integers(0) + dimensions + described(attributes) + listed(11, entries)

    return header(len(header(0))) + b"".join(typed(values)[2] for _, values, _ in variables.values())


def exodus(named=True, left=0.0):
    """The same plate as two blocks, a node set and a side set."""
    sizes = dict(len_name=33, time_step=0, num_dim=2, num_nodes=6, num_elem=2, num_el_blk=2)
    sizes.update(num_node_sets=1, num_side_sets=1, num_nod_ns1=2, num_side_ss1=1)
    sizes.update(num_el_in_blk1=1, num_nod_per_el1=4, num_el_in_blk2=1, num_nod_per_el2=4)
    variables = {}
    for kind, count, ids, names in (
        ("eb", "num_el_blk", [10, 20], [b"steel", b"foam"]),
        ("ns", "num_node_sets", [3], [b"cold"]),
        ("ss", "num_side_sets", [4], [b"hot"]),
    ):
        variables[kind + "_status"] = [count], [1] * len(ids), {}
        variables[kind + "_prop1"] = [count], ids, {"name": b"ID"}
        if named:
            variables[kind + "_names"] = [count, "len_name"], b"".join(n.ljust(33, b"\0") for n in names), {}
    x, y = np.array(POINTS, float).T
    variables.update(
        connect1=(["num_el_in_blk1", "num_nod_per_el1"], [1, 2, 5, 4], {"elem_type": b"QUAD4"}),
        connect2=(["num_el_in_blk2", "num_nod_per_el2"], [2, 3, 6, 5], {"elem_type": b"QUAD4"}),
        node_ns1=(["num_nod_ns1"], [1, 4], {}),
        elem_ss1=(["num_side_ss1"], [2], {}),
        side_ss1=(["num_side_ss1"], [2], {}),
        coordx=(["num_nodes"], x + left, {}),
        coordy=(["num_nodes"], y, {}),
    )
    about = dict(api_version=5.1, version=5.1, floating_point_word_size=8, file_size=1, title=b"plate")
    return netcdf(sizes, about, variables)


def readers_of(path):
    """Those that File > Open offers."""
    factory = servermanager.vtkSMProxyManager.GetProxyManager().GetReaderFactory()
    factory.UpdateAvailableReaders()
    words = factory.GetReaders(path, servermanager.ActiveConnection.Session)
    return [words.GetString(i) for i in range(1, words.GetLength(), 3)]


class Formats(s.Case):
    """One unit flows from x = 2 to x = 0, through the conductivities 1 and 4."""

    def assert_layers(self, grid, left=0):
        exact = np.interp(s.xyz(grid)[:, 0] - left, [0, 1, 2], [0, 0.25, 1.25])
        self.assert_close(s.on_points(grid, "u"), exact, 1e-8)

    def check_command(self, path, names, left=0):
        region, cold, hot = names
        problem = f"mesh = {path}\nsource_term = 0\ndiffusion = 1 + 3*{region}\nmax_unknowns = 100\n"
        Path("a.ini").write_text(problem + f"[boundary_conditions]\nu = 0 on {cold}\nflux = 1 on {hot}\n")
        s.strata("solve", "a.ini", "--output", "a.vtu")
        self.assert_layers(s.fetch(simple.XMLUnstructuredGridReader(FileName=["a.vtu"])), left)

    def check_filter(self, reader, names):
        region, cold, hot = names
        rules = f"u = 0 on {cold}\nflux = 1 on {hot}"
        solve = s.solve_on(reader, SourceTerm="0", Diffusion=f"1 + 3*{region}", BoundaryConditions=rules)
        self.assert_layers(s.fetch(solve))

    def test_abaqus(self):
        Path("a.inp").write_text(ABAQUS)
        self.check_command("a.inp", NAMES)
        self.check_filter(simple.OpenDataFile("a.inp"), NAMES)
        self.assertEqual(readers_of("a.inp")[:2], ["AFEMMeshReader", "AVSucdSeriesReader"])

    def test_a_quadrilateral_of_eight_nodes_is_drawn_and_keeps_its_curve(self):
        """Archimedes: the parabola adds two thirds of its base times its height."""
        nodes = [*s.SQUARE, (0.5, 0), (1.3, 0.5), (0.5, 1), (0, 0.5)]
        lines = [f"{k + 1}, {x}, {y}" for k, (x, y) in enumerate(nodes)]
        Path("a.inp").write_text("\n".join(["*Node", *lines, "*Element, type=DC2D8", "1,1,2,3,4,5,6,7,8\n"]))
        reader = simple.OpenDataFile("a.inp")
        view = simple.CreateView("RenderView")
        simple.Show(reader, view)
        view.Update()
        solve = s.solve_on(reader, SourceTerm="0", BoundaryConditions="u = 1")
        self.assert_close(s.history(solve)["integral"][-1], 1.2, 1e-8)

    def test_medit(self):
        Path("a.mesh").write_text(MEDIT)
        self.check_command("a.mesh", NUMBERS)
        self.check_filter(simple.OpenDataFile("a.mesh"), NUMBERS)

    def test_a_drawing(self):
        """Between circles of radii 1 and 2 flows 2 pi / log 2."""
        circles = "".join(f"0 CIRCLE 8 {name} 10 3 20 4 40 {r} " for name, r in (("inner", 1), ("outer", 2)))
        Path("a.dxf").write_text(f"0 SECTION 2 ENTITIES {circles}0 ENDSEC 0 EOF ".replace(" ", "\n"))
        rules = "u = 1 on inner\nu = 0 on outer"
        flags = "--source-term", 0, "--boundary-conditions", rules, "--degree", 6, "--csv", "-"
        solve = s.solve_on(
            simple.OpenDataFile("a.dxf"),
            SourceTerm="0",
            BoundaryConditions=rules,
            Degree=6,
            MaxUnknowns=20000,
        )
        for rows in s.columns(s.strata("solve", "a.dxf", *flags).stdout), s.history(solve):
            self.assert_close(rows["flux_1"][-1], 2 * np.pi / np.log(2), 1e-9)

    def test_exodus_in_the_command(self):
        for path in ("a.e", "a.EXO", "a.ex2", "a.exoii", "a.g", "a.gen"):
            Path(path).write_bytes(exodus())
            self.check_command(path, NAMES)

    def test_exodus_keeps_its_doubles_and_has_names_for_its_numbers(self):
        Path("a.e").write_bytes(exodus(named=False, left=100000.1))
        self.check_command("a.e", ("block_10", "nodelist_3", "surface_4"), left=100000.1)

    def test_exodus_through_the_reader_of_paraview(self):
        Path("a.e").write_bytes(exodus())
        reader = simple.OpenDataFile("a.e")
        reader.NodeSets, reader.SideSets = ["cold"], ["hot"]
        self.check_filter(reader, NAMES)

    def test_exodus_that_is_cut_short_is_refused(self):
        for data in (b"text\n", exodus()[:200], exodus()[:-100], exodus()[:-8]):
            Path("a.e").write_bytes(data)
            self.assertRegex(s.strata("solve", "a.e", status=1).stderr, r"\Astrata: cannot read a\.e: .*\n\Z")

    def test_exodus_as_hdf5_that_is_cut_short_is_refused(self):
        Path("a.e").write_bytes(b"\x89HDF\r\n\x1a\n\2\10\10\0" + struct.pack("<5Q", 0, 0, 1000, 48, 0))
        self.assertIn("cut short", s.strata("solve", "a.e", status=1).stderr)

    def test_a_file_of_avs_opens_as_without_the_plugin(self):
        Path("a.inp").write_text("3 1 0 0 0\n1 0 0 0\n2 2 0 0\n3 0 1 0\n1 0 tri 1 2 3\n")
        self.assertNotIn("AFEMMeshReader", readers_of("a.inp"))
        self.assert_close(s.areas(s.fetch(simple.OpenDataFile("a.inp"))), [1])

    def test_the_command_names_other_formats(self):
        for path, text, message in (
            ("a.unv", "-1\n", "I-deas .* gmsh a.unv -save -o a.msh\n"),
            ("a.xdmf", "<Xdmf/>\n", "XDMF .* meshio convert a.xdmf a.vtu\n"),
            ("a.mesh", "MFEM mesh v1.0\n", "an MFEM mesh"),
        ):
            Path(path).write_text(text)
            self.assertRegex(s.strata("solve", path, status=1).stderr, message)
            self.assertRegex(s.strata("solve", "--mesh", path, status=1).stderr, message)
        message = s.strata("solve", "--mesh", "a.xyz", status=1).stderr
        self.assertRegex(message, r"must end in one of \.msh .*\.inp .*\.vtu .*\.exo ")


s.main()
