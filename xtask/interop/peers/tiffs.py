"""TIFF, with tifffile and Pillow. Their arrays are the transposes of ours."""

from itertools import product
from typing import Any

import numpy as np
import tifffile
from PIL import Image

from peers.harness import Ndevm, check, for_each, same
from peers.samples import NUMBERS, noise, numbered, values

SHAPE = (5, 21, 37)
GREY = {"photometric": "minisblack"}


@for_each(product([*NUMBERS, "f2", "b1"], "<>"))
def reads_type(ndevm: Ndevm, dtype: str, endian: str) -> None:
    array = values(dtype, *SHAPE)
    tifffile.imwrite("a.tif", array, byteorder=endian, **GREY)
    ndevm.reads_values("a.tif", array.T)


@for_each([2, 4, 12])
def reads_packed_bits(ndevm: Ndevm, bits: int) -> None:
    array = values("u2" if bits > 8 else "u1", *SHAPE) % 2**bits
    tifffile.imwrite("a.tif", array, bitspersample=bits, **GREY)
    ndevm.reads_values("a.tif", array.T)


@for_each(
    product(
        [None, "zlib", "deflate", "lzw", "packbits"],
        [{"rowsperstrip": 4}, {"tile": (16, 16)}, {"bigtiff": True}],
    )
)
def reads_storage(ndevm: Ndevm, compression: str | None, options: dict[str, Any]) -> None:
    array = values("u2", *SHAPE)
    tifffile.imwrite("a.tif", array, compression=compression, **options, **GREY)
    ndevm.reads_values("a.tif", array.T)


@for_each(product(["u1", "i2", "u4", "f4", "f8"], "<>"))
def reads_predictor(ndevm: Ndevm, dtype: str, endian: str) -> None:
    array = values(dtype, *SHAPE)
    tifffile.imwrite("a.tif", array, byteorder=endian, compression="lzw", predictor=True, **GREY)
    ndevm.reads_values("a.tif", array.T)


@for_each([False, True])
def reads_and_keeps_imagej_spacing(ndevm: Ndevm, contiguous: bool) -> None:
    array = values("u2", *SHAPE)
    metadata = {"axes": "ZYX", "spacing": 3.0, "unit": "um"}
    options = {"imagej": True, "resolution": (2, 4), "metadata": metadata, "truncate": contiguous}
    tifffile.imwrite("a.tif", array, **options)
    ndevm.reads_values("a.tif", array.T)
    ndevm.run("convert a.tif b.tif")
    with tifffile.TiffFile("b.tif") as file:
        same("resolution", file.pages[0].resolution, (2, 4))
        same("spacing", file.imagej_metadata["spacing"], 3)


@check
def reads_a_palette(ndevm: Ndevm) -> None:
    array = values("u1", *SHAPE)
    colours = np.array([np.arange(256)[::-1], np.arange(256), np.full(256, 9)], "u2") * 257
    tifffile.imwrite("a.tif", array, photometric="palette", colormap=colours)
    ndevm.reads_values("a.tif", array.T)
    ndevm.reads("a.tif --label #fe0109", array.T == 1)


@for_each(["contig", "separate"])
def reads_colour(ndevm: Ndevm, planes: str) -> None:
    cells = noise(*SHAPE)
    array = np.where(cells[..., None], [200, 30, 90], [30, 200, 90]).astype("u1")
    stored = np.moveaxis(array, -1, 1) if planes == "separate" else array
    tifffile.imwrite("a.tif", stored, photometric="rgb", planarconfig=planes)
    ndevm.reads("a.tif --label #c81e5a", cells.T)


@for_each(["raw", "group3", "group4", "tiff_ccitt", "tiff_lzw", "packbits"])
def reads_bilevel_of_pillow(ndevm: Ndevm, compression: str) -> None:
    cells = noise(*SHAPE)
    first, *rest = (Image.fromarray(page) for page in cells)
    first.save("a.tif", compression=compression, save_all=True, append_images=rest)
    ndevm.reads("a.tif", cells.T)


@for_each(["tifffile", "pillow"])
def reads_jpeg_strips(ndevm: Ndevm, writer: str) -> None:
    cells = np.kron(noise(5, 7), np.ones((8, 8), "u1"))
    if writer == "pillow":
        Image.fromarray(cells * 255).save("a.tif", compression="jpeg")
    else:
        tifffile.imwrite("a.tif", cells * 255, compression="jpeg", rowsperstrip=16)
    ndevm.reads("a.tif --threshold 128", cells.T)


@for_each([((37, 21),), ((37, 21, 3),), ((300, 700, 5),)])
def writes_shape(ndevm: Ndevm, shape: tuple[int, ...]) -> None:
    cells = noise(*shape)
    ndevm.writes(cells, "a.tif")
    same("cells", tifffile.imread("a.tif").T != 0, cells)
    with Image.open("a.tif") as image:
        same("the first page", np.array(image).T != 0, np.atleast_3d(cells)[..., 0])


@for_each([((12, 13, 5),), ((20, 17, 23),), ((800, 801),)])
def writes_labels(ndevm: Ndevm, shape: tuple[int, ...]) -> None:
    cells = noise(*shape, share=0.25)
    np.save("a.npy", cells)
    ndevm.run("components a.npy --labels b.tif")
    same("labels", tifffile.imread("b.tif").T, numbered(cells))
