#!/usr/bin/env python3
"""Run the programs of docs/yaptab.md and of checks/ on a ported YAP, and compare what they print.

check_port.py COMMAND
"""

import re
import shlex
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

HERE = Path(__file__).resolve().parent


def examples() -> Iterator[tuple[str, str, str]]:
    """Each program's name, source and output."""
    guide = (HERE.parent.parent / "docs" / "yaptab.md").read_text()
    blocks = re.findall(r"```prolog\n(.*?)```\n\n```text\n(.*?)```", guide, re.DOTALL)
    for number, (source, output) in enumerate(blocks, 1):
        yield f"program {number} of the guide", source, output
    for path in sorted((HERE / "checks").glob("*.pl")):
        source = path.read_text()
        yield path.name, source, "".join(re.findall(r"^% Prints: (.*\n)", source, re.MULTILINE))


def main() -> int:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    command = [*shlex.split(sys.argv[1]), "-q", "-l", "check.pl", "-g", "go,halt"]
    verdicts = []
    for name, source, want in examples():
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "check.pl").write_text(source)
            done = subprocess.run(
                command, cwd=folder, input="", capture_output=True, text=True, timeout=120, check=False
            )
        verdicts.append(done.returncode == 0 and done.stdout == want)
        if not verdicts[-1]:
            print(f"{name}: wanted\n{want}but got\n{done.stdout}{done.stderr}")
    print(f"yap: {verdicts.count(True)} passed, {verdicts.count(False)} failed")
    return 0 if all(verdicts) else 1


if __name__ == "__main__":
    sys.exit(main())
