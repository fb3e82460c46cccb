"""Builds the library with Cargo, and puts it into the Python package's wheel."""

import json
import os
import re
import shutil
import subprocess
import sysconfig
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface  # type: ignore[import-not-found]

BUILD = "rustc --lib --release --locked --crate-type cdylib,staticlib --features c-library"
# What a manylinux wheel may take from the system.
EVERYWHERE = re.compile(r"(lib(c|m|dl|rt|pthread|util|gcc_s)|ld(-linux.*|64))\.so\.\d")


def build_library(root: str) -> str:
    cargo = shutil.which(os.environ.get("CARGO", "cargo"))
    if not cargo:
        raise SystemExit("Building stst needs Rust's `cargo`, 1.88 or later, on the PATH.")
    command = [cargo, *BUILD.split(), "--message-format=json-render-diagnostics"]
    messages = map(json.loads, subprocess.check_output(command, cwd=root).splitlines())
    files: list[str] = [file for message in messages for file in message.get("filenames", [])]
    return next(file for file in files if file.endswith("/libstst.so"))


def platform_tag(library: str) -> str:
    """A manylinux tag that the library's needs bear out, or else that of this machine alone."""
    here = re.sub("[-.]", "_", sysconfig.get_platform())
    if not shutil.which("readelf"):
        return here
    command = ["readelf", "--wide", "--dynamic", "--version-info", library]
    return manylinux(subprocess.check_output(command, env=os.environ | {"LC_ALL": "C"}, text=True), here)


def manylinux(needs: str, here: str) -> str:
    """`needs` is what readelf says of the library."""
    minors = [int(minor) for minor in re.findall(r"Name: GLIBC_2\.(\d+)", needs)]
    minors += [36] * ("GLIBC_ABI_DT_RELR" in needs)
    libraries = re.findall(r"\(NEEDED\).*\[(.*)\]", needs)
    if not minors or not all(EVERYWHERE.fullmatch(name) for name in libraries):
        return here
    return here.replace("linux", f"manylinux_2_{max(17, *minors)}", 1)


class Library(BuildHookInterface):  # type: ignore[misc]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        library = build_library(self.root)
        if version == "editable":
            # Where the package looks when it runs from the source tree.
            Path(self.root, "build").mkdir(exist_ok=True)
            shutil.copy(library, Path(self.root, "build"))
            return
        build_data["force_include"][library] = "stst/libstst.so"
        build_data["pure_python"] = False
        # ctypes needs no particular Python.
        build_data["tag"] = "py3-none-" + platform_tag(library)
