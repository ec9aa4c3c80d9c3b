"""STL, OBJ, PLY and GLB, with trimesh."""

from itertools import product
from typing import Any

import numpy as np
import trimesh

from peers import nifti
from peers.harness import Ndevm, check, for_each, same
from peers.samples import AFFINES, SPACING, facets_per_axis, noise

INDEXED = ["a.obj", "a.ply", "a.glb"]
ALL = ["a.stl", *INDEXED]


def load(file: str) -> Any:
    """Vertices stay as they are stored. STL stores none, so its corners are merged."""
    scene = trimesh.load(file, force="scene", process=file.endswith("stl"))
    (node,) = scene.graph.nodes_geometry
    transform, name = scene.graph[node]
    return scene.geometry[name].apply_transform(transform)


@for_each(product(ALL, [0.2, 0.5, 0.9]))
def bounds_noise(ndevm: Ndevm, file: str, share: float) -> None:
    cells = noise(9, 7, 11, share=share)
    ndevm.writes(cells, file)
    mesh = load(file)
    same("volume", mesh.volume, cells.sum(), 1e-12)
    same("area", mesh.area, facets_per_axis(cells).sum(), 1e-12)
    same("flat triangles", np.sum(mesh.area_faces == 0), 0)
    if file in INDEXED:
        same("two triangles on each edge", mesh.is_watertight, True)
        same("consistent winding", mesh.is_winding_consistent, True)


@for_each(ALL)
def merges_coplanar_cells(ndevm: Ndevm, file: str) -> None:
    ring = np.ones((9, 7, 3), bool)
    ring[2:5, 3:5] = False
    ndevm.writes(ring, file)
    mesh = load(file)
    same("vertices and triangles", [len(mesh.vertices), len(mesh.faces)], [16, 32])
    same("two triangles on each edge", mesh.is_watertight, True)


@for_each(product(ALL, AFFINES))
def lies_in_the_world(ndevm: Ndevm, file: str, name: str) -> None:
    cells = noise(5, 7, 9)
    nifti.save("a.nii", cells, AFFINES[name])
    ndevm.run(f"convert a.nii {file}")
    mesh = load(file)
    same("volume", mesh.volume, cells.sum() * SPACING.prod(), 1e-5)
    same("area", mesh.area, facets_per_axis(cells) @ (SPACING.prod() / SPACING), 1e-5)
    centre = AFFINES[name] @ [*np.argwhere(cells).mean(axis=0), 1]
    same("centre of mass", mesh.center_mass, centre[:3], 1e-5)


@check
def stl_warns_where_a_solid_touches_itself(ndevm: Ndevm) -> None:
    np.save("a.npy", np.eye(2)[..., None])
    same("warning", "warning" in ndevm.run("convert a.npy a.stl").stderr, True)
    same("warning for PLY", ndevm.run("convert a.npy a.ply").stderr, "")
