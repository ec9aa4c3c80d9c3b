"""NIfTI and Analyze, with nibabel."""

from itertools import product

import nibabel as nib
import numpy as np

from peers.harness import Array, Ndevm, check, for_each, same
from peers.samples import AFFINES, NUMBERS, SPACING, noise, numbered, values


def save(file: str, cells: Array, affine: Array) -> None:
    image = nib.Nifti1Image(cells.astype("u1"), affine)
    image.header.set_xyzt_units("mm", "sec")
    nib.save(image, file)


@for_each(product(NUMBERS, "<>"))
def reads_type(ndevm: Ndevm, dtype: str, endian: str) -> None:
    array = values(dtype, 5, 7, 9)
    header = nib.Nifti1Header(endianness=endian)
    nib.save(nib.Nifti1Image(array, np.eye(4), header, dtype=dtype), "a.nii")
    ndevm.reads_values("a.nii", array)


@for_each(
    [
        *product(["Nifti1Image", "Nifti2Image"], ["a.nii", "a.nii.gz"]),
        *product(["Nifti1Pair", "Nifti2Pair", "AnalyzeImage"], ["a.hdr", "a.img", "a.img.gz"]),
    ]
)
def reads_container(ndevm: Ndevm, kind: str, file: str) -> None:
    cells = noise(5, 7, 9)
    getattr(nib, kind)(cells.astype("i2"), AFFINES["upright"]).to_filename(file)
    ndevm.reads(file, cells)
    same("volume", ndevm.json(f"info {file}")["physical"]["content"], cells.sum() * SPACING.prod())


@check
def reads_scaled_values_behind_an_extension(ndevm: Ndevm) -> None:
    image = nib.Nifti1Image(values("f4", 5, 7, 9), np.eye(4), dtype="i2")
    image.header.extensions.append(nib.nifti1.Nifti1Extension("comment", b"x" * 100))
    nib.save(image, "a.nii")
    ndevm.reads("a.nii --threshold 3", nib.load("a.nii").get_fdata() >= 3)


@for_each(product(AFFINES, ["sform", "qform"], ["b.nii", "b.nii.gz"]))
def keeps_the_affine(ndevm: Ndevm, name: str, form: str, file: str) -> None:
    cells = noise(5, 7, 9)
    image = nib.Nifti1Image(cells.astype("u1"), None)
    image.header.set_zooms(SPACING)
    image.header.set_xyzt_units("micron")
    getattr(image, f"set_{form}")(AFFINES[name], code=1)
    nib.save(image, "a.nii")
    ndevm.run("convert a.nii a.evm")
    ndevm.run(f"convert a.evm {file}")
    written = nib.load(file)
    same("cells", written.dataobj, cells)
    same("affine", written.affine, AFFINES[name], 1e-5)
    same("qform", written.get_qform(), AFFINES[name], 1e-5)
    same("unit", written.header.get_xyzt_units()[0], "micron")


@for_each([((40000, 2),), ((5, 7),), ((5, 7, 3, 4),), ((2, 3, 1, 2, 2, 3, 2),)])
def writes_shape(ndevm: Ndevm, shape: tuple[int, ...]) -> None:
    ndevm.writes(noise(*shape), "a.nii.gz")
    same("cells", nib.load("a.nii.gz").dataobj, noise(*shape))


@check
def a_fitted_grid_stays_in_place(ndevm: Ndevm) -> None:
    save("a.nii", np.ones((2, 3, 4)), AFFINES["oblique"])
    ndevm.run("dilate a.nii --by 1,2,3 --fit -o b.nii")
    written = nib.load("b.nii")
    same("cells", written.dataobj, np.ones((4, 7, 10)))
    same("origin", written.affine[:, 3], AFFINES["oblique"] @ [-1, -2, -3, 1], 1e-5)


@for_each(range(4))
def a_section_stays_in_place(ndevm: Ndevm, axis: int) -> None:
    cells = noise(5, 7, 9, 4) if axis == 3 else noise(5, 7, 9)
    save("a.nii", cells, AFFINES["oblique"])
    ndevm.run(f"section a.nii --axis {axis} --at 2 -o b.nii")
    written = nib.load("b.nii")
    same("cells", written.dataobj, cells.take(2, axis))
    index = [1, 3, 4][: cells.ndim - 1]
    place = AFFINES["oblique"] @ [*np.insert(index, axis, 2)[:3], 1]
    same("place", written.affine @ [*[*index, 0][:3], 1], place, 1e-5)


@check
def writes_labels(ndevm: Ndevm) -> None:
    cells = noise(20, 17, 23, share=0.2)
    save("a.nii", cells, AFFINES["mirrored"])
    ndevm.run("components a.nii --labels b.nii.gz")
    same("labels", nib.load("b.nii.gz").dataobj, numbered(cells))
    same("affine", nib.load("b.nii.gz").affine, AFFINES["mirrored"], 1e-5)


@check
def writes_the_second_version_for_a_long_axis(ndevm: Ndevm) -> None:
    cells = noise(40_000, 2, 3)
    nib.Nifti2Image(cells.astype("u1"), AFFINES["oblique"]).to_filename("a.nii")
    ndevm.run("convert a.nii b.nii")
    image = nib.load("b.nii")
    same("class", type(image).__name__, "Nifti2Image")
    same("cells", np.asarray(image.dataobj), cells)
    same("sform", image.get_sform(), AFFINES["oblique"], 1e-9)
    same("qform", image.get_qform(), AFFINES["oblique"], 1e-6)
