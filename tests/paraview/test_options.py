"""Holds the proxies' XML and the command's help to the core's table of options."""
import ctypes
import itertools
import re

from paraview import servermanager

import support as s

FORMULA, LINES, PATH, INTEGER, REAL, SWITCH, CHOICE = range(7)
START_MESH = {"merge_points", "remesh"}


class Option(ctypes.Structure):
    _fields_ = [
        ("name", ctypes.c_char_p),
        ("type", ctypes.c_int),
        ("default", ctypes.c_char_p),
        ("minimum", ctypes.c_double),
        ("maximum", ctypes.c_double),
        ("choice", ctypes.CFUNCTYPE(ctypes.c_char_p, ctypes.c_int)),
        ("help", ctypes.c_char_p),
    ]


def in_turn(function):
    return list(itertools.takewhile(bool, map(function, itertools.count())))


def option_table():
    library = ctypes.CDLL(str(s.BUILD / "lib/libstrata.so"))
    library.strata_option_at.restype = ctypes.POINTER(Option)
    return {row.contents.name.decode(): row.contents for row in in_turn(library.strata_option_at)}


def properties(group, name):
    proxy = servermanager.ProxyManager().GetPrototypeProxy(group, name)
    found, walk = {}, proxy.NewPropertyIterator()
    walk.Begin()
    while not walk.IsAtEnd():
        found[walk.GetKey()] = walk.GetProperty()
        walk.Next()
    return found


def options_of(group, name):
    vectors = [p for p in properties(group, name).values() if p.IsA("vtkSMVectorProperty")]
    return {p.GetInitialString(): p for p in vectors if p.GetInitialString()}


TABLE = option_table()
PROXIES = [
    ("filters", "AdaptiveFEMSolve"),
    ("sources", "AdaptiveFEMGallery"),
    ("sources", "StrataMeshReader"),
]


class Options(s.Case):
    def test_the_filter_has_every_option_but_the_mesh(self):
        self.assertEqual(set(options_of(*PROXIES[0])), set(TABLE) - {"mesh"})

    def test_the_gallery_has_the_options_of_the_solver(self):
        wanted = {name for name, option in TABLE.items() if option.type >= INTEGER} - START_MESH
        self.assertEqual(set(options_of(*PROXIES[1])), wanted)

    def test_names_types_defaults_and_ranges(self):
        for name, found in options_of(*PROXIES[0]).items():
            with self.subTest(name):
                option, default = TABLE[name], TABLE[name].default.decode()
                self.assertEqual(found.GetXMLName(), name.title().replace("_", "").replace("Xy", "XY"))
                kind = {INTEGER: "Int", SWITCH: "Int", REAL: "Double"}.get(option.type, "String")
                self.assertEqual(found.GetClassName(), f"vtkSM{kind}VectorProperty")
                read = {INTEGER: int, REAL: float, SWITCH: ["off", "on"].index}.get(option.type, str)
                self.assertEqual(found.GetElement(0), read(default))
                if option.type in (INTEGER, REAL):
                    self.check_range(found.GetDomain("range"), option)
                if option.type == CHOICE:
                    listed = found.GetDomain("choices")
                    self.assertEqual(
                        [listed.GetString(i).encode() for i in range(listed.GetNumberOfStrings())],
                        in_turn(option.choice),
                    )

    def check_range(self, domain, option):
        """A maximum makes a slider, which suits only a short range."""
        self.assertEqual(domain.GetMinimum(0), option.minimum)
        if domain.GetMaximumExists(0):
            self.assertEqual(domain.GetMaximum(0), option.maximum)

    def test_every_property_has_its_python_name_a_tooltip_and_a_help_page(self):
        for group, name in PROXIES:
            page = (s.BUILD / f"xml/paraview_help/{group}.{name}.html").read_text()
            for key, found in properties(group, name).items():
                self.assertEqual(found.GetXMLLabel().replace(" ", ""), key)
                self.assertIn("Example:", found.GetDocumentation().GetDescription(), key)
                self.assertRegex(page, ">" + " ?".join(key) + "<")

    def test_the_help_lists_every_option(self):
        flags = set(re.findall(r"^  --([a-z-]+)", s.strata("--help").stdout, re.MULTILINE))
        own = {"output", "csv", "rank-by", "quiet"}
        self.assertEqual(flags, {name.replace("_", "-") for name in TABLE} | own)


s.main()
