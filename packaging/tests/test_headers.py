"""Each header stands alone, and agrees with the library on its version."""

from packaging_case import CC, CXX, LINK_STST, ROOT, STRICT, VERSION, PackagingCase


class Headers(PackagingCase):
    def compile_each(self, *compiler):
        headers = sorted((ROOT / "include").glob("*.h"))
        self.assertTrue(headers)
        for header in headers:
            with self.subTest(header.name):
                # The second inclusion tries the guard.
                source = self.write("alone", f'#include "{header}"\n' * 2)
                self.output(*compiler, *STRICT, "-c", source, "-o", "alone.o")

    def test_c99(self):
        self.compile_each(*CC, "-std=c99", "-xc")

    def test_cxx17(self):
        self.need(CXX[0], "g++")
        self.compile_each(*CXX, "-std=c++17", "-xc++")

    def test_versions_agree(self):
        source = self.write(
            "version.c",
            """#include <stdio.h>
            #include <stst.h>
            #if STST_VERSION < 1000
            #error the preprocessor cannot read the version
            #endif
            int main(void) {
              printf("%d.%d.%d ", STST_VERSION_MAJOR, STST_VERSION_MINOR, STST_VERSION_PATCH);
              printf("%d %u", STST_VERSION, stst_version());
            }
            """,
        )
        self.output(*CC, f"-I{ROOT}/include", source, "-o", "version", *LINK_STST)
        number = int("".join(part.zfill(3) for part in VERSION.split(".")))
        self.assertEqual(self.output("./version"), f"{VERSION} {number} {number}")
