"""NRRD, with pynrrd and SimpleITK."""

from itertools import product
from typing import Any

import nibabel as nib
import nrrd
import numpy as np
import SimpleITK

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
def reads_bzip2(ndevm: Ndevm) -> None:
    nrrd.write("a.nrrd", values("i2", 5, 7, 9), {"encoding": "bzip2"})
    ndevm.reads_values("a.nrrd", values("i2", 5, 7, 9))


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


def save_with_itk(name: str, axes: int) -> Any:
    """An image that is turned in its first plane, as ITK reads it back."""
    cells = noise(*[4, 5, 6, 3][:axes]).astype("u1")
    image: Any = SimpleITK.GetImageFromArray(cells, isVector=False)
    direction = np.eye(axes)
    direction[:2, :2] = [[0.8, -0.6], [0.6, 0.8]]
    image.SetDirection(direction.ravel().tolist())
    image.SetSpacing([0.5, 1.25, 3.0, 2.0][:axes])
    image.SetOrigin([-7.0, 11.0, 40.0, 0.0][:axes])
    SimpleITK.WriteImage(image, name)
    return SimpleITK.ReadImage(name)


def overlays(name: str, source: Any) -> None:
    image = SimpleITK.ReadImage(name)
    same("cells", SimpleITK.GetArrayFromImage(image), SimpleITK.GetArrayFromImage(source))
    for getter in ("GetOrigin", "GetSpacing", "GetDirection"):
        same(getter, getattr(image, getter)(), getattr(source, getter)(), 1e-5)


@for_each(product([2, 3, 4], ["nrrd", "nii"], ["nrrd", "nii"]))
def overlays_its_source_in_itk(ndevm: Ndevm, axes: int, source: str, target: str) -> None:
    image = save_with_itk(f"a.{source}", axes)
    ndevm.run(f"convert a.{source} b.{target}")
    overlays(f"b.{target}", image)
    SimpleITK.WriteImage(image, f"c.{target}")
    same("warnings", ndevm.run(f"compare a.{source} c.{target}").stderr, "")


@check
def writes_a_section(ndevm: Ndevm) -> None:
    image = save_with_itk("a.nrrd", 3)
    ndevm.run("section a.nrrd --axis 2 --at 3 -o b.nrrd")
    overlays("b.nrrd", image[:, :, 3])


@for_each(["RAS", "PIR", "SLA", "IPL"])
def aligns_what_itk_reoriented(ndevm: Ndevm, orientation: str) -> None:
    image = save_with_itk("a.nii", 3)
    padded = SimpleITK.ConstantPad(image, [2, 0, 5], [1, 3, 0])
    SimpleITK.WriteImage(SimpleITK.DICOMOrient(padded, orientation), "b.nrrd")
    same("warnings", ndevm.run("compare a.nii b.nrrd").stderr, "")


@check
def writes_labels(ndevm: Ndevm) -> None:
    cells = noise(20, 17, 23, share=0.2)
    np.save("a.npy", cells)
    ndevm.run("components a.npy --labels b.nrrd")
    same("labels", nrrd.read("b.nrrd")[0], numbered(cells))
