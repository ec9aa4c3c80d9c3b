"""Makes the volumes of labels, and times the dense tools on them, from the file."""

import sys
from pathlib import Path
from typing import Any

import cc3d
import cripser
import edt
import nibabel
import numpy as np
import scipy.ndimage
import scipy.spatial
from numpy.typing import NDArray

from timing import Job, report
from volumes import Mask, measures

Volume = NDArray[Any]


def grains(side: int, count: int) -> Volume:
    """Each cell has the number of the nearest of some random seeds."""
    tree = scipy.spatial.KDTree(np.random.default_rng(0).uniform(0, side, (count, 3)))
    volume, plane = np.empty((side,) * 3, np.uint16), np.indices((1, side, side)).reshape(3, -1).T
    for at in range(side):
        volume[at].flat = tree.query(plane + (at, 0, 0), workers=-1)[1] + 1
    return volume


def make(name: str, path: str, data: str = "") -> None:
    kind, *numbers = Path(name).stem.split("-")
    if kind == "grains":
        np.save(path, grains(*map(int, numbers)))
    elif kind == "noise":
        noise = np.random.default_rng(0).normal(size=(int(numbers[0]),) * 3)
        np.save(path, scipy.ndimage.gaussian_filter(noise, 2) > 0)
    else:
        image: Any = nibabel.load(Path(data, "nifti/bigbrain.nii.gz"))
        moved = np.roll(np.asanyarray(image.dataobj), tuple(map(int, numbers)), (0, 1, 2))
        nibabel.save(nibabel.Nifti1Image(moved, image.affine), path)


def info(path: str) -> NDArray[np.int64]:
    volume, rows = np.load(path), []
    for label, bounds in enumerate(scipy.ndimage.find_objects(volume), 1):
        if bounds:
            mask = volume[bounds] == label
            rows.append(measures(mask))
            np.argwhere(mask).mean(axis=0)
    return np.array(rows)


def border(mask: Mask) -> Mask:
    """It must have an empty margin. Slices are several times as quick as SciPy's erosion."""
    inner = mask.copy()
    for axis in range(mask.ndim):
        cells, kept = np.moveaxis(mask, axis, 0), np.moveaxis(inner, axis, 0)
        kept[1:] &= cells[:-1]
        kept[:-1] &= cells[1:]
    return mask & ~inner


def distances(paths: list[str]) -> NDArray[np.float64]:
    images: list[Any] = [nibabel.load(path) for path in paths]
    volumes = [np.asanyarray(image.dataobj).T for image in images]
    spacing, rows = images[0].header.get_zooms()[::-1], []
    found = zip(*map(scipy.ndimage.find_objects, volumes), strict=True)
    for label, (a, b) in enumerate(found, 1):
        hull = zip(a, b, strict=True)
        bounds = tuple(slice(min(p.start, q.start), max(p.stop, q.stop)) for p, q in hull)
        borders = [border(np.pad(volume[bounds] == label, 1)) for volume in volumes]
        fields = (edt.edt(~other, anisotropy=spacing, parallel=0) for other in borders[::-1])
        lists = [field[own] for field, own in zip(fields, borders, strict=True)]
        pooled = np.concatenate(lists)
        high = max(np.percentile(one, 95) for one in lists)
        rows.append([pooled.max(), high, pooled.mean(dtype=np.float64)])
    return np.array(rows, np.float64)


def betti(path: str) -> list[int]:
    """The classes of the filled cells, as closed cubes, are born at 0."""
    pairs = cripser.computePH_T((~np.load(path)).astype(np.float64), maxdim=2)
    return [
        int(np.sum((pairs[:, 0] == k) & (pairs[:, 1] == 0) & (pairs[:, 2] > 0))) for k in range(3)
    ]


def words(numbers: Any) -> str:
    return " ".join(f"{number:.3f}" for number in numbers)


def job(operation: str, files: list[str]) -> Job:
    return {
        "file-labels-info": Job(lambda: info(files[0]), lambda rows: words(rows.sum(axis=0))),
        "file-labels-adjacency": Job(
            lambda: cc3d.contacts(np.load(files[0]), connectivity=6),
            lambda pairs: words([sum(pairs.values())]),
        ),
        "file-labels-distances": Job(lambda: distances(files), lambda rows: words(rows.sum(0))),
        "file-labels-betti": Job(lambda: betti(files[0]), words),
    }[operation]


if __name__ == "__main__":
    if sys.argv[1] == "make":
        make(*sys.argv[2:])
    else:
        _, work, rounds, *paths = sys.argv[1:]
        report(job(work, paths), int(rounds))
