"""A mesh from a program's own arrays."""

from typing import Any

import numpy as np

from viewer.files.errors import MeshError
from viewer.formats.common.polygon_mesh import PolygonMesh
from viewer.formats.load import checked
from viewer.mesh.mesh import Mesh
from viewer.rotation.vectors import real_array


def mesh_of_arrays(vertices: Any, faces: Any) -> Mesh:
    """Faces are rows of three corners or more, counted from 0. With none it is a point cloud."""
    positions = np.array(real_array(vertices, "the vertices"))
    if positions.shape[1:] != (3,) or not len(positions):
        raise MeshError(f"the vertices must have the shape (N, 3), not {positions.shape}")
    if not np.isfinite(positions).all():
        raise MeshError("a vertex has a coordinate that is not a finite number")
    if faces is None or not len(faces):
        points = np.arange(len(positions), dtype=np.uint32)
        return checked(Mesh(positions, np.empty((0, 3), np.uint32), points))

    corners, sizes = _corners_and_sizes(faces)
    if not (np.array_equal(corners, np.rint(corners)) and sizes.min() >= 3):
        raise MeshError("each face must list three or more vertices, by whole numbers")
    if not 0 <= corners.min() <= corners.max() < len(positions):
        wrong = corners.min() if corners.min() < 0 else corners.max()
        raise MeshError(f"a face names vertex {wrong:.0f}, of 0 to {len(positions) - 1}")
    return checked(PolygonMesh(positions, corners.astype(np.uint32), sizes).mesh(lambda _: None))


def _corners_and_sizes(faces: Any) -> tuple[Any, Any]:
    try:
        if isinstance(faces, list | tuple):
            return real_array(np.concatenate(faces), "the faces"), np.array([*map(len, faces)])
        count, size = np.shape(faces)
    except (TypeError, ValueError):
        raise MeshError("the faces must be rows of vertex numbers, such as (M, 3)") from None
    return real_array(faces, "the faces").ravel(), np.full(count, size)
