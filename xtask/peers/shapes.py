"""Times KLayout and Manifold."""

import os
import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray

from timing import Job, read_boxes, report


class Layers:
    """Layers of one file, each named `FILE:layer=L/D`, as deep regions."""

    def __init__(self, sources: list[str]) -> None:
        import klayout.db as db

        names = [source.rsplit(":layer=", 1)[1] for source in sources]
        wanted = db.LayerMap()
        for index, name in enumerate(names):
            wanted.map(name, index)
        options = db.LoadLayoutOptions()
        options.set_layer_map(wanted, False)
        options.text_enabled = options.properties_enabled = False
        self.layout = db.Layout()
        self.layout.read(sources[0].rsplit(":layer=", 1)[0], options)
        self.store = db.DeepShapeStore()
        self.store.threads = int(os.environ.get("RAYON_NUM_THREADS", "1"))
        top = self.layout.top_cell()
        self.shapes = [top.begin_shapes_rec(index) for index in range(len(names))]

    def regions(self) -> list[Any]:
        import klayout.db as db

        return [db.Region(shapes, self.store) for shapes in self.shapes]


def flat_region(path: str) -> Any:
    import klayout.db as db

    region = db.Region()
    for box in read_boxes(path).tolist():
        region.insert(db.Box(*box))
    return region


def apply(operation: str, regions: list[Any]) -> Any:
    if operation == "merge":
        return regions[0].merged()
    if operation.startswith("dilate-"):
        return regions[0].sized(int(operation.removeprefix("dilate-")))
    a, b = regions
    return {"intersect": a.__and__, "union": a.__or__, "xor": a.__xor__}[operation](b)


def area(region: Any) -> int:
    # A deep region's own area counts overlapping instances twice.
    return int(region.dup().flatten().merged().area())


def klayout(operation: str, files: list[str]) -> Job:
    import klayout.db  # noqa: F401 - start-up is off the clock

    if operation.startswith("file-"):

        def from_file() -> tuple[Any, Layers]:
            layers = Layers(files)
            return apply(operation.removeprefix("file-"), layers.regions()), layers

        return Job(from_file, lambda result: area(result[0]))
    layers = Layers(files) if ":layer=" in files[0] else None
    regions = layers.regions() if layers else [flat_region(path) for path in files]
    if operation != "merge":
        regions = [region.merged() for region in regions]
    # A region remembers its merged form, so each round needs one that has none yet.
    copies = [[region.dup() for region in regions] for _ in range(9)]
    return Job(lambda: (apply(operation, copies.pop()), layers), lambda result: area(result[0]))


def flatten(source: str, target: str) -> None:
    """Writes a layer as the rectangles that its shapes consist of, still overlapping."""
    import klayout.db as db

    layers = Layers([source])
    values = [2]
    for polygon in db.Region(layers.shapes[0]).each():
        for piece in [polygon] if polygon.is_box() else polygon.decompose_trapezoids():
            box = piece.bbox()
            values += (box.left, box.bottom, box.right, box.top)
    np.array(values, dtype="<i4").tofile(target)


def manifold(operation: str, files: list[str]) -> Job:
    from manifold3d import Manifold, OpType

    def cubes(boxes: NDArray[np.int32]) -> list[Any]:
        corners = zip(boxes[:, :3].tolist(), (boxes[:, 3:] - boxes[:, :3]).tolist(), strict=True)
        return [Manifold.cube(sides).translate(low) for low, sides in corners]

    def forced(solid: Any) -> Any:
        solid.num_vert()
        return solid

    def merged(parts: list[Any]) -> Any:
        return forced(Manifold.batch_boolean(parts, OpType.Add))

    def volume(solid: Any) -> int:
        return round(float(solid.volume()))

    if operation == "file-merge":
        return Job(lambda: merged(cubes(np.loadtxt(files[0], np.int32, delimiter=","))), volume)
    operands = [cubes(read_boxes(path)) for path in files]
    if operation == "merge":
        return Job(lambda: merged(operands[0]), volume)
    a, b = map(merged, operands)
    return Job({"intersect": lambda: forced(a ^ b)}[operation], volume)


if __name__ == "__main__":
    if sys.argv[1] == "flatten":
        flatten(*sys.argv[2:])
    else:
        peer, name, rounds, *paths = sys.argv[1:]
        report({"KLayout": klayout, "manifold3d": manifold}[peer](name, paths), min(int(rounds), 9))
