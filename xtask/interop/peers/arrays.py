"""NumPy's files, raw data and box tables; and the commands against SciPy."""

import csv
import gzip
import io
from itertools import product
from pathlib import Path

import numpy as np
from scipy import ndimage

from peers.harness import Ndevm, check, for_each, same
from peers.samples import NUMBERS, facets_per_axis, noise, numbered, values


@for_each(product([*NUMBERS, "f2", "b1"], ["<C", ">F"]))
def reads_npy(ndevm: Ndevm, dtype: str, orders: str) -> None:
    array = values(orders[0] + dtype, 5, 7, 9)
    np.save("a.npy", np.asfortranarray(array) if orders[1] == "F" else array)
    ndevm.reads_values("a.npy", array)


@for_each([1, 2, 3])
def reads_npy_version(ndevm: Ndevm, version: int) -> None:
    with Path("a.npy").open("wb") as file:
        np.lib.format.write_array(file, noise(6, 70), version=(version, 0))
    ndevm.reads("a.npy", noise(6, 70))


@for_each(["savez", "savez_compressed"])
def reads_npz(ndevm: Ndevm, save: str) -> None:
    image, mask = values("i2", 5, 7, 9), noise(4, 6)
    getattr(np, save)("one.npz", image)
    ndevm.reads_values("one.npz", image)
    getattr(np, save)("two.npz", image=image, mask=mask)
    ndevm.reads("two.npz --array mask", mask)
    ndevm.reads("two.npz:array=image", image != 0)


@for_each([("u1", "uint8"), ("<i2", "int16"), ("<f4", "float32"), (">u2", ">u2")])
def reads_raw(ndevm: Ndevm, dtype: str, name: str) -> None:
    array = values(dtype, 5, 7, 9)
    Path("a.raw").write_bytes(array.tobytes("F"))
    ndevm.reads_values(f"a.raw --shape 5x7x9 --type {name}", array)


@for_each(range(1, 9))
def writes_npy(ndevm: Ndevm, axes: int) -> None:
    cells = noise(*[9, 4, 3, 2, 2, 1, 2, 2][:axes])
    ndevm.writes(cells, "a.evm")
    ndevm.run("convert a.evm a.npy.gz")
    same("cells", np.load(io.BytesIO(gzip.decompress(Path("a.npy.gz").read_bytes()))), cells)


@for_each([("a.csv", ","), ("a.tsv", "\t")])
def writes_disjoint_boxes(ndevm: Ndevm, file: str, delimiter: str) -> None:
    cells = noise(5, 7, 9)
    ndevm.writes(cells, file)
    cover = np.zeros(cells.shape, int)
    for row in np.loadtxt(file, int, delimiter=delimiter, skiprows=1):
        cover[tuple(map(slice, row[:3], row[3:]))] += 1
    same("cover", cover, cells)


@for_each([" ", ",", "\t"])
def reads_savetxt(ndevm: Ndevm, delimiter: str) -> None:
    cells = np.pad(noise(5, 7), (0, 1), constant_values=True)
    corners = np.argwhere(cells)
    np.savetxt("a.txt", np.hstack([corners, corners + 1]), delimiter=delimiter)
    ndevm.reads("a.txt", cells)


@check
def measures_each_label(ndevm: Ndevm) -> None:
    atlas = values("i8", 5, 7, 9)
    np.save("a.npy", atlas)
    rows = list(csv.DictReader(ndevm.run("info a.npy --each-label --csv").stdout.splitlines()))
    same("labels", [int(row["label"]) for row in rows], np.unique(atlas[atlas != 0]))
    for row in rows:
        cells = atlas == int(row["label"])
        same("content", int(row["content"]), cells.sum())
        same("boundary", int(row["boundary_content"]), facets_per_axis(cells).sum())
        same("components", int(row["components"]), ndimage.label(cells)[1])


@for_each([1, 2, 3])
def counts_components(ndevm: Ndevm, connectivity: int) -> None:
    cells = noise(20, 17, 23, share=0.12)
    np.save("a.npy", cells)
    labels, _ = ndimage.label(cells, ndimage.generate_binary_structure(3, connectivity))
    found = ndevm.json(f"components a.npy --connectivity {connectivity}")["components"]
    sizes = sorted(np.bincount(labels.ravel())[1:], reverse=True)
    same("contents", [part["content"] for part in found], sizes)


@for_each([(12, "uint8"), (90, "uint16"), (800, "uint32")])
def widens_labels(ndevm: Ndevm, side: int, dtype: str) -> None:
    cells = noise(side, side + 1, share=0.3)
    np.save("a.npy", cells)
    ndevm.run("components a.npy --labels labels.npy")
    same("labels", np.load("labels.npy"), numbered(cells))
    same("type", np.load("labels.npy").dtype.name, dtype)


@for_each([("dilate", "dilation"), ("erode", "erosion"), ("open", "opening"), ("close", "closing")])
def morphology(ndevm: Ndevm, command: str, name: str) -> None:
    cells = np.pad(noise(20, 17, 5, share=0.1 if command in ("dilate", "close") else 0.9), 3)
    np.save("a.npy", cells)
    ndevm.run(f"{command} a.npy --by 2,1,0 -o b.npy")
    same("cells", np.load("b.npy"), getattr(ndimage, f"binary_{name}")(cells, np.ones((5, 3, 1))))
