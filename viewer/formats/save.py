"""Save a model, turned, in its own format or another."""

import os
from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray

from viewer.files.disk import FAILURES, cause_of, stamp_of
from viewer.files.errors import MeshError
from viewer.files.output import Output, OutputExistsError
from viewer.files.warning_log import UNDRAWN, shortened
from viewer.formats.common.source import Source
from viewer.formats.registry import FORMATS, SUFFIXES, HasExtras
from viewer.mesh.mesh import Mesh, blocks

_RIGID_TOLERANCE = 1e-5  # lets a rotation through that was once float32
# A saved model names these files afresh, so a change in them does no harm.
_LOOKS_ONLY = {".mtl", ".png", ".jpg", ".jpeg", ".webp", ".bmp", ".tga", ".tif", ".tiff"}


def save_mesh(
    mesh: Mesh, path: str | os.PathLike[str], matrix: ArrayLike, overwrite: bool = False
) -> tuple[str, ...]:
    """Save `mesh`, moved by a rigid 4×4, in the format that `path` names. Return the warnings.

    In the format it came in, its file is saved again with only the geometry changed. Raises
    `MeshError`, which is an `OutputExistsError` if `path` exists and `overwrite` is false.
    """
    try:
        name = Path(path).suffix.lower().removeprefix(".")
        if name not in FORMATS:
            raise MeshError(f"the name must end in one of {', '.join(SUFFIXES)}")
        if "\0" in os.fspath(path):
            raise MeshError("no file can have such a name")
        rigid = _rigid(matrix)
        with Output(Path(path), overwrite) as output, np.errstate(all="ignore"):
            _save(mesh, name, rigid, output)
    except FileExistsError:
        raise OutputExistsError(f"{os.fspath(path)} already exists") from None
    except FAILURES as error:
        cause = shortened(cause_of(error))
        raise MeshError(f"{os.fspath(path)} can't be saved: {cause}") from None
    return output.warnings


def _save(mesh: Mesh, name: str, matrix: NDArray[np.float64], output: Output) -> None:
    writer = FORMATS[name].package
    if mesh.path and mesh.format in FORMATS and FORMATS[mesh.format].package is writer:
        if source := _unchanged_source(mesh, mesh.path):
            writer.rewrite(source, matrix, output)
            for warning in source.warnings:
                if warning not in mesh.warnings:
                    output.warn(warning)
            return
        output.warn(
            f"{mesh.path.name} has changed or gone since it was opened, "
            "so only what is drawn is saved"
        )
    elif lost := _never_read(mesh):
        output.warn(f"kept only in the model's own format: {', '.join(lost)}")
    writer.write(_moved(mesh, matrix), output)


def _never_read(mesh: Mesh) -> list[str]:
    """What the model's file has beyond the mesh, and so no other format is given."""
    names = [w.removeprefix(UNDRAWN) for w in mesh.warnings if w.startswith(UNDRAWN)]
    if mesh.path and mesh.format in FORMATS:
        reader = FORMATS[mesh.format].package
        if isinstance(reader, HasExtras) and (source := _unchanged_source(mesh, mesh.path)):
            names += reader.extras(source)
    return names


def _unchanged_source(mesh: Mesh, path: Path) -> Source | None:
    try:
        source = Source(path)
    except (MeshError, OSError):
        return None
    unchanged = source.stamps[path] == mesh.stamps.get(path) and all(
        file.suffix.lower() in _LOOKS_ONLY or stamp_of(file) == stamp
        for file, stamp in mesh.stamps.items()
    )
    return source if unchanged else None


def _rigid(matrix: ArrayLike) -> NDArray[np.float64]:
    rigid = np.array(matrix, np.float64)
    if rigid.shape != (4, 4) or not np.isfinite(rigid).all():
        raise MeshError("the matrix must be 4×4 and finite")
    rotation = rigid[:3, :3]
    if (
        not np.allclose(rotation @ rotation.T, np.eye(3), 0, _RIGID_TOLERANCE)
        or not np.allclose(rigid[3], (0, 0, 0, 1), 0, _RIGID_TOLERANCE)
        or np.linalg.det(rotation) < 0
    ):
        raise MeshError("the matrix must only turn and move, with no scale, shear or mirror")
    rigid[3] = 0, 0, 0, 1
    return rigid


def _moved(mesh: Mesh, matrix: NDArray[np.float64]) -> Mesh:
    rotation, shift = matrix[:3, :3], matrix[:3, 3]
    positions = np.empty(mesh.positions.shape, np.float64)
    for rows in blocks(len(positions)):
        positions[rows] = mesh.positions[rows] @ rotation.T + shift
    normals = None if mesh.normals is None else mesh.normals @ rotation.T.astype(np.float32)
    return replace(mesh, positions=positions, normals=normals)
