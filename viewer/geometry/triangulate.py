"""Triangulate polygons: whole arrays of them as fans, and by ear clipping where a fan folds."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from viewer.files.errors import MeshError
from viewer.mesh.mesh import BLOCK, Floats, Indices, blocks

# Ear clipping takes time as the count of corners times the outline's length, measured in widths
# of the face. That is small for any real outline, and quadratic for a scribble.
MAX_CONCAVE_CORNERS = 100_000
_MOST_WORK = 50_000_000
_DEEPEST_GAP = 2  # a gap is split in a plane of its own, where it may leave gaps in turn


def triangulate(positions: Floats, corners: Indices, sizes: NDArray[Any]) -> Indices:
    """Each face's `size` − 2 triangles, in the faces' order and with their winding.

    `corners` holds the vertices of all faces, end to end. Each size is at least 3.
    """
    if len(corners) == 3 * len(sizes):
        return corners.reshape(-1, 3)
    triangles = np.empty((len(corners) - 2 * len(sizes), 3), np.uint32)
    corners_done = 0
    for block in blocks(len(sizes), BLOCK // 4):
        block_sizes = sizes[block].astype(np.intp)
        first_corners = corners_done + np.cumsum(block_sizes) - block_sizes
        first_triangles = first_corners - 2 * np.arange(block.start, block.stop)
        corners_done += int(block_sizes.sum())
        for size in np.flatnonzero(np.bincount(block_sizes)):
            alike = np.flatnonzero(block_sizes == size)
            faces = corners.take(first_corners[alike] + np.arange(size)[:, None])
            rows = first_triangles[alike] + np.arange(size - 2)[:, None]
            for column, vertices in zip(triangles.T, _split(positions, faces), strict=True):
                column[rows] = vertices
    return triangles


def _split(positions: Floats, faces: Indices, depth: int = 0) -> Indices:
    """From faces of one size, as (corner, face), their triangles as (corner, triangle, face)."""
    triangles = _fans(faces)
    if len(faces) == 3:
        return triangles
    with np.errstate(all="ignore"):
        folded = np.flatnonzero(_fan_folds(positions, faces))
        # A quad has at most one reflex corner, so this settles every quad that has an answer.
        shifted = np.roll(faces[:, folded], -1, axis=0)
        settled = ~_fan_folds(positions, shifted)
        triangles[:, :, folded[settled]] = _fans(shifted[:, settled])
        concave = folded[~settled]
        if len(faces) > 4 and len(concave):
            triangles[:, :, concave] = _clip_ears(positions, faces[:, concave], depth)
    return triangles


def _fans(faces: Indices) -> Indices:
    return np.stack([np.broadcast_to(faces[0], faces[2:].shape), faces[1:-1], faces[2:]])


def _spokes(positions: Floats, faces: Indices) -> NDArray[np.float64]:
    """Each corner less its face's first, as (xyz, corner, face)."""
    corners = np.moveaxis(positions.take(faces, axis=0), 2, 0).astype(np.float64, order="C")
    return corners - corners[:, :1]


def _fan_normals(spokes: NDArray[np.float64]) -> NDArray[np.float64]:
    (ax, ay, az), (bx, by, bz) = spokes[:, 1:-1], spokes[:, 2:]
    return np.stack([ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx])


def _fan_folds(positions: Floats, faces: Indices) -> NDArray[np.bool_]:
    """Whether some triangle of each face's fan points away from the others."""
    normals = _fan_normals(_spokes(positions, faces))
    if len(faces) == 4:
        return np.asarray((normals[:, 0] * normals[:, 1]).sum(axis=0) < 0)
    agreement = (normals * normals.sum(axis=1, keepdims=True)).sum(axis=0)
    return np.asarray((agreement < 0).any(axis=0))


def _clip_ears(positions: Floats, faces: Indices, depth: int) -> Indices:
    import mapbox_earcut

    size, count = faces.shape
    if size > MAX_CONCAVE_CORNERS:
        raise MeshError(
            f"a concave face has {size:,} corners; the limit is {MAX_CONCAVE_CORNERS:,}"
        )
    outlines = _flattened(_spokes(positions, faces))
    if size * np.abs(np.diff(outlines, axis=1)).max(axis=2).sum(axis=1).max() > _MOST_WORK:
        raise MeshError(f"a face of {size:,} corners is too tangled to split into triangles")
    ring_ends = np.array([size], np.uint32)
    # An outline that crosses itself may yield too few triangles; rows left at zero have no area.
    ears = np.zeros((count, size - 2, 3), np.intp)
    for rows, outline, face in zip(ears, outlines, faces.T, strict=True):
        found = mapbox_earcut.triangulate_float64(outline, ring_ends).reshape(-1, 3)
        if len(found) < size - 2:
            found = _completed(found, positions[face], depth)
        rows[: len(found)] = found[: size - 2]
    return faces[ears.T, np.arange(count)]


def _completed(ears: Indices, corners: Floats, depth: int) -> Indices:
    """Add what ear clipping passed over as having no area: on a bent face, it is seen edge-on."""
    triangles = [ears]
    for loop in _uncovered(ears, len(corners)):
        gap = np.array(loop, np.uint32)[:, None]
        filling = _split(corners, gap, depth + 1) if depth < _DEEPEST_GAP else _fans(gap)
        triangles.append(filling[:, :, 0].T)
    return np.concatenate(triangles)


def _uncovered(triangles: Indices, size: int) -> Iterator[list[int]]:
    """The loops that lie between the outline 0, 1, 2… and the rim of `triangles`."""
    edges = Counter((corner, (corner + 1) % size) for corner in range(size))
    for a, b, c in triangles.tolist():
        edges.update([(b, a), (c, b), (a, c)])
    onward: dict[int, list[int]] = {}
    for (start, end), count in edges.items():
        onward.setdefault(start, []).extend([end] * (count - edges[end, start]))
    for first, seconds in onward.items():
        while seconds:
            loop = [first, seconds.pop()]
            while loop[-1] != first:
                # Of several ways on, the loop's own leads nearest to where it came from.
                ways = onward[loop[-1]]
                ways.sort(key=lambda corner: (corner - loop[-2]) % size)
                loop.append(ways.pop())
            yield loop[:-1]


def _flattened(spokes: NDArray[np.float64]) -> NDArray[np.float64]:
    """The faces as (face, corner, xy), counter-clockwise, which is how earcut winds its result."""
    normals = _fan_normals(spokes).sum(axis=1)
    face = np.arange(spokes.shape[2])
    facing = np.abs(normals).argmax(axis=0)
    x = spokes[(facing + 1) % 3, :, face] * np.sign(normals[facing, face])[:, None]
    y = spokes[(facing + 2) % 3, :, face]
    outlines = np.stack([x, y], axis=2)
    return np.ascontiguousarray(
        np.nan_to_num(outlines / np.abs(outlines).max((1, 2), keepdims=True))
    )
