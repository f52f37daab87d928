"""Writes the benchmark's files with trimesh, so that none is in a form that favours our readers.

Usage: meshes.py FOLDER [MODEL], or meshes.py FOLDER --huge after that
"""

import sys
from pathlib import Path

import numpy as np
import trimesh

from viewer import load_mesh

# Each subdivision makes four triangles of one.
FILES = {
    0: ["small.ply"],
    2: [f"medium.{s}" for s in ("ply", "obj", "stl", "glb")],
    3: ["large.ply"],
}


def lumpy_ring():
    """70,000 triangles, for want of a model."""
    ring = trimesh.creation.torus(1, 0.55, 250, 140)
    lumps = 1 + 0.06 * np.sin(7 * ring.vertices).prod(axis=1, keepdims=True)
    return ring.vertices * lumps, ring.faces


def huge(folder):
    """The large mesh subdivided once more, and clouds of 3 and 30 million points on it."""
    large = trimesh.load_mesh(folder / "large.ply", process=False)
    large.subdivide().export(folder / "huge.ply")
    points = np.concatenate([np.float32(large.sample(3_000_000)) for _ in range(10)])
    for name, count in (("cloud.ply", 3_000_000), ("huge-cloud.ply", len(points))):
        trimesh.PointCloud(points[:count]).export(folder / name)


def main(folder, model=None):
    if model == "--huge":
        huge(Path(folder))
        return
    mesh = model and load_mesh(model)
    vertices, faces = (mesh.positions, mesh.triangles) if mesh else lumpy_ring()
    for level in range(max(FILES) + 1):
        if level and len(faces) < 2_500_000:
            vertices, faces = trimesh.remesh.subdivide(np.float64(vertices), np.int64(faces))
        for name in FILES.get(level, []):
            trimesh.Trimesh(vertices, faces, process=False).export(Path(folder) / name)


if __name__ == "__main__":
    main(*sys.argv[1:])
