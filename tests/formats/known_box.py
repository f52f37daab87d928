"""A box whose measures are known from its sides, and ways to measure what was read."""

import io

import numpy as np
from PIL import Image
from trimesh.transformations import rotation_matrix

SIZE = np.array([1.5, 2.0, 3.0])
AREA, VOLUME = 27.0, 9.0
CORNERS = np.array([[x, y, z] for x in (0, 1) for y in (0, 1) for z in (0, 1)]) * SIZE
QUADS = [(0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3)]
FACES = np.array([t for a, b, c, d in QUADS for t in ([a, b, c], [a, c, d])], np.uint32)

RED, GREEN, BLUE, WHITE = (255, 0, 0, 255), (0, 255, 0, 255), (0, 0, 255, 255), (255,) * 4
PIXELS = np.array([[RED, GREEN], [BLUE, WHITE]], np.uint8)

POSE = rotation_matrix(0.7, [1, 2, 3], point=[4, 5, 6])


def posed(corners):
    return corners @ POSE[:3, :3].T + POSE[:3, 3]


def png(pixels=PIXELS, kind="PNG", **options):
    file = io.BytesIO()
    Image.fromarray(np.asarray(pixels)).save(file, kind, **options)
    return file.getvalue()


def corners_of(mesh):
    return mesh.positions[mesh.triangles].astype(float)


def volume(mesh):
    """Negative if the mesh is inside out."""
    return np.linalg.det(corners_of(mesh) - mesh.center).sum() / 6


def texels_at(mesh, part=0):
    """The texel under each vertex, for texture coordinates inside the picture."""
    pixels = mesh.parts[part].material.texture.pixels
    columns, rows = (mesh.uvs * pixels.shape[1::-1]).astype(int).T
    return pixels[rows, columns]


def assert_same_triangles(actual, expected, tolerance=1e-6):
    """Both are (n, 3, 3). The triangles' order, and the corner each starts at, may differ."""
    assert len(actual) == len(expected)
    starts = np.stack([np.roll(expected, shift, axis=1) for shift in range(3)])
    gaps = np.abs(np.asarray(actual)[:, None, None] - starts).max(axis=(3, 4)).min(axis=1)
    assert gaps.min(axis=0).max() <= tolerance
    assert gaps.min(axis=1).max() <= tolerance


def assert_is_box(mesh, tolerance=1e-6):
    assert_same_triangles(corners_of(mesh), CORNERS[FACES], tolerance)
