"""Usage: abi_facts.py INCLUDE_DIRECTORY OUTPUT    Writes the ABI of the headers, one fact to a line.

A release is compatible with an older one if it still has each of the older one's facts. The C compiler
supplies every value, offset and size. Parameter names count, since handles all have one type and only
their names would show that two were swapped. The bodies of inline functions and of macros with parameters
do not.
"""

import os
import re
import shlex
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

CC = [*shlex.split(os.environ.get("CC", "cc")), "-std=c99"]
NAME = r"\b[A-Za-z_]\w*"
# These change with every release.
VERSION_MACRO = re.compile(r"STST_VERSION(_MAJOR|_MINOR|_PATCH)?")

# A line with a %lld for each of the C expressions that follow it.
Fact = tuple[str, ...]


def own_lines(source: str, include: Path) -> Iterator[str]:
    """The preprocessed lines, definitions included, that come from our headers."""
    text = subprocess.check_output([*CC, f"-I{include}", "-E", "-dD", "-"], input=source, text=True)
    ours = False
    for line in text.splitlines():
        if marker := re.match(r'# \d+ "(.*)"', line):
            ours = Path(marker[1]).parent == include
        elif ours:
            yield line


def tidy(code: str) -> str:
    """Spaces code in one way, so that its layout is no part of a fact."""
    code = " ".join(re.findall(r"\w+|\S", code))
    return re.sub(r"(?<=[(\[*]) | (?=[(),\[\]])", "", code).replace("%", "%%")


def split(code: str, separator: str) -> Iterator[str]:
    """Splits outside all brackets. A function's body ends its definition, and is left out."""
    start = depth = opened = 0
    for at, character in enumerate(code + separator):
        if character in "({[":
            opened = opened if depth else at
            depth += 1
        elif character in ")}]":
            depth -= 1
            if not depth and character == "}" and code[start:opened].rstrip().endswith(")"):
                yield code[start:opened]
                start = at + 1
        elif character == separator and not depth:
            if code[start:at].strip():
                yield code[start:at]
            start = at + 1


def declared_name(declarator: str) -> str:
    found = re.search(rf"\(\s*\*\s*({NAME})|({NAME})\s*(\[|$)", declarator.strip())
    if not found or ":" in declarator or "{" in declarator:
        raise ValueError(f"cannot read the field `{declarator.strip()}`")
    return found[1] or found[2]


def record_facts(record: str, body: str) -> Iterator[Fact]:
    fields = [(declared_name(part), field) for field in split(body, ";") for part in split(field, ",")]
    for name, field in fields:
        yield (
            f"field of {record} at %lld, %lld bytes: {tidy(field)}",
            f"offsetof({record}, {name})",
            f"sizeof((({record} *)0)->{name})",
        )
    # One that starts with its own size may grow at the end.
    if fields[0][0] != "size":
        yield f"size of {record}: %lld bytes", f"sizeof({record})"


def declaration_facts(code: str) -> Iterator[Fact]:
    definition = re.search(rf"(struct|union|enum)\s*({NAME})?\s*\{{(.*)\}}\s*({NAME})?", code, re.DOTALL)
    if not definition:
        yield (f"declaration: {tidy(code)}",)
        return
    keyword, tag, body, alias = definition.groups()
    yield (f"declaration: {tidy(code.replace('{' + body + '}', '{}'))}",)
    if keyword == "enum":
        for member in split(body, ","):
            name = member.split("=")[0].strip()
            yield f"constant {name} = %lld", name
    else:
        yield from record_facts(f"{keyword} {tag}" if tag else alias, body)


def macro_facts(lines: list[str]) -> Iterator[Fact]:
    macros: dict[str, str] = {}
    for line in lines:
        if found := re.match(rf"#define ({NAME})(.*)", line):
            macros[found[1]] = found[2]
        elif found := re.match(rf"#undef ({NAME})", line):
            macros.pop(found[1], None)
    for name, rest in macros.items():
        if rest.startswith("("):
            yield (f"macro {tidy(name + rest[: rest.index(')') + 1])}",)
        elif VERSION_MACRO.fullmatch(name) or not rest.strip():
            yield (f"macro {name}",)
        elif re.fullmatch(r"[-+*|<()~ ]*(\d\w*[-+*|<()~ ]*)+", rest):
            yield f"constant {name} = %lld", name
        else:
            yield (f"macro {name} = {tidy(rest)}",)


def facts(include: Path) -> list[str]:
    include = include.resolve()
    source = "".join(f"#include <{header.name}>\n" for header in sorted(include.glob("*.h")))
    lines = list(own_lines(source, include))
    found = list(macro_facts(lines))
    for code in split("\n".join(line for line in lines if not line.startswith("#")), ";"):
        found += declaration_facts(code)

    source += "#include <stddef.h>\n#include <stdio.h>\nint main(void) {\n"
    for text, *values in found:
        literal = text.replace("\\", "\\\\").replace('"', '\\"')
        source += f'printf("{literal}\\n"{"".join(f", (long long)({value})" for value in values)});\n'
    with tempfile.TemporaryDirectory() as directory:
        program = f"{directory}/facts"
        subprocess.run(
            [*CC, f"-I{include}", "-xc", "-", "-o", program], input=source + "}\n", text=True, check=True
        )
        return list(dict.fromkeys(subprocess.check_output([program], text=True).splitlines()))


def lost(baseline: list[str], include: Path) -> list[str]:
    """The facts of a baseline that the headers no longer have."""
    present = set(facts(include))
    return [fact for fact in baseline if fact not in present]


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    Path(sys.argv[2]).write_text("\n".join(facts(Path(sys.argv[1]))) + "\n")
