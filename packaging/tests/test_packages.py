"""Installs with each language's own tool, outside the checkout: from a package built here, and from git."""

import os
import shutil
import sys

from packaging_case import ROOT, VERSION, PackagingCase

# Kept between the tests, so that each need not build the dependencies again.
TARGET = ROOT / "build/packages-target"


class Package(PackagingCase):
    def run_tool(self, *command, **variables):
        # Cargo goes by file times, and must not take another tree's library for this one's.
        for fingerprint in TARGET.glob("*/.fingerprint/stst-*"):
            shutil.rmtree(fingerprint)
        return self.output(*command, CARGO_TARGET_DIR=str(TARGET), PYTHONPATH="", **variables)


class Pip(Package):
    def setUp(self):
        super().setUp()
        self.output(sys.executable, "-m", "venv", "venv")
        self.python = self.scratch / "venv/bin/python"

    def pip(self, *arguments, **variables):
        return self.run_tool(self.python, "-m", "pip", "--no-cache-dir", *arguments, **variables)

    def check_installed(self):
        code = "import stst, importlib.metadata as m; print(m.version('stst'), stst.abi.lib._name)"
        version, library = self.run_tool(self.python, "-c", code).split()
        self.assertEqual(version, VERSION)
        self.assertRegex(library, "/venv/.*/site-packages/stst/libstst.so$")
        self.run_tool(self.python, "-m", "doctest", ROOT / "hosts/python/README.md")

    def test_wheel_made_from_the_source_package(self):
        self.pip("install", "build", "mypy", "auditwheel")
        self.run_tool(self.python, "-m", "build", "--outdir", "dist", ROOT)
        [wheel] = self.scratch.glob(f"dist/stst-{VERSION}-py3-none-manylinux_*.whl")
        verdict = self.run_tool(self.python, "-m", "auditwheel", "show", wheel)
        self.assertIn(f'platform tag: "{wheel.stem.split("-")[-1]}"', " ".join(verdict.split()))
        self.pip("install", "--no-index", wheel, PATH=os.devnull)
        self.check_installed()
        user = self.write("user.py", "import stst\nreveal_type(stst.Space().function(len)(''))\n")
        self.assertRegex(self.run_tool(self.python, "-m", "mypy", "--strict", user), 'is "(builtins.)?int"')

    def test_git_url(self):
        self.pip("install", f"git+{ROOT.as_uri()}")
        self.check_installed()

    def test_without_cargo(self):
        with self.assertRaisesRegex(AssertionError, "needs Rust's `cargo`"):
            self.pip("install", ROOT, CARGO="no-such-cargo")


class SwiPack(Package):
    def install_and_use(self, source, **variables):
        self.need("swipl", "swi-prolog-nox")
        data = self.scratch / "data"
        (data / "swi-prolog/pack").mkdir(parents=True)
        variables["XDG_DATA_HOME"] = str(data)
        # With no server, nothing is asked of the public list of packs.
        offline = "use_module(library(prolog_pack)), set_setting(prolog_pack:server, '')"
        install = f"pack_install('{source}', [interactive(false), inquiry(false), global(false)])"
        self.run_tool("swipl", "-g", offline, "-g", install, "-t", "halt", **variables)
        shutil.rmtree(data / "swi-prolog/pack/stst/build")
        self.output("swipl", "-g", "main", "-t", "halt", ROOT / "packaging/swi_check.pl", **variables)

    def test_tarball(self):
        self.install_and_use(ROOT / f"build/stst-{VERSION}.tgz")

    def test_git_url(self):
        # pack_install clones only from git: and http: URLs, so git is told that this one is the checkout.
        url = "git:///stst.git"
        self.install_and_use(
            url,
            GIT_CONFIG_COUNT="1",
            GIT_CONFIG_KEY_0=f"url.{ROOT.as_uri()}.insteadOf",
            GIT_CONFIG_VALUE_0=url,
        )


class Crate(Package):
    def build_example(self, source):
        example = self.scratch / "example"
        shutil.copytree(ROOT / "ffi_examples/rust", example, ignore=shutil.ignore_patterns("target"))
        shutil.copy(ROOT / "Cargo.lock", example)
        manifest = example / "Cargo.toml"
        self.assertIn('path = "../.."', manifest.read_text())
        manifest.write_text(manifest.read_text().replace('path = "../.."', source))
        self.assertIn("2 passed", self.run_tool("cargo", "test", "--manifest-path", manifest))

    def test_packaged_crate(self):
        self.run_tool(
            "cargo", "package", "--no-verify", "--allow-dirty", "--manifest-path", ROOT / "Cargo.toml"
        )
        self.output("tar", "xf", TARGET / f"package/stst-{VERSION}.crate")
        self.build_example(f'path = "../stst-{VERSION}"')

    def test_git_url(self):
        self.build_example(f'git = "{ROOT.as_uri()}"')
