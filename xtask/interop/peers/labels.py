"""Scores against MONAI's definitions in SciPy and against panoptica, contacts against cc3d, and
Betti numbers against CubicalRipser. Real pairs are used too where there is a folder of them."""

import json
import os
from pathlib import Path
from typing import Any

import cc3d
import cripser
import nibabel as nib
import numpy as np
import panoptica
import tifffile
from panoptica.metrics import Metric
from scipy import ndimage

from peers.harness import Array, Ndevm, check, for_each, same

REAL = Path(os.environ.get("NDEVM_CORPUS", "../shared/data"), "labels").resolve()
LISTED = json.loads((REAL / "expected.json").read_text())["pairs"] if REAL.is_dir() else []
PAIRS = [("a.nii", "b.nii"), *((pair["a"], pair["b"]) for pair in LISTED)]
SPACING = (0.5, 0.75, 2.0)

panoptica.utils.citation_reminder.disable_citation_reminder()


def smooth(seed: int, *shape: int) -> Array:
    noise: Array = ndimage.gaussian_filter(np.random.default_rng(seed).normal(size=shape), 1.2)
    return noise


def blobs(level: float) -> Array:
    labels: Array = ndimage.label(smooth(0, 40, 30, 20) > level)[0]
    return labels.astype("u2")


def save(name: str, labels: Array) -> None:
    """Without a unit, as most scans are."""
    nib.save(nib.Nifti1Image(labels, np.diag([*SPACING, 1])), name)


def load(name: str) -> tuple[Array, Any]:
    """The labels and the spacing of a real file or a made one, which is then in this folder."""
    if name in PAIRS[0]:
        save(name, blobs(0.1) if name == "a.nii" else np.roll(blobs(0.11), 1, axis=1))
    else:
        Path(name).symlink_to(REAL / name)
    if name.endswith(".tif"):
        return tifffile.imread(name).T, (1, 1, 1)
    image: Any = nib.load(name)
    return np.asanyarray(image.dataobj), image.header.get_zooms()


def distances(a: Array, b: Array, spacing: Any) -> list[float]:
    bounds = ndimage.find_objects((a | b).astype("u1"))[0]
    borders = [mask[bounds] & ~ndimage.binary_erosion(mask[bounds]) for mask in (a, b)]
    fields = [ndimage.distance_transform_edt(~border, spacing) for border in borders[::-1]]
    lists = [field[border] for field, border in zip(fields, borders, strict=True)]
    pooled, high = np.concatenate(lists), max(np.percentile(one, 95) for one in lists)
    return [pooled.max(), high, pooled.mean(), np.mean(pooled <= 3)]


@for_each(PAIRS)
def scores_each_label(ndevm: Ndevm, first: str, second: str) -> None:
    (a, spacing), (b, _) = load(first), load(second)
    line = f"compare {first} {second} --each-label --tolerance 3 --json"
    rows = json.loads(ndevm.run(line, 1).stdout)["labels"]
    same("labels", [row["label"] for row in rows], np.setdiff1d(np.union1d(a, b), [0]))
    for row in rows[:60]:
        x, y = a == row["label"], b == row["label"]
        same("dice", row["dice"], 2 * np.sum(x & y) / (x.sum() + y.sum()), 1e-12)
        found = [row[key] for key in ["hausdorff", "hausdorff95", "mean_distance", "surface_dice"]]
        if x.any() and y.any():
            same(f"label {row['label']}", found, distances(x, y, spacing), 1e-6)
        else:
            same("distances to nothing", found, [None] * 4)


@for_each((*pair, above) for pair in PAIRS for above in [0.2001, 0.5001])
def matches_instances(ndevm: Ndevm, first: str, second: str, above: float) -> None:
    (a, _), (b, _) = load(first), load(second)
    found = json.loads(ndevm.run(f"compare {first} {second} --match {above} --json", 1).stdout)
    result = panoptica.Panoptica_Evaluator(
        panoptica.InputType.UNMATCHED_INSTANCE,
        instance_matcher=panoptica.NaiveThresholdMatching(Metric.IOU, above),
        instance_metrics=[Metric.IOU],
        global_metrics=[],
    ).evaluate(b.astype("u2"), a.astype("u2"), verbose=False, result_all=False)["ungrouped"]
    keys = ["matched", "only_a_labels", "only_b_labels", "f1", "panoptic_quality"]
    expected = [result.tp, result.fn, result.fp, result.rq, result.pq]
    same("scores", [found[key] for key in keys], expected, 1e-9)


@for_each(name for pair in PAIRS[1:] for name in pair)
def finds_contacts(ndevm: Ndevm, name: str) -> None:
    labels, spacing = load(name)
    pairs = ndevm.json(f"adjacency {name}")["pairs"]
    counts = sorted((*pair, n) for pair, n in cc3d.contacts(labels, 6).items() if 0 not in pair)
    same("contacts", [(pair["a"], pair["b"], pair["contacts"]) for pair in pairs], counts)
    areas = cc3d.contacts(np.asfortranarray(labels), 6, anisotropy=spacing)
    found = [pair.get("physical", pair["contacts"]) for pair in pairs]
    same("areas", found, [areas[a, b] for a, b, _ in counts], 1e-3)


@check
def grows_labels(ndevm: Ndevm) -> None:
    labels, _ = load("a.nii")
    ndevm.run("dilate a.nii --each-label --ball 2.5mm -o b.nii")
    values = np.unique(labels)[1:]
    fields = np.array([ndimage.distance_transform_edt(labels != v, SPACING) for v in values])
    expected = np.where(fields.min(axis=0) <= 2.5, values[fields.argmin(axis=0)], 0)
    grown: Any = nib.load("b.nii")
    same("labels", grown.dataobj, expected)
    ndevm.run("dilate a.nii --ball 2.5mm -o solid.nii")
    ndevm.reads("solid.nii", expected != 0)


@check
def fills_and_finds_centroids(ndevm: Ndevm) -> None:
    cells = smooth(1, 40, 30, 20) > -0.1
    save("a.nii", cells.astype("u1"))
    ndevm.run("fill a.nii -o b.nii")
    ndevm.reads("b.nii", ndimage.binary_fill_holes(cells))
    info, centre = ndevm.json("info a.nii"), np.array(ndimage.center_of_mass(cells))
    same("centroid", info["centroid"], centre + 0.5, 1e-12)
    same("in the world", info["physical"]["centroid"], centre * SPACING, 1e-12)


@for_each([(90, 70), (30, 25, 20), (12, 11, 10, 9)])
def finds_betti_numbers(ndevm: Ndevm, *shape: int) -> None:
    for level in [-0.08, -0.03, 0.02]:
        cells = smooth(2, *shape) > level
        np.save("a.npy", cells)
        pairs = cripser.computePH_T((~cells).astype(float), maxdim=len(shape) - 1)
        alive = pairs[(pairs[:, 1] == 0) & (pairs[:, 2] > 0), 0].astype(int)
        expected = np.bincount(alive, minlength=len(shape))
        same("betti", ndevm.json("info a.npy --betti")["betti"], expected)
