"""Checks that ndevm and other programs read each other's files.

The peers open every format that ndevm writes, and ndevm reads what they write in each of their
modes. Expected values come from NumPy, SciPy and KLayout.
"""

import argparse
import contextlib
import sys
import tempfile
import traceback
from pathlib import Path

from peers import arrays, labels, layouts, meshes, nifti, nrrds, pictures, scans, tiffs, voxels
from peers.harness import CHECKS, Ndevm

# Importing a module registers its checks.
MODULES = (arrays, labels, layouts, meshes, nifti, nrrds, pictures, scans, tiffs, voxels)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("ndevm", type=Path, help="the program to check")
    parser.add_argument("--only", default="", metavar="TEXT", help="run checks with TEXT in name")
    arguments = parser.parse_args()
    if not arguments.ndevm.is_file():
        parser.error(f"there is no file {arguments.ndevm}")
    ndevm = Ndevm(arguments.ndevm.resolve())
    passed = failed = 0
    for name, check in CHECKS:
        if arguments.only not in name:
            continue
        with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
            try:
                check(ndevm)
                passed += 1
            except Exception as error:
                frames = traceback.extract_tb(error.__traceback__)
                line = next((f.lineno for f in frames if f.name in name), "?")
                print(f"FAILED {name}, line {line}: {type(error).__name__}: {error}", flush=True)
                failed += 1
    print(f"interop: {passed} passed, {failed} failed")
    return 1 if failed or not passed else 0


if __name__ == "__main__":
    sys.exit(main())
