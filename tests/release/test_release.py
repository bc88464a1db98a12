"""Holds this build to the release whose folder STRATA_RELEASE names."""
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from xml.etree import ElementTree

from paraview import servermanager, simple

import interface

RELEASE = Path(os.environ["STRATA_RELEASE"])
FROZEN = json.loads((RELEASE / "interface.json").read_text())
TODAY = interface.describe()


class Release(unittest.TestCase):
    """Runs in a copy of the release's folder."""

    def setUp(self) -> None:
        folder = self.enterContext(tempfile.TemporaryDirectory())
        shutil.copytree(RELEASE, folder, dirs_exist_ok=True)
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(folder)

    def run_quietly(self, *words: str) -> None:
        path = f"{interface.BUILD}:{os.environ['PATH']}"
        settings = {**os.environ, "PATH": path, "PV_PLUGIN_PATH": str(interface.PLUGIN.parent)}
        done = subprocess.run(words, env=settings, capture_output=True, text=True)
        self.assertEqual(done.returncode, 0, done.stderr)
        self.assertNotRegex(done.stderr, r"ERR\||WARN\||warning")

    def test_every_name_is_kept(self) -> None:
        if broken := interface.broken(FROZEN, TODAY):
            self.fail("\n".join(broken))

    def test_the_program_calls_every_function(self) -> None:
        declared = re.findall(r"^STRATA_API [^(]*?(\w+)\(", Path("strata.h").read_text(), re.MULTILINE)
        self.assertIn("strata_version", declared)
        called = re.findall(r"(\w+)\(", Path("program.c").read_text())
        self.assertEqual(set(declared) - set(called), set())

    def test_the_shell_script(self) -> None:
        self.run_quietly("bash", "-x", "commands.sh")

    def test_the_python_script(self) -> None:
        self.run_quietly("pvpython", "--dr", "--no-mpi", "script.py")

    def test_every_state_keeps_its_values(self) -> None:
        states = sorted(Path().glob("*.pvsm"))
        self.assertTrue(states)
        for state in states:
            simple.ResetSession()
            simple.LoadState(str(state))
            tree = ElementTree.parse(state)
            for item in tree.iterfind(".//ProxyCollection[@name='sources']/Item"):
                stored = tree.find(f"./*/Proxy[@id='{item.get('id')}']")
                assert stored is not None
                with self.subTest(state=state.name, source=item.get("name")):
                    self.check_values(stored, simple.FindSource(item.get("name")).SMProxy)

    def check_values(self, stored: ElementTree.Element, proxy: servermanager.vtkSMProxy) -> None:
        for name, facts in FROZEN[f"{stored.get('group')}/{stored.get('type')}"].items():
            element = stored.find(f"Property[@name='{name}']/Element")
            if element is not None and "default" in facts:
                value = proxy.GetProperty(name).GetElement(0)
                self.assertEqual(value, type(value)(element.get("value")), name)


# pvpython has taken over Python's own streams.
runner = unittest.TextTestRunner(stream=open(2, "w", closefd=False), verbosity=2)
sys.exit(not unittest.main(testRunner=runner, exit=False).result.wasSuccessful())
