"""What `reader.read` runs in its child process."""

import io
from typing import Any

import laspy
import numpy as np

from viewer.files.errors import MeshError
from viewer.mesh.mesh import blocks

_CHUNK = 1 << 20  # points
_CHANNELS = ("red", "green", "blue")


def read(data: bytes) -> dict[str, Any]:
    with laspy.open(io.BytesIO(data), laz_backend=laspy.LazBackend.Lazrs) as file:
        header, count = file.header, file.header.point_count
        painted = "red" in header.point_format.dimension_names
        steps = np.empty((count, 3), np.int32)
        colors = np.empty((count, 3), np.uint16) if painted else None
        withheld = np.empty(count, bool)
        for rows in blocks(count, _CHUNK):
            points = file.read_points(_CHUNK)
            if len(points) < rows.stop - rows.start:
                raise MeshError(f"the file ends before the {count:,} points that it promises")
            steps[rows] = np.column_stack([points.X, points.Y, points.Z])
            withheld[rows] = points.withheld
            if colors is not None:
                colors[rows] = np.column_stack([points[name] for name in _CHANNELS])

    records = [*header.vlrs, *(header.evlrs or ())]
    return {
        "steps": steps,
        "scales": header.scales,
        "offsets": header.offsets,
        "colors": colors,
        "withheld": withheld,
        "wkt": "".join(r.string for r in records if r.record_id == 2112 and hasattr(r, "string")),
        "keys": {k.id: k.value_offset for r in records for k in getattr(r, "geo_keys", ())},
    }
