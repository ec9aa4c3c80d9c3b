"""Registers checks and runs ndevm. Each check starts in an empty folder."""

import json
import subprocess
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


class MismatchError(Exception):
    """A value differs from the expected one."""


def same(what: str, found: Any, expected: Any, tolerance: float = 0.0) -> None:
    """Compares numbers, text or arrays, exactly unless a tolerance is given."""
    a, b = np.asarray(found), np.asarray(expected)
    if a.shape != b.shape:
        raise MismatchError(f"{what} has shape {a.shape}, not {b.shape}")
    agrees = np.isclose(a, b, rtol=tolerance, atol=tolerance) if tolerance else np.asarray(a == b)
    if not agrees.all():
        if a.size > 16:
            raise MismatchError(f"{what}: {np.sum(~agrees)} of {a.size} values differ")
        raise MismatchError(f"{what} is {a.tolist()}, not {b.tolist()}")


@dataclass(frozen=True)
class Ndevm:
    program: Path

    def run(self, line: str, status: int = 0) -> subprocess.CompletedProcess[str]:
        command = [str(self.program), *line.split()]
        done = subprocess.run(command, capture_output=True, text=True, timeout=60, check=False)
        if done.returncode != status:
            raise MismatchError(f"`ndevm {line}` exits {done.returncode}: {done.stderr.strip()}")
        return done

    def json(self, line: str) -> Any:
        return json.loads(self.run(f"{line} --json").stdout)

    def reads(self, source: str, expected: Array) -> None:
        """Checks each cell that a file and its selectors give."""
        self.run(f"convert {source} read.npy")
        same(source, np.load("read.npy") != 0, expected)

    def reads_values(self, file: str, values: Array) -> None:
        """Checks the selectors against the values that a peer reads from the file."""
        distinct = np.unique(values)
        middle = distinct[len(distinct) // 2].item() + 0
        self.reads(file, values != 0)
        self.reads(f"{file} --threshold {middle!r}", values >= middle)
        self.reads(f"{file} --label {middle!r} --invert", values != middle)

    def writes(self, cells: Array, file: str) -> None:
        np.save("cells.npy", cells)
        self.run(f"convert cells.npy {file}")


Check = Callable[[Ndevm], None]
CHECKS: list[tuple[str, Check]] = []


def check(function: Callable[..., None]) -> None:
    """Registers a check."""
    for_each([()])(function)


def for_each(cases: Iterable[Any]) -> Callable[[Callable[..., None]], None]:
    """Registers a check for each case: an argument, or a tuple of them."""

    def register(function: Callable[..., None]) -> None:
        def add(arguments: tuple[Any, ...]) -> None:
            module = function.__module__.rpartition(".")[2]
            name = f"{module}.{function.__name__}({', '.join(map(str, arguments))})"
            CHECKS.append((name, lambda ndevm: function(ndevm, *arguments)))

        for case in cases:
            add(case if isinstance(case, tuple) else (case,))

    return register
