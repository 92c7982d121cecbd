"""The wall time of `metaheur solve tnllp n14`, with no cache and later, beside numba's import.

Python may keep its bytecode, as it does in any install.
"""

import os
import subprocess
import sys
import tempfile
import time
from statistics import median

from support.command import COMMAND

IMPORT = [sys.executable, "-c", "import numba"]


def seconds(command):
    began = time.perf_counter()
    subprocess.run(command, check=True, capture_output=True)
    return time.perf_counter() - began


def main():
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    print("| preset | import, s | first start, s | ratio | later, s | ratio |")
    print("|---|--:|--:|--:|--:|--:|")
    for preset in ("g1+", "default"):
        solve = [*COMMAND, "solve", "tnllp", "n14", "-a", preset]
        with tempfile.TemporaryDirectory() as cache:
            os.environ["NUMBA_CACHE_DIR"] = cache
            before, first = [seconds(IMPORT) for _ in range(5)], seconds(solve)
            after, later = zip(*((seconds(IMPORT), seconds(solve)) for _ in range(9)), strict=True)
        base, ratio = median([*before, *after[:5]]), median(map(float.__truediv__, later, after))
        print(
            f"| `{preset}` | {base:.2f} | {first:.1f} | {first / base:.1f} "
            f"| {median(later):.2f} | {ratio:.2f} |",
            flush=True,
        )
    print("| target | | | 25 | | 2 |")


if __name__ == "__main__":
    main()
