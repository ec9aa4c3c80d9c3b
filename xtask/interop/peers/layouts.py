"""GDSII, GeoJSON and SVG, with KLayout."""

import json
import re
from collections.abc import Iterable, Sequence
from itertools import product
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
from klayout import db

from peers.harness import Array, Ndevm, check, for_each, same
from peers.samples import facets_per_axis, noise


def region_of(boxes: Iterable[Sequence[int]]) -> Any:
    region = db.Region()
    for box in boxes:
        region.insert(db.Box(*map(int, box)))
    return region


def region_of_cells(cells: Array) -> Any:
    return region_of((x, y, x + 1, y + 1) for x, y in np.argwhere(cells))


def polygon(points: Iterable[Sequence[float]]) -> Any:
    return db.Polygon([db.Point(round(x), round(y)) for x, y in points])


def flat(layout: Any, layer: tuple[int, int] = (68, 20), cell: str | None = None) -> Any:
    top = layout.cell(cell) if cell else layout.top_cell()
    return db.Region(top.begin_shapes_rec(layout.layer(*layer))).flatten()


def same_region(found: Any, expected: Any) -> None:
    same("something to compare", expected.area() > 0, True)
    same("the area that differs", (found ^ expected).area(), 0)


def read(ndevm: Ndevm, source: str) -> Any:
    ndevm.run(f"convert {source} read.csv")
    return region_of(np.loadtxt("read.csv", int, delimiter=",", skiprows=1, ndmin=2))


def load(file: str) -> Any:
    layout = db.Layout()
    layout.read(file)
    return layout


def design() -> Any:
    """Cell LEAF holds a shape without symmetry, on two layers. TOP is empty."""
    layout = db.Layout()
    layout.dbu = 0.005
    layout.create_cell("TOP")
    leaf = layout.create_cell("LEAF")
    ell = polygon([(10, 20), (90, 20), (90, 40), (30, 40), (30, 150), (10, 150)])
    leaf.shapes(layout.layer(68, 20)).insert(ell)
    leaf.shapes(layout.layer(68, 20)).insert(db.Text("label", 0, 0))
    leaf.shapes(layout.layer(68, 16)).insert(db.Box(0, 0, 50, 70))
    return layout


def place(layout: Any, parent: str, child: str, *how: Any) -> None:
    layout.cell(parent).insert(db.CellInstArray(layout.cell(child).cell_index(), *how))


@for_each(product([0, 90, 180, 270], [False, True], [1, 3]))
def reads_nested_arrays(ndevm: Ndevm, angle: int, mirror: bool, scale: int) -> None:
    layout = design()
    layout.create_cell("ROW")
    turn = db.ICplxTrans(scale, angle, mirror, 700, -300)
    place(layout, "ROW", "LEAF", turn, db.Vector(500, 0), db.Vector(0, 130), 3, 4)
    place(layout, "ROW", "LEAF", turn, db.Vector(-90, 15), db.Vector(40, 600), 2, 3)
    place(layout, "TOP", "ROW", db.ICplxTrans(2, 90, True, -55, 17))
    place(layout, "TOP", "LEAF", turn)
    layout.write("a.gds")
    same_region(read(ndevm, "a.gds --layer 68/20"), flat(layout))
    same_region(read(ndevm, "a.gds:layer=68/16,cell=ROW"), flat(layout, (68, 16), "ROW"))


@for_each([(0, 0), (10, 10), (35, 4), (-6, 0)])
def reads_paths(ndevm: Ndevm, begin: int, end: int) -> None:
    layout = db.Layout()
    corners = [(0, 0), (200, 0), (300, 0), (300, -150), (100, -150), (100, 90)]
    path = db.Path([db.Point(*corner) for corner in corners], 20, begin, end)
    layout.create_cell("TOP").shapes(layout.layer(68, 20)).insert(path)
    layout.write("a.gds")
    same_region(read(ndevm, "a.gds"), flat(layout))


@for_each(
    [
        ("a.gds.gz", {}),
        ("a.gds", {"gds2_write_timestamps": False}),
        ("a.gds", {"gds2_max_vertex_count": 8}),
        ("a.gds", {"gds2_multi_xy_records": True}),
        ("a.gds", {"gds2_write_cell_properties": True, "gds2_write_file_properties": True}),
    ]
)
def reads_with_options(ndevm: Ndevm, file: str, settings: dict[str, Any]) -> None:
    layout, options = design(), db.SaveLayoutOptions()
    place(layout, "TOP", "LEAF", db.Trans())
    layout.set_property(1, "library")
    layout.cell("TOP").set_property(2, "cell")
    shapes = layout.cell("TOP").shapes(layout.layer(68, 20))
    shapes.insert(region_of_cells(noise(170, 170, share=0.8)).merged())
    shapes.insert(db.Box(-9, -9, -2, -3)).set_property(3, "shape")
    for name, value in settings.items():
        setattr(options, name, value)
    layout.write(file, options)
    same_region(read(ndevm, f"{file} --layer 68/20"), flat(layout))


@check
def slanted_shapes(ndevm: Ndevm) -> None:
    layout = design()
    place(layout, "TOP", "LEAF", db.Trans())
    upright = flat(layout)
    wedge = polygon([(1000, 0), (2000, 0), (1000, 1000)])
    layout.cell("TOP").shapes(layout.layer(68, 20)).insert(wedge)
    layout.write("a.gds")
    same("hint", "--slanted" in ndevm.run("info a.gds --layer 68/20", status=2).stderr, True)
    same_region(read(ndevm, "a.gds --layer 68/20 --slanted skip"), upright)
    stairs = read(ndevm, "a.gds --layer 68/20 --slanted steps --step 10")
    same("more than a step away", (stairs ^ flat(layout)).sized(-10).area(), 0)


@check
def keeps_layer_and_unit(ndevm: Ndevm) -> None:
    layout = design()
    place(layout, "TOP", "LEAF", db.Trans())
    layout.write("a.gds")
    ndevm.run("dilate a.gds --layer 68/20 --by 7 -o b.gds")
    same("unit", load("b.gds").dbu, 0.005, 1e-12)
    same_region(flat(load("b.gds")), flat(layout).sized(7))
    ndevm.run("xor a.gds:layer=68/20 a.gds:layer=68/16 -o c.gds.gz --output-layer 5/1")
    same_region(flat(load("c.gds.gz"), (5, 1)), flat(layout) ^ flat(layout, (68, 16)))


@for_each([(20, 0.5), (200, 0.8)])
def writes_gds(ndevm: Ndevm, side: int, share: float) -> None:
    cells = noise(side, side + 1, share=share)
    ndevm.writes(cells, "a.gds")
    region = flat(load("a.gds"), (1, 0))
    same_region(region, region_of_cells(cells))
    same("within the limit on points", max(p.num_points() for p in region.each()) < 8191, True)


@for_each([0.3, 0.5, 0.8])
def writes_geojson(ndevm: Ndevm, share: float) -> None:
    cells = noise(30, 23, share=share)
    ndevm.writes(cells, "a.geojson")
    union, length = db.Region(), 0
    for feature in json.loads(Path("a.geojson").read_text())["features"]:
        geometry = feature["geometry"]
        is_one = geometry["type"] == "Polygon"
        for rings in [geometry["coordinates"]] if is_one else geometry["coordinates"]:
            for index, ring in enumerate(rings):
                x, y = np.transpose(ring)
                same("closing point", ring[0], ring[-1])
                same("distinct points", len(set(map(tuple, ring))), len(ring) - 1)
                same("counter-clockwise", x[:-1] @ y[1:] > x[1:] @ y[:-1], index == 0)
                length += np.abs(np.diff(ring, axis=0)).sum()
            union += db.Region(polygon(rings[0])) - db.Region([polygon(r) for r in rings[1:]])
    same_region(union, region_of_cells(cells))
    same("perimeter", length, facets_per_axis(cells).sum())


@check
def writes_svg(ndevm: Ndevm) -> None:
    cells = noise(30, 23, share=0.7)
    ndevm.writes(cells, "a.svg")
    filled = db.Region()
    for path in ElementTree.parse("a.svg").iter("{http://www.w3.org/2000/svg}path"):
        ring: list[tuple[float, float]] = []
        for command, text in re.findall(r"([A-Za-z])([^A-Za-z]*)", path.attrib["d"]):
            numbers = [float(number) for number in re.findall(r"-?[\d.]+", text)]
            match command:
                case "M" | "L":
                    ring += zip(numbers[::2], numbers[1::2], strict=True)
                case "H":
                    ring.append((numbers[0], ring[-1][1]))
                case "V":
                    ring.append((ring[-1][0], numbers[0]))
                case _:
                    same("path command", command.upper(), "Z")
                    filled, ring = filled ^ db.Region(polygon(ring)), []
    same_region(filled, region_of_cells(cells))
