"""Installing the package into a new environment outside the checkout, and unzipping the portable plugin."""
import os
import re
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import numpy

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("STRATA_BUILD", ROOT / "build"))

# The tutorial's wall, without its bracket: resistances in series.
SOLVE = """import strata
print(strata.__file__, strata.solve("wall.ini", diffusion=0.04).history["flux_1"][-1])"""
PLAIN_WALL = 0.6 * 25 / (0.28 / 0.04 + 1 / 25)


class Pip(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        for name in ("wall.ini", "wall.msh"):
            shutil.copy(ROOT / "examples" / name, self.folder)

    def run_words(self, *words, **settings):
        settings = {**{k: v for k, v in os.environ.items() if k != "PYTHONPATH"}, **settings}
        done = subprocess.run(words, cwd=self.folder, env=settings, capture_output=True, text=True)
        self.assertEqual(done.returncode, 0, done.stdout + done.stderr)
        return done.stdout

    def install(self, what, **settings):
        """No index is asked, so NumPy is lent from the system."""
        self.run_words(sys.executable, "-m", "venv", "new")
        packages = next(self.folder.glob("new/lib/*/site-packages"))
        (packages / "numpy").symlink_to(Path(numpy.__file__).parent)
        self.run_words("new/bin/pip", "install", "--no-index", "--no-deps", what, **settings)
        self.check(packages, "new/bin/python")

    def check(self, packages, python, **settings):
        path, loss = self.run_words(python, "-c", SOLVE, **settings).split()
        self.assertEqual(Path(path), packages / "strata/__init__.py")
        self.assertAlmostEqual(float(loss), PLAIN_WALL)
        needs = re.findall(r"=> (\S+)", self.run_words("ldd", packages / "strata/lib/libstrata.so"))
        outside = {Path(need).name.split(".")[0] for need in needs if packages not in Path(need).parents}
        self.assertIn("libc", outside)
        self.assertLessEqual(outside, {"libc", "libm", "libmvec", "libgcc_s", "libstdc++"})

    def pack(self, kind, folder):
        script = ROOT / "python/packing/pack.py"
        self.run_words(sys.executable, "-B", script, kind, BUILD / folder, "dist", "1.2.3")
        return next(self.folder.glob("dist/*"))

    def test_a_wheel(self):
        self.install(self.pack("wheel", "python/strata"))

    def test_a_git_url(self):
        """Of a repository that has the files as they are now."""
        ignored = shutil.ignore_patterns(".git", "build", "tests", "__pycache__")
        shutil.copytree(ROOT, self.folder / "source", ignore=ignored)
        git = "git", "-C", "source", "-c", "user.name=Strata", "-c", "user.email=strata@example.org"
        for words in ["init"], ["add", "."], ["commit", "-m", "Add all files"]:
            self.run_words(*git, *words)
        self.install(f"git+file://{self.folder}/source", CMAKE_ARGS="-DCMAKE_BUILD_TYPE=Unoptimised")

    def test_the_portable_plugin_is_one_folder(self):
        shutil.unpack_archive(self.pack("zip", "portable"), self.folder / "unzipped")
        (plugin,) = (self.folder / "unzipped").iterdir()
        self.assertEqual([path.name for path in plugin.glob("*.py")], ["Strata.py"])
        self.check(plugin, sys.executable, PYTHONPATH=str(plugin))


if __name__ == "__main__":
    unittest.main()
