"""binvox with trimesh, and MagicaVoxel's .vox by its specification."""

import struct
from pathlib import Path

import numpy as np
import trimesh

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


@check
def writes_vox(ndevm: Ndevm) -> None:
    cells = noise(9, 7, 11)
    ndevm.writes(cells, "a.vox")
    data, chunks, at = Path("a.vox").read_bytes(), {}, 20
    same("head", struct.unpack_from("<4s4x4s", data), [b"VOX ", b"MAIN"])
    same("size of MAIN", struct.unpack_from("<2I", data, 12), [0, len(data) - at])
    while at < len(data):
        name, size, _ = struct.unpack_from("<4s2I", data, at)
        chunks[name] = data[at + 12 : at + 12 + size]
        at += 12 + size
    found = np.zeros(struct.unpack("<3I", chunks[b"SIZE"]), bool)
    x, y, z, colour = np.frombuffer(chunks[b"XYZI"], "u1", offset=4).reshape(-1, 4).T
    found[x, y, z] = colour != 0
    same("count", struct.unpack_from("<I", chunks[b"XYZI"])[0], cells.sum())
    same("cells", found, cells)
