"""What the packaging tests share."""

import os
import shlex
import shutil
import subprocess
import tempfile
import tomllib
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
VERSION: str = tomllib.loads((ROOT / "Cargo.toml").read_text())["package"]["version"]
CC = shlex.split(os.environ.get("CC", "cc"))
CXX = shlex.split(os.environ.get("CXX", "c++"))
STRICT = ["-Wall", "-Wextra", "-pedantic", "-Werror"]
LINK_STST = [f"-L{ROOT}/build", "-lstst", f"-Wl,-rpath,{ROOT}/build"]
# What would let a test find another stst, or let the outer make steer an inner one.
HIDDEN = {"LD_LIBRARY_PATH", "MAKEFLAGS", "MAKELEVEL", "PREFIX", "LIBDIR", "DESTDIR", "STST_LIBRARY"}


class PackagingCase(unittest.TestCase):
    def setUp(self) -> None:
        self.scratch = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def need(self, program: str, package: str) -> None:
        if not shutil.which(program):
            self.skipTest(f"{self.id()}; install with: apt-get install {package}")

    def attempt(self, *command: str | Path, **variables: str) -> subprocess.CompletedProcess[str]:
        environment = {name: value for name, value in os.environ.items() if name not in HIDDEN} | variables
        return subprocess.run(
            command,
            cwd=self.scratch,
            env=environment,
            capture_output=True,
            text=True,
            check=False,
            timeout=1800,
        )

    def output(self, *command: str | Path, **variables: str) -> str:
        done = self.attempt(*command, **variables)
        self.assertEqual(done.returncode, 0, f"{command}\n{done.stdout}{done.stderr}")
        return done.stdout

    def write(self, name: str, text: str) -> Path:
        (self.scratch / name).write_text(text)
        return self.scratch / name

    def files(self, directory: Path) -> set[str]:
        paths = [path for path in directory.rglob("*") if path.is_symlink() or path.is_file()]
        return {str(path.relative_to(directory)) for path in paths}

    def check_engine(self, tree: Path, prefix: Path) -> None:
        engine = prefix / "bin/stst-engine"
        self.assertEqual(self.output("env", "-i", engine, "--version"), f"stst-engine {VERSION}\n")
        program = tree / "ffi_examples/engine/examples/conversion.pl"
        self.assertIn("r(1,a)", self.output("env", "-i", engine, program, "-g", "r(1,X)"))

    def check_quickstart(self, program: Path, *, shared: bool, **variables: str) -> None:
        expected = (ROOT / "ffi_examples/quickstart/expected.txt").read_text()
        self.assertEqual(self.output(program, **variables), expected)
        self.assertEqual("[libstst.so.0]" in self.output("readelf", "-d", program), shared)

    def check_pkg_config(self, tree: Path, libdir: Path) -> None:
        self.need("pkg-config", "pkg-config")

        def ask(*options: str) -> list[str]:
            found = self.output("pkg-config", *options, "stst", PKG_CONFIG_PATH=f"{libdir}/pkgconfig")
            return shlex.split(found)

        self.assertEqual(ask("--modversion"), [VERSION])
        compiler = [*CC, str(tree / "ffi_examples/quickstart/quickstart.c"), "-o", "quickstart"]
        self.output(*compiler, *ask("--cflags", "--libs"))
        self.check_quickstart(self.scratch / "quickstart", shared=True, LD_LIBRARY_PATH=str(libdir))
        self.output(*compiler, "-static", *ask("--static", "--cflags", "--libs"))
        self.check_quickstart(self.scratch / "quickstart", shared=False)

    def check_cmake(self, tree: Path, setting: str) -> None:
        self.need("cmake", "cmake")
        build = Path(tempfile.mkdtemp(dir=self.scratch))
        self.output("cmake", "-S", tree / "ffi_examples/quickstart", "-B", build, setting)
        self.output("cmake", "--build", build)
        self.check_quickstart(build / "quickstart", shared=True)
        self.check_quickstart(build / "quickstart-static", shared=False)
