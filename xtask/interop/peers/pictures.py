"""PNG, JPEG, BMP, GIF and folders of slices, with Pillow. Its arrays are the transposes of ours."""

from itertools import product
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
from PIL import Image, ImageSequence

from peers.harness import Array, Ndevm, check, for_each, same
from peers.samples import noise, numbered, values


def two_colours(cells: Array) -> Any:
    """Orange on black."""
    return Image.fromarray(np.where(cells[..., None], [255, 160, 20], 0).astype("u1"))


@for_each(
    [
        *product(["a.png"], ["1", "L", "LA", "RGB", "RGBA"]),
        *product(["a.bmp"], ["1", "L", "P", "RGB", "RGBA"]),
        *product(["a.gif"], ["L", "RGB"]),
    ]
)
def reads_mode(ndevm: Ndevm, file: str, mode: str) -> None:
    cells = noise(21, 37)
    two_colours(cells).convert(mode, dither=Image.Dither.NONE).save(file)
    ndevm.reads(file, cells.T)
    if mode.startswith("RGB"):
        ndevm.reads(f"{file} --label #ffa014", cells.T)


@for_each(["u1", "u2"])
def reads_grey_png(ndevm: Ndevm, dtype: str) -> None:
    array = values(dtype, 21, 37)
    Image.fromarray(array).save("a.png")
    ndevm.reads_values("a.png", array.T)


@check
def takes_colour_as_pillows_grey(ndevm: Ndevm) -> None:
    image = Image.fromarray(np.random.default_rng(1).integers(0, 256, (90, 70, 3), "u1"))
    image.save("a.png")
    ndevm.reads_values("a.png", np.array(image.convert("L")).T)


@for_each([1, 2, 4, 8])
def reads_palette_png(ndevm: Ndevm, bits: int) -> None:
    array = values("u1", 21, 37) & (2**bits - 1)
    image = Image.fromarray(array)
    image.putpalette([part for index in range(2**bits) for part in (255 - index, index, 9)])
    image.save("a.png", bits=bits)
    ndevm.reads_values("a.png", array.T)
    ndevm.reads("a.png --label #fe0109", array.T == 1)


@for_each(product(["L", "RGB", "CMYK"], [False, True]))
def reads_jpeg(ndevm: Ndevm, mode: str, progressive: bool) -> None:
    cells = np.kron(noise(3, 5), np.ones((16, 16), bool))
    two_colours(cells).convert(mode).save("a.jpg", quality=95, progressive=progressive)
    ndevm.reads("a.jpg --threshold 90", cells.T)


@for_each(product([1, 2], [False, True]))
def reads_animated_gif(ndevm: Ndevm, disposal: int, optimize: bool) -> None:
    frames = np.repeat(noise(1, 21, 37), 5, axis=0)
    for time in range(1, 5):
        frames[time:, 2 * time : 3 * time + 4, 5:20] ^= True
    first, *rest = (two_colours(frame) for frame in frames)
    first.save("a.gif", save_all=True, append_images=rest, disposal=disposal, optimize=optimize)
    with Image.open("a.gif") as film:
        shown = np.array([frame.convert("L") for frame in ImageSequence.Iterator(film)])
    ndevm.reads("a.gif", shown.T != 0)


@for_each(["png", "tif", "bmp"])
def reads_a_folder_in_natural_order(ndevm: Ndevm, extension: str) -> None:
    array = values("u1", 12, 7, 9)
    Path("slices").mkdir()
    for index, page in enumerate(array):
        Image.fromarray(page).save(f"slices/z{index}.{extension}")
    ndevm.reads_values("slices", array.T)


@check
def measures_a_video(ndevm: Ndevm) -> None:
    frames = values("u1", 4, 7, 9)
    for index, frame in enumerate(frames):
        Image.fromarray(frame).save(f"{index}.png")
    windows = ndevm.json("video 0.png 1.png 2.png 3.png --gray --window 3")["windows"]
    same("windows", [window["first_frame"] for window in windows], [0, 1])
    for first, window in enumerate(windows):
        cells = np.arange(256) <= frames[first : first + 3, ..., None]
        moved = (np.moveaxis(cells, axis, 0) for axis in range(4))
        same("content", window["content"], cells.sum())
        same("contacts", window["contacts"], sum((each[1:] & each[:-1]).sum() for each in moved))


@check
def writes_png(ndevm: Ndevm) -> None:
    ndevm.writes(noise(37, 21), "a.png")
    with Image.open("a.png") as image:
        same("cells", np.array(image).T != 0, noise(37, 21))


@for_each([12, 90])
def writes_png_labels(ndevm: Ndevm, side: int) -> None:
    cells = noise(side, side + 1, share=0.3)
    np.save("a.npy", cells)
    ndevm.run("components a.npy --labels b.png")
    with Image.open("b.png") as image:
        same("labels", np.array(image).T, numbered(cells))


@for_each([((9, 7),), ((9, 7, 5),), ((4, 3, 5, 3),)])
def renders(ndevm: Ndevm, shape: tuple[int, ...]) -> None:
    np.save("a.npy", noise(*shape))
    ndevm.run("render a.npy -o a.png")
    with Image.open("a.png") as image:
        pixels = np.array(image.convert("RGBA"))
    drawn = (pixels != pixels[0, 0]).any(axis=2).mean()
    same("a solid on a background", 0.05 < drawn < 0.95, True)
    ndevm.run("render a.npy -o a.svg")
    same("root", ElementTree.parse("a.svg").getroot().tag, "{http://www.w3.org/2000/svg}svg")
