"""Save a PLY or OFF file again with some of its columns moved, each in its own type."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from viewer.files.errors import MeshError
from viewer.files.output import Output
from viewer.formats.common.motion import Matrix, extent, moved, warn_of_rounding
from viewer.formats.common.records import BinaryBody, Column, side_by_side
from viewer.formats.common.text import precision
from viewer.formats.common.text.splicing import write_table
from viewer.formats.common.text.table import NumberTable
from viewer.mesh.mesh import Floats

Vectors = Sequence[Column]  # x, y and z


def rewrite_columns(
    output: Output,
    matrix: Matrix,
    positions: Vectors,
    normals: Sequence[Vectors],
    weights: Floats | float = 1.0,
) -> None:
    body = positions[0].body
    exact = moved(side_by_side(positions), matrix, weights)
    stored = _in_types(positions, exact, clip=False)
    seen = ~np.isnan(exact[:, 0])  # a point cloud may have gaps
    error = float(np.nanmax(np.abs(stored - exact)))
    warn_of_rounding(output, f"the file's {positions[0].type.name}", error, extent(exact[seen]))
    changes = [(positions, stored)]
    changes += [(n, _in_types(n, moved(side_by_side(n), matrix, 0.0), clip=True)) for n in normals]

    if isinstance(body, NumberTable):
        _write_text(output, body, changes)
    elif isinstance(body, BinaryBody):
        copy = replace(body, data=bytearray(body.data))
        for columns, values in changes:
            for column, coordinates in zip(columns, values.T, strict=True):
                copy.view(column.type)[column.at] = coordinates
        output.write(copy.data)


def _in_types(columns: Vectors, exact: NDArray[np.float64], clip: bool) -> NDArray[np.float64]:
    """What the columns will hold. As text, a float may have as many digits as it needs."""
    stored = exact.copy()
    for column, values in zip(columns, stored.T, strict=True):
        if column.type.kind == "f":
            values[:] = values.astype(column.body.view(column.type).dtype)
            fits = not np.isinf(values).any()
        else:
            limits, whole = np.iinfo(column.type), np.rint(values)
            values[:] = whole.clip(limits.min, limits.max)
            fits = (values == whole).all()
        if not fits and not clip:
            raise MeshError(
                f"the turned coordinates don't fit the file's {column.type.name}; "
                "save it in another format"
            )
    return stored


def _write_text(
    output: Output, table: NumberTable, changes: list[tuple[Vectors, NDArray[np.float64]]]
) -> None:
    places, numbers = [], []
    for columns, new in changes:
        old = side_by_side(columns)
        if columns is not changes[0][0]:
            decimals = precision.normal_decimals(old)
        elif columns[0].type.itemsize == 8:
            decimals = precision.most_decimals(precision.without_strays(old))
        else:
            decimals = precision.position_decimals([old])
        places.append(np.column_stack([column.places for column in columns]).ravel())
        numbers.append(precision.rounded_changes(new, old, decimals).ravel())
    write_table(output, table, np.concatenate(places), np.concatenate(numbers))
