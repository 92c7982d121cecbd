"""The wall time of a whole command: the first, which compiles, and later ones."""

import os
import tempfile

from support.command import measured


def main():
    print("| preset on n14 | first start, s | target | later, s | target |\n|---|--:|--:|--:|--:|")
    for preset in ("g1+", "default"):
        with tempfile.TemporaryDirectory() as cache:
            os.environ["NUMBA_CACHE_DIR"] = cache
            first, *later = (measured("solve", "tnllp", "n14", "-a", preset)[1] for _ in range(4))
        print(f"| `{preset}` | {first:.1f} | 20 | {sorted(later)[1]:.2f} | 1.5 |", flush=True)


if __name__ == "__main__":
    main()
