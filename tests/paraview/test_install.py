"""Installations that have been moved: from cmake --install, from the Debian package, and without ParaView."""
import os
import re
import shutil
import unittest
from pathlib import Path

import support as s

OWN_PARAVIEW = os.environ.pop("STRATA_PARAVIEW_PREFIX", "")  # if it is not the system's

SOLVE = """from paraview.simple import *
{load}
solve = AdaptiveFEMSolve(Input=Plane(), Degree=4, MaxUnknowns=3000)
solve.UpdatePipeline()
print(solve.PointData["u"].GetRange()[1])
"""


class Install(s.Case):
    def install(self, build):
        s.run("cmake", "--install", build, "--prefix", self.folder / "first")
        return Path("first").rename("moved").resolve()

    def assert_centre(self, done):
        self.assert_close(float(re.search(r"0\.07\d+", done.stdout)[0]), s.SQUARE_CENTRE, 1e-7)

    def assert_self_contained(self, path):
        folders = re.findall(r"R(?:UN)?PATH.*\[(.*)\]", s.run("readelf", "--dynamic", path).stdout)
        self.assertLessEqual(set(folders), {f"{OWN_PARAVIEW}/lib"} if OWN_PARAVIEW else set())

    def check_library(self, prefix):
        library = next(prefix.rglob("libstrata.so"))
        self.assert_self_contained(library)
        exported = {
            line.split()[-1] for line in s.run("nm", "-D", "--defined-only", library).stdout.splitlines()
        }
        declared = re.findall(r"STRATA_API [^(;]*?(strata_\w+)\(", (prefix / "include/strata.h").read_text())
        self.assertEqual(exported, set(declared))
        for name in ("LICENSE", "copyright"):
            s.run("cmp", s.ROOT / "LICENSE", prefix / "share/doc/strata" / name)
        examples = prefix / "share/doc/strata/examples"
        settings = {
            **os.environ,
            "PKG_CONFIG_PATH": f"{library.parent}/pkgconfig",
            "LD_LIBRARY_PATH": library.parent,
        }
        flags = s.run("pkg-config", "--cflags", "--libs", "strata", env=settings).stdout.split()
        s.run("cc", "-std=c11", "-Wall", "-Wextra", "-Werror", examples / "square.c", "-o", "square", *flags)
        self.assert_centre(s.run("./square", env=settings))
        s.run("cmake", "-S", examples, "-B", "example", f"-DCMAKE_PREFIX_PATH={prefix}")
        s.run("cmake", "--build", "example")
        self.assert_centre(s.run("example/square"))

    def check_command_and_plugin(self, prefix):
        plugin = next(prefix.glob("lib*/**/Strata.so"))
        self.assertEqual(list(prefix.rglob("*.a")), [])
        self.assert_self_contained(plugin)
        self.assert_self_contained(prefix / "bin/strata")
        self.assertNotRegex(s.run("nm", "-D", "--defined-only", plugin).stdout, r"(?m) (?!pv_plugin_)\w+$")
        self.assertIn(
            "(tolerance)", s.run(prefix / "bin/strata", "solve", "lshape", "--tolerance", 1e-2).stderr
        )
        Path("loads.py").write_text(SOLVE.format(load=f"LoadPlugin('{plugin}', ns=globals())"))
        Path("expects.py").write_text(SOLVE.format(load=""))
        self.assert_centre(s.run("pvpython", "--dr", "loads.py"))
        self.assert_centre(
            s.run("pvpython", "--dr", "expects.py", env={**os.environ, "PV_PLUGIN_PATH": plugin.parent})
        )
        if OWN_PARAVIEW:
            return
        # ParaView finds it unasked when the two share a prefix. Only the system's can be copied there.
        shutil.copy(
            next(Path(shutil.which("pvpython")).parent.glob("pvpython3*"), shutil.which("pvpython")),
            prefix / "bin/pvpython",
        )
        self.assert_centre(s.run(prefix / "bin/pvpython", "--dr", "expects.py"))

    def test_cmake_install(self):
        prefix = self.install(s.BUILD)
        self.check_library(prefix)
        self.check_command_and_plugin(prefix)

    @unittest.skipIf(OWN_PARAVIEW, "the package is for Debian's ParaView")
    def test_the_debian_package(self):
        s.run("cpack", "--config", s.BUILD / "CPackConfig.cmake", "-B", self.folder / "package")
        package = next(Path("package").glob("strata_*.deb"))
        self.assertRegex(s.run("dpkg-deb", "--field", package, "Depends").stdout, "libcholmod.*paraview")
        s.run("dpkg-deb", "--extract", package, "root")
        self.check_library(self.folder / "root/usr")
        self.check_command_and_plugin(self.folder / "root/usr")

    def test_the_library_alone_where_there_is_no_paraview(self):
        s.run(
            "cmake",
            "-S",
            s.ROOT,
            "-B",
            "build",
            "-G",
            "Ninja",
            "-DCMAKE_DISABLE_FIND_PACKAGE_ParaView=ON",
            "-DCMAKE_BUILD_TYPE=Unoptimised",
        )
        s.run("cmake", "--build", "build")
        prefix = self.install("build")
        shutil.rmtree("build")
        self.assertFalse((prefix / "bin").exists())
        self.check_library(prefix)


s.main()
