"""Builds and installs as a new user would, outside the checkout."""

import tempfile

from packaging_case import ROOT, VERSION, PackagingCase

TARBALL = f"build/stst-{VERSION}.tar.gz"


class FreshInstall(PackagingCase):
    @classmethod
    def setUpClass(cls):
        # It starts empty, and spares the second build the dependencies.
        cls.target = cls.enterClassContext(tempfile.TemporaryDirectory())

    def install_and_use(self, tree):
        prefix = self.scratch / "prefix"
        # Cargo goes by file times, and must not take the other tree's library for this one's.
        (tree / "build.rs").touch()
        self.output("make", "-C", tree, "install", f"PREFIX={prefix}", CARGO_TARGET_DIR=self.target)
        self.output("make", "-C", tree, "clean")
        self.check_engine(tree, prefix)
        self.check_pkg_config(tree, prefix / "lib")
        self.check_cmake(tree, f"-DCMAKE_PREFIX_PATH={prefix}")
        self.output("make", "-C", tree, "uninstall", f"PREFIX={prefix}")
        self.assertEqual(self.files(prefix), set())

    def test_clone(self):
        self.output("git", "clone", ROOT.as_uri(), "clone")
        self.install_and_use(self.scratch / "clone")

    def test_tarball(self):
        self.output("tar", "xf", ROOT / TARBALL)
        tree = self.scratch / f"stst-{VERSION}"
        self.output("make", "-C", tree, "dist")
        self.assertTrue((tree / TARBALL).read_bytes() == (ROOT / TARBALL).read_bytes(), "its tarball differs")
        self.install_and_use(tree)
