"""The C compiler checks each constant, field and signature of stst/abi.py against stst.h."""

import ctypes
import re

from packaging_case import CC, ROOT, PackagingCase
from stst import abi, figures

SCALARS = {
    ctypes.c_char: "char",
    ctypes.c_int32: "int32_t",
    ctypes.c_uint32: "uint32_t",
    ctypes.c_uint64: "uint64_t",
}
# Without qualifiers and struct types, which ctypes cannot tell apart, a header's types are spelled as below.
PRELUDE = """#include <stddef.h>
#include <stdint.h>
#include <string.h>
#define const
#include "stst.h"
#define SAME(a, b) __builtin_types_compatible_p(a, b)
"""


def struct_name(struct):
    return "stst" + re.sub("[A-Z]", lambda capital: "_" + capital[0].lower(), struct.__name__)


def spell(kind, opaque):
    """The C type of a ctypes type. `opaque` is what a c_void_p points to."""
    if kind is None:
        return "void"
    if kind in (ctypes.c_void_p, ctypes.c_char_p):
        return f"{opaque} *" if kind is ctypes.c_void_p else "char *"
    if kind in SCALARS:
        return SCALARS[kind]
    if issubclass(kind, ctypes.Structure):
        return struct_name(kind)
    if issubclass(kind, ctypes.Array):
        return f"{spell(kind._type_, opaque)}[{kind._length_}]"
    if hasattr(kind, "_argtypes_"):
        # A hook's first pointer is its context, and another is text.
        parameters = [spell(each, "char" if at else "void") for at, each in enumerate(kind._argtypes_)]
        return f"__typeof__({spell(kind._restype_, 'void')} (*)({', '.join(parameters)}))"
    return spell(kind._type_, opaque) + " *"


def claims():
    constants = {name: value for name, value in vars(abi).items() if type(value) is int}
    for name, value in (constants | {mode.name: mode.value for mode in abi.Mode}).items():
        yield f"STST_{name} == {value}"
    for struct in (vars(abi) | vars(figures)).values():
        if isinstance(struct, type) and hasattr(struct, "_fields_"):
            c_name = struct_name(struct)
            relation = ">=" if struct._fields_[0][0] == "size" else "=="
            yield f"sizeof({c_name}) {relation} {ctypes.sizeof(struct)}"
            for name, kind in struct._fields_:
                field = f"(({c_name} *)0)->{name}"
                yield f"offsetof({c_name}, {name}) == {getattr(struct, name).offset}"
                yield f"sizeof({field}) == {ctypes.sizeof(kind)}"
                if kind is not ctypes.c_void_p:
                    yield f"SAME(__typeof__({field}), {spell(kind, 'void')})"
    for name, (result, *kinds) in abi.SIGNATURES.items():
        spelled = [
            spell(kind, "void" if at and kind is abi.SPACE else "stst_space") for at, kind in enumerate(kinds)
        ]
        yield f"SAME(__typeof__({name}), {spell(result, 'void')}({', '.join(spelled)}))"


class AgreesWithHeader(PackagingCase):
    def compile_against(self, header):
        self.write("stst.h", header)
        source = PRELUDE + "".join(f'_Static_assert({claim}, "{claim}");\n' for claim in claims())
        return self.attempt(*CC, "-fsyntax-only", self.write("claims.c", source))

    def test_agrees(self):
        done = self.compile_against((ROOT / "include/stst.h").read_text())
        self.assertEqual(done.returncode, 0, done.stderr)

    def test_would_notice(self):
        header = (ROOT / "include/stst.h").read_text()
        header = header.replace("STST_WAIT 3", "STST_WAIT 9").replace("uint64_t subsumed;", "int subsumed;")
        complaints = self.compile_against(header.replace("uint32_t format", "uint64_t format")).stderr
        for name in "STST_WAIT", "subsumed", "stst_show_table":
            self.assertIn(name, complaints)
