"""Makes the library self-contained, and packs the package and the portable plugin.

usage: pack.py library LIBRARY FOLDER
       pack.py wheel|zip FOLDER DESTINATION VERSION
"""
from __future__ import annotations

import base64
import hashlib
import os
import platform
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]

# Every Linux has these, and a process can hold only one of each.
SYSTEM = re.compile(r"(libc|libm|libmvec|libdl|librt|libpthread|libgcc_s|libstdc\+\+)\.so|ld-")

NOTICE = """Strata's source is under the BSD 3-clause licence. The binaries in lib/ include CGAL,
SuiteSparse, dxflib, a BLAS and what those need, so they can be passed on only under the GPL,
version 3 or later, with their source.
"""


def output_of(*words: str | Path) -> str:
    return subprocess.run(words, check=True, stdout=subprocess.PIPE, text=True).stdout


def library(source: Path, folder: Path) -> None:
    """Copies it with all that it needs, under new names, so that a host's other versions are not mistaken."""
    patchelf = os.environ.get("PATCHELF", "patchelf")
    found = re.findall(r"^\s*(\S+) => (.+) \(0x", output_of("ldd", source), re.MULTILINE)
    needs = {name: Path(path) for name, path in found if not SYSTEM.match(Path(name).name)}
    new_names = {name: Path(name).name.replace(".so", "-strata.so", 1) for name in needs}
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    for new_name, path in [*zip(new_names.values(), needs.values()), ("libstrata.so", source)]:
        copy = shutil.copyfile(path, folder / new_name)
        for name in set(output_of(patchelf, "--print-needed", copy).split()) & set(needs):
            output_of(patchelf, "--replace-needed", name, new_names[name], copy)
        output_of(patchelf, "--set-soname", new_name.replace("libstrata", "libstrata-python"), copy)
        output_of(patchelf, "--set-rpath", "$ORIGIN", copy)


def metadata(version: str) -> bytes:
    return f"""Metadata-Version: 2.1
Name: strata
Version: {version}
Summary: Adaptive finite elements for elliptic problems in two dimensions
License: BSD-3-Clause AND GPL-3.0-or-later
Requires-Python: >=3.9
Requires-Dist: numpy>=1.21
Provides-Extra: vtk
Requires-Dist: vtk>=9.1; extra == "vtk"

{NOTICE}""".encode()


def files_of(folder: Path, name: str) -> dict[str, bytes]:
    paths = (path for path in sorted(folder.rglob("*")) if path.is_file() and path.suffix != ".pyc")
    return {f"{name}/{path.relative_to(folder)}": path.read_bytes() for path in paths}


def licence() -> bytes:
    return f"{NOTICE}\n".encode() + (ROOT / "LICENSE").read_bytes()


def write_zip(path: Path, files: dict[str, bytes]) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = 0o100644 << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)


def record_of(name: str, content: bytes) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).decode().rstrip("=")
    return f"{name},sha256={digest},{len(content)}\n"


def wheel(package: Path, destination: Path, version: str) -> None:
    """Its tag lets pip refuse a system whose C library is older than the binaries ask for."""
    binaries = b"".join(path.read_bytes() for path in (package / "lib").iterdir())
    glibc = max(map(int, re.findall(rb"\0GLIBC_2\.(\d+)", binaries)), default=0)
    system = f"manylinux_2_{glibc}" if glibc else "linux"
    tag, info = f"py3-none-{system}_{platform.machine()}", f"strata-{version}.dist-info"
    files = {
        **files_of(package, "strata"),
        f"{info}/LICENSE": licence(),
        f"{info}/METADATA": metadata(version),
        f"{info}/WHEEL": f"Wheel-Version: 1.0\nRoot-Is-Purelib: false\nTag: {tag}\n".encode(),
    }
    files[f"{info}/RECORD"] = ("".join(map(record_of, files, files.values())) + f"{info}/RECORD,,\n").encode()
    write_zip(destination / f"strata-{version}-{tag}.whl", files)


def portable_zip(folder: Path, destination: Path, version: str) -> None:
    files = {**files_of(folder, "Strata"), "Strata/LICENSE": licence()}
    write_zip(destination / f"strata-portable-{version}-linux-{platform.machine()}.zip", files)


if __name__ == "__main__":
    action, first, second, *rest = sys.argv[1:]
    if action == "library":
        library(Path(first), Path(second))
    else:
        (wheel if action == "wheel" else portable_zip)(Path(first), Path(second), *rest)
