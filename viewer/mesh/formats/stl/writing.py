"""Write binary STL, and save an STL file again in its own form."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from viewer.mesh.errors import MeshError
from viewer.mesh.formats import looks
from viewer.mesh.formats.motion import (
    Matrix,
    bounds,
    extent,
    float32_error,
    moved,
    warn_of_rounding,
)
from viewer.mesh.formats.stl import binary
from viewer.mesh.formats.stl.ascii import facet_blocks
from viewer.mesh.formats.text.encoding import Text
from viewer.mesh.formats.text.splicing import write_moved
from viewer.mesh.mesh import Mesh, area_vectors, blocks
from viewer.mesh.output import Output
from viewer.mesh.source import Source

_TITLE = b"Binary STL from rodview".ljust(binary.TITLE_SIZE)


def write(mesh: Mesh, output: Output) -> None:
    if not len(mesh.triangles):
        raise MeshError("STL holds only triangles, and this model is points; save it as PLY")
    losses = {
        "points": len(mesh.points),
        "vertex normals": mesh.normals is not None,
        "colours": mesh.colors is not None,
        "materials": looks.materials(mesh),
        "textures": looks.is_textured(mesh),
        "texture coordinates": mesh.uvs is not None,
    }
    looks.warn_of_losses(output, "STL", losses)
    warn_of_rounding(output, "STL", float32_error(mesh.positions), extent(mesh.positions))

    output.write(_TITLE + len(mesh.triangles).to_bytes(4, "little"))
    for rows in blocks(len(mesh.triangles)):
        corners = mesh.positions.take(mesh.triangles[rows], axis=0)
        normals = area_vectors(corners.astype(np.float64, copy=False))
        lengths = np.linalg.norm(normals, axis=1, keepdims=True)
        facets = np.zeros(len(corners), binary.FACET)
        facets["normal"] = normals / np.where(lengths > 0, lengths, 1)
        facets["corners"] = corners
        output.write(facets.tobytes())


def rewrite(source: Source, matrix: Matrix, output: Output) -> None:
    if binary.is_binary(source.data):
        facets = binary.facets(source)
        output.write(source.data[: binary.HEADER_SIZE])
        _rewrite_facets(facets, matrix, output)
        output.write(source.data[binary.HEADER_SIZE + facets.nbytes :])
        return
    text = Text.decode(source.data)
    write_moved(
        output, matrix, lambda: ((f.tokens, f.vertices, f.normals) for f in facet_blocks(text))
    )


def _rewrite_facets(facets: NDArray[Any], matrix: Matrix, output: Output) -> None:
    error, extremes = 0.0, []
    for rows in blocks(len(facets)):
        block = facets[rows].copy()
        corners = moved(block["corners"].reshape(-1, 3), matrix, 1.0)
        block["corners"] = corners.reshape(-1, 3, 3)
        block["normal"] = moved(block["normal"], matrix, 0.0)
        output.write(block.tobytes())
        error = max(error, float32_error(corners))
        extremes.append(bounds(corners))
    warn_of_rounding(output, "STL", error, extent(np.concatenate(extremes)))
