"""Meshes whose answers are known from their geometry."""

from pathlib import Path

import numpy as np
import trimesh

from viewer.mesh.mesh import Mesh
from viewer.scene.model import Model
from viewer.scene.scene import Scene

ROOT = Path(__file__).parent.parent


def mesh_of(shape, matrix=None, **attributes):
    vertices = np.array(shape.vertices)
    if matrix is not None:
        vertices = vertices @ np.asarray(matrix)[:3, :3].T
    return Mesh(vertices, np.array(shape.faces, np.uint32), **attributes)


def box(extents=(3, 2, 1), matrix=None):
    return mesh_of(trimesh.creation.box(extents), matrix)


def sphere(subdivisions=3):
    return mesh_of(trimesh.creation.icosphere(subdivisions))


def cloud(points):
    count = len(points)
    return Mesh(
        np.array(points, float), np.empty((0, 3), np.uint32), np.arange(count, dtype=np.uint32)
    )


def scene_of(mesh=None, **fields):
    return Scene(Model(mesh or box()), **fields)


def save_box(path, extents=(3, 2, 1), matrix=None, offset=(0, 0, 0)):
    shape = trimesh.creation.box(extents)
    if matrix is not None:
        shape.vertices = shape.vertices @ np.asarray(matrix)[:3, :3].T
    shape.apply_translation(offset).export(path)
    return path
