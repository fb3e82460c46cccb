"""Builds the library with Cargo, and puts it into the Python package's wheel."""

import json
import os
import shutil
import subprocess
import sysconfig
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface  # type: ignore[import-not-found]

BUILD = "rustc --lib --release --locked --crate-type cdylib,staticlib --features c-library"


def build_library(root: str) -> str:
    cargo = shutil.which(os.environ.get("CARGO", "cargo"))
    if not cargo:
        raise SystemExit("Building stst needs Rust's `cargo`, 1.88 or later, on the PATH.")
    command = [cargo, *BUILD.split(), "--message-format=json-render-diagnostics"]
    messages = map(json.loads, subprocess.check_output(command, cwd=root).splitlines())
    files: list[str] = [file for message in messages for file in message.get("filenames", [])]
    return next(file for file in files if file.endswith("/libstst.so"))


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
        build_data["tag"] = "py3-none-" + sysconfig.get_platform().replace("-", "_").replace(".", "_")
