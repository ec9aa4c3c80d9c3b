"""Seeded arrays, and their measures counted cell by cell."""

import numpy as np
from scipy import ndimage

from peers.harness import Array

INTEGERS = ["u1", "i1", "u2", "i2", "u4", "i4", "u8", "i8"]
NUMBERS = [*INTEGERS, "f4", "f8"]

# From cell indices to the world. The turn is a rotation by the angle of a 3-4-5 triangle.
SPACING = np.array([0.5, 1.25, 2.0])
UPRIGHT = np.array([[0.5, 0, 0, -8], [0, 1.25, 0, 3], [0, 0, 2, 20], [0, 0, 0, 1]])
TURN = np.array([[0.6, -0.8, 0, 0], [0.8, 0.6, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]])
AFFINES = {
    "upright": UPRIGHT,
    "mirrored": UPRIGHT @ np.diag([-1, 1, 1, 1]),
    "oblique": TURN @ UPRIGHT,
    "oblique-mirrored": TURN @ UPRIGHT @ np.diag([1, 1, -1, 1]),
}


def noise(*shape: int, share: float = 0.5) -> Array:
    """Random cells, which touch in every way."""
    return np.random.default_rng(shape).random(shape) < share


def values(dtype: str, *shape: int) -> Array:
    """Random picks among a few values that span the type, 0 among them."""
    kind = np.dtype(dtype)
    choices: list[float]
    if kind.kind == "b":
        choices = [0, 1]
    elif kind.kind == "f":
        choices = [-300.5, -1, 0, 0.25, 7, 1000]
    else:
        limits = np.iinfo(kind)
        choices = [limits.min, 0, 1, limits.max // 3, limits.max - 1, limits.max]
    picks: Array = np.random.default_rng(shape).choice(np.array(choices, kind), shape)
    return picks.astype(kind)


def facets_per_axis(cells: Array) -> Array:
    padded = np.pad(cells, 1)
    return np.array([np.diff(padded, axis=axis).sum() for axis in range(cells.ndim)])


def numbered(cells: Array) -> Array:
    """The face-connected components, from 1 by falling size, equal ones in scan order."""
    labels, count = ndimage.label(cells)
    order = np.argsort(-np.bincount(labels.ravel())[1:], kind="stable")
    numbers = np.zeros(count + 1, int)
    numbers[order + 1] = np.arange(1, count + 1)
    result: Array = numbers[labels]
    return result
