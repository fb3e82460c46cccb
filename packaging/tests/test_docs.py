"""Compiles every ```c block of README.md and docs/*.md, and runs the whole programs.

A block with an #include starts a source file, and one without continues the page's previous block.
A source file that defines main is run. If an ```output block comes next, it must print just that.
"""

import re
import textwrap

from packaging_case import CC, LINK_STST, ROOT, PackagingCase

BLOCK = re.compile(r"^( *)```(\w*) *\n(.*?)^\1```", re.MULTILINE | re.DOTALL)


def source_files(name, page):
    """Gives each source file of a page as [code, expected output or None]."""
    files, in_c = [], False
    for block in BLOCK.finditer(page):
        code = textwrap.dedent(block[3])
        if block[2] == "output" and in_c:
            files[-1][1] = code
        # A command may stand between a program and its output.
        in_c = block[2] == "c" or (in_c and block[2] == "sh")
        if block[2] != "c":
            continue
        if "#include" in code or not files:
            files.append(["" if "#include" in code else "#include <stst.h>\n", None])
        line = page.count("\n", 0, block.start(3)) + 1
        files[-1][0] += f'#line {line} "{name}"\n{code}'
    return files


class Docs(PackagingCase):
    def check_page(self, name, page):
        files = source_files(name, page)
        for code, expected in files:
            compiler = [*CC, "-std=c11", "-Wall", "-Wextra", "-Werror", "-Wno-unused-function"]
            compiler += [f"-I{ROOT}/include", self.write("block.c", code), "-o", "block"]
            if expected is None and not re.search(r"\bint main\(", code):
                self.output(*compiler, "-c")
                continue
            self.output(*compiler, *LINK_STST)
            printed = self.output("./block")
            if expected is not None:
                self.assertEqual(printed, expected)
        return len(files)

    def test_pages(self):
        checked = 0
        for page in [*ROOT.glob("README.md"), *sorted(ROOT.glob("docs/*.md"))]:
            with self.subTest(page.name):
                checked += self.check_page(page.relative_to(ROOT), page.read_text())
        self.assertGreater(checked, 0)

    def test_the_output_of_another_language_is_not_that_of_c(self):
        page = "```c\nint x;\n```\n```prolog\np.\n```\n```output\nyes\n```\n"
        self.assertEqual([expected for _, expected in source_files("page.md", page)], [None])

    def test_wrong_pages_fail(self):
        for page, complaint in [
            ("text\n```c\nvoid f(void) { stst_close(); }\n```\n", "page.md:3"),
            ("```c\nint main(void) { return 3; }\n```\n", "3 != 0"),
            ("```c\nint main(void) { return 0; }\n```\n```output\nmissing\n```\n", "missing"),
        ]:
            with self.subTest(complaint), self.assertRaisesRegex(AssertionError, complaint):
                self.check_page("page.md", page)
