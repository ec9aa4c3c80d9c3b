"""MetaImage with SimpleITK, MGH with nibabel, MRC with mrcfile, and DICOM SEG with highdicom."""

from itertools import permutations, product
from typing import Any

import highdicom
import mrcfile
import nibabel as nib
import numpy as np
import SimpleITK as sitk
import tifffile
from pydicom import Dataset, uid
from pydicom.sr.codedict import codes

from peers import nifti
from peers.harness import Array, Ndevm, check, for_each, same
from peers.samples import AFFINES, NUMBERS, SPACING, noise, numbered, values

PLACES = {**AFFINES, "permuted": AFFINES["oblique"][:, [2, 0, 1, 3]]}
LPS = np.diag([-1, -1, 1, 1])

# It would list each field of NIfTI that MetaImage lacks.
sitk.ProcessObject.SetGlobalWarningDisplay(False)


def affine_read(ndevm: Ndevm, file: str) -> Array:
    ndevm.run(f"convert {file} affine.nii")
    affine: Array = nib.load("affine.nii").affine
    return affine


def overlays(file: str, source: str) -> None:
    found, expected = sitk.ReadImage(file), sitk.ReadImage(source)
    same("cells", sitk.GetArrayFromImage(found), sitk.GetArrayFromImage(expected) != 0)
    for part in ["GetOrigin", "GetSpacing", "GetDirection"]:
        same(part, getattr(found, part)(), getattr(expected, part)(), 1e-5)


@for_each(product(NUMBERS, ["a.mha", "a.mhd"], [False, True]))
def reads_metaimage(ndevm: Ndevm, dtype: str, file: str, is_packed: bool) -> None:
    array = values(dtype, 5, 7, 9)
    sitk.WriteImage(sitk.GetImageFromArray(array.T), file, useCompression=is_packed)
    ndevm.reads_values(file, array)


@for_each(product(PLACES, ["mm", "micron"]))
def keeps_the_place_of_metaimage(ndevm: Ndevm, name: str, unit: str) -> None:
    image = nib.Nifti1Image(noise(5, 7, 9).astype("u1"), PLACES[name])
    image.header.set_xyzt_units(unit)
    nib.save(image, "a.nii")
    ndevm.run("convert a.nii b.mha")
    overlays("b.mha", "a.nii")
    sitk.WriteImage(sitk.ReadImage("a.nii"), "a.mha")
    scale = 1 if unit == "mm" else 1000
    same("affine", affine_read(ndevm, "a.mha")[:3] * scale, PLACES[name][:3], 1e-5)
    ndevm.run("compare a.nii a.mha")


@for_each(product([2, 3, 4], ["a.mha", "a.nrrd"]))
def writes_metaimage_in_any_dimension(ndevm: Ndevm, axes: int, file: str) -> None:
    image = sitk.GetImageFromArray(noise(*[5, 7, 2, 6][:axes]).astype("u1"), isVector=False)
    direction = np.eye(axes)
    direction[:2, :2] = [[0.6, 0.8], [0.8, -0.6]]
    image.SetDirection(direction.ravel())
    image.SetSpacing([0.5, 1.25, 2, 3][:axes])
    image.SetOrigin([-8, 3, 20, 0][:axes])
    sitk.WriteImage(image, file)
    ndevm.run(f"convert {file} b.mha")
    overlays("b.mha", file)


@check
def writes_labels_as_metaimage(ndevm: Ndevm) -> None:
    cells = noise(20, 17, 23, share=0.2)
    np.save("a.npy", cells)
    ndevm.run("components a.npy --labels b.mha")
    same("labels", sitk.GetArrayFromImage(sitk.ReadImage("b.mha")).T, numbered(cells))


@for_each(product(["u1", "i2", "i4", "f4"], [(5, 7, 9), (5, 7, 9, 2)]))
def reads_mgh(ndevm: Ndevm, dtype: str, shape: tuple[int, ...]) -> None:
    nib.save(nib.MGHImage(values(dtype, *shape), np.eye(4)), "a.mgz")
    ndevm.reads_values("a.mgz", values(dtype, *shape))


@for_each(PLACES)
def keeps_the_place_of_mgh(ndevm: Ndevm, name: str) -> None:
    cells = noise(5, 8, 9)
    nib.save(nib.MGHImage(cells.astype("u1"), PLACES[name]), "a.mgh")
    same("affine", affine_read(ndevm, "a.mgh"), PLACES[name], 1e-5)
    nifti.save("a.nii", cells, PLACES[name])
    ndevm.run("compare a.nii a.mgh")


@for_each(product(["i1", "i2", "u2", "f2", "f4"], "<>"))
def reads_mrc(ndevm: Ndevm, dtype: str, endian: str) -> None:
    array = values(endian + dtype, 5, 7, 9)
    mrcfile.new("a.mrc.gz", array.T, compression="gzip").close()
    ndevm.reads_values("a.mrc.gz", array)


@for_each(permutations(range(3)))
def heeds_the_axes_of_mrc(ndevm: Ndevm, *axes: int) -> None:
    cells, start = noise(5, 7, 9), np.array([3, -4, 5])
    with mrcfile.new("a.map", cells.transpose(axes).T.astype("i1")) as file:
        header = file.header
        header.mapc, header.mapr, header.maps = np.add(axes, 1)
        header.nxstart, header.nystart, header.nzstart = start[list(axes)]
        header.mx, header.my, header.mz = cells.shape
        file.voxel_size = tuple(SPACING)
    ndevm.reads("a.map", cells)
    with mrcfile.new("crop.mrc", cells[1:, 2:].T.astype("i1")) as file:
        file.voxel_size = tuple(SPACING)
        file.header.origin = tuple(np.add(start, [1, 2, 0]) * SPACING)
    same("shared", ndevm.json("intersect a.map crop.mrc")["content"], cells[1:, 2:].sum())
    ndevm.run("convert crop.mrc b.mha")
    overlays("b.mha", "crop.mrc")


@for_each(product(["u1", "i2", "f4"], ["strips", "tiles"]))
def reads_zstandard(ndevm: Ndevm, dtype: str, layout: str) -> None:
    array = values(dtype, 37, 21, 5)
    options: dict[str, Any] = {"tile": (16, 16)} if layout == "tiles" else {"rowsperstrip": 8}
    tifffile.imwrite("a.tif", array.T, compression="zstd", predictor=True, **options)
    ndevm.reads_values("a.tif", array)


def series(shape: tuple[int, ...], affine: Array) -> list[Dataset]:
    """The slices of a CT without their pixels."""
    steps, origin = (LPS @ affine)[:3, :3].T, (LPS @ affine)[:3, 3]
    lengths = np.linalg.norm(steps, axis=1)
    slices = [Dataset() for _ in range(shape[2])]
    for z, image in enumerate(slices):
        for empty in ["PatientID", "PatientName", "PatientBirthDate", "PatientSex", "StudyID"]:
            setattr(image, empty, "")
        image.AccessionNumber = image.StudyDate = image.StudyTime = ""
        image.SOPClassUID, image.SOPInstanceUID = uid.CTImageStorage, f"2.25.1{z}"
        image.StudyInstanceUID = image.SeriesInstanceUID = image.FrameOfReferenceUID = "2.25.2"
        image.Modality, (image.Columns, image.Rows) = "CT", shape[:2]
        image.PixelSpacing, image.SliceThickness = lengths[1::-1].tolist(), lengths[2]
        image.ImageOrientationPatient = (steps[:2] / lengths[:2, None]).round(6).ravel().tolist()
        image.ImagePositionPatient = (origin + z * steps[2]).round(6).tolist()
    return slices


SEGMENTATIONS = [
    ("BINARY", uid.ExplicitVRLittleEndian),
    ("BINARY", uid.ImplicitVRLittleEndian),
    ("FRACTIONAL", uid.RLELossless),
    ("LABELMAP", uid.ExplicitVRLittleEndian),
    ("LABELMAP", uid.RLELossless),
]


@for_each((name, *case) for name, case in product(PLACES, SEGMENTATIONS))
def reads_dicom(ndevm: Ndevm, name: str, kind: str, syntax: str) -> None:
    masks = noise(5, 7, 9, 2)
    masks[:, :, [0, 3, 4]] = False
    if kind == "LABELMAP":
        masks[..., 1] &= ~masks[..., 0]
    tissue = codes.SCT.Tissue
    highdicom.seg.Segmentation(
        series(masks.shape, PLACES[name]),
        masks.transpose(2, 1, 0, 3).astype("u1"),
        kind,
        [
            highdicom.seg.SegmentDescription(k + 1, "ab"[k], tissue, tissue, "MANUAL")
            for k in (0, 1)
        ],
        *("2.25.3", 1, "2.25.4", 1, "maker", "model", "1", "1"),
        transfer_syntax_uid=syntax,
    ).save_as("a.dcm")
    for selector, cells in [("", masks.max(axis=-1)), (":segment=b", masks[..., 1])]:
        nifti.save("a.nii", cells, PLACES[name])
        same("equal", ndevm.json(f"compare a.nii a.dcm{selector}")["equal"], True)
    labels = ndevm.json("info a.dcm --each-label")["labels"]
    same("contents", [label["content"] for label in labels], masks.sum(axis=(0, 1, 2)))
