"""The panels that the build makes from the table of options and the XML around it."""
import re
import sys
import unittest

from paraview import servermanager

import support as s

sys.path.append(str(s.ROOT / "scripts"))
import gui  # noqa: E402

HELP = s.BUILD / "xml/paraview_help"
PROXIES = [
    ("filters", "AdaptiveFEMSolve"),
    ("sources", "AdaptiveFEMGallery"),
    ("sources", "StrataMeshReader"),
]


def prototype(group, name):
    return servermanager.ProxyManager().GetPrototypeProxy(group, name)


def properties(group, name):
    found, walk = {}, prototype(group, name).NewPropertyIterator()
    walk.Begin()
    while not walk.IsAtEnd():
        found[walk.GetKey()] = walk.GetProperty()
        walk.Next()
    return found


def option_of(found):
    return found.GetInitialString() if found.IsA("vtkSMVectorProperty") else None


def is_shown(widget, shown):
    return gui.check(f"{gui.PANEL}/{widget}", "visible", str(shown).lower())


class Options(s.Case):
    def test_the_filter_has_every_option_but_the_mesh(self):
        flags = re.findall(r"^  --([a-z-]+)", s.strata("--help").stdout.split("\noptions")[1], re.MULTILINE)
        options = set(map(option_of, properties(*PROXIES[0]).values())) - {None}
        self.assertEqual(options, {flag.replace("-", "_") for flag in flags} - {"mesh"})

    def test_the_other_properties_join_groups_of_options(self):
        proxy = prototype(*PROXIES[0])
        groups = [proxy.GetPropertyGroup(i) for i in range(proxy.GetNumberOfPropertyGroups())]
        with_options = {group.GetXMLLabel() for group in groups if option_of(group.GetProperty(0))}
        self.assertEqual({group.GetXMLLabel() for group in groups}, with_options)

    def test_every_property_has_its_python_name_and_a_tooltip(self):
        for group, name in PROXIES:
            for key, found in properties(group, name).items():
                self.assertEqual(found.GetXMLLabel().replace(" ", ""), key)
                self.assertIn("Example:", found.GetDocumentation().GetDescription(), key)

    @unittest.skipIf(s.IS_PORTABLE or not HELP.exists(), "this plugin has no help")
    def test_every_property_is_on_a_help_page(self):
        for group, name in PROXIES:
            for key in properties(group, name):
                self.assertRegex((HELP / f"{group}.{name}.html").read_text(), ">" + " ?".join(key) + "<")

    def test_a_choice_shows_its_own_options(self):
        steps = [
            gui.create("Sources", "AdaptiveFEMGallery"),
            is_shown("BulkFraction", False),
            gui.enter("Marking/ComboBox", "bulk"),
            is_shown("BulkFraction", True),
            is_shown("Threshold", False),
            is_shown("Threads", False),
        ]
        done = s.run(*gui.command_line(self.folder / "steps.xml", s.PLUGIN, steps))
        self.assertNotRegex(done.stderr, r"ERR\||WARN\|")


s.main()
