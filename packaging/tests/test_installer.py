"""`make install` and `make uninstall` of what is already built. test_fresh_install starts from the source."""

from packaging_case import ROOT, VERSION, PackagingCase

MAKE = ["make", "-C", ROOT, "HOSTS="]
IN_LIBDIR = [
    *["libstst.a", "libstst.so", "libstst.so.0", f"libstst.so.{VERSION}", "pkgconfig/stst.pc"],
    *["cmake/stst/stst-config.cmake", "cmake/stst/stst-config-version.cmake"],
]


class Installer(PackagingCase):
    def test_staged_install_is_complete_and_uninstall_undoes_it(self):
        stage, prefix = self.scratch / "stage", self.scratch / "prefix"
        staged = stage / prefix.relative_to("/")
        settings = [f"DESTDIR={stage}", f"PREFIX={prefix}", "LIBDIR=lib/deep/er"]
        for _ in range(2):
            self.output("sh", "-c", 'umask 077 && exec "$@"', "sh", *MAKE, "install", *settings)
        self.assertFalse(prefix.exists())
        expected = {f"lib/deep/er/{name}" for name in IN_LIBDIR} | {"bin/stst-engine"}
        expected |= {f"include/{name}" for name in self.files(ROOT / "include")}
        self.assertEqual(self.files(staged), expected)
        self.assertEqual([path for path in stage.rglob("*") if not path.stat().st_mode & 0o004], [])
        for name in IN_LIBDIR[-3:]:
            self.assertNotIn(str(stage), (staged / "lib/deep/er" / name).read_text())
        self.check_engine(ROOT, staged)
        self.check_cmake(ROOT, f"-Dstst_DIR={staged}/lib/deep/er/cmake/stst")

        (staged / "include/other.h").touch()
        self.output(*MAKE, "uninstall", *settings)
        self.assertEqual(self.files(staged), {"include/other.h"})
        self.assertFalse((staged / "lib/deep/er/cmake/stst").exists())

    def test_libdir_outside_a_prefix_with_spaces(self):
        prefix, libdir = self.scratch / "my prefix", self.scratch / "my libraries"
        self.output(*MAKE, "install", f"PREFIX={prefix}/", f"LIBDIR={libdir}")
        self.assertEqual(self.files(libdir), set(IN_LIBDIR))
        self.check_engine(ROOT, prefix)
        self.check_pkg_config(ROOT, libdir)

    def test_hosts_that_were_built(self):
        self.need("swipl", "swi-prolog-nox")
        self.need("gplc", "gprolog")
        home = self.scratch / "home"
        settings = [f"PREFIX={home}/.local", "LIBDIR=lib/deep/er"]
        self.output("make", "-C", ROOT, "hosts", "install", *settings)
        check = ROOT / "packaging/swi_check.pl"
        self.output(
            "swipl", "-g", "main", "-t", "halt", check, HOME=str(home), XDG_DATA_HOME=f"{home}/.local/share"
        )
        program = self.write("p.pl", ":- table p/1.\np(X) :- p(X).\np(1).\ngo :- p(X), write(X), nl.\n")
        self.assertEqual(self.output(home / ".local/bin/stst-gprolog", program, "-g", "go"), "1\n")
        self.output(home / ".local/bin/stst-gplc", program, "-g", "go", "-o", "native")
        self.assertEqual(self.output("./native"), "1\n")
        self.output(*MAKE, "uninstall", *settings)
        self.assertEqual(self.files(home), set())

    def test_a_pack_from_pack_install_is_left_alone(self):
        pack = self.scratch / "share/swi-prolog/pack/stst"
        pack.mkdir(parents=True)
        (pack / "Makefile").touch()
        for action in "install", "uninstall":
            self.output(*MAKE, action, "HOSTS=swi", f"PREFIX={self.scratch}")
            self.assertEqual(self.files(pack), {"Makefile"})

    def test_the_pack_has_the_version_of_the_crate(self):
        self.assertIn(f"version('{VERSION}').", (ROOT / "pack.pl").read_text())

    def test_cmake_versions(self):
        self.need("cmake", "cmake")
        self.output(*MAKE, "install", f"PREFIX={self.scratch}/prefix")
        accepted = ["", "0.0.1", f"{VERSION} EXACT", f"0...{VERSION}"]
        refused = ["999", "0.0.1 EXACT", f"0...<{VERSION}", "0...0.0.1"]
        lines = ["cmake_minimum_required(VERSION 3.19)", "project(versions NONE)"]
        for request in accepted + refused:
            lines += [f"find_package(stst {request} QUIET)", 'message(STATUS "found ${stst_FOUND}")']
        self.write("CMakeLists.txt", "\n".join(lines))
        log = self.output("cmake", ".", f"-DCMAKE_PREFIX_PATH={self.scratch}/prefix")
        found = [line[-1] for line in log.splitlines() if line.startswith("-- found")]
        self.assertEqual(found, ["1"] * len(accepted) + ["0"] * len(refused))

    def test_unusable_prefix_is_refused(self):
        for prefix, message in ("relative", "absolute path"), ("/a#b", "cannot name"):
            done = self.attempt(*MAKE, "install", f"PREFIX={prefix}", f"DESTDIR={self.scratch}/")
            self.assertNotEqual(done.returncode, 0)
            self.assertIn(message, done.stderr)
            self.assertEqual(self.files(self.scratch), set())
