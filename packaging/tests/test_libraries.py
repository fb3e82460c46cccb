"""What the libraries export, and that the static one is a good neighbour."""

import re
import shutil

import abi_facts
from packaging_case import CC, ROOT, PackagingCase

SHARED = ROOT / "build/libstst.so"
STATIC = ROOT / "build/install/libstst.a"
QUICKSTART = [ROOT / "ffi_examples/quickstart/quickstart.c", f"-I{ROOT}/include"]
NEEDS = ["-lpthread", "-ldl", "-lm"]

# It panics, so it needs a runtime of its own that works.
NEIGHBOUR = """
#[no_mangle]
pub extern "C" fn neighbour() -> bool {
    std::panic::catch_unwind(|| panic!("{}", vec![1].len())).is_err()
}
"""
NEIGHBOURS_USER = """
#include <stdlib.h>
_Bool neighbour(void);
__attribute__((constructor)) static void use(void) { if (!neighbour()) abort(); }
"""


class Libraries(PackagingCase):
    def test_exports_are_the_functions_of_the_header(self):
        shutil.copy(ROOT / "include/stst.h", self.scratch)
        facts = "\n".join(abi_facts.facts(self.scratch))
        declared = set(re.findall(r"^declaration: (?!static|typedef).*?(\w+)\(", facts, re.MULTILINE))
        self.assertIn("stst_open", declared)
        self.assertEqual([name for name in declared if not name.startswith("stst_")], [])
        for library, option in (SHARED, "--dynamic"), (STATIC, "--extern-only"):
            with self.subTest(library.name):
                symbols = self.output("nm", option, "--defined-only", library)
                self.assertEqual(set(re.findall(r"^\w+ \w (\S+)$", symbols, re.MULTILINE)), declared)

    def test_soname(self):
        self.assertIn("soname: [libstst.so.0]", self.output("readelf", "-d", SHARED))

    def test_static_library_links_beside_another_rust_library(self):
        self.output("rustc", "--crate-type=staticlib", self.write("neighbour.rs", NEIGHBOUR))
        user = self.write("user.c", NEIGHBOURS_USER)
        for libraries in (STATIC, "libneighbour.a"), ("libneighbour.a", STATIC):
            with self.subTest(libraries[0]):
                self.output(*CC, *QUICKSTART, user, "-o", "both", *libraries, *NEEDS)
                self.check_quickstart(self.scratch / "both", shared=False)

    def test_static_library_links_into_a_shared_object(self):
        self.output(*CC, *QUICKSTART, "-shared", "-fPIC", "-o", "libplugin.so", STATIC, *NEEDS)
        self.output(*CC, "-o", "host", self.scratch / "libplugin.so")
        self.check_quickstart(self.scratch / "host", shared=False)
