"""binvox with trimesh, and MagicaVoxel's .vox with midvoxio."""

from pathlib import Path

import numpy as np
import trimesh
from midvoxio.models import SIZE, XYZI, default_palette
from midvoxio.parser import Parser
from midvoxio.writer import ArrayWriter, ChunkWriter

from peers.harness import Ndevm, check, for_each, same
from peers.samples import noise


@for_each([0.02, 0.5])
def reads_binvox(ndevm: Ndevm, share: float) -> None:
    cells = noise(24, 24, 24, share=share)
    Path("a.binvox").write_bytes(trimesh.voxel.VoxelGrid(cells).export(file_type="binvox"))
    ndevm.reads("a.binvox", cells)


@for_each([0.002, 0.5])
def writes_binvox(ndevm: Ndevm, share: float) -> None:
    cells = noise(24, 24, 24, share=share)
    ndevm.writes(cells, "a.binvox")
    with Path("a.binvox").open("rb") as file:
        same("cells", trimesh.exchange.binvox.load_binvox(file).matrix, cells)


@for_each([9, 600])
def writes_vox(ndevm: Ndevm, length: int) -> None:
    cells = noise(length, 7, 11)
    ndevm.writes(cells, "a.vox")
    vox, found = Parser("a.vox").parse(), np.zeros_like(cells)
    centres = {node.child_node_id: node.frames[0].get("_t") for node in vox.ntrns}
    # A translation places the centre of its model.
    corners = {
        model.id: np.array(centres[node.node_id].split(), int) - np.array(vox.sizes[model.id]) // 2
        for node in vox.nshps
        for model in node.models
    }
    for index, voxels in enumerate(vox.voxels):
        found[*(np.array(voxels)[:, :3] + corners.get(index, 0)).T] = True
    same("cells", found, cells)


@check
def reads_vox(ndevm: Ndevm) -> None:
    indices = np.random.default_rng(1).integers(4, size=(9, 7, 11))
    palette = np.array([[0, 0, 0, 0], [255, 0, 0, 255], [0, 255, 0, 255], [0, 255, 255, 255]])
    padded = np.pad(palette[1:], [(0, 253), (0, 0)], constant_values=9)
    ArrayWriter(palette[indices] / 255, palette_arr=padded).write("a.vox")
    ndevm.reads("a.vox", indices != 0)
    ndevm.reads("a.vox --label #00ff00", indices == 2)


@for_each([1, 100, 215, 216, 230, 240, 255])
def knows_the_default_palette(ndevm: Ndevm, index: int) -> None:
    cells = np.arange(1, 256, dtype="u1").reshape(255, 1, 1)
    writer = ChunkWriter(
        [SIZE((*cells.shape, 4)), XYZI(cells)], palette_arr=np.zeros((256, 4), int)
    )
    writer.write("a.vox")
    colour = default_palette[index].to_bytes(4, "little")[:3]
    ndevm.reads(f"a.vox --label #{colour.hex()}", cells == index)
