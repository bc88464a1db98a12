"""What pip calls to build the package from its source (PEP 517). CMAKE_ARGS has further options for CMake."""
from __future__ import annotations

import io
import os
import re
import shlex
import shutil
import subprocess
import tarfile
import tempfile
from pathlib import Path

import pack

SOURCES = "CMakeLists.txt LICENSE README.md pyproject.toml cmake core data docs examples python scripts xml"


def build_wheel(
    wheel_directory: str, config_settings: object = None, metadata_directory: object = None
) -> str:
    if subprocess.run([pack.ROOT / "scripts/packages", "--check", "core"]).returncode:
        raise SystemExit("Strata's library cannot be compiled here. A wheel needs none of the above.")
    with tempfile.TemporaryDirectory() as build:
        options = ["-G", "Ninja", "-DSTRATA_PARAVIEW=OFF", *shlex.split(os.environ.get("CMAKE_ARGS", ""))]
        subprocess.run(["cmake", "-S", pack.ROOT, "-B", build, *options], check=True)
        subprocess.run(["cmake", "--build", build, "--target", "wheel"], check=True)
        return Path(shutil.copy(next(Path(build, "dist").glob("*.whl")), wheel_directory)).name


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    version = re.findall(r"project\(Strata VERSION (\S+)", (pack.ROOT / "CMakeLists.txt").read_text())[0]
    name, metadata = f"strata-{version}", pack.metadata(version)
    with tarfile.open(Path(sdist_directory, f"{name}.tar.gz"), "w:gz") as archive:
        for source in SOURCES.split():
            archive.add(
                pack.ROOT / source,
                f"{name}/{source}",
                filter=lambda f: None if "__pycache__" in f.name else f,
            )
        entry = tarfile.TarInfo(f"{name}/PKG-INFO")
        entry.size = len(metadata)
        archive.addfile(entry, io.BytesIO(metadata))
    return f"{name}.tar.gz"
