"""Times the tools for dense grids. Each crops to the bounding box first, on the clock."""

import sys
from collections.abc import Callable
from typing import Any

import cc3d
import edt
import nibabel
import numpy as np
import scipy.ndimage
import skimage.measure
import tifffile
import zmesh
from numpy.typing import NDArray

from timing import Job, report

Mask = NDArray[np.bool_]


def cropped(mask: Mask) -> Mask:
    for axis in range(mask.ndim):
        others = tuple(other for other in range(mask.ndim) if other != axis)
        filled = np.flatnonzero(mask.any(axis=others))
        mask = mask[(slice(None),) * axis + (slice(filled[0], filled[-1] + 1),)]
    return np.ascontiguousarray(mask)


def count_components(mask: Mask) -> int:
    return int(cc3d.connected_components(mask, connectivity=6, return_N=True, binary_image=True)[1])


def measures(mask: Mask) -> list[int]:
    turned = (np.moveaxis(mask, axis, 0) for axis in range(mask.ndim))
    contacts = sum(np.count_nonzero(cells[1:] & cells[:-1]) for cells in turned)
    euler = skimage.measure.euler_number(mask, connectivity=3)
    return [int(np.count_nonzero(mask)), int(contacts), count_components(mask), int(euler)]


def info(whole: Mask) -> str:
    return " ".join(map(str, measures(cropped(whole))))


def read(source: str) -> Mask:
    """The cells of `FILE`, `FILE:threshold=V` or `FILE:label=V`, in the order they are stored."""
    path, _, selector = source.partition(":")
    image: Any = None if ".tif" in path else nibabel.load(path)
    values = tifffile.imread(path) if image is None else np.asanyarray(image.dataobj).T
    key, _, value = selector.partition("=")
    test = {"": np.not_equal, "threshold": np.greater_equal, "label": np.equal}[key]
    return np.asarray(test(values, int(value or 0)))


def dilate_by_shifts(whole: Mask, radius: int) -> Mask:
    mask = np.pad(cropped(whole), [(0, 2 * radius)] * whole.ndim)
    for axis in range(mask.ndim):
        cells, width = np.moveaxis(mask, axis, 0), 1
        while width <= 2 * radius:
            shift = min(width, 2 * radius + 1 - width)
            cells[shift:] |= cells[:-shift]
            width += shift
    return mask


def dilate_by_filter(whole: Mask, radius: int) -> Any:
    return scipy.ndimage.maximum_filter(np.pad(cropped(whole), radius), 2 * radius + 1)


def dilate_by_ball(whole: Mask, radius: int) -> Any:
    return edt.edtsq(~np.pad(cropped(whole), radius), parallel=0) <= radius**2


def mesh(whole: Mask) -> Any:
    mesher = zmesh.Mesher((1, 1, 1))
    mesher.mesh(cropped(whole).view(np.uint8), close=True)
    return mesher.get(1, normals=False, reduction_factor=0)


def sides(surface: Any) -> str:
    """Marching cubes cuts corners, so only the bounding box can agree exactly."""
    return " ".join(str(round(side)) for side in sorted(np.ptp(surface.vertices, axis=0)))


def job(peer: str, operation: str, files: list[str]) -> Job:
    if operation == "file-info":
        return Job(lambda: info(read(files[0])), str)
    masks = [np.load(path).view(np.bool_) for path in files]
    if operation.startswith("dilate-"):
        dilate: Callable[[Mask, int], Any] = (
            dilate_by_filter if peer == "SciPy" else dilate_by_shifts
        )
        return Job(
            lambda: dilate(masks[0], int(operation.removeprefix("dilate-"))), np.count_nonzero
        )
    if operation == "intersect":
        a, b = [np.packbits(mask) for mask in masks] if peer == "packed bits" else masks
        return Job(lambda: a & b, lambda cells: np.bitwise_count(cells).sum())
    return {
        "components": Job(lambda: count_components(cropped(masks[0])), str),
        "ball-10": Job(lambda: dilate_by_ball(masks[0], 10), np.count_nonzero),
        "info": Job(lambda: info(masks[0]), str),
        "mesh": Job(lambda: mesh(masks[0]), sides),
    }[operation]


if __name__ == "__main__":
    name, work, rounds, *paths = sys.argv[1:]
    report(job(name, work, paths), int(rounds))
