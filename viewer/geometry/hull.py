"""The convex hull, to within a small joggle, by manifold3d's QuickHull.

Given many points that are almost in one plane, as any finely cut flat face has, that often returns
a tangle. So the points are joggled into general position first, and the result is checked.
"""

import numpy as np

from viewer.geometry.weld import weld
from viewer.mesh.mesh import Floats, area_vectors
from viewer.rotation.vectors import Array

_JOGGLES = (2e-5, 1e-4, 5e-4)
_WITNESSES = 48


def hull_triangles(points: Floats) -> Array:
    """The corners of the hull's triangles, facing out, for `points` that span about 1.

    Slivers that owe their direction to the joggle are left out.
    """
    import manifold3d

    random = np.random.default_rng(0)
    for joggle in _JOGGLES:
        joggled = points + random.uniform(-joggle, joggle, points.shape)
        hull = manifold3d.Manifold.hull_points(np.ascontiguousarray(joggled)).to_mesh64()
        vertices = np.asarray(hull.vert_properties)[:, :3]
        kept, index = weld(np.concatenate([joggled[:, :2], vertices[:, :2]]))
        originals = points[kept[index[len(points) :]]].astype(np.float64)
        corners = _without_slivers(originals[np.asarray(hull.tri_verts)], 4 * joggle)
        if _is_convex(corners, random.choice(originals, _WITNESSES)):
            return corners
    raise ValueError("no convex hull could be built round the model")


def _without_slivers(corners: Array, thinnest: float) -> Array:
    longest = np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2).max(axis=1)
    widths = 2 * np.linalg.norm(area_vectors(corners), axis=1) / np.maximum(longest, 1e-30)
    return np.asarray(corners[widths > min(thinnest, widths.max() / 4)])


def _is_convex(corners: Array, witnesses: Array) -> bool:
    """Next to none of the area may have a point well outside it."""
    faces = area_vectors(corners)
    areas = np.linalg.norm(faces, axis=1)
    outside = (faces @ witnesses.T).max(axis=1) - np.einsum("ij,ij->i", faces, corners[:, 0])
    return bool(areas[outside > 0.01 * areas].sum() < 1e-3 * areas.sum())
