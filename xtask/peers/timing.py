"""What the Python peers share. The protocol is described in ../src/peers/race.rs."""

import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray


class Job(NamedTuple):
    """The work on the clock, and what makes the answer of its result."""

    work: Callable[[], Any]
    answer: Callable[[Any], object]


def report(job: Job, rounds: int) -> None:
    times: list[float] = []
    while len(times) < rounds and sum(times) <= 2:
        result = None
        start = time.perf_counter()
        result = job.work()
        times.append(time.perf_counter() - start)
    status = Path("/proc/self/status")
    peak = status.read_text().split("VmHWM:")[1].split()[0] if status.exists() else "0"
    print(job.answer(result), peak, " ".join(map(str, times)), sep=";")


def read_boxes(path: str) -> NDArray[np.int32]:
    values = np.fromfile(path, dtype="<i4")
    return values[1:].reshape(-1, 2 * values[0])
