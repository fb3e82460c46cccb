"""The headers keep every fact of the baseline, and that check sees each kind of break."""

import re
import shutil
import sys

import abi_facts
from packaging_case import ROOT, PackagingCase

# Each is a pattern in stst.h, its replacement, and a word of the fact that must be lost.
BREAKS = {
    "function removed": (r"stst_status stst_mark\(.*?;", "", "stst_mark"),
    "return type": (r"uint32_t stst_version", "uint64_t stst_version", "stst_version"),
    "parameter type": (r"uint64_t \*mark\)", "uint32_t *mark)", "stst_mark"),
    "parameter added": (r"uint64_t \*mark\)", "uint64_t *mark, int flags)", "stst_mark"),
    "parameters swapped": (r"(stst_frame frame), (stst_frame producer)\)", r"\2, \1)", "stst_convert"),
    "inline function": (r"stst_integer\(int64_t", "stst_integer(int32_t", "stst_integer"),
    "typedef": (r"int32_t stst_status;", "uint32_t stst_status;", "stst_status"),
    "constant's value": (r"STST_WAIT 3", "STST_WAIT 5", "STST_WAIT"),
    "constant's sign": (r"(STST_ERROR_STALE \(?)-", r"\1", "STST_ERROR_STALE"),
    "constant removed": (r"#define STST_DOT 2", "", "STST_DOT"),
    "last field removed": (r"uint64_t pending;", "", "pending"),
    "field's type": (r"uint64_t restarts;", "double restarts;", "restarts"),
    "array's length": (r"insertion_cases\[4\]", "insertion_cases[3]", "insertion_cases"),
    "hook's type": (r"void \(\*hold_key\)", "int (*hold_key)", "hold_key"),
    "field inserted": (r"uint64_t restarts;", r"uint64_t other; \g<0>", "restarts"),
    "fields swapped": (r"(uint64_t conversions;)(.*?)(uint64_t restarts;)", r"\3\2\1", "conversions"),
    "struct without a size grown": (r"\} stst_task;", r"uint64_t more; \g<0>", "size of struct stst_task"),
}
ADDITIONS = {
    "function": (r"uint32_t stst_version\(void\);", r"\g<0> int stst_more(void);"),
    "constant": (r"#define STST_DOT 2", r"\g<0>\n#define STST_MORE 3"),
    "struct": (r"\} stst_task;", r"\g<0> typedef struct { int a, *b; } stst_more;"),
    "last field of a struct with a size": (r"\} stst_options;", r"uint64_t more; \g<0>"),
    "version": (r"STST_VERSION_MINOR \d+", "STST_VERSION_MINOR 999"),
    "layout": (r"stst_mark\(", "stst_mark /* now */ (\n"),
}


class Abi(PackagingCase):
    def test_baseline_is_kept(self):
        if sys.maxsize < 2**32:
            self.skipTest("the ABI baseline, whose offsets are those of 64-bit systems")
        baseline = (ROOT / "packaging/abi-baseline.txt").read_text().splitlines()
        self.assertTrue(any("stst_open(" in fact for fact in baseline))
        lost = abi_facts.lost(baseline, ROOT / "include")
        if lost:
            self.fail("these were removed or changed:\n" + "\n".join(lost))

    def lost_by(self, before, pattern, replacement, header="stst.h"):
        text = (self.scratch / header).read_text()
        edited, count = re.subn(pattern, replacement, text, count=1, flags=re.DOTALL)
        self.assertEqual(count, 1, f"{header} has no {pattern}")
        self.write(header, edited)
        lost = abi_facts.lost(before, self.scratch)
        self.write(header, text)
        return "\n".join(lost)

    def copy_header(self):
        shutil.copy(ROOT / "include/stst.h", self.scratch)
        return abi_facts.facts(self.scratch)

    def test_breaks_fail(self):
        before = self.copy_header()
        for name, (pattern, replacement, word) in BREAKS.items():
            with self.subTest(name):
                self.assertIn(word, self.lost_by(before, pattern, replacement))

    def test_additions_pass(self):
        before = self.copy_header()
        for name, edit in ADDITIONS.items():
            with self.subTest(name):
                self.assertEqual(self.lost_by(before, *edit), "")

    def test_other_headers_with_enums_and_macros(self):
        self.write("other.h", "typedef enum { ready, complete } state;\n#define SgFr_next(X) (X)\n")
        before = abi_facts.facts(self.scratch)
        self.assertIn("complete = 1", self.lost_by(before, "ready,", "ready, evaluating,", "other.h"))
        self.assertIn("SgFr_next(X)", self.lost_by(before, r"next\(X", "next(X, Y", "other.h"))
        self.assertEqual(self.lost_by(before, "complete", "complete, compiled", "other.h"), "")
