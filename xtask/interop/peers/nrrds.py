"""NRRD, with pynrrd."""

from itertools import product
from typing import Any

import nibabel as nib
import nrrd
import numpy as np

from peers import nifti
from peers.harness import Array, Ndevm, check, for_each, same
from peers.samples import AFFINES, NUMBERS, SPACING, noise, numbered, values

# From each space to that of NIfTI, and back.
SPACES = {
    "right-anterior-superior": np.eye(4),
    "left-anterior-superior": np.diag([-1, 1, 1, 1]),
    "left-posterior-superior": np.diag([-1, -1, 1, 1]),
}


def header_for(affine: Array, space: str) -> dict[str, Any]:
    affine = SPACES[space] @ affine
    return {"space": space, "space directions": affine[:3, :3].T, "space origin": affine[:3, 3]}


def affine_of(header: dict[str, Any]) -> Array:
    affine = np.eye(4)
    affine[:3, :3], affine[:3, 3] = np.transpose(header["space directions"]), header["space origin"]
    result: Array = SPACES[header["space"]] @ affine
    return result


@for_each(product(NUMBERS, ["raw", "ascii", "gzip"]))
def reads_type(ndevm: Ndevm, dtype: str, encoding: str) -> None:
    array = values((">" if encoding == "raw" else "<") + dtype, 5, 7, 9)
    if encoding == "ascii" and dtype in ("i8", "u8"):
        array >>= 11  # pynrrd prints integers as floats, which have 53 bits.
    nrrd.write("a.nrrd", array, {"encoding": encoding})
    ndevm.reads_values("a.nrrd", array)


@for_each(product(["raw", "ascii", "gzip"], [(7,), (5, 7), (5, 7, 2, 6)]))
def reads_detached(ndevm: Ndevm, encoding: str, shape: tuple[int, ...]) -> None:
    nrrd.write("a.nhdr", noise(*shape).astype("u2"), {"encoding": encoding})
    ndevm.reads("a.nhdr", noise(*shape))


@check
def refuses_bzip2_by_name(ndevm: Ndevm) -> None:
    nrrd.write("a.nrrd", noise(5, 7).astype("u1"), {"encoding": "bzip2"})
    same("naming the encoding", "bzip2" in ndevm.run("info a.nrrd", status=2).stderr, True)


@check
def keeps_plain_spacings(ndevm: Ndevm) -> None:
    cells = noise(5, 7, 9)
    nrrd.write("a.nrrd", cells.astype("u1"), {"spacings": SPACING, "units": ["um"] * 3})
    ndevm.run("convert a.nrrd b.nrrd")
    array, header = nrrd.read("b.nrrd")
    same("cells", array, cells)
    same("spacings", header["spacings"], SPACING)
    same("units", header["units"], ["um"] * 3)


@for_each(product(AFFINES, SPACES))
def keeps_the_affine(ndevm: Ndevm, name: str, space: str) -> None:
    cells = noise(5, 7, 9)
    nrrd.write("a.nrrd", cells.astype("u1"), header_for(AFFINES[name], space))
    ndevm.run("convert a.nrrd b.nrrd")
    array, header = nrrd.read("b.nrrd")
    same("cells", array, cells)
    same("affine", affine_of(header), AFFINES[name], 1e-12)
    ndevm.run("convert a.nrrd b.nii")
    same("affine in NIfTI", nib.load("b.nii").affine, AFFINES[name], 1e-5)
    ndevm.run("compare a.nrrd b.nii")


@for_each(AFFINES)
def takes_the_affine_of_nifti(ndevm: Ndevm, name: str) -> None:
    nifti.save("a.nii", noise(5, 7, 9), AFFINES[name])
    ndevm.run("convert a.nii b.nrrd")
    same("affine", affine_of(nrrd.read_header("b.nrrd")), AFFINES[name], 1e-5)


@check
def writes_a_section(ndevm: Ndevm) -> None:
    cells, space = noise(5, 7, 9), "left-posterior-superior"
    given = header_for(AFFINES["oblique"], space)
    given["kinds"] = ["domain"] * 3
    nrrd.write("a.nrrd", cells.astype("u1"), given)
    ndevm.run("section a.nrrd --axis 1 --at 4 -o b.nrrd")
    array, header = nrrd.read("b.nrrd")
    same("cells", array, cells[:, 4])
    steps = given["space directions"]
    same("steps", header["space directions"], steps[[0, 2]], 1e-12)
    same("origin", header["space origin"], given["space origin"] + 4 * steps[1], 1e-12)


@check
def writes_labels(ndevm: Ndevm) -> None:
    cells = noise(20, 17, 23, share=0.2)
    np.save("a.npy", cells)
    ndevm.run("components a.npy --labels b.nrrd")
    same("labels", nrrd.read("b.nrrd")[0], numbered(cells))
