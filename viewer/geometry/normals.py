"""Vertex normals that are smooth across gentle edges and split at creases.

Faces count by area times corner angle, so a large flat face stays flat beside a fillet and a
quad's diagonal leaves no mark. Arrays hold x, y and z in rows, which NumPy walks fastest.
"""

import math

import numpy as np
from numpy.typing import NDArray

from viewer.mesh.mesh import Indices, blocks

Floats32 = NDArray[np.float32]
Corners = NDArray[np.intp]  # 3 × triangle + 0, 1 or 2

CREASE = math.radians(35)
_ROWS = 1 << 14


def creased_normals(
    positions: Floats32, triangles: Indices
) -> tuple[Floats32, Corners, Indices, Floats32]:
    """Return a normal for each vertex, and the corners that need another.

    The result is `normals, corners, fans, fan_normals`: `corners[i]` takes `fan_normals[fans[i]]`.
    """
    columns = np.ascontiguousarray(positions.T)
    sums = np.zeros_like(columns)
    face_normals = np.empty((3, len(triangles)), np.float32)
    for rows in blocks(len(triangles), _ROWS):
        ids = triangles[rows].T.astype(np.intp, order="C")
        face_normals[:, rows], weights = _faces(columns, ids)
        for axis in range(3):
            np.add.at(sums[axis], ids.ravel(), (weights * face_normals[axis, rows]).ravel())
    _normalize(sums)

    corners = _corners_near_creases(sums, face_normals, triangles)
    fans, count = _smooth_fans(corners, face_normals, triangles)
    fan_sums = np.zeros((3, count), np.float32)
    for rows in blocks(len(corners), _ROWS):
        faces, places = np.divmod(corners[rows], 3)
        normals, weights = _faces(columns, triangles.take(faces, axis=0).T)
        for axis in range(3):
            np.add.at(fan_sums[axis], fans[rows], normals[axis] * np.choose(places, weights))
    _normalize(fan_sums)
    return sums.T, corners, fans, fan_sums.T


def _faces(columns: Floats32, ids: Corners | Indices) -> tuple[Floats32, Floats32]:
    """Each face's unit normal, and the weight of each of its corners."""
    a, b, c = (_gather(columns, corner) for corner in ids)
    b -= a
    c -= a
    normals = np.array(
        [b[1] * c[2] - b[2] * c[1], b[2] * c[0] - b[0] * c[2], b[0] * c[1] - b[1] * c[0]]
    )
    size = _normalize(normals)
    overlap = _dot(b, c)
    first, second = np.arctan2(size, overlap), np.arctan2(size, _dot(b, b) - overlap)
    return normals, np.array([first, second, np.abs(np.float32(math.pi) - first - second)]) * size


def _corners_near_creases(normals: Floats32, face_normals: Floats32, triangles: Indices) -> Corners:
    """If two faces at a vertex differ by the crease angle, one is half of it from their mean."""
    marked = np.zeros(normals.shape[1], bool)
    for rows in blocks(len(triangles), _ROWS):
        faces = face_normals[:, rows]
        limit = np.float32(math.cos(CREASE / 2)) * _dot(faces, faces)  # zero for a face of no area
        for ids in triangles[rows].T.astype(np.intp, order="C"):
            marked[ids[_dot(_gather(normals, ids), faces) < limit]] = True
    flat = triangles.reshape(-1)
    found = [np.flatnonzero(marked.take(flat[rows])) + rows.start for rows in blocks(len(flat))]
    return np.concatenate(found)


def _smooth_fans(
    corners: Corners, face_normals: Floats32, triangles: Indices
) -> tuple[Indices, int]:
    """Number the runs of corners that go round a vertex without crossing a crease."""
    if not len(corners):
        return np.empty(0, np.uint32), 0
    flat = triangles.reshape(-1)
    faces, places = np.divmod(corners, 3)
    vertex = flat[corners].astype(np.int64)
    leaving = vertex << 32 | flat[3 * faces + (places + 1) % 3]
    arriving = vertex << 32 | flat[3 * faces + (places + 2) % 3]

    # The next corner round the vertex arrives by the edge on which this one leaves.
    order, asking = np.argsort(arriving), np.argsort(leaving)
    following = np.empty_like(order)
    following[asking] = order.take(np.searchsorted(arriving[order], leaving[asking]), mode="clip")
    own = face_normals.take(faces, axis=1)
    gentle = _dot(own, own.take(following, axis=1)) > math.cos(CREASE)
    label = np.arange(len(corners))
    following = np.where(gentle & (arriving[following] == leaving), following, label)

    # Pointer jumping: a chain ends up at its last corner, a closed ring at its lowest.
    for _ in range(int(np.bincount(vertex).max()).bit_length()):
        label = np.minimum(label, label[following])
        following = following[following]
    label = label[following]
    used = np.zeros(len(corners), bool)
    used[label] = True
    return (np.cumsum(used, dtype=np.uint32) - np.uint32(1))[label], int(used.sum())


def _gather(columns: Floats32, ids: Corners | Indices) -> Floats32:
    return columns.take(ids, axis=1, mode="wrap")  # none needs wrapping; it is the quickest mode


def _dot(a: Floats32, b: Floats32) -> Floats32:
    products: Floats32 = np.einsum("ij,ij->j", a, b)
    return products


def _normalize(vectors: Floats32) -> Floats32:
    """Scale in place to length 1, leaving zeros, and return the lengths."""
    lengths = np.sqrt(_dot(vectors, vectors))
    vectors /= np.maximum(lengths, np.float32(1e-22))
    return lengths
